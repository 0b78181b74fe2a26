// Between a variant and a patch that `git apply` takes.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { TraceError } from '../../trace-store/index.ts';
import { applyPatch, createTwoFilesPatch, FILE_HEADERS_ONLY, parsePatch } from '../libraries.ts';
import { originalText, Variant } from './variant.ts';

const NO_FILE = '/dev/null';

/** Git skips any text before the first file. It also tells our own patch from a file that must not be overwritten. */
export const PATCH_HEADING = 'Made by spanscope tune.';

export const isInside = (path: string, folder: string): boolean => {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
};

/** Without `diff --git` lines, Git reads the paths from the current folder, also deep inside a repository. */
export function patchOf({ changes }: Variant, folder: string): string {
  const files = Array.from(changes, ([path, after]) => {
    const before = originalText(path);
    if (before === after) return '';
    const name = relative(folder, path).replaceAll(sep, '/');
    const [from, to] = [before === null ? NO_FILE : `a/${name}`, after === null ? NO_FILE : `b/${name}`];
    return createTwoFilesPatch(from, to, before ?? '', after ?? '', undefined, undefined, {
      context: 3,
      headerOptions: FILE_HEADERS_ONLY,
    });
  });
  return `${PATCH_HEADING} Apply it with "git apply" in the folder where you build.\n\n${files.join('')}`;
}

/** `git diff` names files from the top of the repository, and other tools from the current folder. */
function folderThatPathsStartAt(names: string[], folder: string, top: string): string {
  for (let start = folder; ; start = dirname(start)) {
    if (names.every((name) => existsSync(resolve(start, name)))) return start;
    if (start === top || start === dirname(start)) return folder;
  }
}

/** `top` is the outermost folder that the patch may change. */
export function variantOfPatch(patch: string, folder: string, top: string): Variant {
  const nameOf = (written?: string) =>
    written === undefined || written === NO_FILE ? null : written.replace(/^[ab]\//, '');
  let files: ReturnType<typeof parsePatch>;
  try {
    files = parsePatch(patch).filter(({ oldFileName, newFileName }) => oldFileName ?? newFileName);
  } catch (error) {
    throw new TraceError(`The patch cannot be read: ${(error as Error).message}`);
  }
  if (files.length === 0) throw new TraceError('The patch changes no file. Make it with "git diff".');
  const start = folderThatPathsStartAt(
    files.flatMap(({ oldFileName }) => nameOf(oldFileName) ?? []),
    folder,
    top,
  );
  let variant = new Variant();
  for (const file of files) {
    const [from, to] = [file.oldFileName, file.newFileName].map(nameOf).map((name) => name && resolve(start, name));
    const outside = [from, to].find((path) => path && !isInside(path, top));
    if (outside) throw new TraceError(`The patch changes ${outside}, which is outside the project.`);
    if (file.isBinary)
      throw new TraceError(`The patch has a binary file, ${to ?? from}. Only text files can be tried.`);
    const before = from ? variant.read(from) : '';
    const after = before === null ? false : applyPatch(before, file);
    if (after === false) throw new TraceError(`The patch does not apply to ${relative(folder, from ?? to ?? folder)}.`);
    if (from && from !== to && !file.isCopy) variant = variant.with(from, null);
    if (to) variant = variant.with(to, after);
  }
  return variant;
}
