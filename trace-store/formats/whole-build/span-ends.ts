import type { TraceBuilder } from '../../store/builder.ts';
import type { LaneIndex, SpanIndex } from '../../store/indexes.ts';

/** A span ends with its last interval, so one that ends in waiting needs an empty interval there. */
export class SpanEnds {
  /** Nothing runs on it, so it is never shown. */
  private readonly lane: LaneIndex;

  constructor(private readonly builder: TraceBuilder) {
    this.lane = builder.addLane('ends');
  }

  extend(span: SpanIndex, to: number): void {
    this.builder.addInterval(this.lane, span, to, to);
  }
}
