import { execFileSync } from 'node:child_process';
import fs, {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { BuildQueries } from '../../../diagnosis/queries.ts';
import { fixture } from '../../../fixtures/index.mjs';
import { encodeTrace } from '../../../fixtures/rows.mjs';
import { SAMPLES } from '../../formats/testing/samples.ts';
import { boxesOf, start, view } from '../../testing/traces.ts';
import { readTrace } from '../read-trace.ts';
import { Reading } from '../reading.ts';
import { TraceSession } from '../session.ts';
import { IndexCache } from './index-cache.ts';
import { code } from './index-file.ts';

let [folder, cacheFolder] = ['', ''];
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
  cacheFolder = join(folder, 'cache');
  vi.stubEnv('SPANSCOPE_CACHE_DIR', cacheFolder);
  vi.spyOn(code, 'version').mockReturnValue('this one');
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
  syncBuiltinESMExports();
  rmSync(folder, { recursive: true, force: true });
});

function answersOf(store) {
  const queries = new BuildQueries(store);
  const summary = queries.ask('summary', {});
  const [measure] = summary.measures;
  const third = (summary.end - summary.start) / 3;
  const range = { from: summary.start + third, to: summary.end - third };
  return {
    summary,
    spans: queries.ask('querySpans', { depth: 2, sort: 'value' }),
    found: queries.ask('querySpans', { search: 'e', aggregated: false }),
    flame: boxesOf(queries, view({ measure, range }), { pixels: 500 }),
    samples: queries.ask('samples', { from: 0, to: 2 ** 53, limit: 100 }),
    counters: queries.ask('counters', { from: 0, to: 2 ** 53, limit: 100 }),
    concurrency: queries.ask('concurrency', { ...range, parts: 200 }),
    profile: queries.ask('profile', { withTree: true }),
    explanation: queries.ask('explain', {}),
    findings: queries.ask('findings', { range, by: 'cpu', limit: 20 }),
  };
}

/** As a command does, but with an index for a trace of any size. */
async function open(path) {
  const cache = Object.assign(new IndexCache(), { leastWrites: 0 });
  const drain = vi.spyOn(Reading.prototype, 'drain');
  const store = await readTrace(path, undefined, cache);
  const from = drain.mock.calls.length > 0 ? 'file' : 'index';
  drain.mockRestore();
  // The index's columns come from disk, one at a time; the file's stay in memory.
  if (from === 'index') Object.assign(store.columnMemory, { most: 1, smallBytes: 0 });
  const answers = answersOf(store);
  Array.from(await cache.writing());
  return { from, answers };
}

const indexes = () =>
  readdirSync(cacheFolder)
    .filter((name) => name.endsWith('.index'))
    .map((name) => join(cacheFolder, name));

function fileWith(bytes, name = 'trace') {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const inFixtures = (name) =>
  existsSync(`fixtures/${name}`) ? readdirSync(`fixtures/${name}`).map((file) => `fixtures/${name}/${file}`) : [];

test.each([
  ...['build-16.3', 'build-16.5', 'dev-14.2', 'dev-16.5', 'tasks-16.5'].map((name) => [name, () => fixture(name)]),
  ...['fixtures/recording-v1.spanscope', ...['small', 'recordings', 'explain'].flatMap(inFixtures)].map((path) => [
    path,
    () => path,
  ]),
  ...Object.entries(SAMPLES).map(([name, bytes]) => [name, () => fileWith(bytes)]),
])('the index of %s gives the answers of the file', async (_, pathOf) => {
  const path = pathOf();
  const [first, second] = [await open(path), await open(path)];
  expect([first.from, second.from]).toEqual(['file', 'index']);
  expect(second.answers).toEqual(first.answers);
});

test('a cut trace is still partial when it opens from its index', async () => {
  const path = fileWith(encodeTrace(1, [start(0, 1, undefined, 'a'), start(1, 2, undefined, 'b')]).subarray(0, -1));
  await open(path);
  expect(await open(path)).toMatchObject({ from: 'index', answers: { summary: { partial: true } } });
});

test('no column is written before the answer, and those that it used are in the index', async () => {
  const path = fixture('tasks-16.5');
  const cache = Object.assign(new IndexCache(), { leastWrites: 0 });
  const store = await readTrace(path, undefined, cache);
  Object.assign(store.columnMemory, { most: 1, smallBytes: 0, storesEvicted: false });
  const queries = new BuildQueries(store);
  queries.refresh();
  const written = store.cold.end;
  const answer = queries.ask('querySpans', { sort: 'value' });
  expect(store.cold.end).toBe(written);
  Array.from(await cache.writing());

  const again = await readTrace(path, undefined, new IndexCache());
  const workOut = vi.spyOn(again.columnMemory, 'workOut');
  expect(new BuildQueries(again).ask('querySpans', { sort: 'value' })).toEqual(answer);
  expect(workOut).not.toHaveBeenCalled();
});

test("the index has the explanation, and the modules' numbers by which it points at its evidence", async () => {
  const path = fixture('build-16.5');
  const cache = Object.assign(new IndexCache(), { leastWrites: 0 });
  const first = new BuildQueries(await readTrace(path, undefined, cache));
  const request = { range: null, by: 'cpu', limit: 20 };
  const [explanation, { modules }] = [first.ask('explain', {}), first.ask('findings', request)];
  Array.from(await cache.writing());

  const again = new BuildQueries(await readTrace(path, undefined, new IndexCache()));
  const namesRead = vi.spyOn(again.store.strings, 'internStart');
  const columnsRead = vi.spyOn(again.snapshot.whole, 'together');
  expect(again.ask('explain', {})).toEqual(explanation);
  expect(columnsRead).not.toHaveBeenCalled();
  expect(again.ask('findings', request).modules).toEqual(modules);
  expect(namesRead).not.toHaveBeenCalled();
});

const changeIndex = (change) => writeFileSync(indexes()[0], change(readFileSync(indexes()[0])));

const flipBit = (placeIn) =>
  changeIndex((bytes) => {
    const trailer = JSON.parse(bytes.subarray(-4 - bytes.readUInt32LE(bytes.length - 4), -4));
    bytes[placeIn(trailer)] ^= 1;
    return bytes;
  });

test.each([
  ['is stale', (path) => writeFileSync(path, readFileSync(path))],
  ['has a changed first bit', () => flipBit(() => 0)],
  ['has a changed bit just before its image', () => flipBit(({ imagePlace }) => imagePlace - 1)],
  ['has a changed bit in its image', () => flipBit(({ imagePlace }) => imagePlace + 400)],
  ['is cut short', () => changeIndex((bytes) => bytes.subarray(0, -7))],
  ['is empty', () => changeIndex(() => '')],
  ['is from another version', () => code.version.mockReturnValue('the next')],
])('an index that %s is ignored, and replaced', async (_, spoil) => {
  const path = fileWith(SAMPLES['turbopack v1']);
  const { answers } = await open(path);
  spoil(path);
  expect(await open(path)).toEqual({ from: 'file', answers });
  expect([(await open(path)).from, indexes().length]).toEqual(['index', 1]);
});

test('the cache is private, keeps to its size, and loses only its own files', async () => {
  const [old, recent] = ['old', 'recent'].map((name) => fileWith(SAMPLES['turbopack v1'], name));
  await open(old);
  const { size, mode } = statSync(indexes()[0]);
  if (process.platform !== 'win32') expect([mode & 0o777, statSync(cacheFolder).mode & 0o777]).toEqual([0o600, 0o700]);
  const ended = execFileSync(process.execPath, ['-p', 'process.pid']).toString().trim();
  const partOf = (pid) => fileWith('x', `cache/${pid}-abc.spanscope-cache-part`);
  const [inUse, abandoned] = [partOf(process.ppid), partOf(ended)];
  const lookalikes = ['notes.index', '0123456789abcdef-1.index', `${ended}-report.part`];
  const usersFiles = lookalikes.map((name) => fileWith('x'.repeat(size), `cache/${name}`));
  vi.stubEnv('SPANSCOPE_CACHE_MB', String((size * 1.5) / 1e6));
  await open(recent);
  expect([inUse, abandoned, ...usersFiles].filter((path) => !existsSync(path))).toEqual([abandoned]);
  expect([(await open(recent)).from, (await open(old)).from]).toEqual(['index', 'file']);
});

test.each([
  [
    'a cache folder that cannot be made',
    () => vi.stubEnv('SPANSCOPE_CACHE_DIR', join(fileWith('', 'a file'), 'cache')),
  ],
  [
    'a disk that fills up',
    () => {
      const { writeSync } = fs;
      vi.spyOn(fs, 'writeSync')
        .mockImplementationOnce(writeSync)
        .mockImplementation(() => {
          throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
        });
      syncBuiltinESMExports();
    },
  ],
])('%s costs only speed', async (_, spoil) => {
  const path = join(folder, 'trace');
  copyFileSync(fixture('tasks-16.5'), path);
  spoil();
  const { answers } = await open(path);
  // The figures are those of Next.js 16.5.2's own trace server.
  expect(answers.summary).toMatchObject({ spans: 213_132, cpuUs: 5_710_037, warnings: [] });
  expect(await open(path)).toEqual({ from: 'file', answers });
});

function largeTrace() {
  const text = 'x'.repeat(1e6);
  return fileWith(
    encodeTrace(
      1,
      Array.from({ length: 100 }, (_, at) => start(at, at + 1, undefined, 'a', { text: text + (at % 40) })),
    ),
  );
}

test('a command leaves an index of a large trace, and none with --no-cache', () => {
  const path = largeTrace();
  const info = (...flags) =>
    execFileSync(process.execPath, ['dist/spanscope.cjs', 'info', path, '--json', ...flags]).toString();
  const answer = info('--no-cache');
  expect([JSON.parse(answer).spans, existsSync(cacheFolder)]).toEqual([100, false]);
  expect(info()).toBe(answer);
  expect(readdirSync(cacheFolder)).toEqual([expect.stringMatching(/\.index$/)]);
  const written = statSync(indexes()[0]).ino;
  expect([info(), statSync(indexes()[0]).ino]).toEqual([answer, written]);
});

test.runIf(process.platform === 'linux')('the cache is where the docs say', () => {
  const env = { ...process.env, SPANSCOPE_CACHE_DIR: '', XDG_CACHE_HOME: '', HOME: folder };
  execFileSync(process.execPath, ['dist/spanscope.cjs', 'info', largeTrace()], { env });
  expect(readdirSync(join(folder, '.cache/spanscope'))).toEqual([expect.stringMatching(/\.index$/)]);
});

test('a command with large buffers collects its heap after the answer, and again after the index', () => {
  const args = ['--trace-gc', 'dist/spanscope.cjs', 'info', largeTrace()];
  const printed = execFileSync(process.execPath, args).toString();
  // V8 gives this reason for a collection that the program asked for, and for one of its own that it must first finish.
  const asked = printed.match(/Mark-Compact.* testing;/g).filter((line) => !line.includes('since start of marking'));
  expect(asked).toHaveLength(2);
});

test("a window's worker leaves an index, which the next one opens", async () => {
  const options = { path: largeTrace(), follow: false, workerFile: './dist/worker.cjs' };
  const first = new TraceSession(options);
  const { summary } = await first.loaded();
  await vi.waitFor(() => expect(indexes()).toHaveLength(1), { timeout: 50_000 });
  await first.close();
  const written = statSync(indexes()[0]);
  const second = new TraceSession(options);
  expect((await second.loaded()).summary).toEqual(summary);
  await second.close();
  // Opening an index marks it as used.
  expect(statSync(indexes()[0])).toMatchObject({
    ino: written.ino,
    mtimeMs: expect.toSatisfy((time) => time > written.mtimeMs),
  });
});
