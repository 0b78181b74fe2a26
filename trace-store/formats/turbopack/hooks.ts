// Handles the rare Turbopack rows and fields, for which the kernel calls back into JavaScript.

import type { KernelHooks } from '../../kernel/kernel.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import type { LaneIndex } from '../../store/indexes.ts';

/** As Rust prints a double, which is what Next.js shows: never with an exponent. */
export function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : value > 0 ? 'inf' : '-inf';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const [mantissa, exponent] = String(Math.abs(value)).split('e');
  if (exponent === undefined) return sign + mantissa;
  const digits = mantissa.replace('.', '');
  const power = Number(exponent);
  return sign + (power < 0 ? `0.${'0'.repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, '0'));
}

/** The events in which a Node process works for Turbopack, or is waited for. Next.js 16.3 marks none as blocking. */
const NODE_EVENTS = ['Node.js process startup', 'Node.js initialization', 'Node.js evaluation', 'Node.js operation'];

/** What a recording needs to know of, and say about, the Turbopack trace inside it. */
export interface RunOptions {
  /** Told of each thread's lane when it is added. */
  onThread?(lane: LaneIndex): void;
  /** While true, `NODE_EVENTS` only wait, because other spans hold that process's time. */
  evaluationsWait?(): boolean;
}

export function turbopackHooks(builder: TraceBuilder, options: RunOptions): Omit<KernelHooks, 'takeBlock'> {
  const { kernel, laneAddress, textOf } = builder.kernelAccess();
  const known = ['event', 'name', 'duration', 'blocking', 'true'];
  const [event, nameKey, durationKey, blockingKey, yes] = known.map((text) => builder.textId(text));
  const inNode = NODE_EVENTS.map((text) => builder.textId(text));
  return {
    laneForThread(thread) {
      const lane = builder.addLane(`Thread ${thread}`);
      options.onThread?.(lane);
      return laneAddress(lane);
    },
    internFloat: (value) => builder.textId(floatText(value)),
    takeSample: (time, memory, pressure, footprint, workers) =>
      builder.addSample({ time, memory, pressure, footprint, workers }),

    takeEvent(parent, time, valuesAddress, count) {
      const values = kernel.words.slice(valuesAddress >>> 2, (valuesAddress >>> 2) + count * 2);
      let name = event;
      let duration = 0;
      let waits = false;
      for (let at = 0; at < values.length; at += 2) {
        if (values[at] === blockingKey && values[at + 1] === yes) waits = true;
        if (values[at] === nameKey) name = values[at + 1];
        if (values[at] === durationKey) duration = Math.floor(Number(textOf(values[at + 1])));
      }
      if (inNode.includes(name) && options.evaluationsWait?.()) waits = true;
      let label = kernel.call.extendLabel(0, event, name);
      for (let at = 0; at < values.length; at += 2) {
        if (values[at] !== nameKey && values[at] !== durationKey) {
          label = kernel.call.extendLabel(label, values[at], values[at + 1]);
        }
      }
      const start = duration > 0 ? Math.max(0, time - duration) : time;
      const span = kernel.call.reserveSpan();
      kernel.call.startSpan(span, parent, start, label, waits);
      kernel.call.endSpan(span);
      if (start < time) builder.addLooseInterval(span, start, time);
    },
  };
}
