// Lays out the thread on which webpack compiles: which of its spans had each moment, and below that the sampled calls.
import type { TimeRange } from '../../protocol/measures.ts';
import type { LaneIndex } from '../../store/indexes.ts';
import { CallSpans } from './call-spans.ts';
import type { RecordedNextSpans } from './next-spans.ts';
import type { RecordedProcess } from './processes.ts';
import { type Claim, shareThread } from './shared-thread.ts';
import type { SpanWriting } from './threads.ts';

const LANE_NAME = 'webpack';
/** A sample stands for 10 ms, and says little about a much shorter turn. Such a turn stays its span's self time. */
const SHORTEST_TURN_WITH_CALLS_US = 1000;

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

export class WebpackLanes {
  /** Next.js starts a worker for each of its compilers, one after another. */
  private readonly compilers: { process: RecordedProcess; from: number }[] = [];
  private readonly lanes = new Map<RecordedProcess | undefined, LaneIndex>();
  private readonly calls: CallSpans;
  private given: TimeRange[] = [];

  constructor(private readonly writing: SpanWriting) {
    this.calls = new CallSpans(writing);
  }

  addCompiler(process: RecordedProcess, from: number): void {
    if (this.compilers.at(-1)?.process !== process) this.compilers.push({ process, from });
  }

  /** `usual` is the process to assume where the probe has named none. */
  shareOut(spans: RecordedNextSpans, usual: RecordedProcess | undefined): void {
    this.share(spans.takeWebpackClaims(), (at) => {
      const compiler = this.compilers.findLast(({ from }) => from <= at) ?? this.compilers[0];
      return compiler?.process ?? usual;
    });
  }

  /** Samples that fall in none of webpack's spans go below their process. One that dies has written few spans, or none. */
  addRemainingSamples(): void {
    for (const process of new Set(this.compilers.map((compiler) => compiler.process))) {
      const sampled = joined([...(process.threads.get(0)?.webpackSamples.all ?? [])]);
      const claims = sampled.map((range) => ({ span: process.span, ...range }));
      this.share(claims, () => process);
    }
  }

  private share(claims: Claim[], processAt: (time: number) => RecordedProcess | undefined): void {
    if (claims.length === 0) return;
    const busy = this.compilers.flatMap(({ process }) => process.threads.get(0)?.taken ?? []);
    shareThread(claims, joined([...this.given, ...busy]), (turn) => {
      this.addTurn(processAt(turn.from), turn);
      this.given.push(turn);
    });
    this.given = joined(this.given);
  }

  /** While the thread is idle, the span waits for native code such as SWC. That stays its self time. */
  private addTurn(process: RecordedProcess | undefined, { span, from, to }: Claim): void {
    const { builder } = this.writing;
    const lane = this.laneOf(process);
    const samples = to - from >= SHORTEST_TURN_WITH_CALLS_US ? process?.threads.get(0)?.webpackSamples : undefined;
    let laidTo = from;
    for (const sample of samples?.within({ from, to }) ?? []) {
      if (laidTo < sample.from) builder.addInterval(lane, span, laidTo, sample.from);
      builder.addInterval(lane, this.calls.cover(span, sample.path, sample), sample.from, sample.to);
      laidTo = sample.to;
    }
    if (laidTo < to) builder.addInterval(lane, span, laidTo, to);
  }

  private laneOf(process: RecordedProcess | undefined): LaneIndex {
    let lane = this.lanes.get(process);
    if (lane === undefined) {
      lane = this.writing.builder.addLane(LANE_NAME);
      this.lanes.set(process, lane);
      process?.addLane(lane, LANE_NAME);
    }
    return lane;
  }
}
