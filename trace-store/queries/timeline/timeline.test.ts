import { describe, expect, test } from 'vitest';
import { TimelineFlag } from '../../protocol/index.ts';
import { Store } from '../../store/store.ts';
import { bruteForce, overlap, sum } from '../../testing/brute-force.ts';
import { randomTrace, readBytes, seeded } from '../../testing/traces.ts';
import { Queries } from '../queries.ts';
import { sketchBlocks } from './sketches.ts';
import { MOST_ROWS } from './span-rows.ts';

function boxesIn({ boxes: { row, start, end, busy, node, flags, name }, names }, { firstBox, endBox }) {
  return Array.from(row, (_, at) => ({
    ...{ row: row[at], from: start[at], to: end[at], busy: busy[at], node: node[at], flags: flags[at] },
    title: names[name[at]].title,
  }))
    .slice(firstBox, endBox)
    .sort((a, b) => a.row - b.row || a.from - b.from);
}

/** A track's boxes as objects, by default on a screen so wide that nothing is merged. */
function boxesOf(queries, track, range, { firstRow = 0, rowCount = 500, ...changes } = {}) {
  const request = { ...range, pixels: 1e8, search: { text: '' }, selected: -1, ...changes };
  const answer = queries.ask('timeline', { ...request, tracks: [{ track, firstRow, rowCount }] });
  return boxesIn(answer, answer.tracks[0]);
}

const outline = (boxes) => boxes.map(({ row, title, from, to }) => `${row} ${title} ${from}-${to}`);
const tracksOf = (queries, range = null) => queries.ask('tracks', { range });

function newStore() {
  const store = new Store();
  const span = (name, parent, start, { category = 'app', waits = false } = {}) => {
    const made = store.reserveSpan();
    store.startSpan(made, parent, start, category, name, waits);
    return made;
  };
  return { store, span, queries: new Queries(store) };
}

describe.each(Array.from({ length: 12 }, (_, seed) => seed))('random trace %i', (seed) => {
  const trace = randomTrace(seed);
  const truth = bruteForce(trace.rows);
  const queries = readBytes(trace.bytes);
  const from = 1 + trace.random(trace.lastTime / 2);
  const range = { from, to: from + 1 + trace.random(trace.lastTime - from) };
  const whole = { from: -1, to: trace.lastTime + 1 };
  const keyOf = (node) =>
    queries.ask('inspect', { node, measure: 'cpu', range: null }).args.find(([key]) => key === 'n')[1];
  const stackOf = (span) => (span.parent.parent ? [...stackOf(span.parent), span] : [span]);

  test('each thread shows the span that ran, above its ancestors, and nothing else', () => {
    for (const track of tracksOf(queries, range).filter(({ kind }) => kind === 'thread')) {
      const own = truth.running.filter(({ thread, from, to }) => `Thread ${thread}` === track.name && to > from);
      expect([track.busyUs, track.totalUs]).toEqual([range, whole].map((one) => sum(own, (ran) => overlap(ran, one))));
      const boxes = boxesOf(queries, track.key, whole);
      for (const { from, to, span } of own) {
        const shown = boxes.filter((box) => box.from <= from && box.to >= to);
        expect(shown.map(({ node }) => keyOf(node))).toEqual([span, ...stackOf(span)].map(({ key }) => key));
      }
      const length = ({ from, to }) => to - from;
      expect(sum(boxes, length)).toBe(sum(own, (ran) => length(ran) * (1 + stackOf(ran.span).length)));
      const middle = boxes.filter(({ row }) => row === 2 || row === 3);
      expect(boxesOf(queries, track.key, whole, { firstRow: 2, rowCount: 2 })).toEqual(middle);
      expect(boxesOf(queries, track.key, whole, { pixels: 3, rowCount: 1 }).length).toBeLessThanOrEqual(8);
    }
  });

  test('tracks that are asked for together have the boxes that each has alone', () => {
    const tracks = tracksOf(queries).map(({ key }, at) => ({ track: key, firstRow: at % 2, rowCount: 3 }));
    const answer = queries.ask('timeline', { ...range, pixels: 20, search: { text: '' }, selected: -1, tracks });
    expect(answer.tracks.map((track) => boxesIn(answer, track))).toEqual(
      tracks.map(({ track, ...rows }) => boxesOf(queries, track, range, { ...rows, pixels: 20 })),
    );
  });

  test.each([
    ['waiting', (span) => span.waits],
    ['async', (span) => span.category === 'event' && span.intervals[0].to > span.intervals[0].from],
  ])('every %s span has a box from its start to its end, and none overlap', (kind, isOfKind) => {
    const shown = new Map();
    for (const { key } of tracksOf(queries).filter((track) => track.kind === kind)) {
      const boxes = boxesOf(queries, key, whole);
      for (const [at, box] of boxes.entries()) {
        if (boxes[at + 1]?.row === box.row) expect(box.to).toBeLessThanOrEqual(boxes[at + 1].from);
        shown.set(keyOf(box.node), [box.from, box.to]);
        expect(queries.ask('placeOnTimeline', { node: box.node })).toMatchObject({ track: key, row: box.row });
      }
    }
    for (const span of truth.spans.filter((one) => isOfKind(one) && truth.endOf(one) > one.start)) {
      expect(shown.get(span.key)).toEqual([span.start, truth.endOf(span)]);
    }
  });
});

test('overlapping spans keep their children right below them, in a track for each category', () => {
  const { store, span, queries } = newStore();
  const wait = (name, parent, from, to, category = 'net') => {
    const made = span(name, parent, from, { category, waits: true });
    store.addLooseInterval(made, from, to);
    return made;
  };
  const a = wait('a', 0, 0, 100);
  wait('d', wait('b', a, 10, 50), 20, 30, 'other');
  wait('c', a, 35, 60);
  wait('e', a, 70, 80);
  wait('lock', 0, 90, 120, 'disk');
  const tracks = tracksOf(queries, { from: 95, to: 110 });
  expect(tracks).toMatchObject([
    { kind: 'waiting', name: 'disk', rows: 1, totalUs: 30, busyUs: 15 },
    { kind: 'waiting', name: 'net', rows: 4, totalUs: 100, busyUs: 5 },
  ]);
  const boxes = boxesOf(queries, tracks[1].key, { from: 0, to: 120 });
  expect(outline(boxes)).toEqual(['0 a 0-100', '1 b 10-50', '1 e 70-80', '2 d 20-30', '3 c 35-60']);
});

test('spans for which no row is left are counted', () => {
  const { store, span, queries } = newStore();
  for (let at = 0; at < MOST_ROWS + 5; at++) store.addLooseInterval(span('wait', 0, at, { waits: true }), at, 1e4);
  expect(tracksOf(queries)).toMatchObject([{ rows: MOST_ROWS, crowdedOut: 5 }]);
});

test('threads stand by process, the busiest first, and those of one name have keys of their own', () => {
  const { store, span, queries } = newStore();
  for (const [process, length] of [
    ['loader', 10],
    ['build', 30],
    ['loader', 15],
  ]) {
    store.addInterval(store.addLane('main', process), span('work', 0, 0), 0, length);
  }
  const tracks = tracksOf(queries);
  expect(tracks.map(({ process, totalUs }) => `${process} ${totalUs}`)).toEqual(['build 30', 'loader 10', 'loader 15']);
  expect(new Set(tracks.map(({ key }) => key)).size).toBe(3);
});

test('a box that reaches out of view has its span’s ends, and matches and the selection are marked', () => {
  const { store, span, queries } = newStore();
  const lane = store.addLane('main');
  const outer = span('outer', 0, 0);
  const inner = span('inner', outer, 400);
  store.addInterval(lane, outer, 0, 400);
  store.addInterval(lane, inner, 400, 600);
  store.addInterval(lane, outer, 600, 1000);
  const [{ key }] = tracksOf(queries);
  const boxes = boxesOf(queries, key, { from: 450, to: 550 }, { search: { text: 'inner' }, selected: outer * 2 });
  expect(outline(boxes)).toEqual(['0 inner 400-600', '1 outer 0-1000', '2 inner 400-600']);
  const { match, selected, whole } = TimelineFlag;
  expect(boxes.map(({ flags }) => flags)).toEqual([match | selected, selected | whole, match | whole]);
  expect(queries.ask('placeOnTimeline', { node: inner * 2 })).toEqual({ track: key, row: 2, from: 400, to: 600 });
  expect(queries.ask('placeOnTimeline', { node: outer * 2 })).toEqual({ track: key, row: 1, from: 0, to: 1000 });
});

test('a stack of any depth can be scrolled to its end', () => {
  const { store, span, queries } = newStore();
  let deepest = 0;
  for (let depth = 1; depth <= 50_000; depth++) deepest = span(depth === 50_000 ? 'leaf' : 'call', deepest, 0);
  store.addInterval(store.addLane('main'), deepest, 0, 10);
  const [{ key, rows }] = tracksOf(queries);
  expect(rows).toBe(50_001);
  expect(outline(boxesOf(queries, key, { from: 0, to: 10 }, { firstRow: 49_999 }))).toEqual([
    '49999 call 0-10',
    '50000 leaf 0-10',
  ]);
});

describe('eight threads of short spans, which pause from 40 to 45 ms', () => {
  const { store, span, queries } = newStore();
  const random = seeded(1);
  const [short, long] = [span('short', 0, 0), span('long', 0, 0)];
  const other = span('short', 0, 0);
  for (let thread = 0; thread < 8; thread++) {
    const lane = store.addLane(`Thread ${thread}`);
    // One interval in 41 is long, and they have a fifth of the time.
    for (let time = 0, count = 0; time < 100_000; count++) {
      const isLong = random(41) === 0;
      const end = time + (isLong ? 10 : 1);
      store.addInterval(lane, isLong ? long : count % 2 ? short : other, time, end);
      time = end >= 40_000 && end < 45_000 ? 45_000 : end;
    }
  }
  const range = { from: 0, to: 100_000 };
  const shareOfLong = (pixels) => {
    const boxes = tracksOf(queries).flatMap(({ key }) => boxesOf(queries, key, range, { pixels, rowCount: 1 }));
    expect(sum(boxes, (box) => overlap(box, { from: 41_000, to: 44_000 }))).toBe(0);
    return sum(boxes, ({ title, from, to }) => (title === 'long' ? to - from : 0)) / (8 * 95_000);
  };

  test.each(['decoded', 'sketched'])('show each group on its share of the pixels when %s', (how) => {
    if (how === 'sketched') [...sketchBlocks(queries.snapshot)];
    for (const pixels of [300, 1000]) expect(Math.abs(shareOfLong(pixels) - 0.2)).toBeLessThan(0.06);
  });

  test('have nearly the same concurrency from sketches, which add up to the same time', () => {
    [...sketchBlocks(queries.snapshot)];
    const [exact, rough] = [false, true].map((rough) => queries.ask('concurrency', { ...range, parts: 97, rough }));
    expect(rough).not.toEqual(exact);
    expect(sum([...rough], Number)).toBeCloseTo(sum([...exact], Number), 2);
    expect(Math.max(...rough.map((value, at) => Math.abs(value - exact[at])))).toBeLessThan(0.5);
  });
});
