// The edits of a `next dev` session, each with the work that it set off.
import type { TimeRange } from '../../trace-store/protocol/index.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { coveredUs } from '../periods.ts';
import { changeSpans, pathsOf } from './findings/changes.ts';
import { TURBOPACK, WEBPACK } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

export interface Edit extends TimeRange {
  span: Position;
  /** As the trace has it. Several files that changed at once are one edit. */
  path: string;
  wallUs: number;
}

/** In order of position. */
export function editsOf(snapshot: Snapshot, spans: SpanReader): Edit[] {
  const underTurbopack = changeSpans(snapshot).map((span): Edit => {
    const calls = spans.subtree(span).filter((at) => TURBOPACK.loaderCall.includes(spans.words(at).name));
    // In a recording these calls only wait, and the loader's process has their time.
    const wallUs = Math.max(snapshot.whole.column('duration').total(span), coveredUs(calls.map(spans.range)));
    return { span, ...spans.range(span), path: pathsOf(snapshot, span), wallUs };
  });
  const underWebpack = spans.named(WEBPACK.edit).flatMap((span): Edit[] => {
    const path = spans.argument(span, 'trigger') ?? 'manual';
    return path === 'manual' ? [] : [{ span, ...spans.range(span), path, wallUs: spans.lengthUs(span) }];
  });
  return [...underTurbopack, ...underWebpack];
}
