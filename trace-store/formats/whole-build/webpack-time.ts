// Gives webpack's spans their self time, around the other work of the process that was compiling. It goes on no thread,
// so the timeline draws each span from its real start to its real end.
import type { TimeRange } from '../../protocol/measures.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import type { RecordedNextSpans } from './next-spans.ts';
import type { RecordedProcess } from './processes.ts';

/** In order, with those that touch or overlap joined. */
function joined(ranges: TimeRange[]): TimeRange[] {
  const apart: TimeRange[] = [];
  for (const { from, to } of ranges.sort((a, b) => a.from - b.from)) {
    const last = apart[apart.length - 1];
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else apart.push({ from, to });
  }
  return apart;
}

export class WebpackTime {
  /** Next.js starts a worker for each of its compilers, one after another. */
  readonly compilers = new Set<RecordedProcess>();
  private given: TimeRange[] = [];

  constructor(private readonly builder: TraceBuilder) {}

  shareOut(spans: RecordedNextSpans): void {
    const taken = () => {
      const busy = [...this.compilers].flatMap((process) => process.threads.get(0)?.taken ?? []);
      return joined([...this.given, ...busy]);
    };
    spans.shareOut(taken, ({ span, from, to }) => {
      this.builder.addLooseInterval(span, from, to);
      this.given.push({ from, to });
    });
    this.given = joined(this.given);
  }
}
