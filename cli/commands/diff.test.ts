// `diff` on recordings of whole builds.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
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
function recorded({ wall, cpu, otherPrograms = 0 }) {
  const [last, each] = [wall * 1e6, cpu * 0.5e6];
  return wholeRecording(
    {},
    events(
      ['process', 0, { pid: 1, role: 'Next.js' }],
      ['process', 0, { pid: 2, parent: 1, role: 'static worker' }],
      ['app', 0, { pid: 1, folder: '/home/dev/web', version: '16.5.0', mode: 'build' }],
    ),
    look(last, [1, 1e8, each], [2, 1e8, each]),
    events(
      ['machine', last, { busyUs: (cpu + otherPrograms) * 1e6 }],
      ['exit', last, { pid: 2, status: 0 }],
      ['exit', last, { pid: 1, status: 0 }],
    ),
    end(last),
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
