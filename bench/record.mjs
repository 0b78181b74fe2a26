// What recording costs, on Linux. APP is a Next.js app outside this project; its `.next` is deleted before each run.
//   node bench/record.mjs APP [--runs 5] [--webpack]   builds it plainly, with Turbopack's tracing alone, and under `record`
//   node bench/record.mjs APP --dev MINUTES            uses `next dev` for so long, and watches the recorder's memory
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { asMegabytes, asSeconds, bundled, here, medianOf, printFigures, runSpanscope } from './measure.mjs';

const options = { runs: { type: 'string', default: '5' }, webpack: { type: 'boolean' }, dev: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const app = resolve(positionals[0]);
const next = [process.execPath, createRequire(join(app, 'package.json')).resolve('next/dist/bin/next')];
const scratch = mkdtempSync(join(tmpdir(), 'spanscope-bench-'));
const recording = join(scratch, 'run.spanscope');
const record = [process.execPath, here('../dist/spanscope.cjs'), 'record', '--no-open', '-o', recording, '--'];

const WAYS = {
  plain: {},
  'tracing alone': {
    variables: { NEXT_TURBOPACK_TRACING: '1', NEXT_TURBOPACK_TRACING_PATH: join(scratch, 'trace.bin') },
  },
  recorded: { isRecorded: true },
};
const { FILE_HEADER, FRAME, FRAME_HEADER_BYTES, frame, unpacked } = createRequire(import.meta.url)(
  bundled(join(scratch, 'frames.cjs'), "export * from './formats/recording/frames.ts';"),
);
const OPENINGS = 5;

function start([program, ...args], variables) {
  rmSync(join(app, '.next'), { recursive: true, force: true });
  const { NEXT_TURBOPACK_TRACING: _, ...untraced } = process.env;
  const env = { ...untraced, NEXT_TELEMETRY_DISABLED: '1', ...variables };
  return spawn(program, args, { cwd: app, env, stdio: ['ignore', 'pipe', 'pipe'] });
}

function orEmpty(read) {
  try {
    return read();
  } catch {
    return '';
  }
}

const procFile = (pid, name) => orEmpty(() => readFileSync(`/proc/${pid}/${name}`, 'utf8'));
const residentOf = (pid) => Number(/VmRSS:\s*(\d+)/.exec(procFile(pid, 'status'))?.[1] ?? 0) * 1024;

function descendantsOf(pid) {
  const threads = [...orEmpty(() => readdirSync(`/proc/${pid}/task`))];
  const children = threads.flatMap((thread) => procFile(pid, `task/${thread}/children`).match(/\d+/g) ?? []);
  return children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/** Of all children of this process that have ended. */
function childCpuSeconds() {
  const [user, system] = procFile('self', 'stat').split(') ')[1].split(' ').slice(13, 15);
  return (Number(user) + Number(system)) / 100;
}

/** Each frame of the recording as it is stored, with what it holds. */
function* frames(bytes) {
  for (let at = FILE_HEADER.length, size = 0; at < bytes.length; at += size) {
    size = FRAME_HEADER_BYTES + bytes.readUIntLE(at + 5, 3);
    const [kind, stored] = [bytes[at + 4], bytes.subarray(at, at + size)];
    const payload = stored.subarray(FRAME_HEADER_BYTES);
    yield { stored, ...(kind === FRAME.packed ? unpacked(payload) : { kind, payload }) };
  }
}

/** The bytes of the recording that are not the bundler's own trace, nor Next.js's. */
const ownBytes = () =>
  [...frames(readFileSync(recording))]
    .filter(({ kind }) => kind !== FRAME.trace && kind !== FRAME.nextTrace)
    .reduce((sum, { stored }) => sum + stored.length, 0);

/** The same recording with Turbopack's trace unpacked, and without the checksum, which would no longer fit. */
function withPlainTrace(bytes) {
  const plain = Array.from(frames(bytes), ({ kind, payload, stored }) =>
    kind === FRAME.checksum ? Buffer.alloc(0) : kind === FRAME.trace ? frame(kind, payload) : stored,
  );
  return Buffer.concat([Buffer.from(FILE_HEADER), ...plain]);
}

function compareOpening() {
  const paths = [join(scratch, 'plain.spanscope'), recording];
  writeFileSync(paths[0], withPlainTrace(readFileSync(recording)));
  const [plain, packed] = [[], []];
  for (let run = 0; run < 2 * OPENINGS; run++) {
    const [path, cpuBefore] = [paths[run % 2], childCpuSeconds()];
    const opened = runSpanscope('--no-cache', 'query', path);
    (run % 2 ? packed : plain).push({ ...opened, cpu: childCpuSeconds() - cpuBefore, bytes: statSync(path).size });
  }
  printFigures(`What packing the trace costs, median of ${OPENINGS}`, { plain, packed }, [
    ['Size of the recording', 'bytes', asMegabytes],
    ['Wall-clock time of `query`', 'seconds', asSeconds],
    ['CPU time of `query`', 'cpu', asSeconds],
    ['Peak resident memory of `query`', 'peakBytes', asMegabytes],
  ]);
}

/** Memory is sampled here, in the same way for all, and not taken from the recording. */
async function build({ isRecorded = false, variables }) {
  const cpuBefore = childCpuSeconds();
  const child = start(
    [...(isRecorded ? record : []), ...next, 'build', ...(values.webpack ? ['--webpack'] : [])],
    variables,
  );
  const began = performance.now();
  const elapsed = () => (performance.now() - began) / 1000;
  const run = { buildPeak: 0, recorderPeak: 0 };
  let known = [];
  const sampler = setInterval(() => {
    const pids = [...(isRecorded ? [] : [child.pid]), ...descendantsOf(child.pid)];
    // Just after a fork, a process shows all of its parent's memory as its own.
    run.buildPeak = Math.max(
      run.buildPeak,
      pids.reduce((sum, pid) => sum + (known.includes(pid) ? residentOf(pid) : 0), 0),
    );
    if (isRecorded && pids.length > 0) run.recorderPeak = Math.max(run.recorderPeak, residentOf(child.pid));
    known = pids;
  }, 50);
  child.stdout.resume();
  child.stderr.on('data', (text) => {
    if (text.includes('spanscope: Recorded')) run.seconds = elapsed();
  });
  const [status] = await once(child, 'exit');
  clearInterval(sampler);
  if (status !== 0) throw new Error(`The build ended with status ${status}`);
  Object.assign(run, { seconds: run.seconds ?? elapsed(), withAnswer: elapsed(), cpu: childCpuSeconds() - cpuBefore });
  if (!isRecorded) return run;
  const { processes } = runSpanscope('info', recording).answer.build;
  const minutes = processes.reduce((sum, { fromMs, toMs }) => sum + (toMs - fromMs) / 60_000, 0);
  return { ...run, bytesAMinute: ownBytes() / minutes };
}

async function compareBuilds() {
  const ways = Object.keys(WAYS);
  const runs = Object.fromEntries(ways.map((way) => [way, []]));
  for (let run = 0; run < Number(values.runs); run++) {
    // In turns, and each first in turn, so that a drift of the machine falls on all.
    for (const way of ways.map((_, at) => ways[(at + run) % ways.length])) runs[way].push(await build(WAYS[way]));
  }
  printFigures(`What recording costs, median of ${values.runs}`, runs, [
    ['Wall-clock time until the recording is whole', 'seconds', asSeconds],
    ['The same, until the answer is printed', 'withAnswer', asSeconds],
    ['CPU time, with the recorder and the answer', 'cpu', asSeconds],
    ['Peak resident memory of the build', 'buildPeak', asMegabytes],
  ]);
  const { recorded } = runs;
  console.log(`\nThe recorder itself holds ${asMegabytes(medianOf(recorded, 'recorderPeak'))}.`);
  console.log(
    `It writes ${Math.round(medianOf(recorded, 'bytesAMinute') / 1000)} kB a minute for each process, besides the traces.`,
  );
  if (!values.webpack) compareOpening();
}

/** Asks for a page of its own every few seconds, and edits it twice a minute. */
async function watchDev(minutes) {
  const page = join(app, 'app/page.js');
  if (!existsSync(page)) throw new Error(`--dev edits ${page} and then restores it, but there is none`);
  const original = readFileSync(page);
  const child = start([...record, ...next, 'dev', '--hostname', '127.0.0.1', '--port', '0']);
  let printed = '';
  child.stderr.resume();
  child.stdout.on('data', (text) => {
    printed = printed.includes('Ready') ? printed : printed + text;
  });
  try {
    while (!printed.includes('Ready') && child.exitCode === null) await sleep(100);
    const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(printed);
    const began = performance.now();
    console.log('| minute | recorder | recording |\n| --- | --- | --- |');
    for (let turn = 0, shown = 0; shown < minutes; turn++, await sleep(5000)) {
      if (turn % 6 === 5) appendFileSync(page, `\n// edit ${turn}`);
      await (await fetch(`${address}/?turn=${turn}`)).text();
      if (performance.now() - began < (shown + 1) * 60_000) continue;
      console.log(`| ${++shown} | ${asMegabytes(residentOf(child.pid))} | ${asMegabytes(statSync(recording).size)} |`);
    }
  } finally {
    writeFileSync(page, original);
    if (child.kill('SIGTERM')) await once(child, 'exit');
  }
}

try {
  await (values.dev ? watchDev(Number(values.dev)) : compareBuilds());
} finally {
  rmSync(scratch, { recursive: true });
}
