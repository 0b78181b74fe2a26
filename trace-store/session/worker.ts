// One open trace on its own thread: reads, and answers between batches.

import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { givingWay, Superseded } from '../base/checkpoint.ts';
import { messageOf } from '../base/errors.ts';
import { stepExport } from '../export/running-exports.ts';
import type { TraceSummary } from '../protocol/index.ts';
import type { Queries } from '../queries/queries.ts';
import { StableIds } from '../queries/stable-ids/stable-ids.ts';
import { IndexCache } from './index-cache/index-cache.ts';
import { TraceLoader } from './load.ts';
import { hasSpans } from './preview.ts';
import { restAndEnd } from './worker-ending.ts';
import type { FromWorker, ToWorker, WorkerOptions } from './worker-messages.ts';

const STATUS_EVERY_MS = 100;
/** The worker counts as idle after this long without a request, which never happens during a drag or a zoom. */
const IDLE_MS = 250;
/**
 * A new revision costs time in proportion to the spans, and so do the views that then ask again. Waiting this many
 * times as long as the last one took keeps that a small share of loading; a followed file is shown sooner.
 */
const WAIT_WHILE_LOADING = 12;
const WAIT_WHILE_FOLLOWING = 1;

const port = parentPort as MessagePort;
const { path, follow, newest } = workerData as WorkerOptions;
const send = (message: FromWorker) => port.postMessage(message);

const cache = new IndexCache(() => setTimeout(doIdleWork, STATUS_EVERY_MS));
const loader = new TraceLoader(path, { follow, cache, onChange: scheduleStatus });
let QueriesClass: typeof Queries;
let queries: Queries;
let ids: StableIds;
let { epoch, clockShiftUs } = loader.state;
let summary: TraceSummary | null = null;
let revision = 0;
let revisedAt = Number.NEGATIVE_INFINITY;
let revisionCostMs = 0;
let lastPhase = loader.state.phase;
let statusTimer: NodeJS.Timeout | null = null;
/** Short steps of work for when nothing is asked. */
let idleWork: Iterator<unknown> | null = null;
/** Restarted by each request. */
const idleTimer = setTimeout(() => queries.growing || queries.store.columnMemory.prepare(), IDLE_MS).unref();

/**
 * Whether to show a trace that is still loading. Not once every byte is read: that would only delay the final result,
 * and take memory while the reader is sorting.
 */
function isWorthShowingEarly({ state, store }: TraceLoader): boolean {
  return hasSpans(store) && state.bytesRead !== state.bytesTotal;
}

function scheduleStatus(): void {
  const urgent = loader.state.phase !== lastPhase || loader.store !== queries.store;
  if (urgent || (summary === null && isWorthShowingEarly(loader))) sendStatus();
  else statusTimer ??= setTimeout(sendStatus, STATUS_EVERY_MS);
}

function sendStatus(): void {
  if (statusTimer) clearTimeout(statusTimer);
  statusTimer = null;
  const { state, store } = loader;
  if (store !== queries.store) {
    queries = new QueriesClass(store, 'on demand');
    // Ids are carried over only if the window has seen some. It has not when an index replaces the first, empty store.
    if (state.epoch === epoch && summary !== null) {
      ids.carryOver(queries, state.clockShiftUs - clockShiftUs);
      revision++;
    } else ids = new StableIds(queries);
    ({ epoch, clockShiftUs } = state);
    summary = null;
  }
  const loading = state.phase === 'loading';
  store.selfTime.keepsHelper = loading;
  const wait = revisionCostMs * (loading ? WAIT_WHILE_LOADING : WAIT_WHILE_FOLLOWING);
  const due = summary === null || state.phase !== lastPhase || performance.now() - revisedAt >= wait;
  lastPhase = state.phase;
  if (state.phase === 'failed') summary = null;
  else if (!due) statusTimer = setTimeout(sendStatus, STATUS_EVERY_MS);
  else if (!loading || isWorthShowingEarly(loader)) revise(loading || state.live);
  send({ status: { ...state, revision, summary } });
}

function revise(growing: boolean): void {
  queries.growing = growing;
  // The sweep is left out of the cost: it follows what was added, and would have to be done anyway.
  loader.store.sweep();
  const began = performance.now();
  const changed = queries.refresh();
  summary = queries.ask('summary', {});
  if (changed) {
    revision++;
    revisedAt = performance.now();
    revisionCostMs = revisedAt - began;
  }
  idleTimer.refresh();
  idleWork = growing ? null : queries.preparations();
  setTimeout(doIdleWork, STATUS_EVERY_MS);
}

async function doIdleWork(): Promise<void> {
  // A finished generator is dropped, or it would keep its forest in memory.
  if (idleWork?.next().done) idleWork = null;
  if (idleWork) setImmediate(doIdleWork);
  else if (cache.hasWork) {
    const writing = await cache.writing();
    const step = () => void (writing.next().done || setImmediate(step));
    step();
  }
  idleTimer.refresh();
}

port.on('message', (message: ToWorker) => {
  if ('control' in message) {
    if (message.control === 'cancel') loader.cancel();
    else if (message.control === 'end') restAndEnd();
    else loader.pause(message.paused);
    return;
  }
  if ('exportStep' in message) {
    stepExport(message.exportStep, () => queries.snapshot).then(
      (answer) => send({ id: message.id, answer }),
      (error) => send({ id: message.id, error: messageOf(error) }),
    );
    return;
  }
  const { id, method, params, slot } = message;
  const began = performance.now();
  try {
    const superseded = () => slot !== null && Atomics.load(newest, slot) !== id;
    send({ id, answer: givingWay(superseded, () => ids.ask(method, params as never)) });
  } catch (error) {
    send(error instanceof Superseded ? { id, superseded: true } : { id, error: messageOf(error) });
  }
  idleTimer.refresh();
  // What the views ask just after a revision is part of its cost.
  if (began - revisedAt < STATUS_EVERY_MS + revisionCostMs) revisionCostMs += performance.now() - began;
});

/** Call it once, in the worker's thread, with the class that is to answer requests. */
export function serveTrace(answering: typeof Queries): void {
  QueriesClass = answering;
  queries = new QueriesClass(loader.store, 'on demand');
  ids = new StableIds(queries);
  loader.start();
}
