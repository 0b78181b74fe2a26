// What a thread may be waiting for, each with the line that asked for it: requests, sockets, timers and child processes.
import { Socket } from 'node:net';
import timers from 'node:timers';
import timerPromises from 'node:timers/promises';
import { fetchedHost } from '../secrets.ts';
import type { Stack, StackTable } from './frames.ts';
import { nowUs, safely } from './log.ts';
import { around, type Foreign } from './patches.ts';
import { stackHere } from './stacks.ts';
import type { TimeRange, WaitKind, WaitRow } from './words.ts';
import { currentWork, reportedId, type Work } from './work.ts';

/** A shorter timer only lets other work run first. */
const SHORTEST_TIMER_MS = 5;
/** Taking a stack costs about 50 µs, so only this many waits of each kind are noted between two reports. */
const MOST_NEW_WAITS = 100;
const MOST_PENDING_WAITS = 2000;

interface Wait extends TimeRange {
  kind: WaitKind;
  target: string | null;
  stack: Stack;
  work: Work | null;
  isNew: boolean;
  hasSucceeded: boolean;
  /** What does not keep the process alive is `background`, and a timer that was cleared is `cancelled`. */
  state(): 'awaited' | 'background' | 'cancelled';
}

let waits: Wait[] = [];
const newWaits = new Map<WaitKind, number>();

/** Returns what to call when the wait is over. */
export function beginWait(kind: WaitKind, target: string | null, more: Partial<Wait> = {}) {
  const count = newWaits.get(kind) ?? 0;
  if (count === MOST_NEW_WAITS || waits.length === MOST_PENDING_WAITS) return () => {};
  newWaits.set(kind, count + 1);
  const wait: Wait = {
    kind,
    target,
    stack: stackHere(),
    work: currentWork(),
    from: nowUs(),
    to: Number.POSITIVE_INFINITY,
    isNew: true,
    hasSucceeded: false,
    state: () => 'awaited',
    ...more,
  };
  waits.push(wait);
  return (hasSucceeded = false) => {
    wait.to = Math.min(wait.to, nowUs());
    wait.hasSucceeded ||= hasSucceeded;
  };
}

/** The part of a short period in which any of the waits was pending. */
function partOf(period: TimeRange, alike: Wait[]): TimeRange | null {
  const pending = alike.filter(({ from, to }) => from < period.to && to > period.from);
  if (pending.length === 0) return null;
  const from = Math.max(period.from, Math.min(...pending.map((wait) => wait.from)));
  return { from, to: Math.min(period.to, Math.max(...pending.map((wait) => wait.to))) };
}

/** One row for all the waits that are alike. `idle` are the times since the last call in which the thread ran nothing. */
export function takeWaitRows(idle: TimeRange[], table: StackTable, now: number): WaitRow[] {
  const groups = new Map<string, { work: number; stack: number; alike: Wait[] }>();
  for (const wait of waits) {
    if (wait.state() !== 'awaited') continue;
    const [work, stack] = [reportedId(wait.work), table.indexOf(wait.stack)];
    const key = `${work} ${stack} ${wait.kind} ${wait.target}`;
    const group = groups.get(key) ?? { work, stack, alike: [] };
    groups.set(key, group);
    group.alike.push(wait);
  }
  const rows = [...groups.values()].flatMap(({ work, stack, alike }): WaitRow[] => {
    const waited = idle.flatMap((period) => partOf(period, alike) ?? []);
    const waitingUs = waited.reduce((sum, { from, to }) => sum + to - from, 0);
    const [{ kind, target }] = alike;
    const begun = alike.filter(({ isNew }) => isNew).length;
    const succeeded = alike.filter(({ hasSucceeded }) => hasSucceeded).length;
    // Requests are counted even if the thread had other work meanwhile.
    if (waitingUs === 0 && (kind !== 'request' || begun + succeeded === 0)) return [];
    for (const wait of alike) wait.isNew = false;
    return [[work, waited[0]?.from ?? now, waitingUs, stack, kind, target, begun, succeeded]];
  });
  waits = waits.filter((wait) => wait.to > now && wait.state() !== 'cancelled');
  newWaits.clear();
  return rows;
}

function watchTimers(): void {
  for (const name of ['setTimeout', 'setInterval'] as const) {
    const isGlobal = globalThis[name] === timers[name];
    around(timers, name, (_callback, delayMs) => {
      if (!(typeof delayMs === 'number' && delayMs >= SHORTEST_TIMER_MS)) return undefined;
      const to = name === 'setTimeout' ? nowUs() + delayMs * 1000 : Number.POSITIVE_INFINITY;
      // Node has no public sign of a cleared timer. Clearing one takes its callback away.
      return (timer: Foreign) =>
        beginWait('timer', null, {
          to,
          state: () => (timer._onTimeout === null ? 'cancelled' : timer.hasRef() ? 'awaited' : 'background'),
        });
    });
    if (isGlobal) Reflect.set(globalThis, name, timers[name]);
  }
  around(timerPromises, 'setTimeout', (delayMs, _value, options) => {
    if (!(typeof delayMs === 'number' && delayMs >= SHORTEST_TIMER_MS) || options?.ref === false) return;
    const state = () => (options?.signal?.aborted ? 'cancelled' : 'awaited');
    beginWait('timer', null, { to: nowUs() + delayMs * 1000, state });
  });
}

function watchSockets(): void {
  around(Socket.prototype, 'connect', function (first, second) {
    // `net.connect` passes its arguments on as a list.
    const options = Array.isArray(first) ? first[0] : first;
    const { port, host } = typeof options === 'object' ? Object(options) : { port: options, host: second };
    const url = `tcp://${typeof host === 'string' ? host : 'localhost'}:${port}`;
    // An HTTP client keeps its sockets for later, and then lets the process end without them.
    const state = () => (this._handle?.hasRef?.() === false ? 'background' : 'awaited');
    const end = beginWait('socket', Number(port) > 0 ? fetchedHost(url).replace(/^tcp:\/\/|\/…?$/g, '') : null, {
      state,
    });
    this.once('close', () => safely(end));
  });
}

export function watchWaits(): void {
  watchTimers();
  watchSockets();
}
