// `diff` on recordings, and on builds that cannot be compared in full.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { end, events, look, wholeRecording } from '../../trace-store/formats/whole-build/testing/paper-recording.ts';
import { BUILD } from '../../trace-store/queries/testing/paper-builds.ts';
import { startCommand } from '../testing/serving.ts';

const folder = mkdtempSync(join(tmpdir(), 'spanscope-'));
afterAll(() => rmSync(folder, { recursive: true }));
function file(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}
async function diff(...args) {
  const { ended, output } = startCommand(['diff', ...args]);
  return { status: await ended, ...output };
}

/** A build of two processes on two cores, which share `cpu` equally. All figures are seconds. */
function recorded({ wall, cpu, otherPrograms = 0, work = [], nextExit = { status: 0 }, status = 0 }) {
  const [last, each] = [wall * 1e6, cpu * 0.5e6];
  return wholeRecording(
    {},
    events(
      ['process', 0, { pid: 1, role: 'Next.js' }],
      ['process', 0, { pid: 2, parent: 1, role: 'static worker' }],
      ['app', 0, { pid: 1, folder: '/home/dev/web', version: '16.5.0', mode: 'build' }],
      ['probe', 0, { pid: 1, role: 'Next.js', heapLimit: 4e9 }],
      ...work,
    ),
    look(last, [1, 1e8, each], [2, 1e8, each]),
    events(
      ['machine', last, { busyUs: (cpu + otherPrograms) * 1e6 }],
      ['exit', last, { pid: 2, status: 0 }],
      ['exit', last, { pid: 1, ...nextExit }],
    ),
    end(last, status),
  );
}

const quiet = file('quiet', recorded({ wall: 10, cpu: 10 }));
// Other programs took 24 of the 40 s that two cores have in 20 s, which is 60%.
const busy = file('busy', recorded({ wall: 20, cpu: 11.2, otherPrograms: 24 }));
const bare = file('bare', BUILD);
const BUSY_NOTE = "After: Other programs used 60% of this machine's CPU time";

describe('the same build on a quiet and on a busy machine', () => {
  test("leads with the system's CPU time, and says that the machine was busy", async () => {
    const { stdout } = await diff(quiet, busy);
    expect(stdout).toMatch(/^.*\nCPU used +10\.0 s +11\.2 s +\+1\.20 s +\+12\.0%\nWall clock .*\+100%\n/);
    expect(stdout).toContain(BUSY_NOTE);
    expect(stdout).not.toContain('Before: Other programs');
    expect(JSON.parse((await diff(quiet, busy, '--json')).stdout)).toMatchObject({
      systemCpuUs: { before: 10e6, after: 11.2e6 },
      notes: [expect.stringContaining(BUSY_NOTE)],
    });
  });

  test.each([
    [[quiet, busy, '--fail-cpu-above', '12.1'], 0, /^$/],
    [[quiet, busy, '--fail-cpu-above', '11.9'], 1, /^Over budget: CPU used .*\+12\.0%/],
    [[quiet, busy, '--fail-wall-above', '30'], 1, new RegExp(`^Over budget: Wall clock .*\n${BUSY_NOTE}`)],
    [[quiet, bare, '--fail-cpu-above', '500'], 1, /cannot be checked, because CPU used is not in both/],
    [[quiet, bare, '--fail-above', '1e9'], 1, /cannot be checked.*Before is the whole command, and after is Turbopack/],
  ])('budget, case %#', async (args, status, stderr) => {
    expect(await diff(...args)).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
  });
});

/** A `.next/trace`. Each step is a name, with its start and length in seconds. */
function nextTrace(tags, ...steps) {
  const spans = steps.map(([name, start, length], index) => ({
    ...{ name, id: name === 'next-build' ? 1 : index + 2, parentId: name === 'next-build' ? undefined : 1 },
    ...{ timestamp: start * 1e6, duration: length * 1e6, startTime: start * 1e3, traceId: 'a' },
    tags: name === 'next-build' ? { version: '16.5.0', ...tags } : {},
  }));
  return `${JSON.stringify(spans)}\n`;
}
const COMPILE = ['run-turbopack', 0, 4];
const whole = file('whole', nextTrace({}, COMPILE, ['static-generation', 4, 16], ['next-build', 0, 20]));

test.each([
  ['failed', whole, nextTrace({ failed: true }, COMPILE, ['next-build', 0, 4])],
  ['never finished', whole, nextTrace({}, COMPILE)],
  // The command's own status is 0, as with `next build | tee log`.
  ['failed', quiet, recorded({ wall: 2, cpu: 2, nextExit: { status: 1 } })],
  ['died', quiet, recorded({ wall: 2, cpu: 2, nextExit: { signal: 'SIGKILL' }, status: 137 })],
])('no budget passes on a quicker build that %s, case %#', async (ending, good, bytes) => {
  const broken = file('broken', bytes);
  expect(await diff(good, broken, '--fail-wall-above', '30')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('The later trace does not cover a whole build'),
    stderr: expect.stringMatching(new RegExp(`cannot be checked.*broken .* The build ${ending}\\.`)),
  });
  expect((await diff(good, good, '--fail-wall-above', '30')).status).toBe(0);
});

describe('a route that takes 9 of 10 s', () => {
  const route = { id: 1, parent: 0, from: 1e6, category: 'prerender', name: '/slow', args: { name: '/slow' } };
  const work = [
    ['phase', 1e6, { pid: 1, name: 'prerender', open: true }],
    ['probe', 0, { pid: 2, role: 'static worker', heapLimit: 4e9 }],
    ['begin', 1e6, { pid: 2, work: route }],
    ['ran', 10e6, { pid: 2, heap: 1e6, slices: [[1, 1e6, 9e6, 0]] }],
    ['end', 10e6, { pid: 2, id: 1 }],
    ['phase', 10e6, { pid: 1, name: 'prerender', open: false }],
  ];
  const slow = file('slow', recorded({ wall: 10, cpu: 10, work }));
  const failed = file('failed', recorded({ wall: 1, cpu: 1, nextExit: { status: 1 }, status: 1 }));
  const changes = async (...files) => JSON.parse((await diff(...files, '--json')).stdout);

  test('is gone from a whole recording that lacks it', async () => {
    expect((await changes(slow, quiet)).goneCauses).toMatchObject([{ culprit: '/slow' }]);
  });

  test.each([
    ["Turbopack's own trace", bare],
    ['a build that failed sooner', failed],
  ])('is neither gone nor new beside %s', async (_, other) => {
    const notes = expect.arrayContaining([expect.stringMatching(/cannot show whether it also has .*: \/slow/)]);
    expect(await changes(slow, other)).toMatchObject({ goneCauses: [], notes });
    expect(await changes(other, slow)).toMatchObject({ newCauses: [], notes });
    expect(await diff(other, slow, '--fail-on-new-cause')).toMatchObject({
      status: 1,
      stdout: expect.not.stringContaining('No cause is new'),
      stderr: expect.stringContaining('cannot be checked'),
    });
  });
});

test("the CI recipe clears a monorepo's caches before it builds the base", () => {
  const [clean] = /git clean[^#\n]*/.exec(readFileSync(new URL('../../docs/ci.md', import.meta.url), 'utf8'));
  const cwd = join(folder, 'monorepo');
  const caches = ['apps/web/.next/cache', '.turbo/cache', 'node_modules/.cache'].map((path) => join(cwd, path));
  for (const cache of caches) mkdirSync(cache, { recursive: true });
  writeFileSync(join(cwd, '.gitignore'), '.next\n.turbo\nnode_modules\n');
  writeFileSync(join(cwd, 'apps/web/package.json'), '{}');
  // In a git hook, these would name Spanscope's own repository.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
  execSync(`git init --quiet && git add . && ${clean}`, { cwd, env });
  expect(caches.filter(existsSync)).toEqual([]);
  expect(existsSync(join(cwd, 'apps/web/package.json'))).toBe(true);
});
