import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { summaryOf, warningsOf } from '../formats/testing/read.ts';
import { fortySpans } from '../formats/testing/samples.ts';
import { unreadable } from '../input/source.ts';
import { readTrace, TraceLoader } from './load.ts';

const forty = fortySpans('bin');
const line = (id, timestamp = 10 * id, parentId = undefined) =>
  `${JSON.stringify([{ name: 's', id, parentId, timestamp, duration: 5 }])}\n`;

let folder = '';
let path = '';
let loader: TraceLoader;
let running = Promise.resolve();

function write(name, content, minutesAgo = 0) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  const time = Date.now() / 1000 - 60 * minutesAgo;
  utimesSync(file, time, time);
  return file;
}

function follow(quietMs = 60_000) {
  loader = new TraceLoader(path, { follow: true, onChange() {}, pollMs: 5, quietMs });
  running = loader.start();
}

const seen = () => ({ ...loader.state, spans: summaryOf(loader.store).spans, warnings: warningsOf(loader.store) });
const shows = (expected) => vi.waitFor(() => expect(seen()).toMatchObject(expected), { timeout: 20_000, interval: 5 });

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'spanscope café '));
  path = join(folder, 'trace');
});

afterEach(async () => {
  loader?.cancel();
  await running;
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

describe('reading once', () => {
  test('reads a file of many buffers, and tells its progress', async () => {
    const text = Array.from({ length: 60_000 }, (_, id) => line(id)).join('');
    const onProgress = vi.fn();
    expect(summaryOf(await readTrace(write('trace', text), onProgress))).toMatchObject({
      spans: 60_000,
      cpuUs: 300_000,
    });
    expect(onProgress.mock.calls.length).toBeGreaterThan(2);
    expect(onProgress).toHaveBeenLastCalledWith(text.length, text.length);
  });

  test.skipIf(process.platform === 'win32')('reads a pipe', async () => {
    execFileSync('mkfifo', [path]);
    const [store] = await Promise.all([readTrace(path), writeFile(path, gzipSync(forty))]);
    expect(summaryOf(store).spans).toBe(40);
  });

  test('keeps what was read when memory runs out', async () => {
    vi.stubEnv('SPANSCOPE_MEMORY_MB', '1');
    const store = await readTrace(write('trace', Array.from({ length: 60_000 }, (_, id) => line(id)).join('')));
    const { spans, cpuUs } = summaryOf(store);
    expect(spans).toBeGreaterThan(0);
    expect(spans).toBeLessThan(60_000);
    expect(cpuUs).toBeGreaterThan(0);
    expect(warningsOf(store)).toEqual(['out-of-memory']);
  });

  test("a folder means its newest run's trace, Turbopack's before the JSON of the same run", async () => {
    const formatIn = async (place) => summaryOf(await readTrace(join(folder, place))).format;
    await expect(readTrace(folder)).rejects.toThrow(/holds no trace/);
    write('trace.json', '[]');
    expect(await formatIn('.')).toBe('chrome');
    write('.next/trace-turbopack', 'TRACEv7', 600);
    write('.next-profiles/trace-turbopack.bin', forty, 62);
    write('.next/trace', line(1), 60);
    expect([await formatIn('.'), await formatIn('.next-profiles')]).toEqual(['turbopack', 'turbopack']);
    write('.next/dev/trace', line(1));
    expect([await formatIn('.'), await formatIn('.next')]).toEqual(['nextjs', 'nextjs']);
  });

  test('says why a file cannot be opened', async () => {
    await expect(readTrace(path)).rejects.toThrow(/no such file/);
    // Tests may run as root, who can read anything.
    expect(unreadable(path, { code: 'EACCES' }).message).toMatch(/no permission.*chmod/);
  });
});

describe('following', () => {
  test('a growing file fills the same store, and its half-written row waits without a warning', async () => {
    write('trace', forty.subarray(0, 601));
    follow();
    await shows({ phase: 'ready', bytesRead: 601, warnings: [] });
    const { store } = loader;
    appendFileSync(path, forty.subarray(601));
    await shows({ spans: 40, live: true, epoch: 0, bytesTotal: forty.length, warnings: [] });
    expect(loader.store).toBe(store);
  });

  test('a finished file shows its damage at once', async () => {
    write('trace', `${line(1)}[{"na`, 5);
    follow();
    await shows({ phase: 'ready', live: false, spans: 1, warnings: ['cut'] });
  });

  test('a file that goes quiet gets its warning, and loses it when the row is finished', async () => {
    write('trace', line(1) + line(2).slice(0, 9));
    follow(30);
    await shows({ live: false, warnings: ['cut'] });
    appendFileSync(path, line(2).slice(9));
    await shows({ spans: 2, epoch: 0, warnings: [] });
  });

  test('gzip grows too', async () => {
    const packed = gzipSync(forty);
    write('trace', packed.subarray(0, 300));
    follow();
    await vi.waitFor(() => expect(seen().spans).toBeGreaterThan(0));
    appendFileSync(path, packed.subarray(300));
    await shows({ spans: 40, epoch: 0, warnings: [] });
  });

  test.each([
    ['truncated', 1, () => writeFileSync(path, line(7))],
    ['written over with more than it had', 3, () => writeFileSync(path, line(7) + line(8) + line(9), { flag: 'r+' })],
    ['written over with as much as it had', 2, () => writeFileSync(path, line(7) + line(8), { flag: 'r+' })],
    ['replaced by another', 40, () => renameSync(write('other', forty), path)],
  ])('a file that is %s is read anew, with a notice', async (_, spans, change) => {
    write('trace', line(1) + line(2), 5);
    follow();
    await shows({ phase: 'ready', spans: 2 });
    change();
    await shows({ phase: 'ready', spans, epoch: 1, notice: expect.stringMatching(/replaced/) });
  });

  test('a deleted file stays on screen, until another takes its place', async () => {
    write('trace', forty);
    follow();
    await shows({ phase: 'ready' });
    rmSync(path);
    await shows({ phase: 'ready', spans: 40, live: false, notice: expect.stringMatching(/deleted/) });
    write('trace', line(1));
    await shows({ phase: 'ready', spans: 1, epoch: 1 });
  });

  test('a file that was refused while empty opens once it is written', async () => {
    write('trace', '', 5);
    follow();
    await shows({ phase: 'failed', error: expect.stringMatching(/empty/) });
    appendFileSync(path, forty);
    await shows({ phase: 'ready', spans: 40, error: null, notice: null });
  });

  test("a late child that takes its parent's self time changes the same store", async () => {
    write('trace', line(1));
    follow();
    await shows({ phase: 'ready', spans: 1 });
    appendFileSync(path, line(2, 12, 1));
    await shows({ phase: 'ready', spans: 2, epoch: 0, notice: null });
    await vi.waitFor(() => expect(summaryOf(loader.store).cpuUs).toBe(7));
  });

  const event = (ts) => `{"ph":"X","name":"s","ts":${ts},"dur":5},`;

  test('a trace that is read again keeps its epoch, and tells how far its clock has moved', async () => {
    write('trace', `[${event(100)}`);
    follow();
    await shows({ phase: 'ready', spans: 1 });
    appendFileSync(path, event(70));
    await shows({ spans: 2, epoch: 0, clockShiftUs: 30, notice: null });
    appendFileSync(path, event(20));
    await shows({ spans: 3, epoch: 0, clockShiftUs: 80 });
  });

  test('trace events that come in bursts, with quiet between, are read again only once', async () => {
    write('trace', `[${event(10)}`, 5);
    follow(0);
    await shows({ phase: 'ready', spans: 1 });
    appendFileSync(path, event(20));
    await shows({ spans: 2, live: false });
    const { store } = loader;
    appendFileSync(path, event(30));
    await shows({ spans: 3 });
    expect(loader.store).toBe(store);
  });

  test('a file that goes while it waits to be read again stays on screen, and its successor is another trace', async () => {
    write('trace', `[${event(100)}`);
    follow();
    await shows({ phase: 'ready', spans: 1 });
    vi.spyOn(loader, 'beforeReadingAgain').mockImplementationOnce((source) => {
      rmSync(path);
      return loader.beforeReadingAgain(source);
    });
    appendFileSync(path, event(70));
    await shows({ phase: 'ready', spans: 1, notice: expect.stringMatching(/deleted/) });
    write('trace', forty);
    await shows({ spans: 40, epoch: 1, notice: expect.stringMatching(/replaced/) });
  });

  test('nothing changes while paused', async () => {
    write('trace', line(1));
    follow();
    await shows({ phase: 'ready' });
    loader.pause(true);
    appendFileSync(path, line(2));
    await sleep(100);
    expect(seen()).toMatchObject({ paused: true, spans: 1 });
    loader.pause(false);
    await shows({ paused: false, spans: 2 });
  });

  test.each([
    ['Next.js JSON', (id) => line(id)],
    ['trace events', (id) => `${id ? ',' : '['}{"ph":"X","name":"s","ts":${10 * id},"dur":5}`],
  ])('cancelling keeps what was read of %s', async (_, item) => {
    write('trace', Array.from({ length: 60_000 }, (_, id) => item(id)).join(''));
    loader = new TraceLoader(path, { follow: true, onChange: () => loader.state.bytesRead > 0 && loader.cancel() });
    await loader.start();
    const { spans, cpuUs } = summaryOf(loader.store);
    expect(loader.state.phase).toBe('stopped');
    expect(spans).toBeGreaterThan(0);
    expect(spans).toBeLessThan(60_000);
    expect(cpuUs).toBe(5 * spans);
  });

  test.each([true, false])(
    'cancelling while trace events are put in order keeps them all (follow: %s)',
    async (follow) => {
      const events = Array.from({ length: 60_000 }, (_, id) => ({ ph: 'X', name: 's', ts: 10 * id, dur: 5 }));
      write('trace', JSON.stringify(events));
      loader = new TraceLoader(path, { follow, onChange: () => loader.store.spans.count > 2 && loader.cancel() });
      await loader.start();
      expect(summaryOf(loader.store)).toMatchObject({ spans: 60_000, cpuUs: 300_000 });
      expect(loader.state).toMatchObject({ phase: 'ready', notice: expect.stringContaining('at the end of the file') });
    },
  );
});
