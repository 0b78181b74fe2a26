// Finds the folders that TypeScript checks although nothing imports them. It asks TypeScript why each file is in the
// program, since a bundler's trace lacks imports of types, and all that came from its cache.
import { posix } from 'node:path';
import { packageOf } from './frames.ts';
import { pid, report } from './log.ts';
import { type Foreign, unlessItFails, type Wrapper } from './patches.ts';
import type { UnimportedFolder } from './words.ts';
import { currentWork } from './work.ts';

const MOST_FOLDERS = 20;
/** Next.js loads these itself, so they need no import. */
const OF_NEXT_JS = /^(src$|(src\/)?(app|pages)(\/|$)|\.next)/;

/** `a` and `a/b` for `a/b/c.ts`. */
const foldersAround = (path: string): string[] => Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index));

/** JavaScript is only known to be a module once it has been checked, and declares no types. */
const mayDeclareGlobals = (file: Foreign): boolean =>
  /\.[cm]?tsx?$/.test(file.fileName) && (!file.externalModuleIndicator || file.moduleAugmentations?.length > 0);

function unimportedFolders(program: Foreign): UnimportedFolder[] {
  // TypeScript's paths have forward slashes on every system.
  const root = posix.dirname(program.getCompilerOptions().configFilePath);
  const reasons: Map<string, { file?: string }[]> = program.getFileIncludeReasons();
  const files: Foreign[] = program.getSourceFiles().filter(({ fileName }: Foreign) => !packageOf(fileName));
  const pathOf = (file: Foreign): string => posix.relative(root, file.fileName);

  const imported = new Set<string>();
  for (const file of files) {
    const importers = (reasons.get(file.path) ?? []).flatMap(({ file: by }) =>
      by ? pathOf(program.getSourceFileByPath(by)) : [],
    );
    for (const folder of foldersAround(pathOf(file)))
      if (importers.some((importer) => !importer.startsWith(`${folder}/`))) imported.add(folder);
  }

  const allText = files.reduce((sum, { text }) => sum + text.length, 0);
  const found = new Map<string, UnimportedFolder>();
  for (const file of files) {
    const name = foldersAround(pathOf(file)).find(
      (folder) => !imported.has(folder) && !OF_NEXT_JS.test(folder) && !folder.startsWith('..'),
    );
    if (name === undefined) continue;
    const total = found.get(name) ?? { folder: `${root}/${name}`, files: 0, shareOfText: 0, mayDeclareGlobals: false };
    total.files++;
    total.shareOfText += file.text.length / (allText || 1);
    total.mayDeclareGlobals ||= mayDeclareGlobals(file);
    found.set(name, total);
  }
  return [...found.values()].sort((a, b) => b.shareOfText - a.shareOfText).slice(0, MOST_FOLDERS);
}

const seenPrograms = new WeakSet<object>();

/** Wraps `createTypeChecker`. Inside a loader or the config, TypeScript's work is theirs. */
export const checkingProgram: Wrapper = (createTypeChecker) =>
  function (...args) {
    const [program] = args;
    unlessItFails(() => {
      if (currentWork() || seenPrograms.has(program)) return;
      seenPrograms.add(program);
      report('settings', { pid, unimportedFolders: unimportedFolders(program) });
    });
    return createTypeChecker.apply(this, args);
  };
