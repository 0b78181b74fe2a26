// The Turbopack rows and fields that are too rare to be worth a place in the kernel.
import type { KernelHooks } from '../../kernel/kernel.ts';
import type { Store } from '../../store/store.ts';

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

export function turbopackHooks(store: Store): Omit<KernelHooks, 'takeBlock'> {
  const { kernel, strings, lanes, ownSamples } = store;
  const known = ['event', 'name', 'duration', 'blocking', 'true'];
  const [event, nameKey, durationKey, blockingKey, yes] = known.map((text) => strings.intern(text));
  return {
    laneForThread: (thread) => lanes.address(lanes.add(`Thread ${thread}`)),
    internFloat: (value) => strings.intern(floatText(value)),
    takeSample: (time, memory, pressure, footprint, workers) =>
      ownSamples.add(time, { memory, pressure, footprint, workers }),

    takeEvent(parent, time, valuesAddress, count) {
      const values = kernel.words.slice(valuesAddress >>> 2, (valuesAddress >>> 2) + count * 2);
      let name = event;
      let duration = 0;
      let waits = false;
      for (let at = 0; at < values.length; at += 2) {
        if (values[at] === blockingKey && values[at + 1] === yes) waits = true;
        if (values[at] === nameKey) name = values[at + 1];
        if (values[at] === durationKey) duration = Math.floor(Number(strings.text(values[at + 1])));
      }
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
      if (start < time) store.addLooseInterval(span, start, time);
    },
  };
}
