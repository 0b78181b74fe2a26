import type { TraceBuilder } from '../../store/builder.ts';
import { LIMITS } from '../common/limits.ts';
import { counted, Tally } from '../common/tally.ts';

interface CounterEvent {
  name: string;
  id: string;
  pid: string;
  /** In ticks. */
  time: number;
  offset: number;
}

/** Makes a series of each numeric argument of the `C` events. */
export class Counters {
  readonly dropped = new Tally(
    'too-many-counters',
    (count, where) =>
      `Only the first ${counted(LIMITS.counters, 'counter')} are kept: left out ${counted(count, 'value')} of others, ${where}.`,
  );
  /** The process that each series is of. Another process with the same counter gets a series of its own. */
  private readonly owners = new Map<string, string>();

  constructor(private readonly builder: TraceBuilder) {}

  add({ name, id, pid, time, offset }: CounterEvent, key: string, text: string): void {
    const value = Number(text || Number.NaN);
    if (!Number.isFinite(value)) return;
    const plain = [name, id, key === 'value' || key === name ? '' : key].filter(Boolean).join(' ');
    const series = (this.owners.get(plain) ?? pid) === pid ? plain : `${plain} · process ${pid}`;
    if (this.owners.has(series) || this.owners.size < LIMITS.counters) {
      this.owners.set(series, pid);
      this.builder.addCounter(series, time, value);
    } else this.dropped.add(offset);
  }
}
