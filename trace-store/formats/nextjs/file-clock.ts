import { NumberList } from '../common/number-list.ts';

/** 31 years. No machine has been up so long: such a time is counted from 1970. */
const EPOCH_FROM_US = 1e15;
/** A run whose clock has fallen this much further behind the wall clock came after a restart of the machine. */
const RESTART_US = 10e6;

const isOnEpochClock = (timeUs: number): boolean => timeUs > EPOCH_FROM_US;

/** A span that began on the monotonic clock and was ended on the epoch clock has the gap between them in its length. */
export function trueDuration(timestamp: number, duration: number, startTimeMs: number): number {
  const length = isOnEpochClock(duration) ? timestamp + duration - startTimeMs * 1000 || 0 : duration;
  return Math.max(0, Math.round(length));
}

/**
 * Puts all of a file's spans on the clock of its first. Most `timestamp`s are on the monotonic clock, which begins again
 * with the machine. Next.js 12.2 to 13.5 took some from the epoch clock. `startTime`, the wall clock, ties them together.
 */
export class FileClock {
  /** By `traceId`: what is added to its monotonic times, once it has had one. */
  private readonly shifts = new NumberList(Float64Array);
  private readonly hasShift = new NumberList(Uint8Array);
  /** The wall-clock time at which this clock stood at 0, by the span that began last: a sleeping machine moves it. */
  private originUs = Number.NaN;
  private originSeenAt = Number.NEGATIVE_INFINITY;
  private beganOnEpochClock: boolean | undefined;
  private latest = 0;

  timeOf(timestamp: number, startTimeMs: number, trace: number): number {
    this.beganOnEpochClock ??= isOnEpochClock(timestamp);
    if (isOnEpochClock(timestamp)) {
      const origin = this.beganOnEpochClock ? this.originUs || 0 : this.originUs;
      // Without any `startTime`, all that is known is that it was written after the spans before it.
      return Number.isNaN(origin) ? this.latest : Math.max(0, timestamp - origin);
    }
    const wallUs = Math.round(startTimeMs * 1000);
    if (!this.hasShift.get(trace)) {
      this.hasShift.set(trace, 1);
      this.shifts.set(trace, this.shiftOfNewRun(timestamp, wallUs));
    }
    const time = timestamp + this.shifts.get(trace);
    this.latest = Math.max(this.latest, time);
    if (wallUs > this.originSeenAt) {
      this.originSeenAt = wallUs;
      this.originUs = wallUs - time;
    }
    return time;
  }

  private shiftOfNewRun(timestamp: number, wallUs: number): number {
    if (this.beganOnEpochClock) return wallUs - (this.originUs || 0) - timestamp || 0;
    const lag = wallUs - this.originUs - timestamp;
    return timestamp < this.latest && lag > RESTART_US ? lag : 0;
  }
}
