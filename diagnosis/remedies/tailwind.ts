// Tailwind reads every file of the project for class names, unless it is told otherwise. A file that it no longer reads
// loses its styles without an error, so each remedy here states what must be true of the files that it leaves out.
import { posix } from 'node:path';
import { largest } from '../../trace-store/base/lists.ts';
import type { Remedy, ScannedFiles, TailwindSource, TailwindStyleSheet } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { type Build, isAtLeast } from '../model/build.ts';
import { isInFolder } from '../model/paths.ts';
import { ownSourcesOf } from '../model/routes.ts';
import { remedy } from './remedy.ts';

/** The bundler reads these too, but they hold no class names. */
const TOOL_CONFIG = /^(postcss|babel|next)\.config\.\w+$/;

/** Tailwind reads a path from the folder of the style sheet that holds it. */
function pathFrom(styleSheet: string, folder: string): string {
  const path = posix.relative(posix.dirname(`/${styleSheet}`), `/${folder}`) || '.';
  return /^\.\.?(\/|$)/.test(path) ? path : `./${path}`;
}

const isMostOf = (part: ScannedFiles | null, whole: ScannedFiles | null): boolean =>
  part !== null && whole !== null && (part.bytes > whole.bytes / 2 || part.files > whole.files / 2);

export const heaviestStyleSheet = ({ settings }: Build): TailwindStyleSheet | undefined =>
  largest(settings.tailwind?.styleSheets ?? [], ({ scanned }) => scanned?.bytes ?? 0);

/** The `@source` line that takes in most of what Tailwind reads, if there is one. */
export function sourceToBlame({ sources, scanned }: TailwindStyleSheet): TailwindSource | undefined {
  const wide = sources.filter((source) => !source.negated && isMostOf(source.scanned, scanned));
  return largest(wide, (source) => source.scanned?.bytes ?? 0);
}

export const narrowerSourceLine = ({ file, line, argument }: TailwindSource): Remedy | null =>
  remedy({
    name: 'narrower-tailwind-source',
    steps: [
      {
        kind: 'by hand',
        file,
        how: `narrow @source "${argument}" on line ${line} to the files whose classes the site uses`,
      },
    ],
    givesUp: 'a class that stands only in the other files gets no style',
  });

/** A file that is so much of what Tailwind reads that it is likely to be generated, as a bundle is. */
export function outsizedFile({ largestFile, scanned }: TailwindStyleSheet): TailwindStyleSheet['largestFile'] {
  const { leastBytes, ofScanned } = FITTED.outsizedScannedFile;
  const isOutsized = largestFile && scanned && largestFile.bytes >= Math.max(leastBytes, ofScanned * scanned.bytes);
  return isOutsized ? largestFile : undefined;
}

/** What is best left out: a folder with most of the files that the app imports no code from, or else one huge file. */
function needlessPart(build: Build, sheet: TailwindStyleSheet) {
  const ownFiles = [...ownSourcesOf(build).keys()];
  const unused = sheet.folders.filter(({ folder }) => !ownFiles.some((file) => isInFolder(file, folder)));
  // Of a folder and the one inside it that has nearly all its files, the inner one risks less.
  const heavy = largest(
    unused.filter((folder) => isMostOf(folder, sheet.scanned)),
    ({ folder }) => folder.length,
  );
  const path = heavy?.folder ?? outsizedFile(sheet)?.file;
  return path ? { path, isFolder: !!heavy, ifUnused: `no class name stands only in ${path}${heavy ? '/' : ''}` } : null;
}

/** For Tailwind 4. */
export function ignoreFolder(build: Build, sheet: TailwindStyleSheet): Remedy | null {
  const part = needlessPart(build, sheet);
  if (!part || !sheet.importedAt) return null;
  const { file } = sheet.importedAt;
  return remedy({
    name: 'tailwind-ignores-folder',
    applies: [isAtLeast(build.settings.tailwind?.version ?? null, 4, 1) === true, part.ifUnused],
    // At the end, since no `@import` may come after it.
    steps: [{ kind: 'add line', file, line: null, text: `@source not "${pathFrom(file, part.path)}";` }],
  });
}

/** `file` is the style sheet that imports Tailwind. */
export function onlySourceFolders(build: Build, file: string | null, isTailwind4: true | string): Remedy | null {
  const inApp = [...ownSourcesOf(build).keys()].filter((path) => !path.startsWith('../') && !TOOL_CONFIG.test(path));
  const places = [...new Set(inApp.map((path) => path.split('/')[0]))].sort();
  const lines = file === null ? [] : places.map((place) => `@source "${pathFrom(file, place)}";`);
  const list =
    build.hasAllModules && lines.length > 0
      ? `these lines at the end: ${lines.join(' ')}`
      : 'an @source line for each folder of your code, with its path from that style sheet';
  return remedy({
    name: 'tailwind-scans-source-only',
    applies: [isTailwind4],
    steps: [
      {
        kind: 'by hand',
        file,
        how: `write source(none) after the import of tailwindcss, in place of any other source(), and add ${list}`,
      },
    ],
    givesUp: 'a class that stands only elsewhere, as in content that is read with fs, gets no style',
  });
}

/** For Tailwind 3. */
export function narrowerContent(build: Build, sheet: TailwindStyleSheet | undefined): Remedy | null {
  const part = sheet && needlessPart(build, sheet);
  const how = part
    ? `add '!./${part.path}${part.isFolder ? '/**' : ''}' at the end of content`
    : "narrow Tailwind's content patterns, so that they take in neither node_modules nor large folders of data";
  return remedy({
    name: 'narrower-tailwind-content',
    applies: part ? [part.ifUnused] : [],
    steps: [{ kind: 'by hand', file: build.settings.tailwind?.configFile ?? null, how }],
    givesUp: part ? null : 'a class that stands only in the other files gets no style',
  });
}
