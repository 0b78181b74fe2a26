// TypeScript's time by file. Its own `--generateTrace` would slow the check, and write every type to disk.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { nowUs, pid, reportToRecorder } from './log.ts';
import { asWork, type Patch } from './patches.ts';
import { checkingProgram } from './unimported-folders.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from './words.ts';
import { begin, currentWork, followedBy, thread } from './work.ts';

const SHORTEST_STEP_US = 2000;

/** `source` is a file's name, or its syntax tree. */
const step = (title: string) =>
  asWork((source: string | { fileName: string }) => {
    // Inside a loader or the config, TypeScript's work is theirs.
    if (currentWork()) return null;
    const file = typeof source === 'string' ? source : source.fileName;
    thread.checksTypes ||= title === 'check';
    const args = { [BUILD_ARGUMENT.title]: title, [BUILD_ARGUMENT.file]: file };
    return begin(BUILD_CATEGORY.typeCheck, file, { args, shortestUs: SHORTEST_STEP_US, isUnfollowed: true });
  });

export const TYPE_CHECKER_PATCH: Patch = {
  // The package `@typescript/typescript6` only loads TypeScript 6, which it installs as `@typescript/old`.
  file: /\/(typescript|@typescript\/old)\/lib\/(_?tsc|typescript)\.js$/,
  wrap: { createSourceFile: step('parse'), checkSourceFile: step('check'), createTypeChecker: checkingProgram },
  after: {
    createTypeChecker: /function createProgram\([^)]*\) \{/,
    createSourceFile: /function createGetSourceFile\([^)]*\) \{/,
    checkSourceFile: /function createTypeChecker\([^)]*\) \{/,
  },
  // Before version 5, TypeScript calls its parser through what it exports.
  onExports(ts) {
    if (Number.parseInt(ts.version, 10) < 5) ts.createSourceFile = step('parse')(ts.createSourceFile, '');
  },
};

/** The package of TypeScript 7 has a script that starts the compiler, and no `typescript.js`. */
const isNative = (tscPath: string): boolean => !existsSync(join(tscPath, '../../lib/typescript.js'));

export const NATIVE_TYPE_CHECK_PATCH: Patch = {
  file: /\/next\/dist\/lib\/typescript\/runTypeCheckCli\.js$/,
  wrap: {
    runTypeCheckCli: (check) =>
      function (...args) {
        const from = nowUs();
        return followedBy(
          () => check.apply(this, args),
          () => {
            const { baseDir: folder, tsConfigPath: configFile, tscPath } = Object(args[0]);
            if (typeof tscPath !== 'string' || !isNative(tscPath)) return;
            reportToRecorder({
              type: 'nativeTypeCheck',
              pid,
              from,
              to: nowUs(),
              command: [process.execPath, tscPath],
              folder,
              configFile,
            });
          },
        );
      },
  },
};
