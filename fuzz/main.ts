// `npm run fuzz -- [INPUTS] [FIRST]`: tries mutated traces on every reader. A worker does the reading, so that a hang
// or runaway memory is seen from outside and told with the input's number.
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { INPUTS_A_STORE, inputNumber, tryInput } from './try-input.ts';

const BATCH = 25_000;
const HANG_MS = 20_000;
const MAX_BYTES = 1.5e9;
const MAX_FINDS = 10;
const SHARED = { current: 0, opened: 1, refused: 2 };

async function work({ from, to, shared }: { from: number; to: number; shared: Uint32Array }): Promise<void> {
  // Most inputs throw something on their way, and stack traces are dear. A short run gets them.
  if (to - from > 2 * INPUTS_A_STORE) Error.stackTraceLimit = 0;
  for (let number = from; number < to; number++) {
    Atomics.store(shared, SHARED.current, number);
    shared[SHARED[await tryInput(number)]]++;
    // Lets go of finished streams and instances.
    if (number % 64 === 0) await new Promise(setImmediate);
  }
  parentPort?.postMessage('done');
}

/** Resolves with what went wrong at the current input, or with null when all passed. */
function watch(from: number, to: number, shared: Uint32Array): Promise<string | null> {
  const worker = new Worker(process.argv[1], {
    workerData: { from, to, shared },
    resourceLimits: { maxYoungGenerationSizeMb: 96 },
  });
  let timer: NodeJS.Timeout;
  return new Promise<string | null>((resolve) => {
    let last = { number: -1, since: 0 };
    timer = setInterval(() => {
      const number = Atomics.load(shared, SHARED.current);
      if (number !== last.number) last = { number, since: Date.now() };
      if (Date.now() - last.since > HANG_MS) resolve('It hangs.');
      if (process.memoryUsage.rss() > MAX_BYTES) resolve('Memory runs away.');
    }, 100);
    worker.on('message', () => resolve(null));
    worker.on('error', (error) => resolve(error.stack ?? String(error)));
    worker.on('exit', () => resolve('It waits for something that never comes.'));
  }).finally(() => {
    clearInterval(timer);
    return worker.terminate();
  });
}

async function supervise(): Promise<void> {
  const [count = 1_000_000, first = 0] = process.argv.slice(2).map(Number);
  const shared = new Uint32Array(new SharedArrayBuffer(12));
  let finds = 0;
  for (let next = first; next < first + count && finds < MAX_FINDS; ) {
    const to = Math.min(first + count, next + BATCH);
    const fault = await watch(next, to, shared);
    next = fault ? shared[SHARED.current] + 1 : to;
    if (fault) {
      finds++;
      const { name, bytes } = await inputNumber(next - 1);
      const file = join(tmpdir(), `spanscope-fuzz-${next - 1}`);
      writeFileSync(file, bytes);
      // The inputs just before it may have shared its store.
      const again = Math.max(0, next - 1 - INPUTS_A_STORE);
      console.log(
        `Input ${next - 1} (${name}), saved as ${file}. Run it again with "npm run fuzz -- ${next - again} ${again}".\n${fault}\n`,
      );
    } else console.log(`Up to input ${next}`);
  }
  console.log(`${shared[SHARED.opened]} opened, ${shared[SHARED.refused]} refused, ${finds} faults`);
  process.exitCode = finds > 0 ? 1 : 0;
}

void (isMainThread ? supervise() : work(workerData));
