// cli/viewer holds the lines against Next.js's. These are the cases that only a large or an odd trace has.
import { expect, test } from 'vitest';
import { Store } from '../../../store/store.ts';
import { Queries } from '../../queries.ts';
import { MOST_BOXES } from './lines.ts';
import { MOST_SWITCHES } from './self-pieces.ts';

function trace(write, hasTime = true) {
  const store = new Store();
  store.describe({ format: 'test', ticksPerUs: 1, hasTime, hasHeap: true });
  const lane = store.addLane('main');
  const start = (parent, at, name) => {
    const span = store.reserveSpan();
    store.startSpan(span, parent, at, 'app', name);
    return span;
  };
  write(start, (span, from, to) => store.addInterval(lane, span, from, to));
  const queries = new Queries(store);
  const view = { tree: 'raw', order: 'start', fromRoot: false, measure: 'cpu', text: '', hide: false, overrides: [] };
  const rect = { x: 0, width: 1e9, y: 0, height: 10, pixels: 1e6, valueFilter: null, countFilter: null };
  return (changes = {}) => queries.ask('viewerLines', { ...view, ...rect, ...changes });
}

test("in a large trace, a span's own time is spread evenly before its children", () => {
  const lines = trace((start, run) => {
    const parent = start(0, 0, 'parent');
    run(parent, 0, 300);
    run(start(parent, 500, 'first'), 500, 600);
    run(start(parent, 900, 'second'), 900, 1000);
    const busy = start(0, 2000, 'busy');
    for (let at = 0; at < MOST_SWITCHES; at++) run(busy, 2000 + at * 2, 2001 + at * 2);
  });
  // 300 µs over a life of 1,000: 150 µs before the first child, and 120 more before the second.
  expect(lines().lines[1].map(({ t, x, w }) => [t, x, w])).toEqual([
    ['first', 15_000, 10_000],
    ['second', 37_000, 10_000],
  ]);
});

test('a long line is merged to fit the pixels, cut to the rectangle, and refused past the limit', () => {
  const count = MOST_BOXES + 1;
  const lines = trace((start, run) => {
    for (let at = 0; at < count; at++) run(start(0, at, 'step'), at, at + 1);
  });
  const merged = lines({ width: count * 100, pixels: 300 });
  expect(merged.max).toBe(count * 100);
  expect(new Set(merged.lines[0].map(({ k }) => k))).toEqual(new Set([1]));
  expect(merged.lines[0].length).toBeLessThanOrEqual(300);
  // Ten spans are on screen, five more to each side, and one touches each edge.
  expect(lines({ x: 500_000, width: 1000 }).lines[0]).toHaveLength(22);
  expect(() => lines({ width: count * 100 })).toThrow('more than 100,000 boxes');
});

test('any depth keeps its place, down to five lines below the rectangle', () => {
  const lines = trace((start, run) => {
    let span = 0;
    for (let depth = 0; depth < 6000; depth++) span = start(span, 0, `level ${depth}`);
    run(span, 0, 10);
  });
  for (const tree of ['raw', 'aggregated']) {
    expect(lines({ tree, y: 5000 }).lines.at(-1)).toMatchObject([{ t: 'level 5015', w: 1000 }]);
  }
});

test('a trace without times says so by duration, and an empty one has one empty line', () => {
  const lines = trace((start) => start(0, 0, 'malloc'), false);
  expect(lines({ measure: 'duration' }).lines).toMatchObject([[{ t: expect.stringContaining('no times') }]]);
  expect(lines({ measure: 'count' }).lines).toMatchObject([[{ t: 'malloc', w: 1 }]]);
  expect(trace(() => {})()).toEqual({ lines: [[]], max: 1 });
});
