import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { beforeAll, describe, expect, test } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { Pipeline } from '../session/pipeline.ts';
import { readTrace } from '../session/read-trace.ts';
import { TOP_LEVEL } from '../store/builder.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import { Store } from '../store/store.ts';
import { textCell } from './csv.ts';
import { exportChunks } from './export.ts';
import { DEEPEST_STACK } from './stacks.ts';

async function storeOf(bytes) {
  const store = new Store();
  const pipeline = new Pipeline(store);
  await pipeline.write(bytes);
  await pipeline.end();
  return store;
}

async function exported(store, format, range = null) {
  const chunks = [];
  for await (const { bytes } of exportChunks(store.snapshot(), { format, range, name: 'test' })) chunks.push(bytes);
  return Buffer.concat(chunks);
}

const text = async (store, format, range = null) => (await exported(store, format, range)).toString();
const parquetFile = async (store, range = null) => new Uint8Array(await exported(store, 'parquet', range)).buffer;
const rowsOf = async (store, range = null) => parquetReadObjects({ file: await parquetFile(store, range) });
const cpuOf = (store) => store.snapshot().whole.column('cpu').total(ROOT);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const foldedSum = (lines) => sum(lines.match(/\d+$/gm).map(Number));

function built(traits, fill) {
  const store = new Store();
  store.describe({ format: 'test', ticksPerUs: 1, hasTime: true, hasHeap: false, ...traits });
  fill(store, (parent, start, name) => {
    const span = store.reserveSpan();
    store.startSpan(span, parent, start, '', name);
    return span;
  });
  return store;
}

const MODULE = '[project]/node_modules/@a/b/c.js';
const stay = (id, thread, from, to, inside = [], heap = undefined) => [
  { type: 'enter', time: from, id, thread },
  ...inside,
  { type: 'exit', time: to, id, thread, heap },
];
// Thread 1: build 100–200, with parse 120–150 inside it. Thread 2: parse again 160–170, then a namesake 180–185.
const small = await storeOf(
  encodeTrace(1, [
    { type: 'start', time: 100, id: 1, name: 'build' },
    { type: 'start', time: 120, id: 2, parent: 1, name: 'parse', values: { name: MODULE, n: 1 } },
    { type: 'record', id: 2, values: { n: 2 } },
    { type: 'start', time: 180, id: 3, parent: 1, name: 'parse', values: { name: MODULE } },
    ...stay(1, 1, 100, 200, stay(2, 1, 120, 150, [], [1032, 14, 300, 1])),
    ...stay(2, 2, 160, 170),
    ...stay(3, 2, 180, 185),
    { type: 'sample', time: 140, memory: 5000, pressure: 9, footprint: 6000, workers: 1 },
  ]),
);
const PARSE = `test parse ${MODULE}`;

describe('a small trace', () => {
  test('as Chrome events is each thread’s stays, and the samples', async () => {
    const { traceEvents } = JSON.parse(await text(small, 'chrome'));
    const of = (phase) => traceEvents.filter(({ ph }) => ph === phase);
    expect(of('X').map(({ name, tid, ts, dur }) => [name, tid, ts, dur])).toEqual([
      [`parse ${MODULE}`, 1, 20, 30],
      ['build', 1, 0, 100],
      ['build', 2, 60, 10],
      [`parse ${MODULE}`, 2, 60, 10],
      ['build', 2, 80, 5],
      [`parse ${MODULE}`, 2, 80, 5],
    ]);
    expect(of('X')[0]).toMatchObject({ cat: 'test', args: { n: '1', 'n#2': '2' } });
    expect(of('C')).toContainEqual(expect.objectContaining({ name: 'Pressure', ts: 40, args: { value: 9 } }));
  });

  test('as stacks merges namesakes, and clips to a range', async () => {
    expect(await text(small, 'folded')).toBe(`test build 70\ntest build;${PARSE} 45\n`);
    expect(await text(small, 'folded', { from: 140, to: 165 })).toBe(`test build 15\ntest build;${PARSE} 15\n`);
    expect(JSON.parse(await text(small, 'speedscope'))).toMatchObject({
      $schema: 'https://www.speedscope.app/file-format-schema.json',
      profiles: [{ type: 'sampled', unit: 'microseconds', samples: [[0], [0, 1]], weights: [70, 45], endValue: 115 }],
      shared: { frames: [{ name: 'test build' }, { name: PARSE }] },
    });
  });

  test('as Parquet has the columns of schema 1, and CSV the same', async () => {
    const [build, parse, ...rest] = await rowsOf(small);
    const expected = {
      trace_id: build.trace_id,
      span_id: parse.span_id,
      parent_id: build.span_id,
      depth: 1n,
      category: 'test',
      name: `parse ${MODULE}`,
      group_name: 'test parse',
      package: '@a/b',
      module: MODULE,
      start_us: 20,
      end_us: 70,
      self_cpu_us: 40,
      total_cpu_us: 40,
      self_duration_us: 35,
      total_duration_us: 35,
      self_allocated_bytes: 1000n,
      total_allocated_bytes: 1000n,
      self_freed_bytes: 300n,
      total_freed_bytes: 300n,
      self_persistent_bytes: 700n,
      total_persistent_bytes: 700n,
      self_allocation_count: 10n,
      total_allocation_count: 10n,
      args: `{"name":"${MODULE}","n":"1","n#2":"2"}`,
    };
    expect(Object.entries(parse)).toEqual(Object.entries(expected));
    expect(build).toMatchObject({ parent_id: null, module: null, self_cpu_us: 70, total_cpu_us: 115 });
    expect(rest).toHaveLength(1);
    const { key_value_metadata } = parquetMetadata(await parquetFile(small));
    expect(key_value_metadata).toContainEqual({ key: 'spanscope.schema_version', value: '1' });

    const lines = (await text(small, 'csv')).split('\r\n');
    expect(lines[0]).toBe(Object.keys(expected).join());
    expect(lines[2]).toContain(`"'@a/b","${MODULE}",20,70,40,40,35,35,1000,1000,300,300,700,700,10,10,"{""name"":`);
    expect(lines).toHaveLength(5);
  });

  test('keeps its id in a range, which holds only the spans alive in it', async () => {
    const [{ trace_id }] = await rowsOf(small);
    expect(trace_id).toMatch(/^[0-9a-f]{32}$/);
    expect(await rowsOf(small, { from: 175, to: 182 })).toMatchObject([
      { trace_id, name: 'build', self_cpu_us: 7 },
      { trace_id, start_us: 80, self_cpu_us: 2 },
    ]);
    const [other] = await rowsOf(built({}, (_, add) => add(TOP_LEVEL, 0, 'other')));
    expect(other.trace_id).not.toBe(trace_id);
  });

  test('refuses a range after its end', async () => {
    await expect(exported(small, 'csv', { from: 500, to: 600 })).rejects.toThrow('has ended, at 100 µs');
  });
});

describe('every export keeps the totals of callers that never ran themselves', () => {
  // main → load → parse runs for 0–30 and, after a pause, for 50–60. main → emit runs on another thread for 10–15.
  const calls = (withAsync: boolean) =>
    built({}, (store, add) => {
      const [first, second] = [store.addLane('first'), store.addLane('second')];
      const main = add(TOP_LEVEL, 0, 'main');
      const parse = add(add(main, 0, 'load'), 0, 'parse');
      store.addInterval(first, parse, 0, 30);
      store.addInterval(first, parse, 50, 60);
      store.addInterval(second, add(main, 10, 'emit'), 10, 15);
      if (!withAsync) return;
      const request = add(main, 60, 'request');
      store.excludeFromCpu(request);
      store.addLooseInterval(request, 60, 100);
    });
  const TOTALS = { main: 45, load: 40, parse: 40, emit: 5 };
  const totalsOf = (weighed: [names: string[], us: number][]) => {
    const totals = {};
    for (const [names, us] of weighed) for (const name of names) totals[name] = (totals[name] ?? 0) + us;
    return totals;
  };
  const rowTotals = async (store, column = 'total_cpu_us') =>
    totalsOf((await rowsOf(store)).map((row) => [[row.name], row[column]]));

  test('as Chrome events, in which async time stays out of the CPU time', async () => {
    const readBack = await storeOf(await exported(calls(true), 'chrome'));
    expect(await rowTotals(readBack)).toEqual({ ...TOTALS, request: 0 });
    expect(await rowTotals(readBack, 'total_duration_us')).toMatchObject({ main: 80, request: 40 });
  });

  test('as stacks and rows', async () => {
    const store = calls(false);
    const lines = (await text(store, 'folded')).trim().split('\n');
    const split = lines.map((line) => line.split(' '));
    expect(totalsOf(split.map(([stack, us]) => [stack.split(';'), Number(us)]))).toEqual(TOTALS);
    const { profiles, shared } = JSON.parse(await text(store, 'speedscope'));
    const [{ samples, weights }] = profiles;
    const names = (stack) => stack.map((frame) => shared.frames[frame].name);
    expect(totalsOf(samples.map((stack, at) => [names(stack), weights[at]]))).toEqual(TOTALS);
    expect(await rowTotals(store)).toEqual(TOTALS);
  });
});

test('spans that overlap get as many Chrome threads as run at once, under their process', async () => {
  const store = built({}, (store, add) => {
    for (let start = 0; start < 3000; start++) store.addLooseInterval(add(TOP_LEVEL, start, 'op'), start, start + 1000);
    store.addInterval(store.addLane('main', 'worker 7'), add(TOP_LEVEL, 0, 'task'), 0, 5);
  });
  const chrome = await exported(store, 'chrome');
  const { traceEvents } = JSON.parse(chrome.toString());
  const named = (name) => traceEvents.find((event) => event.name === name || event.args.name === name);
  expect(named('task').pid).toBe(named('worker 7').pid);
  expect(named('task').pid).not.toBe(named('op').pid);
  expect(traceEvents.filter(({ name }) => name === 'thread_name').length).toBeLessThanOrEqual(1000 + 256 + 1);
  expect(cpuOf(await storeOf(chrome))).toBe(3000 * 1000 + 5);
});

describe('a real build', () => {
  // The figure of Next.js's own trace server.
  const CPU_US = 19_091_877;
  let store: Store;
  beforeAll(async () => {
    store = await readTrace(fixture('build-16.5'));
  }, 60_000);

  test('read back from Chrome events has the same CPU time, whole or in a range', async () => {
    const readBack = async (range) => cpuOf(await storeOf(await exported(store, 'chrome', range)));
    expect(await readBack(null)).toBe(CPU_US);
    const range = { from: 4e6, to: 4.5e6 };
    expect(await readBack(range)).toBe(store.snapshot().measures(range).column('cpu').total(ROOT));
  });

  test('adds up as stacks and as rows', async () => {
    expect(foldedSum(await text(store, 'folded'))).toBe(CPU_US);
    expect(sum(JSON.parse(await text(store, 'speedscope')).profiles[0].weights)).toBe(CPU_US);
    const rows = await rowsOf(store);
    expect(rows).toHaveLength(17_492);
    expect(sum(rows.map((row) => row.self_cpu_us))).toBe(CPU_US);
    expect(sum(rows.filter((row) => row.package === 'react-dom').map((row) => row.self_cpu_us))).toBe(702_770);
  });
});

test('Parquet goes on across row groups', async () => {
  const store = built({}, (_, add) => {
    for (let at = 0; at < 40_000; at++) add(TOP_LEVEL, at, 'span');
  });
  const file = await parquetFile(store);
  expect(parquetMetadata(file).row_groups.length).toBeGreaterThan(1);
  const rows = await parquetReadObjects({ file, columns: ['start_us'] });
  expect(sum(rows.map((row) => row.start_us))).toBe((39_999 * 40_000) / 2);
});

test('Parquet has any text whole, and bytes that are no UTF-8 as the window shows them', async () => {
  const texts = ['', 'plain', 'é€😀', 'C:\\a "b"', 'line\nbreak\0', `${'"'.repeat(40)}é`, 'x'.repeat(70_000)];
  const store = built({}, (trace, add) => {
    for (const [at, text] of texts.entries()) {
      const span = add(TOP_LEVEL, at, 'span');
      trace.addArgument(span, 'name', text);
      trace.addArgument(span, `key ${text}`, 'last');
    }
    const latin1 = trace.textIdOfBytes(Buffer.from('café', 'latin1'), 0, 4);
    trace.addArgumentByIds(add(TOP_LEVEL, 10, 'span'), trace.textId('name'), latin1);
    const repeating = add(TOP_LEVEL, 11, 'span');
    for (const value of 'ab') trace.addArgument(repeating, 'key', value);
  });
  const file = await parquetFile(store);
  expect((await parquetReadObjects({ file })).map(({ name, args }) => [name, args])).toEqual([
    ...texts.map((text) => [`span ${text}`, JSON.stringify({ name: text, [`key ${text}`]: 'last' })]),
    ['span caf\ufffd', '{"name":"caf\ufffd"}'],
    ['span', '{"key":"a","key#2":"b"}'],
  ]);
  expect(Buffer.from(file).includes('\ufffd')).toBe(true);
});

test('long texts end a Parquet row group early, whichever column has them', async () => {
  const long = (at) => `${at} `.padEnd(1e6, 'x');
  const store = built({}, (trace, add) => {
    for (let at = 0; at < 20; at++) trace.addArgument(add(TOP_LEVEL, at, long(at)), 'at', `${at}`);
  });
  const file = await parquetFile(store);
  expect(parquetMetadata(file).row_groups.map(({ num_rows }) => num_rows)).toEqual([16n, 4n]);
  const rows = await parquetReadObjects({ file, columns: ['start_us', 'name', 'args'] });
  expect(rows.map(({ start_us, name, args }) => [start_us, name === long(start_us), args])).toEqual(
    Array.from({ length: 20 }, (_, at) => [at, true, `{"at":"${at}"}`]),
  );
});

test('more spans at once than there are lanes keep their time in Chrome events', async () => {
  const store = built({}, (builder, add) => {
    for (let at = 0; at < 300; at++) builder.addLooseInterval(add(TOP_LEVEL, at, 'span'), at, at + 1000);
  });
  expect(cpuOf(await storeOf(await exported(store, 'chrome')))).toBe(300 * 1000);
});

test('a very deep trace keeps its time, in fractions of a microsecond too', async () => {
  const store = built({ ticksPerUs: 1000 }, (builder, add) => {
    const lane = builder.addLane('main');
    for (let at = 0, span = TOP_LEVEL; at < 20_000; at++) {
      span = add(span, at * 400, 'x');
      builder.addInterval(lane, span, at * 400, at * 400 + 400);
    }
  });
  const lines = await text(store, 'folded');
  expect(foldedSum(lines)).toBe(8000);
  expect(lines.trim().split('\n').at(-1).split(';')).toHaveLength(DEEPEST_STACK);
  expect(cpuOf(await storeOf(await exported(store, 'chrome')))).toBe(8000);
});

test('a trace without times is weighed in bytes, and a name cannot break a line', async () => {
  const store = built({ hasTime: false, hasHeap: true }, (builder, add) =>
    builder.addHeap(add(TOP_LEVEL, 0, 'a;b\nc 5'), 0, 64, 1, 0),
  );
  expect(await text(store, 'folded')).toBe('a,b c 5 64\n');
  expect(JSON.parse(await text(store, 'speedscope')).profiles).toMatchObject([{ unit: 'bytes', weights: [64] }]);
  expect(await rowsOf(store)).toMatchObject([{ self_cpu_us: null, self_allocated_bytes: 64n }]);
  await expect(exported(store, 'chrome')).rejects.toThrow('has no times');
});

test('a trace without spans makes empty files that are valid', async () => {
  const store = built({}, () => {});
  expect(await rowsOf(store)).toEqual([]);
  expect(JSON.parse(await text(store, 'speedscope')).profiles[0].samples).toEqual([]);
  expect(JSON.parse(await text(store, 'chrome')).traceEvents).toHaveLength(1);
});

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', '  =1', '＝1', '\u200b=1'])(
  'the cell %j is text',
  (cell) => {
    expect(textCell(cell)).toBe(`"'${cell}"`);
  },
);

test('a quote cannot end a cell', () => {
  expect(textCell('a",=1')).toBe('"a"",=1"');
});
