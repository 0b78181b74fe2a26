import { describe, expect, test } from 'vitest';
import { fixture } from '../../../fixtures/index.mjs';
import { sumOf } from '../../../trace-store/base/lists.ts';
import { read } from '../../../trace-store/formats/testing/read.ts';
import { formatCost, formatValueIn, growthIn } from '../../../trace-store/protocol/index.ts';
import { paperTrace } from '../../../trace-store/queries/testing/paper-builds.ts';
import { readTrace } from '../../../trace-store/session/read-trace.ts';
import { BuildQueries } from '../../queries.ts';
import { paperApp, recordedBuild } from '../../testing/paper-apps.ts';
import { peakSentence } from '../../words/index.ts';

const [SECOND, MB] = [1e6, 1e6];
const at = (queries, time) => queries.ask('memoryHolders', { range: null, at: time }).all;
const findingsOf = (queries, range = null) => queries.ask('findings', { range, by: 'cpu', limit: 1 });
const follow = (all, path) => path.reduce((holder, name) => holder.children.find((child) => child.name === name), all);
const everyHolder = (holder) => [holder, ...holder.children.flatMap(everyHolder)];
/** In megabytes. */
const outline = ({ children }) =>
  Object.fromEntries(
    children.map((one) => [one.name, one.children.length ? outline(one) : Math.round(growthIn(one) / MB)]),
  );

function expectToAddUp(all) {
  const faults = everyHolder(all).filter(({ bytes, bytesBefore, children }) => {
    const [after, before] = ['bytes', 'bytesBefore'].map((side) => sumOf(children, (child) => child[side]));
    const isRepeated = new Set(children.map(({ name }) => name)).size < children.length;
    return !(bytes >= 0) || isRepeated || (children.length > 0 && (after !== bytes || before !== bytesBefore));
  });
  expect(faults.map(({ name }) => name)).toEqual([]);
}

const LEAK = 'fixtures/recordings/heap-limit-16.5.spanscope.xz';
const opened = new Map();
async function real(path) {
  if (!opened.has(path)) opened.set(path, new BuildQueries(await readTrace(path)));
  return opened.get(path);
}

describe.each([LEAK, 'fixtures/recordings/webpack-14.2.spanscope.xz', 'fixtures/build-16.5.bin.gz'])('%s', (path) => {
  test('the holders add up to the chart, and each role to its layers', async () => {
    const queries = await real(path);
    const { start, end, build } = queries.ask('summary', {});
    const request = { from: start, to: end, limit: 12 };
    const [recorded, samples] = [queries.ask('processMemory', request), queries.ask('samples', request)];
    const [times, totals] = build ? [recorded.time, recorded.total] : [samples.time, samples.memory];
    expect(times.length).toBeGreaterThan(8);
    // Out of order, since each moment is worked out from the one asked for before it.
    const first = at(queries, times[5]);
    for (const point of [...times.keys()].reverse()) {
      const all = at(queries, times[point]);
      expect(all.bytes).toBe(totals[point]);
      expectToAddUp(all);
      for (const { name, bytes } of all.children.filter(({ kind }) => kind === 'process')) {
        const layers = recorded.processes.filter(({ process }) => build.processes[process].role === name);
        expect(bytes).toBe(sumOf(layers, ({ resident }) => resident[point] || 0));
      }
    }
    expect(at(queries, times[5])).toEqual(first);
  });

  test('a rise and each of its keepers open on their own figures', async () => {
    const queries = await real(path);
    const { rises } = findingsOf(queries);
    expect(rises[0].keepers.length).toBeGreaterThan(0);
    for (const { from, to, fromBytes, toBytes, keepers } of rises) {
      const { all } = queries.ask('memoryHolders', { range: { from, to: to + 1 }, at: null });
      expect([all.bytesBefore, all.bytes]).toEqual([fromBytes, toBytes]);
      expectToAddUp(all);
      expect(keepers.map(({ path }) => growthIn(follow(all, path)))).toEqual(keepers.map(({ bytes }) => bytes));
      expect(new Set(keepers.map(({ name }) => name)).size).toBe(keepers.length);
    }
  });
});

test('a route that leaked keeps what the JS heap chart shows it to have gained', async () => {
  const queries = await real(LEAK);
  const [{ to, keepers }] = findingsOf(queries).rises;
  const { processes } = queries.ask('processMemory', { from: to, to, limit: 1 });
  const heapBytes = Math.max(...processes.map(({ heap }) => heap[0]));
  expect(keepers[0]).toMatchObject({ kind: 'route', name: '/shop' });
  expect(keepers[0].bytes / heapBytes).toBeCloseTo(1, 1);
});

test('the peak in a range is of resident memory too', async () => {
  const queries = new BuildQueries(await readTrace(fixture('build-16.5')));
  const summary = queries.ask('summary', {});
  const range = { from: summary.start, to: summary.start + 2 * SECOND };
  const { footprint } = queries.ask('samples', { ...range, limit: 1 });
  const findings = findingsOf(queries, range);
  expect(findings.peaks.resident.value).toBe(footprint[0]);
  expect(peakSentence(findings, summary)).toMatch(/^Memory peak: \d+ MB resident at .+; \d+ MB of heap at /);
});

test('memory that a package freed again is not held against it, and a file gets its growth before it reports', async () => {
  const spans = [
    [1, 0, 'syntax parse', { name: '[project]/node_modules/next/a.js' }, 1, 0, 100, 50],
    [2, 0, 'syntax parse', { name: '[project]/big.js' }, 1, 200, 2000, 600],
  ];
  // The file's memory is all there after a sixth of its time.
  const heap = [10, 100, 100, 300, 500, 700, 700].map((mb) => [mb, 0]);
  const queries = new BuildQueries(await read(paperTrace(spans, heap)));
  expect(outline(at(queries, 500e3))).toEqual({
    "the project's own files": { 'big.js': 600 },
    next: { 'next/a.js': 50 },
    'Not attributed': 50,
  });
});

describe('a worker whose heap was read', () => {
  const own = { file: 'lib/related.js', line: 3, function: 'related' };
  const origin = (bytes, fields) => ({ own: null, library: null, libraryFunction: null, bytes: bytes * MB, ...fields });
  const reading = (second, leaked) => ({
    process: 0,
    at: second * SECOND,
    liveBytes: (leaked + 50) * MB,
    origins: [origin(leaked, { own }), origin(40, { library: 'react', libraryFunction: 'render' })],
  });
  /** Its heap starts at 50 MB and gains 100 MB a second. 30 MB more are resident. */
  function worker() {
    const processes = [{ id: 0, role: 'static worker', from: 0, to: 10 * SECOND, peakHeapBytes: 1050 * MB }];
    const code = { heaps: [reading(2, 200), reading(8, 800)], times: [], waits: [], finalStall: null };
    const spans = [['process|static worker', { process: 0 }, 0, 10]];
    const queries = paperApp('turbopack', spans, recordedBuild({ prerender: 10 }, { processes, code }));
    const { build } = queries.store;
    for (let second = 0; second <= 10; second++) {
      const heap = (50 + 100 * second) * MB;
      // It is too busy to report from the third second to the ninth.
      if (second < 3 || second > 8) build.addHeap(0, second * SECOND, heap);
      build.addResident(0, second * SECOND, heap + 30 * MB);
      build.addSample(second * SECOND, heap + 30 * MB, 0);
    }
    return queries;
  }

  test.each([1, 2, 5, 8])('names the function and its line after %i s', (second) => {
    expect(outline(at(worker(), second * SECOND))['static worker']).toEqual({
      'lib/related.js': { 'related at lib/related.js:3': 100 * second },
      react: { render: 40 },
      'Other JavaScript objects': 10,
      'Not attributed': 30,
    });
  });

  test('growth after the last reading is divided as that reading was', () => {
    const { bytes } = follow(at(worker(), 10 * SECOND), ['static worker', 'lib/related.js']);
    expect(bytes / MB).toBeCloseTo((800 / 850) * 1050);
  });

  test('a range shows only the function as grown', () => {
    const { all } = worker().ask('memoryHolders', { range: { from: SECOND, to: 5 * SECOND }, at: null });
    const grown = everyHolder(all).filter((holder) => growthIn(holder) > MB);
    expect(grown.map((holder) => Math.round(growthIn(holder) / MB))).toEqual([400, 400, 400, 400]);
    expect(grown.at(-1).place).toEqual(own);
  });
});

test('bytes that were not recorded are not shown as 0', () => {
  const route = {
    cpu: 5 * SECOND,
    allocations: 0,
    deallocations: 0,
    persistent: 0,
    allocationCount: 0,
    allocationRate: 0,
  };
  expect(['cpu', 'allocations', 'allocationRate'].map((measure) => formatValueIn(route, measure))).toEqual([
    '5.00 s',
    '–',
    '–',
  ]);
  expect(formatValueIn({ ...route, allocations: 8, deallocations: 8 }, 'persistent')).toBe('0 B');
  expect(formatCost('allocations', 0, { cpuUs: 5 * SECOND })).toBe('–');
});
