// Hands tracks without stack samples to the kernel, in batches: a call for each span and interval would cost more than
// they do. `nesting.ts` defines what is right, and a test holds the two against each other.
import { EVENT_WORDS, LOOSE_DOUBLES } from '../../kernel/assembly/trace-events-layout.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { hasEnd } from './events.ts';
import { type NestingContext, type Track, UNNAMED } from './nesting.ts';
import { OpeningOrder } from './opening-order.ts';

const BATCH_EVENTS = 1024;

/** Adds the intervals that the kernel had no lane for. */
function addLoose(builder: TraceBuilder, count: number): void {
  const { kernel } = builder.kernelAccess();
  const first = kernel.call.looseIntervals() >>> 3;
  for (let at = first; at < first + LOOSE_DOUBLES * count; at += LOOSE_DOUBLES) {
    const { doubles } = kernel;
    builder.addLooseInterval(doubles[at] | 0, doubles[at + 1], doubles[at + 2]);
  }
}

function nestBatch(builder: TraceBuilder, { events, unended }: NestingContext, batch: Uint32Array): void {
  const { kernel, beginWrite } = builder.kernelAccess();
  beginWrite(batch.length);
  const rowBytes = 4 * EVENT_WORDS * batch.length;
  const rows = kernel.call.scratchAddress(rowBytes + batch.byteLength) >>> 0;
  const firstSpan = kernel.call.spanCount();
  const { words, doubles } = kernel;
  for (let at = 0, row = rows >>> 3; at < batch.length; at++, row += EVENT_WORDS >> 1) {
    const event = batch[at];
    events.copyRow(event, doubles, row);
    events.setSpan(event, firstSpan + at);
    if (!hasEnd(events.kind(event))) unended.add(events.end(event));
  }
  words.set(batch, (rows + rowBytes) >>> 2);
  addLoose(builder, kernel.call.nestEvents(rows, rows + rowBytes, batch.length));
}

/** As `nestTrack`, but the `order` may have several tracks that have no lane, one after another. */
export function* nestQuickly(builder: TraceBuilder, context: NestingContext, track: Track): Steps {
  const { order, lane, isAsync, activity } = track;
  const { events, clock, traceEnd } = context;
  const { kernel, laneAddress, beginWrite } = builder.kernelAccess();
  kernel.call.beginNesting(
    lane === null ? 0 : laneAddress(lane),
    isAsync,
    activity === 'runs',
    builder.textId(UNNAMED),
  );
  kernel.call.setNestingClock(clock.first, clock.nsPerTick, traceEnd);
  const opening = new OpeningOrder(events, order);
  for (let done = 0; !opening.isWhole; ) {
    yield* opening.extend();
    while (done < opening.length) {
      const batch = order.subarray(done, Math.min(done + BATCH_EVENTS, opening.length));
      nestBatch(builder, context, batch);
      done += batch.length;
      if (stepIsDue(batch.length)) yield;
    }
  }
  beginWrite();
  addLoose(builder, kernel.call.finishNesting());
}
