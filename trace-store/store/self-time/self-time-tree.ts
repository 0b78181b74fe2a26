// The self-time tree has two levels. Its leaves are blocks (blocks.ts), each a few hundred switches on one lane. Above
// them, time is cut into stretches, and a stretch has one row for each span that was active in it.
//
// Invariants: the stretches tile all time; each lists every block that overlaps it; a stretch never changes. So any
// measure in any range is the rows of the stretches inside it plus a sweep of the two that its ends tile, and a block
// that arrives late costs a sweep of only the stretches that it overlaps.

import { firstAbove } from '../../base/arrays.ts';
import { threadFile } from '../../base/thread-file.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import { type SpanRecords, STARTED } from '../records/spans.ts';
import type { Blocks } from './blocks.ts';
import { Stretch } from './stretch.ts';
import { subdivide, type Tile } from './subdivide.ts';
import { type SweepJob, type Swept, serialPeriodsIn, sweepBlocks, sweepToRows } from './sweep.ts';
import { SweepHelper } from './sweep-helper.ts';

export type { Stretch };

/** Rows go to disk only if this many stretches are swept at once. Fewer are a growing trace's end, soon redone. */
const LEAST_FOR_DISK = 16;

/** A planned stretch. Its time range is fixed, and `stretch` is set once either thread has swept it. */
interface Plan {
  tile: Tile;
  stretch: Stretch | null;
  /** Whether newer plans have replaced it. */
  outdated: boolean;
  handedOut: boolean;
}

export class SelfTimeTree {
  ticksPerUs = 1;
  /** Where the second thread's code is; without it, all sweeping is done here. */
  helperFile = threadFile('sweep-thread');
  /** Set while the file loads, to keep the second thread alive between updates instead of starting it for each. */
  keepsHelper = false;
  private plans: Plan[] = [];
  private plannedBlocks = 0;
  /** How many chunks of blocks were full at the last round. */
  private roundChunks = 0;
  /** The plans made in the last round. */
  private unsent: Plan[] = [];
  /** Plans that the second thread swept before some of their spans had started, and that may need another sweep. */
  private provisional: Plan[] = [];
  private helper: SweepHelper<Plan> | null = null;

  constructor(
    private readonly kernel: Kernel,
    private readonly blocks: Blocks,
    private readonly spans: SpanRecords,
  ) {
    this.addPlans(0, Number.POSITIVE_INFINITY, []);
  }

  /**
   * Sends the second thread the stretches that were planned in the last round and have got no blocks since. A round
   * lasts until a chunk fills, so their blocks are all in closed chunks, which that thread can read. It plans even
   * without a second thread, so that stretches end in the same places and corrected times are rounded alike.
   */
  sweepAhead(): void {
    if (this.blocks.bytes.chunks.length === this.roundChunks) return;
    this.roundChunks = this.blocks.bytes.chunks.length;
    const earlier = this.unsent;
    this.unsent = [];
    this.plan();
    this.handOut(earlier.concat(this.takeStale()));
  }

  get hasHelper(): boolean {
    return this.helper !== null;
  }

  /** Sends the second thread all remaining stretches. Call it as early as possible before `update`. */
  sweepRest(): void {
    this.plan();
    this.blocks.bytes.closeChunk();
    this.handOut(this.unsent.splice(0).concat(this.takeStale()));
  }

  private handOut(plans: Plan[]): void {
    const wanted = plans.filter((plan) => !plan.stretch && !plan.outdated);
    if (wanted.length === 0 || !this.helperFile) return;
    this.helper ??= new SweepHelper(this.helperFile, this.kernel, this.blocks.bytes);
    for (const plan of wanted) plan.handedOut = true;
    this.helper.handOut(wanted.map((plan) => ({ tag: plan, job: this.jobFor(plan.tile) })));
  }

  /**
   * Sweeps all that is left. It never waits for the second thread: that works from the front, and this from the back.
   */
  update(): readonly Stretch[] {
    this.plan();
    const toDisk = this.plans.filter(({ stretch }) => !stretch).length >= LEAST_FOR_DISK;
    for (const plan of [...this.plans].reverse()) {
      if (plan.handedOut) this.collect();
      if (!plan.stretch || this.isStale(plan.stretch)) plan.stretch = this.summarise(plan.tile, toDisk);
    }
    if (!this.keepsHelper) {
      this.helper?.close();
      this.helper = null;
    }
    this.unsent = [];
    this.provisional = [];
    return this.plans.map(({ stretch }) => stretch as Stretch);
  }

  /** Stretches that cover exactly [from, to). The two that its ends cut are swept again for just the part inside. */
  within(stretches: readonly Stretch[], from: number, to: number): Stretch[] {
    return stretches
      .filter((stretch) => stretch.from < to && stretch.to > from && from < to)
      .map((stretch) => {
        if (stretch.from >= from && stretch.to <= to) return stretch;
        const part = { from: Math.max(from, stretch.from), to: Math.min(to, stretch.to) };
        const overlaps = (block: number) => this.blocks.from[block] < part.to && this.blocks.to[block] >= part.from;
        return this.summarise({ ...part, blocks: stretch.blocks.filter(overlaps) });
      });
  }

  /** The start and the end of each serial period, as far as it lies in the stretch. Good until the next sweep. */
  serialPeriods(stretch: Stretch): Float64Array {
    sweepBlocks(this.kernel, this.blocks.bytes, this.jobFor(stretch));
    return serialPeriodsIn(this.kernel);
  }

  /** Divides time anew wherever blocks have arrived or gone. Neighbours are joined first, so that stretches do not only get shorter. */
  private plan(): void {
    this.collect();
    const { blocks } = this;
    const replaced = blocks.takeReplaced();
    let earliest = Number.POSITIVE_INFINITY;
    for (let block = this.plannedBlocks; block < blocks.count; block++)
      earliest = Math.min(earliest, blocks.from[block]);
    for (const block of replaced) earliest = Math.min(earliest, blocks.from[block]);
    // Only the plans from the earliest changed one on are redone, which are nearly always the last few.
    const plans = this.plans.splice(this.plans.findLastIndex(({ tile }) => tile.from <= earliest));
    // An extra infinite start ends the loop below.
    const starts = new Float64Array(plans.length + 1).fill(Number.POSITIVE_INFINITY);
    for (let at = 0; at < plans.length; at++) starts[at] = plans[at].tile.from;
    const arrivals = new Map<number, number[]>();
    const arrive = (block: number, isNew: boolean) => {
      for (let at = firstAbove(starts, blocks.from[block]) - 1; starts[at] <= blocks.to[block]; at++) {
        if (!arrivals.has(at)) arrivals.set(at, []);
        if (isNew) arrivals.get(at)?.push(block);
      }
    };
    for (let block = this.plannedBlocks; block < blocks.count; block++) arrive(block, true);
    for (const block of replaced) arrive(block, false);
    this.plannedBlocks = blocks.count;
    let joined: { from: number; blocks: number[] } | null = null;
    plans.forEach((plan, at) => {
      const arrived = arrivals.get(at);
      const { from, to } = plan.tile;
      if (!arrived) {
        this.plans.push(plan);
        return;
      }
      plan.outdated = true;
      joined ??= { from, blocks: [] };
      for (const block of [...plan.tile.blocks, ...arrived]) {
        if (blocks.replacedBefore[block] > 0) continue;
        if (from === joined.from || blocks.from[block] >= from) joined.blocks.push(block);
      }
      if (arrivals.has(at + 1)) return;
      this.addPlans(joined.from, to, joined.blocks);
      joined = null;
    });
  }

  private addPlans(from: number, to: number, blocks: number[]): void {
    for (const tile of subdivide(this.blocks, from, to, blocks)) {
      const plan = { tile, stretch: null, outdated: false, handedOut: false };
      this.plans.push(plan);
      this.unsent.push(plan);
    }
  }

  private takeStale(): Plan[] {
    const stale = this.provisional.filter(({ stretch }) => this.isStale(stretch as Stretch));
    for (const plan of stale) plan.stretch = null;
    this.provisional = this.provisional.filter(({ stretch, outdated }) => stretch && !outdated);
    return stale;
  }

  private isStale({ unstarted }: Stretch): boolean {
    return unstarted.length > 0 && unstarted.some((span) => this.spans.has(span, STARTED));
  }

  private collect(): void {
    this.helper?.collect((plan, swept) => {
      if (plan.stretch) return;
      plan.stretch = this.stretchOf(plan.tile, swept);
      if (plan.stretch.unstarted.length > 0) this.provisional.push(plan);
    });
  }

  private jobFor({ from, to, blocks }: Tile): SweepJob {
    return { from, to, facts: this.blocks.facts(blocks), ticksPerUs: this.ticksPerUs };
  }

  private summarise(tile: Tile, toDisk = false): Stretch {
    return this.stretchOf(tile, sweepToRows(this.kernel, this.blocks.bytes, this.jobFor(tile), toDisk));
  }

  private stretchOf(tile: Tile, { rows, blockSummaries }: Swept): Stretch {
    this.blocks.noteSummaries(tile.blocks, blockSummaries);
    return new Stretch(tile, rows, this.blocks.bytes.cold);
  }
}
