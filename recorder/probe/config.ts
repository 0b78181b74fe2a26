// Divides the time of reading `next.config` among the scripts that it runs. They are ordinary calls, which nothing can
// wrap, so V8's sampling profiler runs for that short while. Waiting goes to the script that asked for what was awaited.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import { readdirSync } from 'node:fs';
import type { Profiler, Session } from 'node:inspector';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { nowUs, report, safely, thisThread } from './log.ts';
import { packageOf } from './patches.ts';
import { BUILD_CATEGORY } from './words.ts';
import { begin, end, reportSlices, thread, timed } from './work.ts';

const SAMPLE_EVERY_US = 2000;
const SHORTEST_SCRIPT_US = 5000;
const SLOW_SCRIPT_US = 200_000;
const MOST_STACKS_TAKEN = 5000;
const FRAMES_TAKEN = 30;
const CONFIG = /(^|[\\/])next\.config\.(compiled\.)?[cm]?[jt]s$/;

/** `folder` is known once this thread has begun to read the config. Turbopack's loader processes never do. */
export const app = { folder: null as string | null };

export function configFileIn(folder: string): string | undefined {
  const name = readdirSync(folder).find((file) => CONFIG.test(file));
  return name && join(folder, name);
}

const pathOf = (url: string): string => (url.startsWith('file:') ? fileURLToPath(url) : url);

class ScriptTimes {
  private readonly times = new Map<string, { runningUs: number; waitingUs: number }>();
  /** A package counts as one script: the first of its files that was seen. */
  private readonly entryOfPackage = new Map<string, string>();

  constructor(private readonly configFile: string) {}

  /** The innermost of the user's scripts; failing that, the package that the config called, or the config itself. */
  scriptOf(innermostFirst: string[]): string | undefined {
    const files = innermostFirst.filter(
      (file) => isAbsolute(file) && file !== __filename && packageOf(file) !== 'next',
    );
    const own = files.find((file) => !packageOf(file) && !CONFIG.test(file) && !/\.pnp\.\w+(\.\w+)?$/.test(file));
    if (own) return own;
    const called = files.findLast(packageOf);
    if (!called) return files.some((file) => CONFIG.test(file)) ? this.configFile : undefined;
    const name = packageOf(called) as string;
    if (!this.entryOfPackage.has(name)) this.entryOfPackage.set(name, called);
    return this.entryOfPackage.get(name);
  }

  add(script: string | undefined, how: 'runningUs' | 'waitingUs', us: number): void {
    if (!script) return;
    const time = this.times.get(script) ?? { runningUs: 0, waitingUs: 0 };
    time[how] += us;
    this.times.set(script, time);
  }

  addProfile({ nodes, samples = [], timeDeltas = [] }: Profiler.Profile): void {
    const byId = new Map(nodes.map((node) => [node.id, node]));
    const parents = new Map(nodes.flatMap((node) => (node.children ?? []).map((child) => [child, node])));
    let script: string | undefined;
    for (const [at, id] of samples.entries()) {
      const stack = [];
      for (let node = byId.get(id); node; node = parents.get(node.id)) stack.push(node.callFrame);
      if (stack[0].functionName !== '(garbage collector)') script = this.scriptOf(stack.map(({ url }) => pathOf(url)));
      const waits = stack.some(({ functionName }) => functionName === 'spawnSync');
      this.add(script, waits ? 'waitingUs' : 'runningUs', Math.max(0, timeDeltas[at]));
    }
  }

  rows(): [string, number, number][] {
    return [...this.times]
      .filter(([, { runningUs, waitingUs }]) => runningUs + waitingUs >= SHORTEST_SCRIPT_US)
      .map(([script, { runningUs, waitingUs }]) => [script, Math.round(runningUs), Math.round(waitingUs)]);
  }
}

function filesOnStack(): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = FRAMES_TAKEN;
    Error.prepareStackTrace = (_, sites) => sites.map((site) => pathOf(site.getFileName() ?? ''));
    return new Error().stack as unknown as string[];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

/** The time that the thread sleeps goes to the next script whose callback runs. */
function watchWaiting(times: ScriptTimes): { disable(): void } {
  const askedBy = new WeakMap<object, string | undefined>();
  let stacksLeft = MOST_STACKS_TAKEN;
  // Node's own count of idle time misses the sleep that the profiler interrupts.
  let asleepSince: number | null = null;
  let depth = 0;
  let unclaimedUs = 0;
  return createHook({
    init(_id, type, _trigger, resource) {
      safely(() => {
        const takesStack = type !== 'PROMISE' || stacksLeft-- > 0;
        const script = takesStack ? times.scriptOf(filesOnStack()) : undefined;
        askedBy.set(resource, script ?? askedBy.get(executionAsyncResource()));
      });
    },
    before() {
      depth++;
      if (asleepSince !== null) unclaimedUs += nowUs() - asleepSince;
      asleepSince = null;
      const script = askedBy.get(executionAsyncResource());
      if (!script) return;
      times.add(script, 'waitingUs', unclaimedUs);
      unclaimedUs = 0;
    },
    after() {
      depth = Math.max(0, depth - 1);
      if (depth === 0) asleepSince = nowUs();
    },
  }).enable();
}

/** A session in the same thread answers at once, and opens no port. */
function startProfiler(): () => Profiler.Profile | undefined {
  if (!process.features.inspector) return () => undefined;
  const session: Session = new (require('node:inspector').Session)();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.setSamplingInterval', { interval: SAMPLE_EVERY_US });
  session.post('Profiler.start');
  return () => {
    let profile: Profiler.Profile | undefined;
    session.post('Profiler.stop', (_error, result) => {
      profile = result?.profile;
    });
    session.disconnect();
    return profile;
  };
}

/** Whether the user's scripts have taken a notable time, so that a further reading is worth the profiler's cost. */
export let configIsSlow = false;

/** Calls `run`, which runs code of the `next.config` in `folder`. */
export function timeConfig<Result>(folder: string, run: () => Result): Result {
  let stop = (): ScriptTimes | null => null;
  return timed(
    () => {
      const file = configFileIn(folder);
      if (!file) return null;
      const times = new ScriptTimes(file);
      const stopProfiler = startProfiler();
      const waiting = watchWaiting(times);
      stop = () => {
        waiting.disable();
        const profile = stopProfiler();
        if (profile) times.addProfile(profile);
        return times;
      };
      thread.fallback = begin(BUILD_CATEGORY.configLoad, file, { args: { file } });
      return thread.fallback;
    },
    run,
    (work) => {
      const scripts = stop()?.rows() ?? [];
      configIsSlow ||= scripts.some(([, runningUs, waitingUs]) => runningUs + waitingUs > SLOW_SCRIPT_US);
      reportSlices();
      report('scripts', { ...thisThread, id: work.id, scripts });
      end(work);
    },
  );
}
