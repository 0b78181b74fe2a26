import { Queries } from '../../queries/queries.ts';
import { Pipeline } from '../../session/pipeline.ts';
import { Store } from '../../store/store.ts';
import { ReadAnew } from '../format.ts';

export const bytesOf = (content) =>
  content instanceof Uint8Array
    ? content
    : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));

/**
 * Reads bytes, text or a value as JSON, cut at the given offsets. `afterEach` is what a followed file gets after a
 * piece: `flush` while it grows, `end` when it seems finished, or a function that chooses.
 */
export async function read(content, cuts = [], afterEach = null) {
  const bytes = bytesOf(content);
  const ends = [...cuts.filter((cut) => cut < bytes.length).sort((a, b) => a - b), bytes.length];
  let store = new Store();
  let pipeline = new Pipeline(store);
  const feed = async (from, to, step) => {
    // The bytes are only lent: spoil them afterwards, as the next read of a file would.
    const piece = Buffer.from(bytes.subarray(from, to));
    await pipeline.write(piece);
    piece.fill(0xaa);
    if (to === bytes.length) await pipeline.end();
    else if (typeof afterEach === 'function') await afterEach(pipeline, { step, store });
    else if (afterEach) await pipeline[afterEach]();
  };
  try {
    for (const [index, end] of ends.entries()) {
      try {
        await feed(ends[index - 1] ?? 0, end, index);
      } catch (error) {
        if (!(error instanceof ReadAnew)) throw error;
        pipeline.close();
        store = new Store();
        pipeline = new Pipeline(store);
        await feed(0, end, index);
      }
    }
  } finally {
    pipeline.close();
  }
  return store;
}

export const summaryOf = (store) => new Queries(store).ask('summary', {});
export const warningsOf = (store) => summaryOf(store).warnings.map(({ kind }) => kind);

export const spansOf = (store) =>
  new Queries(store).ask('querySpans', { aggregated: false, depth: 32, pageSize: 500 }).spans;

/** A line a span, indented by depth: `NAME START-END self SELF`, in microseconds from the trace's start. */
export function outline(store) {
  const lines = (spans, origin, indent) =>
    spans.flatMap(({ name, startRelativeToParent: start, endRelativeToParent: end, cpuDuration, children }) => {
      const self = children.reduce((left, child) => left - child.cpuDuration, cpuDuration);
      const line = `${indent}${name.trim()} ${(origin + start) / 100}-${(origin + end) / 100} self ${self / 100}`;
      return [line, ...lines(children, origin + start, `${indent}  `)];
    });
  return lines(spansOf(store), -100 * summaryOf(store).start, '');
}

/** All that a user could learn from a small trace, apart from the ids and lanes that order of arrival decides. */
export function answersOf(store) {
  const queries = new Queries(store);
  const { threads, ...summary } = queries.ask('summary', {});
  const plain = (spans) =>
    spans
      .map(({ id, correctedDuration, children, ...span }) => ({ ...span, children: plain(children) }))
      .sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  const everything = { from: 0, to: 2 ** 53, limit: 1000 };
  return {
    summary,
    spans: plain(spansOf(store)),
    samples: queries.ask('samples', everything),
    counters: queries.ask('counters', everything),
  };
}
