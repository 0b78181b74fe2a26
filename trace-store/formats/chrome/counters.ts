import type { TraceBuilder } from '../../store/builder.ts';
import type { TickClock } from '../common/clock.ts';
import { counted, FaultCount } from '../common/fault-count.ts';
import { LIMITS } from '../common/limits.ts';
import { NumberList } from '../common/number-list.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';
import { forEachArgument, numberOf } from '../json/values.ts';

/** Makes a series of each numeric argument of the `C` events. */
export class Counters {
  readonly dropped = new FaultCount(
    'too-many-counters',
    (count, where) =>
      `Only the first ${counted(LIMITS.counters, 'counter')} are kept: left out ${counted(count, 'value')} of others, ${where}.`,
  );
  first = Infinity;
  last = -Infinity;
  /** Each series and its process. Another process with the same counter gets a separate series. */
  private readonly series = new Map<string, { index: number; pid: string }>();
  /** Three numbers a value: its series, its time in nanoseconds, and itself. */
  private waiting = new NumberList(Float64Array);

  get heldBytes(): number {
    return 8 * this.waiting.length;
  }

  add(record: JsonRecord, time: number): void {
    const name = record.text(FIELD.name);
    const pid = record.text(FIELD.pid);
    forEachArgument(record.bytes, record.start(FIELD.args), (key, bytes, start, end) => {
      const value = numberOf(bytes, start, end);
      if (!Number.isFinite(value)) return;
      const plain = [name, record.text(FIELD.id), key === 'value' || key === name ? '' : key].filter(Boolean).join(' ');
      const title = (this.series.get(plain)?.pid ?? pid) === pid ? plain : `${plain} · process ${pid}`;
      const { size } = this.series;
      if (!this.series.has(title) && size < LIMITS.counters) this.series.set(title, { index: size, pid });
      const series = this.series.get(title);
      if (!series) return this.dropped.add(record.offset);
      for (const number of [series.index, time, value]) this.waiting.push(number);
      this.first = Math.min(this.first, time);
      this.last = Math.max(this.last, time);
    });
  }

  *write(builder: TraceBuilder, clock: TickClock): Steps {
    const { waiting } = this;
    this.waiting = new NumberList(Float64Array);
    const titles = [...this.series.keys()];
    for (let at = 0; at < waiting.length; at += 3) {
      builder.addCounter(titles[waiting.get(at)], clock.ticks(waiting.get(at + 1)), waiting.get(at + 2));
      if (stepIsDue()) yield;
    }
    waiting.release();
  }
}
