// Tailwind reads every file of the project for class names, unless it is told otherwise. A file that it no longer reads
// loses its styles without an error, so each remedy here states what must be true of the files that it leaves out.
import { posix } from 'node:path';
import { largest } from '../../trace-store/base/lists.ts';
import type { Remedy, ScannedFiles, TailwindSource, TailwindStyleSheet } from '../../trace-store/protocol/index.ts';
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

/** Leaves out the largest folder that the app imports no code from. */
export function ignoreFolder(build: Build, sheet: TailwindStyleSheet): Remedy | null {
  const ownFiles = [...ownSourcesOf(build).keys()];
  const unused = sheet.folders.filter(({ folder }) => !ownFiles.some((file) => isInFolder(file, folder)));
  // Of a folder and the one inside it that has nearly all its files, the inner one risks less.
  const heavy = largest(
    unused.filter((folder) => isMostOf(folder, sheet.scanned)),
    ({ folder }) => folder.length,
  );
  if (!heavy || !sheet.importedAt) return null;
  const { file } = sheet.importedAt;
  return remedy({
    name: 'tailwind-ignores-folder',
    applies: [
      isAtLeast(build.settings.tailwind?.version ?? null, 4, 1) === true,
      `no class name stands only in ${heavy.folder}/`,
    ],
    // At the end, since no `@import` may come after it.
    steps: [{ kind: 'add line', file, line: null, text: `@source not "${pathFrom(file, heavy.folder)}";` }],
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

export const narrowerContent = ({ settings }: Build): Remedy | null =>
  remedy({
    name: 'narrower-tailwind-content',
    steps: [
      {
        kind: 'by hand',
        file: settings.tailwind?.configFile ?? null,
        how: "narrow Tailwind's content patterns, so that they take in neither node_modules nor large folders of data",
      },
    ],
    givesUp: 'a class that stands only in the other files gets no style',
  });
