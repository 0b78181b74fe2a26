import type { TraceBuilder } from '../../store/builder.ts';

/** 63 years, in nanoseconds: epoch times beside a time of 0 still fit, and any range fits 2^53 microseconds. */
const MAX_NS = 2e18;

export const isTime = (nanoseconds: number): boolean => Math.abs(nanoseconds) <= MAX_NS;

const origins = new WeakMap<TraceBuilder, number>();

/** The time in the file that is 0 in the store; NaN if the store has the file's own times, or none yet. */
export const clockOriginUs = (builder: TraceBuilder): number => origins.get(builder) ?? Number.NaN;

/** Maps a trace's nanoseconds to the store's ticks, which start at 0: nanoseconds too, unless it spans months. */
export class TickClock {
  readonly nsPerTick: number;

  constructor(
    builder: TraceBuilder,
    format: string,
    readonly first: number,
    last: number,
  ) {
    const ticksPerUs = last - first < Number.MAX_SAFE_INTEGER ? 1000 : 1;
    this.nsPerTick = 1000 / ticksPerUs;
    origins.set(builder, first / 1000);
    builder.describe({ format, ticksPerUs, hasTime: true, hasHeap: false, namesScriptsByUrl: true });
  }

  ticks(nanoseconds: number): number {
    return Math.round((nanoseconds - this.first) / this.nsPerTick);
  }
}
