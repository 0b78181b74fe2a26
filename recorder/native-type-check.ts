// Time by file for TypeScript 7. Only `--generateTrace` gives that, and it also writes out every type, which makes a check
// several times as slow. So the build's own check is left alone, and a slow one is run again afterwards.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BuildEvent, parsedOrNull } from '../trace-store/index.ts';
import type { NativeTypeCheck } from './probe/recorder-only.ts';
import { textOf } from './system.ts';

const SLOW_CHECK_US = 3e6;
const STEP_OF_EVENT = new Map([
  ['createSourceFile', 'parse'],
  ['checkSourceFile', 'check'],
]);
const SHORTEST_STEP_US = 500;
/** The longest, so that they fit in one frame of the recording. */
const MOST_STEPS = 3000;

type Step = BuildEvent<'typeChecks'>['steps'][number];

export const isSlow = ({ from, to }: NativeTypeCheck): boolean => to - from >= SLOW_CHECK_US;

/** Several files are open at once, and each moment is divided among them. So the steps add up to wall-clock time. */
export function stepsInTrace(trace: string, longestUs: number): Step[] {
  const events = trace
    .split('\n')
    .map((line) => Object(parsedOrNull(line.replace(/,$/, ''))))
    .filter(({ name, ph, args }) => STEP_OF_EVENT.has(name) && (ph === 'B' || ph === 'E') && args?.path)
    .sort((a, b) => a.ts - b.ts);
  const steps: Step[] = [];
  /** For each open step, what `shareUs` was as it began. */
  const open = new Map<string, number>();
  let [time, shareUs] = [0, 0];
  for (const { name, ph, ts, tid, args } of events) {
    if (open.size > 0) shareUs += (ts - time) / open.size;
    time = ts;
    const key = `${tid} ${name} ${args.path}`;
    if (ph === 'B') open.set(key, shareUs);
    else {
      steps.push([args.path, STEP_OF_EVENT.get(name) as string, shareUs - (open.get(key) ?? shareUs)]);
      open.delete(key);
    }
  }
  const scale = Math.min(1, longestUs / time);
  return steps
    .map(([file, step, us]): Step => [file, step, Math.floor(us * scale)])
    .filter(([, , us]) => us >= SHORTEST_STEP_US)
    .sort((a, b) => b[2] - a[2])
    .slice(0, MOST_STEPS);
}

/** It writes nothing into the project. If it fails, there are no steps. */
export async function checkAgain(check: NativeTypeCheck, signal?: AbortSignal): Promise<BuildEvent<'typeChecks'>> {
  const { pid, from, to, command, folder, configFile } = check;
  const traces = mkdtempSync(join(tmpdir(), 'spanscope-types-'));
  const options = ['--project', configFile, '--noEmit', '--declarationMap', 'false', '--emitDeclarationOnly', 'false'];
  const apart = ['--incremental', '--tsBuildInfoFile', join(traces, 'info'), '--generateTrace', traces];
  try {
    await new Promise((done) =>
      execFile(command[0], [command[1], ...options, ...apart], { cwd: folder, env: {}, signal }, done),
    );
    return {
      type: 'typeChecks',
      at: from,
      pid,
      to,
      steps: stepsInTrace(textOf(join(traces, 'trace.json')) ?? '', to - from),
    };
  } finally {
    rmSync(traces, { recursive: true, force: true });
  }
}
