// Hands a thread without stack samples to the kernel, in batches: a call for each span and interval would cost more than
// they do. `nesting.ts` defines what is right, and a test holds the two against each other.
import { EVENT_WORDS, TRACK_WORD } from '../../kernel/assembly/trace-events-layout.ts';
import type { KernelDoor, TraceBuilder } from '../../store/builder.ts';
import type { LaneIndex, StringId } from '../../store/indexes.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { hasEnd } from './events.ts';
import { type NestingContext, UNNAMED } from './nesting.ts';
import { OpeningOrder } from './opening-order.ts';

const BATCH_EVENTS = 1024;

function nestBatch(door: KernelDoor, context: NestingContext, batch: Uint32Array, unnamed: StringId): void {
  const { events, clock, unended } = context;
  const { kernel } = door;
  door.beginWrite(batch.length);
  const rows = kernel.call.scratchAddress(4 * EVENT_WORDS * batch.length) >>> 0;
  const firstSpan = kernel.call.spanCount();
  const { words, doubles } = kernel;
  for (let at = 0, row = rows >>> 2; at < batch.length; at++, row += EVENT_WORDS) {
    const event = batch[at];
    events.copyRow(event, doubles, row >>> 1);
    words[row + TRACK_WORD] = event;
    events.setSpan(event, firstSpan + at);
    if (!hasEnd(events.kind(event))) unended.add(events.end(event));
  }
  kernel.call.nestEvents(rows, batch.length, clock.first, clock.nsPerTick, unnamed);
}

/** `order` has the thread's events, paired and in order of start. */
export function* nestQuickly(
  builder: TraceBuilder,
  context: NestingContext,
  order: Uint32Array,
  lane: LaneIndex,
): Steps {
  const door = builder.kernelDoor();
  const unnamed = builder.textId(UNNAMED);
  const { call } = door.kernel;
  const opening = new OpeningOrder(context.events, order);
  call.beginNesting(door.laneAddress(lane));
  for (let done = 0; !opening.isWhole; ) {
    yield* opening.extend();
    while (done < opening.length) {
      const batch = order.subarray(done, Math.min(done + BATCH_EVENTS, opening.length));
      nestBatch(door, context, batch, unnamed);
      done += batch.length;
      if (stepIsDue(batch.length)) yield;
    }
  }
  door.beginWrite();
  call.finishNesting(context.traceEnd);
}
