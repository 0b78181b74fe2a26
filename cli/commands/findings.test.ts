// `findings` and `diff`, as commands and as MCP tools. paper-builds.ts works out the figures.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { fixture } from '../../fixtures/index.mjs';
import { doubles, FILE_HEADER, FRAME, frame, json as payload } from '../../trace-store/index.ts';
import { BUILD, EDITS, LATER_BUILD, paperTrace } from '../../trace-store/queries/testing/paper-builds.ts';
import { startCommand, startServing } from '../testing/serving.ts';

const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
afterAll(() => rmSync(folder, { recursive: true }));
function file(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}
const [before, after, edits] = [file('before', BUILD), file('after', LATER_BUILD), file('edits', EDITS)];
const withoutHeap = file('events.json', JSON.stringify([{ ph: 'X', name: 'a', ts: 0, dur: 5, pid: 1, tid: 1 }]));

async function run(...args) {
  const { ended, output } = startCommand(args);
  return { status: await ended, ...output };
}
const json = async (...args) => JSON.parse((await run(...args, '--json')).stdout);

test('findings --json', async () => {
  const build = await json('findings', before);
  expect(build.packages[0]).toMatchObject({ name: 'react', count: 3, cpuUs: 310e3, allocations: 26e6 });
  expect(build.by).toBe('cpu');
  expect(build.peaks.memory).toMatchObject({ value: 500e6, atMs: 700, climb: { fromMs: 500, allocations: 70e6 } });
  expect(build.counters).toContainEqual({ name: 'fs emit', key: 'files', count: 1, sum: 3, max: 3 });
  expect(build).toMatchObject({ executions: [], changes: [], notes: [expect.stringContaining('record --tasks')] });

  const { executions, changes, notes } = await json('findings', edits);
  expect(executions[0]).toMatchObject({ name: 'parse', reason: 'invalidated', count: 2, cpuUs: 42e3, again: true });
  expect(changes[1]).toMatchObject({ paths: '/web/b.js', fromMs: 200, toMs: 214, executions: 1, cpuUs: 14e3 });
  expect(notes).toEqual([]);
});

test('findings as text, with what is missing said and a trace’s text kept harmless', async () => {
  const { stdout } = await run('findings', before, '--by', 'allocations', '--limit', '1');
  expect(stdout).toMatch(/300 ms +40\.0 MB +37\.0% +react-dom\n.*\(other packages\)/);
  expect(stdout).toContain('Memory peak: 500 MB of heap at 700 ms.');
  expect(stdout).toContain('spanscope record --tasks');

  const name = '[project]/node_modules/\u001b[2Jx/a.js';
  const odd = file('odd', paperTrace([[1, 0, 'a file change', { name, paths: name, [name]: 1 }, 1, 0, 5]]));
  for (const args of [
    ['findings', odd],
    ['diff', before, odd],
  ]) {
    const printed = (await run(...args)).stdout;
    expect([printed.includes('\\u001b[2Jx'), printed.includes('\u001b')]).toEqual([true, false]);
  }
});

test('a measure that is not recorded is null, never 0', async () => {
  expect((await json('findings', withoutHeap)).packages).toEqual([
    { name: '(no module)', count: 1, durationUs: 5, cpuUs: 5, allocations: null },
  ]);
});

// Ten modules of `many` are open together for 1 s, and then `slow` runs alone for 3 s. Added up, `many` has 10 s.
const webpackModule = (name, id, timestamp, duration) => ({
  ...{ name: 'build-module-js', id, parentId: 1, timestamp, duration, traceId: 'a', startTime: timestamp / 1000 },
  tags: { name: `/web/node_modules/${name}/${id}.js` },
});
const webpackSpans = [
  ...Array.from({ length: 10 }, (_, index) => webpackModule('many', index + 2, 0, 1e6)),
  webpackModule('slow', 12, 1e6, 3e6),
  { name: 'next-build', id: 1, timestamp: 0, duration: 4e6, traceId: 'a', startTime: 0, tags: {} },
];
const webpack = file('webpack', `${JSON.stringify(webpackSpans)}\n`);

test('findings ranks a webpack trace by duration, unless another measure is chosen', async () => {
  const { by, packages } = await json('findings', webpack);
  expect([by, ...packages.slice(0, 2)]).toMatchObject([
    'duration',
    { name: 'slow', durationUs: expect.closeTo(3e6, 0) },
    { name: 'many', durationUs: expect.closeTo(1e6, 0) },
  ]);
  expect((await run('findings', webpack)).stdout).toMatch(/Duration +Share +Package\n +3\.00 s +75\.0% +slow\n/);
  expect((await json('findings', webpack, '--by', 'cpu')).packages[0]).toMatchObject({ name: 'many', cpuUs: 10e6 });
  expect((await json('findings', before, '--by', 'duration')).by).toBe('duration');
  expect((await json('findings', 'fixtures/recordings/webpack-14.2.spanscope.xz')).by).toBe('duration');
});

test('diff names the new package', async () => {
  expect(await json('diff', before, after, '--limit', '1')).toMatchObject({
    by: 'cpu',
    before: 1150e3,
    after: 1590e3,
    rows: [{ name: 'syntax analyze module', before: 210e3, after: 910e3, formerName: 'syntax analyse module' }],
    packages: [{ name: 'three', before: 0, after: 700e3 }],
    newPackages: [{ name: 'three' }],
    peakMemory: { before: 500e6, after: 900e6 },
  });
  const { stdout } = await run('diff', before, after);
  expect(stdout).toMatch(/^.*\nWall clock +990 ms +1\.43 s +\+440 ms +\+44\.4%\nPeak memory +500 MB +900 MB/);
  expect(stdout).toContain('New packages: three (700 ms)');
  expect(stdout).toMatch(/300 ms +0 s +-300 ms +gone +react-dom/);
});

test.each([
  // 440 of 1150 is 38.26%.
  [[before, after, '--fail-above', '38.2'], 1, /^Over budget: CPU time .*\+38\.3%/],
  [[before, after, '--fail-above', '38.3%'], 0, /^$/],
  [[after, before, '--fail-above', '0'], 0, /^$/],
  [[before, before, '--fail-above', '0'], 0, /^$/],
  // From 990 to 1430 ms is 44.44%, and from 500 to 900 MB is 80%.
  [[before, after, '--fail-wall-above', '44.4', '--fail-memory-above', '80'], 1, /^Over budget: Wall clock .*\n$/],
  [[before, after, '--fail-wall-above', '44.5', '--fail-memory-above', '79'], 1, /^Over budget: Peak memory .*\n$/],
  [[before, edits, '--fail-memory-above', '5'], 1, /cannot be checked, because peak memory is not in both/],
  [[before, withoutHeap, '--fail-wall-above', '5'], 1, /cannot be checked, because wall clock means two things/],
  [[before, after, '--fail-above', 'much'], 2, /Give a number/],
  [['-', '-'], 2, /standard input/],
  [[before, withoutHeap, '--by', 'allocations'], 1, /events\.json: A chrome trace does not record allocations/],
])('diff, case %#', async (args, status, stderr) => {
  expect(await run('diff', ...args)).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
});

const recording = (ending?) =>
  Buffer.concat([
    Buffer.from(FILE_HEADER),
    frame(FRAME.run, doubles(0)),
    frame(FRAME.trace, BUILD),
    ...(ending ? [frame(FRAME.end, payload(ending))] : []),
  ]);

test.each([
  ['cut', BUILD.subarray(0, -3)],
  ['damaged', Buffer.concat([BUILD, Buffer.alloc(64, 0xff), BUILD.subarray(7)])],
  ['cut while compressed', gzipSync(BUILD).subarray(0, -6)],
  ['an unfinished recording', recording()],
  ['a recording of a failed build', recording({ status: 1, signal: null })],
  ['a recording of a killed build', recording({ status: null, signal: 'SIGKILL' })],
])('no budget passes on a trace that is %s', async (name, bytes) => {
  expect(await run('diff', after, file(name, bytes), '--fail-above', '500')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(new RegExp(`The budget cannot be checked.*${name}`)),
  });
});

test('nor where the memory limit stopped the reading, though it does on a whole recording', async () => {
  const env = { ...process.env, SPANSCOPE_MEMORY_MB: '1' };
  const { ended, output } = startCommand(['diff', fixture('build-16.5'), after, '--fail-above', '1e9'], { env });
  expect([await ended, output.stderr]).toEqual([1, expect.stringMatching(/cannot be checked.*memory limit/)]);
  const whole = file('whole', recording({ status: 0, signal: null }));
  expect((await run('diff', whole, whole, '--fail-above', '0')).status).toBe(0);
});

test('the MCP tools use the served files, and no others', async () => {
  const server = await startServing([before, after, webpack]);
  onTestFinished(() => void server.stop());
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StreamableHTTPClientTransport(new URL(`http://127.0.0.1:${server.mcpPort}/mcp`)));
  const text = async (name, input = {}) => (await client.callTool({ name, arguments: input })).content[0].text;
  await vi.waitUntil(async () => !/still loading/.test(await text('trace_summary')), 30_000);

  expect(JSON.parse(await text('compare_traces')).packages[0]).toEqual({ name: 'three', before: 0, after: 700e3 });
  expect(JSON.parse(await text('compare_traces', { before: 2, after: 2 }))).toMatchObject({ rows: [], packages: [] });
  expect(JSON.parse(await text('findings', { trace: 2, package: 'three' })).modules).toMatchObject([
    { name: '[project]/node_modules/three/three.js', cpuUs: 700e3 },
  ]);
  expect(JSON.parse(await text('findings', { trace: 3 })).packages[0].name).toBe('slow');
  expect(JSON.parse(await text('findings', { by: 'duration' })).by).toBe('duration');
  expect(await text('findings', { trace: 4 })).toMatch(/^There is no trace 4: 1 is .*before, 2 is .*after/);
});
