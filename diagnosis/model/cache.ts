// What became of the bundler's cache on disk: what the probe saw it find, held against what the trace shows it did.
import { largest, sumOf } from '../../trace-store/base/lists.ts';
import { coveredUs, overlapUs } from '../periods.ts';
import type { CacheUse } from './build.ts';
import type { Outline } from './outline.ts';
import { TURBOPACK, WEBPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

/** A span names its file in quotes, or with the layer after it. */
const SCRIPT = /^"?(.+?\.[cm]?[jt]sx?)(?:"|$| [[(])/;

const scriptCount = (spans: SpanReader, names: string[]): number =>
  new Set(spans.named(names).flatMap((span) => SCRIPT.exec(spans.argument(span, 'name') ?? '')?.[1] ?? [])).size;

/** Turbopack writes its cache while later phases go on, so the build waits only for what they do not outlast. */
function timesOf(spans: SpanReader, { phases }: Outline): Pick<CacheUse, 'compileUs' | 'writingUs'> {
  const writing = spans.named([...TURBOPACK.shutdown, ...WEBPACK.cacheWrite]).map(spans.range);
  const compiling = phases.filter(({ name }) => name === 'compile');
  const finishing = phases.filter(({ name }) => name === 'finish');
  return {
    compileUs: coveredUs(compiling) - overlapUs(writing, compiling),
    writingUs: overlapUs(writing, [...compiling, ...finishing]),
  };
}

export function cacheUseOf(spans: SpanReader, outline: Outline): CacheUse | null {
  const { recorded, isDev } = outline;
  const caches = recorded?.settings.caches ?? [];
  // Of webpack's caches, the largest speaks for all: an app may have no code for the edge, and so no cache of it.
  const leading = largest(caches, ({ found, bytes }) => (found === 'off' ? -1 : bytes));
  if (!leading || isDev) return null;
  const count = (names: string[]) => (leading.found === 'usable' ? scriptCount(spans, names) : 0);
  return {
    ...leading,
    bytes: sumOf(caches, ({ bytes }) => bytes),
    scripts: { read: count(TURBOPACK.readFile), compiled: count(TURBOPACK.processing) },
    ...timesOf(spans, outline),
    ...(leading.found === 'off' && { writingUs: 0 }),
  };
}
