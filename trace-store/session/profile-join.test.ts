import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { node } from '../formats/cpuprofile/testing/samples.ts';
import { outline, summaryOf } from '../formats/testing/read.ts';
import { fortySpans } from '../formats/testing/samples.ts';
import { preferBuildTrace } from './places.ts';
import { readTrace } from './read-trace.ts';

const NOON_MS = Date.UTC(2026, 0, 31, 12);
let folder = '';

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
});
afterEach(() => rmSync(folder, { recursive: true }));

function write(name, content, minute = 0) {
  const file = join(folder, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
  const time = NOON_MS / 1000 + 60 * minute;
  utimesSync(file, time, time);
  return file;
}

const profile = (name, startTime, endTime) =>
  JSON.stringify({ nodes: [node(1, name)], startTime, endTime, samples: [1], timeDeltas: [0] });
const save = (role, pid, content, minute = 0) =>
  write(
    `.next-profiles/${role}-2026-01-31T12-${String(minute).padStart(2, '0')}-00-${pid}.cpuprofile`,
    content,
    minute,
  );
const jsonTraceBegunAt = (minute) =>
  JSON.stringify([{ name: 'next-build', id: 1, timestamp: 1, duration: 5, startTime: NOON_MS + 60_000 * minute }]);
const formatOf = async (path) => summaryOf(await readTrace(path)).format;

test("a build's profiles open as one, on one clock, by the project's folder or their own", async () => {
  save('build-static-worker', 2, profile('render', 5300, 5500));
  save('build-main', 1, profile('build', 5000, 6000));
  for (const path of [folder, join(folder, '.next-profiles')]) {
    const store = await readTrace(path);
    expect(outline(store)).toEqual(['a.js build 0-1000 self 1000', 'a.js render 300-500 self 200']);
    expect(summaryOf(store)).toMatchObject({ cpuUs: 1200, durationUs: 1000, threads: 2, warnings: [] });
  }
});

test('the profiles of earlier runs are left out, also if the clock began anew', async () => {
  save('build-main', 1, profile('before a restart', 5000, 6000), 0);
  save('build-main', 2, profile('just before', 1000, 2000), 29);
  save('build-main', 3, profile('newest', 5000, 6000), 30);
  expect(outline(await readTrace(folder))).toEqual(['a.js newest 0-1000 self 1000']);
});

test('a file that is named opens alone', async () => {
  save('build-main', 1, profile('build', 5000, 6000));
  const worker = save('build-static-worker', 2, profile('render', 5300, 5500));
  expect(outline(await readTrace(worker))).toEqual(['a.js render 0-200 self 200']);
});

test('a profile that cannot be read is named, and the rest are kept', async () => {
  save('build-main', 1, profile('build', 5000, 6000));
  save('build-static-worker', 2, '{"nodes":[{"id":1,');
  const { cpuUs, warnings } = summaryOf(await readTrace(folder));
  expect(cpuUs).toBe(1000);
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/^build-static-worker.*cut off/) }]);
});

test("profiles come before their run's JSON trace, except for explaining the build", async () => {
  save('build-main', 1, profile('build', 5000, 6000), 1);
  write('.next/trace', jsonTraceBegunAt(0), 1);
  expect([await formatOf(folder), await formatOf(preferBuildTrace(folder))]).toEqual(['cpuprofile', 'nextjs']);
});

test("a later run's JSON trace, and the same run's Turbopack trace, come before profiles", async () => {
  save('build-main', 1, profile('build', 0, 120e6), 2);
  const json = write('.next/trace', jsonTraceBegunAt(5), 6);
  expect(await formatOf(folder)).toBe('nextjs');
  rmSync(json);
  write('.next-profiles/trace-turbopack.bin', fortySpans('bin'), 1);
  expect([await formatOf(folder), preferBuildTrace(folder)]).toEqual(['turbopack', folder]);
});
