import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { fixtureBytes } from '../../../fixtures/index.mjs';
import { turbopackFormat } from '../../formats/turbopack/turbopack.ts';
import { SUMS } from '../../protocol/index.ts';
import { bruteForce, overlap, sum } from '../../testing/brute-force.ts';
import { randomTrace, readBytes } from '../../testing/traces.ts';
import { bytesOf } from '../memory/cold-storage.ts';
import { Store } from '../store.ts';
import { SweepHelper } from './sweep-helper.ts';

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const randomRange = ({ random, lastTime }) => {
  const from = 1 + random(lastTime - 2);
  return { from, to: from + random(lastTime - 1 - from) };
};

/** Each span's position, by its argument `n`. */
function positionsOf({ snapshot: { tree }, store }) {
  return new Map(
    Array.from(tree.label, (label, at) => [store.labels.args(label).find(([key]) => key === 'n')?.[1], at]),
  );
}

function expectSameValues(queries, truth, range) {
  queries.refresh();
  const positions = positionsOf(queries);
  const measures = queries.snapshot.measures(range);
  // A range that reaches the end takes in the very last moment.
  const end = truth.endOf(truth.root);
  const within = range
    ? { from: range.from >= end ? Infinity : range.from, to: range.to >= end ? Infinity : range.to }
    : undefined;
  for (const span of truth.spans) {
    const expected = truth.self(span, within);
    const differs = (name) => !(Math.abs(measures.column(name).self(positions.get(span.key)) - expected[name]) < 5e-4);
    expect(SUMS.filter(differs), `span ${span.key}`).toEqual([]);
  }
}

describe.each(seeds(20))('random trace %i', (seed) => {
  const trace = randomTrace(seed);
  const truth = bruteForce(trace.rows);

  test('every span has the brute-force place, times, arguments and values', () => {
    const queries = readBytes(trace.bytes);
    const { snapshot } = queries;
    const positions = positionsOf(queries);
    expect(snapshot.spanCount).toBe(truth.spans.length);
    for (const span of truth.spans) {
      const at = positions.get(span.key);
      const found = [
        snapshot.tree.parent[at],
        snapshot.start(at),
        snapshot.end(at),
        queries.store.labels.args(snapshot.tree.label[at]),
      ];
      expect(found).toEqual([positions.get(span.parent.key), span.start, truth.endOf(span), span.args]);
    }
    expectSameValues(queries, truth, null);
    for (let round = 0; round < 3; round++) expectSameValues(queries, truth, randomRange(trace));
  });

  test('looking at it while it grows, a few bytes at a time, changes nothing', () => {
    let chunks = 0;
    const afterChunk = (queries) => ++chunks % 9 === 0 && queries.ask('summary', {});
    const queries = readBytes(trace.bytes, { chunk: 1 + trace.random(40), afterChunk });
    expectSameValues(queries, truth, null);
    expectSameValues(queries, truth, randomRange(trace));
  });

  test('concurrency agrees with the intervals', () => {
    const queries = readBytes(trace.bytes);
    const range = randomRange(trace);
    range.to += 1;
    const parts = 1 + trace.random(50);
    const width = (range.to - range.from) / parts;
    queries.ask('concurrency', { ...range, parts }).forEach((average, at) => {
      const part = { from: range.from + at * width, to: range.from + (at + 1) * width };
      expect(average).toBeCloseTo(sum(truth.running, (interval) => overlap(interval, part)) / width, 6);
    });
  });

  test('the longest serial periods are the brute-force ones', () => {
    const runs = [];
    let open = null;
    for (const { from, to, running } of truth.slices().filter(({ running }) => running.length > 0)) {
      if (running.length > 1) open = null;
      else if (open && from - open.to <= 1000) open.to = to;
      else {
        open = { from, to };
        runs.push(open);
      }
    }
    runs.sort((a, b) => b.to - b.from - (a.to - a.from));
    expect(readBytes(trace.bytes).ask('serialPeriods', { limit: 5 })).toMatchObject(runs.slice(0, 5));
  });
});

describe('a trace of many stretches', () => {
  test.each([2, 64])(
    'with %i threads: corrected time adds up to the busy clock, and tiles add up to the whole',
    (threadCount) => {
      const trace = randomTrace(threadCount, { steps: 250_000, threadCount });
      const queries = readBytes(trace.bytes, { chunk: 300_000, afterChunk: (growing) => growing.refresh() });
      queries.refresh();
      const { snapshot } = queries;
      expect(snapshot.stretches.length).toBeGreaterThan(threadCount === 2 ? 3 : 1);

      const end = snapshot.end(0);
      let busyClock = 0;
      let coveredUntil = 0;
      for (const { from, to } of bruteForce(trace.rows).running.sort((a, b) => a.from - b.from)) {
        busyClock += Math.max(0, to - Math.max(from, coveredUntil));
        coveredUntil = Math.max(coveredUntil, to);
      }
      const duration = snapshot.whole.column('duration');
      const floors = snapshot.tree.label.reduce((count, _, at) => count + Number(duration.self(at) === 0.01), 0);
      expect(Math.abs(duration.total(0) - floors * 0.01 - busyClock)).toBeLessThan(0.1);

      const cuts = [0, ...Array.from({ length: 6 }, () => trace.random(end)).sort((a, b) => a - b), end];
      const additive = SUMS.filter((name) => name !== 'persistent');
      const tiles = cuts
        .slice(1)
        .map((to, at) => additive.map((name) => snapshot.measures({ from: cuts[at], to }).column(name).total(0)));
      additive.forEach((name, at) => {
        expect(
          sum(tiles, (tile) => tile[at]),
          name,
        ).toBeCloseTo(snapshot.whole.column(name).total(0), 1);
      });
    },
  );

  test('spans whose numbers are a power of two apart keep their own rows', () => {
    const store = new Store();
    const lane = store.addLane('main');
    const all = Array.from({ length: 2 ** 19 + 1 }, () => store.reserveSpan());
    const apart = all.filter((_, nth) => nth % 2 ** 17 === 0);
    for (const span of all) store.startSpan(span, 0, 0, 'test', 'step');
    for (let turn = 0, now = 0; turn < 3; turn++)
      for (let nth = 0; nth < apart.length; now += ++nth) store.addInterval(lane, apart[nth], now, now + nth + 1);
    const { whole, tree, stretches } = store.snapshot();
    expect(apart.map((span) => whole.column('cpu').self(tree.position[span]))).toEqual([3, 6, 9, 12, 15]);
    expect(stretches.map(({ rowCount }) => rowCount)).toEqual([5]);
  });

  test('a second thread gives the same answers', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const store = new Store();
    store.selfTime.helperFile = join(folder, 'sweep-thread.cjs');
    buildSync({
      entryPoints: ['trace-store/store/self-time/sweep-thread.ts'],
      bundle: true,
      platform: 'node',
      outfile: store.selfTime.helperFile,
    });
    let sweptThere = 0;
    const { collect } = SweepHelper.prototype;
    const spy = vi.spyOn(SweepHelper.prototype, 'collect').mockImplementation(function (take) {
      collect.call(this, (tag, swept) => {
        sweptThere++;
        take(tag, swept);
      });
    });
    onTestFinished(() => spy.mockRestore());

    const bytes = fixtureBytes('build-16.3');
    turbopackFormat.open(store).push(bytes);
    await vi.waitFor(
      () => {
        store.selfTime.collect();
        expect(sweptThere).toBeGreaterThan(10);
      },
      { timeout: 50_000 },
    );
    const alone = readBytes(bytes).snapshot;
    const helped = store.snapshot();
    const sameBytes = (a, b) => Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
    expect(sameBytes(helped.endTicks, alone.endTicks)).toBe(true);
    expect(helped.stretches.map(({ from }) => from)).toEqual(alone.stretches.map(({ from }) => from));
    for (const name of SUMS)
      expect(sameBytes(helped.whole.column(name).sums, alone.whole.column(name).sums), name).toBe(true);
  });
});
