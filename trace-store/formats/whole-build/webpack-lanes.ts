// Where the self time of webpack's spans goes: on a lane of the process that was compiling, around its other work.
import type { TimeRange } from '../../protocol/measures.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import type { LaneIndex } from '../../store/indexes.ts';
import type { RecordedNextSpans } from './next-spans.ts';
import type { RecordedProcess } from './processes.ts';

const LANE_NAME = 'webpack';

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
  private given: TimeRange[] = [];

  constructor(private readonly builder: TraceBuilder) {}

  addCompiler(process: RecordedProcess, from: number): void {
    if (this.compilers.at(-1)?.process !== process) this.compilers.push({ process, from });
  }

  /** `usual` is the process to assume where the probe has named none. */
  shareOut(spans: RecordedNextSpans, usual: RecordedProcess | undefined): void {
    const taken = () => {
      const busy = this.compilers.flatMap(({ process }) => process.threads.get(0)?.taken ?? []);
      return joined([...this.given, ...busy]);
    };
    spans.shareOut(taken, ({ span, from, to }) => {
      const compiler = this.compilers.findLast((compiler) => compiler.from <= from) ?? this.compilers[0];
      this.builder.addInterval(this.laneOf(compiler?.process ?? usual), span, from, to);
      this.given.push({ from, to });
    });
    this.given = joined(this.given);
  }

  private laneOf(process: RecordedProcess | undefined): LaneIndex {
    let lane = this.lanes.get(process);
    if (lane === undefined) {
      lane = this.builder.addSharedLane(LANE_NAME);
      this.lanes.set(process, lane);
      process?.addLane(lane, LANE_NAME);
    }
    return lane;
  }
}
