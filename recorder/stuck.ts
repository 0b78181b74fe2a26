// Says where a running build is stuck. It is never ended for that: it may only be slow.
import { isAbsolute, relative } from 'node:path';
import { type BuildEvent, locationOf, type StalledCode, Stalls } from '../trace-store/index.ts';

/** Each further message about one stall comes after twice as long. */
const FIRST_MESSAGE_US = 15e6;
/** Code that ran for less of the stall than this is only a timer's tick, and does not hold the build up. */
const LEAST_RUNNING_SHARE = 0.05;

const AWAITED = { request: 'a request to', socket: 'a connection to', child: 'the child process', timer: 'a timer' };

function whatItDoes({ state, target, own, library }: StalledCode): string {
  const place = own && (own.function ? `${own.function} at ${locationOf(own)}` : locationOf(own));
  if (state === 'running') return `is running ${place ?? library ?? 'native code'}`;
  const awaited = state === 'timer' ? AWAITED.timer : `${AWAITED[state]} ${target ?? 'a local socket'}`;
  return `is waiting for ${awaited}${place || library ? `, started by ${place ?? library}` : ''}`;
}

export class StuckNotices {
  private readonly stalls: Stalls;
  private readonly roles = new Map<number, string>();
  private dueAfterUs = FIRST_MESSAGE_US;

  constructor(cwd: string) {
    this.stalls = new Stalls((path) => (isAbsolute(path) ? relative(cwd, path) : path));
  }

  take(event: BuildEvent): void {
    this.stalls.take(event);
    if (event.type === 'probe') this.roles.set(event.pid, event.role);
  }

  /** Null unless one is due. */
  messageAt(now: number): string | null {
    const lengthUs = this.stalls.lengthUs(now);
    if (lengthUs < FIRST_MESSAGE_US) this.dueAfterUs = FIRST_MESSAGE_US;
    if (lengthUs < this.dueAfterUs) return null;
    this.dueAfterUs = 2 * lengthUs;
    const [culprit] = this.stalls.current(now)?.code ?? [];
    if (!culprit) return null;
    const lead = `Nothing has finished for ${Math.floor(lengthUs / 1e6)} s.`;
    if (culprit.state === 'running' && culprit.us < LEAST_RUNNING_SHARE * lengthUs)
      return `${lead} Hardly any JavaScript runs or waits, so the machine may be overloaded, or native code held up.`;
    const process = `Process ${culprit.process} (${this.roles.get(culprit.process)})`;
    const work = culprit.work ? `, for ${culprit.work.name}` : '';
    return `${lead} ${process} ${whatItDoes(culprit)}${work}.`;
  }
}
