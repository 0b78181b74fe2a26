// What became of the bundler's cache on disk: what the probe saw it find, held against what the trace shows it did.
import { largest, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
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
function waitForWritingUs(spans: SpanReader): number {
  const writing = spans.named([...TURBOPACK.shutdown, ...WEBPACK.cacheWrite]).map(spans.range);
  const later = spans.inCategory(BUILD_CATEGORY.typeCheck, BUILD_CATEGORY.pageData, BUILD_CATEGORY.prerender);
  return coveredUs(writing) - overlapUs(writing, later.map(spans.range));
}

export function cacheUseOf(spans: SpanReader, { recorded, isDev }: Outline): CacheUse | null {
  const caches = recorded?.settings.caches ?? [];
  // Of webpack's caches, the largest speaks for all: an app may have no code for the edge, and so no cache of it.
  const leading = largest(caches, ({ found, bytes }) => (found === 'off' ? -1 : bytes));
  if (!leading || isDev) return null;
  const count = (names: string[]) => (leading.found === 'usable' ? scriptCount(spans, names) : 0);
  return {
    ...leading,
    bytes: sumOf(caches, ({ bytes }) => bytes),
    scripts: { read: count(TURBOPACK.readFile), parsed: count(TURBOPACK.parsing) },
    writingUs: leading.found === 'off' ? 0 : waitForWritingUs(spans),
  };
}
