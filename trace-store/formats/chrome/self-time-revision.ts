import type { TraceBuilder } from '../../store/builder.ts';

export interface SelfInterval {
  span: number;
  from: number;
  to: number;
}

/** Is given a track's self time afresh, in order of time, and tells the store only how it differs from what it has. */
export class SelfTimeRevision {
  private next = 0;
  /** The store rewrites a block for each withdrawal, so those of one span are joined, and additions wait for them. */
  private readonly withdrawals = new Map<number, SelfInterval>();
  private readonly additions: SelfInterval[] = [];

  /** `old` is in order of time, and is used up. Without a lane, self time goes on the extra lanes. */
  constructor(
    private readonly builder: TraceBuilder,
    private readonly lane: number | null,
    private readonly old: SelfInterval[],
  ) {}

  run(span: number, from: number, to: number): void {
    let missingFrom = from;
    while (this.next < this.old.length && this.old[this.next].from < to) {
      const old = this.old[this.next];
      const end = Math.min(old.to, old.from < from ? from : to);
      if (old.span === span && old.from >= from) {
        this.withdraw(span);
        if (old.from > missingFrom) this.additions.push({ span, from: missingFrom, to: old.from });
        missingFrom = end;
      } else this.planWithdrawal({ ...old, to: end });
      old.from = end;
      if (end === old.to) this.next++;
    }
    if (to > missingFrom) this.additions.push({ span, from: missingFrom, to });
    if (this.next === this.old.length) this.finish();
  }

  finish(): void {
    while (this.next < this.old.length) this.planWithdrawal(this.old[this.next++]);
    for (const span of this.withdrawals.keys()) this.withdraw(span);
    for (const { span, from, to } of this.additions.splice(0)) {
      if (this.lane === null) this.builder.addLooseInterval(span, from, to);
      else this.builder.addInterval(this.lane, span, from, to);
    }
  }

  private planWithdrawal({ span, from, to }: SelfInterval): void {
    this.withdrawals.set(span, { span, from: this.withdrawals.get(span)?.from ?? from, to });
  }

  private withdraw(span: number): void {
    const planned = this.withdrawals.get(span);
    if (!planned) return;
    this.builder.withdrawInterval(span, planned.from, planned.to);
    this.withdrawals.delete(span);
  }
}
