import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fixtureBytes } from '../../../fixtures/index.mjs';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { Queries } from '../../queries/queries.ts';
import { storeOf } from '../whole-build/testing/read-build.ts';
import { doubles, FILE_HEADER, FRAME, frame, json } from './frames.ts';

const run = (time) => frame(FRAME.run, doubles(time));
const trace = (version, rows) => frame(FRAME.trace, encodeTrace(version, rows));
const sample = (time, resident, pressure) => frame(FRAME.sample, doubles(time, resident, pressure));
const end = (status = 0, signal = null) => frame(FRAME.end, json({ status, signal }));
const recording = (...frames) => Buffer.concat([Buffer.from(FILE_HEADER), ...frames]);

const work = (name, from, to) => [
  { type: 'start', time: from, id: 1, name },
  { type: 'enter', time: from, id: 1, thread: 1 },
  { type: 'exit', time: to, id: 1, thread: 1 },
];

async function read(bytes, chunk) {
  const queries = new Queries(await storeOf(bytes, chunk));
  const everything = { from: 0, to: 1e12, limit: 1000 };
  const series = Object.entries(queries.ask('samples', everything)).map(([name, values]) => [
    name,
    values && [...values],
  ]);
  return {
    summary: queries.ask('summary', {}),
    samples: Object.fromEntries(series),
    resident: [...queries.ask('processMemory', everything).total],
    spans: queries
      .ask('querySpans', { aggregated: false })
      .spans.map((span) => [span.name, span.startRelativeToParent / 100, span.cpuDuration / 100]),
    warnings: queries.warnings.map(({ kind }) => kind),
  };
}

// Made from the description in docs/internals/recorder.md, not by the recorder. Never renew it: old files must open.
const VERSION_1 = readFileSync(new URL('../../../fixtures/recording-v1.spanscope', import.meta.url));

describe('a recording of version 1', () => {
  test.each([1, 7, VERSION_1.length])('is read in chunks of %i bytes', async (chunk) => {
    const { summary, spans, samples, warnings } = await read(VERSION_1, chunk);
    expect(spans).toEqual([
      ['test first', 1100, 300],
      ['test second', 5010, 50],
    ]);
    expect(samples).toMatchObject({ time: [500, 1200, 9000], memory: [1e6, 3e6, 2e6], pressure: [0, 40, Number.NaN] });
    expect(summary).toMatchObject({ peakMemory: 3e6, memoryKind: 'resident', maxPressure: 40, lastSampleAt: 9000 });
    expect(warnings).toEqual([]);
  });

  test('opens wherever it is cut, and says that it was', async () => {
    let spans = 0;
    for (let length = FILE_HEADER.length; length < VERSION_1.length; length += 3) {
      const { summary, warnings } = await read(VERSION_1.subarray(0, length));
      expect(warnings).toContain('recording-unfinished');
      expect(summary.spans).toBeGreaterThanOrEqual(spans);
      spans = summary.spans;
    }
    expect(spans).toBe(2);
  });
});

describe.each([0, 1])('after a restart of a TRACEv%i writer', (version) => {
  test('ids, stacks and times are the new process’s own', async () => {
    const leftRunning = [...work('old', 10, 30), { type: 'enter', time: 40, id: 1, thread: 1 }];
    const [start, ...rest] = work('new', 5, 12);
    const base = version === 1 ? [{ type: 'base', time: 3 }] : [];
    const startComesLast = [...base, ...rest, start];
    const { spans } = await read(
      recording(run(100), trace(version, leftRunning), run(1000), trace(version, startComesLast), end()),
    );
    expect(spans).toEqual([
      ['test old', 110, 20],
      ['test new', 1005, 7],
    ]);
  });
});

test('two real traces in one recording add up, each at its own time', async () => {
  const framed = (bytes) =>
    Array.from({ length: Math.ceil(bytes.length / 1e6) }, (_, at) =>
      frame(FRAME.trace, bytes.subarray(at * 1e6, (at + 1) * 1e6)),
    );
  const [old, recent] = ['dev-14.2', 'dev-16.5'].map((name) => framed(fixtureBytes(name)));
  const store = await storeOf(recording(run(1e9), ...recent, run(2e9), ...old, end()));
  const cpuIn = (from) =>
    store
      .snapshot()
      .measures({ from, to: from + 1e9 })
      .column('cpu')
      .total(0);
  // The figures of Next.js's own trace server.
  expect([1e9, 2e9].map(cpuIn)).toEqual([4_735_412, 6_029_414]);
  expect(store.snapshot().spanCount).toBe(10_504 + 8030);
});

describe('our samples', () => {
  const ours = [sample(50, 10, 1), sample(150, 70, 9), sample(160, 30, 2), sample(900, 20, 3)];
  const withOwn = (version, fields) => {
    const own = [100, 200].map((time) => ({ type: 'sample', time, memory: time * 10, ...fields }));
    return read(recording(run(0), trace(version, [...own, ...work('a', 200, 300)]), ...ours, end()));
  };

  test('fill the series that the trace lacks, keep their peaks, and go on after its last sample', async () => {
    const { samples, summary } = await withOwn(0, {});
    expect(samples).toEqual({
      time: [50, 100, 200, 900],
      memory: [Number.NaN, 1000, 2000, Number.NaN],
      footprint: [10, 10, 70, 20],
      pressure: [1, 1, 9, 3],
      workers: null,
    });
    expect(summary).toMatchObject({ peakMemory: 2000, memoryKind: 'heap' });
  });

  test('never replace the trace’s own', async () => {
    const { samples, resident } = await withOwn(1, { pressure: 50, footprint: 555, workers: 2 });
    expect(samples).toMatchObject({ pressure: [1, 50, 50, 3], footprint: [Number.NaN, 555, 555, Number.NaN] });
    expect(resident).toEqual([10, 70, 30, 20]);
  });

  test('leave pressure absent where it could not be read', async () => {
    const { summary } = await read(recording(run(0), trace(0, work('a', 1, 2)), sample(1, 5, Number.NaN), end()));
    expect(summary).toMatchObject({ peakMemory: 5, maxPressure: null, warnings: [] });
  });
});

test('damage costs only the frames that it hits', async () => {
  const lost = sample(1, 999, 0).fill(0, 0, 6);
  const { summary, warnings } = await read(recording(lost, run(0), trace(0, work('a', 1, 4)), sample(2, 7, 0), end()));
  expect(summary).toMatchObject({ cpuUs: 3, peakMemory: 7 });
  expect(warnings).toEqual(['recording-damaged']);
  expect(summary.warnings[0]).toMatchObject({ offset: FILE_HEADER.length, message: expect.stringContaining('32 B') });
});

test('kinds of frame and fields that a later writer adds are passed over', async () => {
  const longer = frame(FRAME.sample, doubles(1, 8, 2, 77));
  const { summary } = await read(recording(frame(99, json({})), run(0), trace(0, work('a', 1, 4)), longer, end()));
  expect(summary).toMatchObject({ spans: 1, peakMemory: 8, warnings: [] });
});

test('a kill, and a trace that stayed empty, are told', async () => {
  const { warnings, summary } = await read(recording(run(0), sample(1, 8, 2), end(null, 'SIGKILL')));
  expect(warnings).toEqual(['killed', 'no-trace']);
  expect(summary.peakMemory).toBe(8);
});

test.each(['3', '10'])('version %s is refused', async (version) => {
  await expect(read(Buffer.from(`SPANSCOPEv${version}\n${' '.repeat(40)}`))).rejects.toThrow('Update Spanscope');
});

test.each([
  ['its description', frame(FRAME.about, Buffer.from('{"platform"#"linux"}'))],
  ['an event', frame(FRAME.events, Buffer.from('{"type":"note","at":1,"text":"a"]\n'))],
])('a recording without a checksum counts as damaged if %s is no longer JSON', async (_part, damaged) => {
  const { warnings } = await read(recording(damaged, run(0), trace(0, work('a', 1, 4)), end()));
  expect(warnings).toEqual(['recording-damaged']);
});
