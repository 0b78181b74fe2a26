import { formatCount } from '../../base/units.ts';
import type { TraceBuilder } from '../../store/builder.ts';

/** `1 event`, `2,000 events`. */
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Counts the faults of one kind, for one warning about them all. */
export class FaultCount {
  count = 0;
  /** The offset in the file of the first fault. */
  offset = Infinity;

  /** `describe` is given the count and the words for the first fault's place. */
  constructor(
    private readonly kind: string,
    private readonly describe: (count: number, where: string) => string,
  ) {}

  add(offset: number): void {
    this.count++;
    this.offset = Math.min(this.offset, offset);
  }

  report(builder: TraceBuilder): void {
    const { kind, count, offset } = this;
    if (count === 0) return;
    const where = `${count === 1 ? '' : 'first '}at byte ${formatCount(offset)}`;
    builder.warn({ kind, message: this.describe(count, where), offset, count });
  }
}

export const NO_SPANS = 'no-spans';

/** `why` completes the sentence "The file gives no spans: …". */
export function warnOfNoSpans(builder: TraceBuilder, why: string): void {
  builder.warn({ kind: NO_SPANS, message: `The file gives no spans: ${why}`, offset: null, count: 1 });
}
