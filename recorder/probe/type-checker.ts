// TypeScript's time by file. Its own `--generateTrace` would slow the check, and write every type to disk.
import { asWork, type Patch } from './patches.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from './words.ts';
import { begin, currentWork } from './work.ts';

const SHORTEST_STEP_US = 2000;

/** `source` is a file's name, or its syntax tree. */
const step = (title: string) =>
  asWork((source: string | { fileName: string }) => {
    // Inside a loader or the config, TypeScript's work is theirs.
    if (currentWork()) return null;
    const file = typeof source === 'string' ? source : source.fileName;
    const args = { [BUILD_ARGUMENT.title]: title, [BUILD_ARGUMENT.file]: file };
    return begin(BUILD_CATEGORY.typeCheck, file, { args, shortestUs: SHORTEST_STEP_US, isUnfollowed: true });
  });

export const TYPE_CHECKER_PATCH: Patch = {
  // The package `@typescript/typescript6` only loads TypeScript 6, which it installs as `@typescript/old`.
  file: /\/(typescript|@typescript\/old)\/lib\/(_?tsc|typescript)\.js$/,
  wrap: { createSourceFile: step('parse'), checkSourceFile: step('check') },
  after: {
    createSourceFile: /function createGetSourceFile\([^)]*\) \{/,
    checkSourceFile: /function createTypeChecker\([^)]*\) \{/,
  },
  // Before version 5, TypeScript calls its parser through what it exports.
  onExports(ts) {
    if (Number.parseInt(ts.version, 10) < 5) ts.createSourceFile = step('parse')(ts.createSourceFile, '');
  },
};
