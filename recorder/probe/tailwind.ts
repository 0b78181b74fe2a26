// Where Tailwind was told to look for class names, and what it then scanned.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { app } from './config.ts';
import { withSlashes } from './frames.ts';
import { pid, report } from './log.ts';
import { type Foreign, onResult, type Patch, unlessItFails } from './patches.ts';
import { largestFile, largestFolders, totalOf, withSizes } from './scanned-files.ts';
import { coveredBy, type SourceLines, sourceLinesOf } from './tailwind-sources.ts';
import { BUILD_ARGUMENT, type TailwindSource, type TailwindStyleSheet } from './words.ts';
import { currentWork } from './work.ts';

const NO_LINES: SourceLines = { importedAt: null, importSource: null, sources: [] };

const versionNear = (file: string): string | undefined =>
  unlessItFails(
    () => JSON.parse(readFileSync(createRequire(file).resolve('tailwindcss/package.json'), 'utf8')).version,
  );

const reportSheet = (styleSheet: TailwindStyleSheet) =>
  report('tailwind', { pid, version: versionNear(styleSheet.file), styleSheet });

function reportScan(file: string, lines: SourceLines, paths: string[]): void {
  const files = withSizes([...new Set(paths)].map(withSlashes), withSlashes(app.folder ?? process.cwd()));
  const withScanned = (source: TailwindSource) => {
    const covers = coveredBy(source);
    return { ...source, scanned: totalOf(files.filter(({ path }) => covers(path))) };
  };
  reportSheet({
    file,
    importedAt: lines.importedAt,
    importSource: lines.importSource && withScanned(lines.importSource),
    sources: lines.sources.map(withScanned),
    scanned: totalOf(files),
    folders: largestFolders(files),
    largestFile: largestFile(files),
  });
}

/** By style sheet: the lines that it had when its scan was reported. `next dev` runs Tailwind again at every edit. */
const reportedWith = new Map<string, string>();
/** By style sheet. Tailwind 3's messages give only its patterns, so the files are taken from the function that finds them. */
const foundByTailwind3 = new Map<string, string[]>();

/** Called as PostCSS begins a style sheet. Returns what to call once all its plugins have ended. */
export function watchTailwind({ plugins = [], result }: Foreign): () => void {
  if (typeof result?.opts?.from !== 'string') return () => {};
  const file = resolve(result.opts.from);
  if (!plugins.some((plugin: Foreign) => plugin?.postcssPlugin === 'tailwindcss')) {
    return () => {
      const paths = foundByTailwind3.get(file);
      foundByTailwind3.delete(file);
      if (!paths || reportedWith.has(file)) return;
      reportedWith.set(file, '');
      reportScan(file, NO_LINES, paths);
    };
  }
  const lines = sourceLinesOf(file);
  const linesAsText = JSON.stringify(lines);
  if (reportedWith.get(file) === linesAsText) return () => {};
  // Said now, in case the scan never ends.
  if (lines.importedAt) reportSheet({ file, ...lines, scanned: null, folders: [] });
  return () => {
    const messages: Foreign[] = result.messages.filter(({ plugin }: Foreign) => plugin === '@tailwindcss/postcss');
    const hasScanned = lines.importedAt ? messages.length > 0 : messages.some(({ type }) => type === 'dir-dependency');
    if (!hasScanned) return;
    reportedWith.set(file, linesAsText);
    // The style sheets that it imports are dependencies too.
    const isScanned = (path: unknown) => typeof path === 'string' && !path.endsWith('.css');
    reportScan(file, lines, messages.map((message) => message.file).filter(isScanned));
  };
}

const findingFiles = onResult((found) => {
  const styleSheet = currentWork()?.args?.[BUILD_ARGUMENT.file];
  if (!styleSheet || !Array.isArray(found?.[0])) return;
  foundByTailwind3.set(
    styleSheet,
    found[0].flatMap((content: Foreign) => content?.file ?? []),
  );
});

let reportedConfig: unknown;
const readingConfig = onResult(([, configFile]) => {
  if (typeof configFile !== 'string' || configFile === reportedConfig) return;
  reportedConfig = configFile;
  report('tailwind', { pid, version: versionNear(configFile), configFile });
});

export const TAILWIND_3_PATCHES: Patch[] = [
  { file: /\/tailwindcss\/lib\/lib\/content\.js$/, wrap: { resolvedChangedContent: findingFiles } },
  { file: /\/tailwindcss\/lib\/lib\/setupTrackingContext\.js$/, wrap: { getTailwindConfig: readingConfig } },
];
