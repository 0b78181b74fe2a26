// What `RecordingFile` writes of a real trace, held against the same trace read by itself.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { fixtureBytes } from '../fixtures/index.mjs';
import { storeOf, textOfRecording } from '../trace-store/formats/whole-build/testing/read-build.ts';
import { MAX_PAYLOAD_BYTES, Queries } from '../trace-store/index.ts';
import { RecordingFile } from './recording-file.ts';

const TRACE = fixtureBytes('build-16.5');
const folder = mkdtempSync(join(tmpdir(), 'spanscope-file-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** The file as a kill after the last byte of the trace would leave it, and as it is when the command ends. */
function written(name, trace, options) {
  const file = new RecordingFile(join(folder, name), expect.unreachable);
  file.begin({});
  file.beginRun(0);
  for (let at = 0; at < trace.length; at += MAX_PAYLOAD_BYTES) {
    file.addTrace(trace.subarray(at, at + MAX_PAYLOAD_BYTES), options);
  }
  const killed = readFileSync(file.path);
  file.end({ status: 0, signal: null, at: 1 });
  return { killed, whole: readFileSync(file.path) };
}

async function read(bytes, chunk) {
  const { spans, cpuUs, warnings } = new Queries(await storeOf(bytes, chunk)).ask('summary', {});
  return { spans, cpuUs, warnings: warnings.map(({ kind }) => kind) };
}

const { killed, whole } = written('real', TRACE);
const bare = await read(TRACE);

test('a real trace takes less than a third of its size, and reads the same, also while the file grows', async () => {
  expect(whole.length).toBeLessThan(TRACE.length / 3);
  expect(await read(whole)).toEqual(bare);
  expect(await read(whole, 100_003)).toEqual(bare);
});

test('a kill loses nothing that was added', async () => {
  expect(await read(killed)).toEqual({ ...bare, warnings: ['recording-unfinished'] });
});

test('any beginning of the file is a recording, with more spans the longer it is', async () => {
  let before = 0;
  for (const share of [0.2, 0.5, 0.8]) {
    const { spans, warnings } = await read(whole.subarray(0, Math.floor(whole.length * share)));
    expect(warnings).toContain('recording-unfinished');
    expect(spans).toBeGreaterThan(before);
    before = spans;
  }
});

test.each([0.001, 0.5])(
  'a flipped bit at %d of a file without a checksum is told, and the rest is read',
  async (share) => {
    const damaged = Buffer.from(killed);
    damaged[Math.floor(damaged.length * share)] ^= 4;
    const { spans, warnings } = await read(damaged);
    expect(warnings).toContain('recording-damaged');
    expect(spans).toBeGreaterThan(bare.spans * 0.8);
  },
);

test('bytes that do not pack, and those copied in a hurry, are kept as they are', async () => {
  const noise = randomBytes(MAX_PAYLOAD_BYTES);
  expect(textOfRecording(written('noise', noise).killed).endsWith(noise.toString('latin1'))).toBe(true);
  const hurried = written('hurried', TRACE, { pack: false }).whole;
  expect(hurried.length).toBeGreaterThan(TRACE.length);
  expect(await read(hurried)).toEqual(bare);
});

test('more events than one frame holds are all kept', () => {
  const events = Array.from({ length: 3000 }, (_, at) => ({ type: 'note', at, text: 'x'.repeat(1000) }));
  const file = new RecordingFile(join(folder, 'events'), expect.unreachable);
  file.begin({});
  file.addEvents(events);
  file.end({ status: 0, signal: null, at: 1 });
  expect(textOfRecording(readFileSync(file.path)).match(/"type":"note"/g)).toHaveLength(events.length);
});
