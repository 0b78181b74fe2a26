// The members of each slot of a group tree, and when they ran, so that selecting a group takes no pass over all spans.
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import type { Grouping } from './grouping.ts';

type Grouped = Pick<Grouping, 'size' | 'members' | 'slots' | 'scope'> & { snapshot: Snapshot };

/** Sorting more than this share of all spans is slower than scanning for them. */
const MOST_TO_SORT = 1 / 32;

export class MemberIndex {
  /** By slot, in ticks: the earliest start and the latest end of its members. */
  readonly startTicks: Float64Array;
  readonly endTicks: Float64Array;
  /** A slot's members are the `positions` from its offset to the next. */
  private readonly offsets: Int32Array;
  private readonly positions: Int32Array;

  constructor({ size, members, slots, scope, snapshot: { startTicks, endTicks } }: Grouped) {
    const offsets = new Int32Array(size * 2 + 2);
    for (let slot = 0; slot < size * 2; slot++) offsets[slot + 2] = offsets[slot + 1] + members[slot];
    const positions = new Int32Array(slots.length);
    const starts = new Float64Array(size * 2).fill(Number.POSITIVE_INFINITY);
    const ends = new Float64Array(size * 2);
    for (let at = scope; at < scope + slots.length; at++) {
      const slot = slots[at - scope];
      positions[offsets[slot + 1]++] = at;
      if (startTicks[at] < starts[slot]) starts[slot] = startTicks[at];
      if (endTicks[at] > ends[slot]) ends[slot] = endTicks[at];
    }
    this.offsets = offsets;
    this.positions = positions;
    this.startTicks = starts;
    this.endTicks = ends;
  }

  /** In ascending order. */
  membersOf(slot: number): Int32Array {
    return this.positions.subarray(this.offsets[slot], this.offsets[slot + 1]);
  }

  /** The members of these slots in ascending order, or null if scanning for them is quicker. */
  positionsIn(slots: ArrayLike<number>): Int32Array | null {
    const lists = Array.from(slots, (slot) => this.membersOf(slot)).filter(({ length }) => length > 0);
    if (lists.length === 1) return lists[0];
    const count = lists.reduce((sum, { length }) => sum + length, 0);
    if (count > this.positions.length * MOST_TO_SORT) return null;
    const all = new Int32Array(count);
    let filled = 0;
    for (const list of lists) {
      all.set(list, filled);
      filled += list.length;
    }
    return all.sort();
  }
}
