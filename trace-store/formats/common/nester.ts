import { type Activity, startSpanAs, type TextOrId, TOP_LEVEL, type TraceBuilder } from '../../store/builder.ts';

/** A node of a sampled profile's call tree. */
export interface StackFrame {
  parent: StackFrame | null;
  /** How many frames are above it. */
  depth: number;
  category: string;
  name: string;
  location: string;
  waits: boolean;
  /** True for V8's garbage collector, which has no stack. It is shown below the function that it interrupted. */
  interrupts?: boolean;
}

export interface Opening {
  start: number;
  end: number;
  category: TextOrId;
  name: TextOrId;
  activity: Activity;
}

interface OpenEvent {
  span: number;
  end: number;
  /** How many sampled frames were open when it began. Those stay open as long as it does. */
  framesOutside: number;
}

/**
 * Makes one thread's spans and self time from its events and stack samples, given in order of time. The two nest in
 * each other, so an instant that both cover is counted once.
 */
export class Nester {
  /** Self time has been written up to here. */
  now = 0;
  private readonly events: OpenEvent[] = [];
  private readonly frames: { frame: StackFrame; span: number }[] = [];

  /** Without a lane, self time goes on the extra lanes. */
  constructor(
    private readonly builder: TraceBuilder,
    private readonly lane: number | null,
  ) {}

  get innermost(): OpenEvent | undefined {
    // Reading the index -1 would look for a property of that name, and make every call slow.
    return this.events.length > 0 ? this.events[this.events.length - 1] : undefined;
  }

  /** Closes the events that end by `time`, but not `keep`, whose child may begin at its very end. */
  closeUpTo(time: number, keep = TOP_LEVEL): void {
    for (let event = this.innermost; event && event.end <= time; event = this.innermost) {
      if (event.span === keep && event.end === time) return;
      this.closeInnermost(event.end);
    }
  }

  /** Closes all that is open. An event whose end is infinite lasts until `traceEnd`. */
  finish(traceEnd: number): void {
    for (let event = this.innermost; event; event = this.innermost) this.closeInnermost(Math.min(event.end, traceEnd));
  }

  closeInnermost(time: number): void {
    this.runTo(time);
    const event = this.events.pop() as OpenEvent;
    this.closeFrames(event.framesOutside);
    this.builder.endSpan(event.span);
  }

  open({ start, end, category, name, activity }: Opening): number {
    this.runTo(start);
    this.now = start;
    const span = this.builder.reserveSpan();
    startSpanAs(this.builder, activity, span, this.running(), start, category, name);
    this.events.push({ span, end, framesOutside: this.frames.length });
    return span;
  }

  /** From `time` on, `leaf` is running; null for no function at all. */
  sample(time: number, leaf: StackFrame | null): void {
    const { builder, frames } = this;
    this.closeUpTo(time);
    this.runTo(time);
    const fixed = this.innermost?.framesOutside ?? 0;
    const entered: StackFrame[] = [];
    let shared = leaf?.interrupts ? this.onTopOfStack(leaf) : leaf;
    for (; shared && shared.depth >= fixed && frames[shared.depth]?.frame !== shared; shared = shared.parent) {
      entered.push(shared);
    }
    this.closeFrames(Math.max(fixed, shared ? shared.depth + 1 : 0));
    for (const frame of entered.reverse()) {
      const span = builder.reserveSpan();
      builder.startSpan(span, this.running(), time, frame.category, frame.name, frame.waits);
      if (frame.location) builder.addArgument(span, 'location', frame.location);
      frames.push({ frame, span });
    }
  }

  private onTopOfStack(frame: StackFrame): StackFrame {
    const top = this.frames.at(-1)?.frame;
    if (!top || top.waits || top.name === '(program)') return frame;
    return top.interrupts ? top : { ...frame, parent: top, depth: top.depth + 1 };
  }

  private running(): number {
    const event = this.innermost;
    if (this.frames.length > (event?.framesOutside ?? 0)) return this.frames[this.frames.length - 1].span;
    return event?.span ?? TOP_LEVEL;
  }

  private runTo(time: number): void {
    if (time <= this.now) return;
    const span = this.running();
    if (span !== TOP_LEVEL) {
      if (this.lane === null) this.builder.addLooseInterval(span, this.now, time);
      else this.builder.addInterval(this.lane, span, this.now, time);
    }
    this.now = time;
  }

  private closeFrames(left: number): void {
    while (this.frames.length > left) this.builder.endSpan((this.frames.pop() as { span: number }).span);
  }
}
