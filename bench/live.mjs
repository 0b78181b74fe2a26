// Follows a copy of one trace while it grows, as a window does, and prints what each update took as JSON.
// Run by run.mjs: node bench/live.mjs BUNDLE TRACE
import {
  appendFileSync,
  closeSync,
  copyFileSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { ByteWriter, RowWriter } from '../fixtures/rows.mjs';
import { FLAME, here } from './measure.mjs';

const [bundle, original] = process.argv.slice(2);
const { TraceSession } = createRequire(import.meta.url)(bundle);

const UPDATES = 9;
const PIECE_BYTES = 1e6;
const EARLY_SPANS = 5000;

function bytesAt(position, length) {
  const file = openSync(original, 'r');
  const bytes = Buffer.alloc(length);
  readSync(file, bytes, 0, length, position);
  closeSync(file);
  return bytes;
}

const path = `${original}.live`;
const heldBackFrom = statSync(original).size - UPDATES * PIECE_BYTES;
copyFileSync(original, path);
truncateSync(path, heldBackFrom);
utimesSync(path, 0, 0);

let onStatus = () => {};
const opened = performance.now();
const session = new TraceSession({
  path,
  follow: true,
  workerFile: here('../dist/worker.cjs'),
  onStatus: () => onStatus(),
});
await session.loaded();
await session.request('flame', FLAME);
// The worker prepares every measure meanwhile, and has to carry them all along from then on.
await sleep(performance.now() - opened);

async function update(bytes) {
  const { revision, bytesRead } = session.status;
  const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
  appendFileSync(path, bytes);
  await new Promise((resolve) => {
    onStatus = () =>
      session.status.revision > revision && session.status.bytesRead === bytesRead + bytes.length && resolve();
  });
  await session.request('flame', FLAME);
  await session.request('inspect', { node: 0, measure: 'duration', range: null });
  const { user, system } = process.cpuUsage(cpuBefore);
  const result = { waitMs: performance.now() - began, cpuMs: (user + system) / 1000 };
  await sleep(300);
  return result;
}

/** New spans below the trace's first, so that every later span has to move. */
function earlySpans(round) {
  const version = Number(bytesAt(6, 1).toString());
  const out = new ByteWriter();
  const writer = new RowWriter(version, out);
  const { end, spans } = session.status.summary;
  if (version === 1) writer.write({ type: 'base', time: end });
  for (let at = 0; at < EARLY_SPANS; at++) {
    const [id, time] = [2 ** 27 + spans + at, end + at * 10];
    writer.write({ type: 'start', time, id, parent: 1, name: `round ${round}` });
    writer.write({ type: 'enter', time, id, thread: 1 });
    writer.write({ type: 'exit', time: time + 5, id, thread: 1 });
  }
  return out.take();
}

const [atEnd, atStart] = [[], []];
for (let round = 0; round < UPDATES; round++)
  atEnd.push(await update(bytesAt(heldBackFrom + round * PIECE_BYTES, PIECE_BYTES)));
for (let round = 0; round < UPDATES; round++) atStart.push(await update(earlySpans(round)));
console.log(JSON.stringify({ atEnd, atStart, spans: session.status.summary.spans }));
await session.close();
rmSync(path);
