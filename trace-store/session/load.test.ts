import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  mkdirSync,
  mkdtempSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { encodeTrace } from '../../fixtures/rows.mjs';
import { outline, summaryOf, warningsOf } from '../formats/testing/read.ts';
import { fortySpans } from '../formats/testing/samples.ts';
import { isPipe } from '../input/open.ts';
import { unreadable } from '../input/source.ts';
import { enter, exit, start } from '../testing/traces.ts';
import { TraceLoader } from './load.ts';
import { readTrace } from './read-trace.ts';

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

  test('knows a pipe by its mode, as it has to on Windows', () => {
    const modes = [0o010000, 0o010600, 0o100644, 0o020000];
    expect(modes.map((mode) => isPipe({ mode, isSocket: () => false }))).toEqual([true, true, false, false]);
  });

  test('keeps what was read when memory runs out', async () => {
    vi.stubEnv('SPANSCOPE_MEMORY_MB', '1');
    const store = await readTrace(write('trace', Array.from({ length: 60_000 }, (_, id) => line(id)).join('')));
    const { spans, cpuUs } = summaryOf(store);
    expect(spans).toBeGreaterThan(0);
    expect(spans).toBeLessThan(60_000);
    expect(cpuUs).toBeGreaterThan(0);
    expect(warningsOf(store)).toEqual(['out-of-memory']);
    expect(summaryOf(store).partialReason).toMatch(/^Only the first \d+% .* reached its memory limit\.$/);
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
    write('.next/trace', '', -1);
    expect(await formatIn('.')).toBe('nextjs');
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

  test('a file that is changed only in its middle is read again', async () => {
    const text = Array.from({ length: 100 }, (_, id) => line(id)).join('');
    write('trace', text, 5);
    follow();
    await shows({ phase: 'ready', spans: 100 });
    writeFileSync(path, text.replace('500,"duration":5', '500,"duration":9'), { flag: 'r+' });
    await vi.waitFor(() => expect(summaryOf(loader.store).cpuUs).toBe(504), 20_000);
  });

  test('a large file of trace events shows its start until all are sorted', async () => {
    const padded = (id) => `{"ph":"X","name":"s","ts":${10 * id},"dur":5,"pad":"${' '.repeat(500)}"}`;
    write('trace', `[${Array.from({ length: 30_000 }, (_, id) => padded(id))}]`, 5);
    const pictures = new Map();
    const onChange = () =>
      loader.store.spans.count > 2 && !pictures.has(loader.store) && pictures.set(loader.store, seen());
    loader = new TraceLoader(path, { follow: false, onChange });
    await loader.start();
    const [preview, whole] = pictures.values();
    expect(preview).toMatchObject({ phase: 'loading', warnings: [] });
    expect(preview.bytesRead).toBeLessThan(whole.bytesTotal / 4);
    expect(whole).toMatchObject({ phase: 'ready', spans: 30_000, epoch: preview.epoch + 1, clockShiftUs: 0 });
  });

  test('a store from the cache is shown until its file changes', async () => {
    write('trace', line(1), 5);
    let kept = null;
    const cache = { recall: vi.fn(() => kept), remember: (store) => (kept = store) };
    expect(await readTrace(path, undefined, cache)).toBe(kept);
    loader = new TraceLoader(path, { follow: true, onChange() {}, pollMs: 5, cache });
    running = loader.start();
    await shows({ phase: 'ready', spans: 1 });
    expect([loader.store === kept, cache.recall.mock.lastCall]).toEqual([true, [[path]]]);
    appendFileSync(path, line(2));
    await shows({ phase: 'ready', spans: 2, epoch: 0 });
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

  test('a trace that is read again is live, keeps its epoch, and tells how far its clock has moved', async () => {
    write('trace', `[${event(100)}`);
    follow();
    await shows({ phase: 'ready', spans: 1 });
    appendFileSync(path, event(70));
    await shows({ spans: 2, epoch: 0, clockShiftUs: 30, notice: null, live: true });
    appendFileSync(path, event(20));
    await shows({ spans: 3, epoch: 0, clockShiftUs: 80 });
  });

  test('a file that goes while it waits to be read again stays on screen, and its successor is another trace', async () => {
    write('trace', `[${event(100)}`);
    follow();
    await shows({ phase: 'ready', spans: 1 });
    vi.spyOn(loader, 'outdated').mockImplementationOnce(() => {
      rmSync(path);
      return loader.outdated();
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
    expect(summaryOf(loader.store).partialReason).toMatch(/^Only the first .* because loading was stopped\.$/);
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

describe('a split trace', () => {
  const name = '.next-profiles/trace-turbopack.bin';
  const part = (number) => `${name}.0000${number}`;
  const split = (bytes, size, minutesAgo = 0) => {
    for (let at = 0; at < bytes.length; at += size) write(part(at / size), bytes.subarray(at, at + size), minutesAgo);
  };
  const opened = async (place) => {
    const store = await readTrace(join(folder, place));
    return { spans: summaryOf(store).spans, warnings: warningsOf(store) };
  };

  test('opens whole by any part, its name or its folder, without the parts that an earlier run left', async () => {
    split(Buffer.alloc(9 * 300, 0xff), 300, 60);
    for (const [bytes, size] of [
      [forty, 300],
      [gzipSync(forty), 300],
      [forty, 5000],
    ]) {
      split(bytes, size, size === 5000 ? -1 : 0);
      for (const place of [part(0), part(1), name, '.']) {
        // The five parts of the plain trace outlast the run after it, and are as new.
        if (bytes !== forty) for (const number of [2, 3, 4]) write(part(number), 'stale', 60);
        expect(await opened(place)).toEqual({ spans: 40, warnings: [] });
      }
    }
  });

  test('warns of a part that is missing or short', async () => {
    split(forty, 300);
    write(part(2), forty.subarray(600, 700));
    expect((await opened(name)).warnings).toContain('missing-part');
    rmSync(join(folder, part(2)));
    const { warnings } = summaryOf(await readTrace(folder));
    expect(warnings.find(({ kind }) => kind === 'missing-part').message).toMatch(/bin.00002 is missing/);
  });

  test('is followed from part to part', async () => {
    split(forty.subarray(0, 450), 300);
    path = folder;
    follow();
    await shows({ phase: 'ready', bytesRead: 450 });
    appendFileSync(join(folder, part(1)), forty.subarray(450, 600));
    for (const number of [2, 3, 4]) write(part(number), forty.subarray(300 * number, 300 * number + 300));
    await shows({ spans: 40, epoch: 0, bytesTotal: forty.length, warnings: [] });
  });
});

describe("a project's two traces", () => {
  const began = Date.now() - 3_600_000;
  const span = (name, id, parentId, fromMs, ms, runBegan = began) =>
    `${JSON.stringify([{ name, duration: 1000 * ms, timestamp: 7e9 + 1000 * fromMs, id, parentId, startTime: runBegan + fromMs }])}\n`;
  const build = (runBegan = began) =>
    span('run-turbopack', 2, 1, 100, 5000, runBegan) +
    span('static-generation', 3, 1, 5100, 1_200_000, runBegan) +
    span('next-build', 1, undefined, 0, 1_205_100, runBegan);
  const writeAt = (name, content, ms) => utimesSync(write(name, content), (began + ms) / 1000, (began + ms) / 1000);
  const turbopack = encodeTrace(1, [start(0, 1, undefined, 'work'), enter(0, 1), exit(4_000_000, 1)]);
  const topLevel = (store) =>
    outline(store)
      .filter((row) => !row.startsWith(' '))
      .map((row) => row.replace(/^.*?(\S+ \d+-)/, '$1'));
  const joined = (fromUs) => ['next-build 0-1205100000 self 0', `work ${fromUs}-${fromUs + 4e6} self 4000000`];

  test("are joined by the Turbopack file's birth time, or in a copy by the span that launches it", async () => {
    const { birthtimeMs } = statSync(write('.next-profiles/trace-turbopack.bin', turbopack));
    write('.next/trace', build());
    expect(topLevel(await readTrace(folder))).toEqual(joined(100_000));
    // Not every file system keeps it.
    if (birthtimeMs === 0) return;
    write('.next/trace', build(birthtimeMs - 500));
    const store = await readTrace(folder);
    expect(topLevel(store)).toEqual(joined(500_000));
    expect(summaryOf(store).build).toMatchObject({ wallUs: 1_205_100_000, phases: { 0: { from: 0 } } });
  });

  test('are not joined if either is of a later run', async () => {
    writeAt('.next-profiles/trace-turbopack.bin', turbopack, -1000);
    writeAt('.next/trace', build(), 60_000);
    expect(summaryOf(await readTrace(folder))).toMatchObject({ format: 'nextjs', spans: 3 });
    writeAt('.next-profiles/trace-turbopack.bin', turbopack, 65_000);
    expect(summaryOf(await readTrace(folder))).toMatchObject({ format: 'turbopack', spans: 1 });
  });

  test('are joined when the JSON comes, and as it grows', async () => {
    write('.next-profiles/trace-turbopack.bin', turbopack);
    path = folder;
    follow();
    await shows({ phase: 'ready', spans: 1 });
    write('.next/trace', build());
    await shows({ spans: 4, epoch: 0 });
    expect(topLevel(loader.store)).toEqual(joined(100_000));
    expect(loader.state.clockShiftUs).toBe(100_000);
    const { store } = loader;
    appendFileSync(join(folder, '.next/trace'), span('late', 4, 1, 9, 1));
    await shows({ spans: 5 });
    expect(loader.store).toBe(store);
  });
});
