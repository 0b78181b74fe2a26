// The memory of the columns: the arrays with a double for each position, which are most of what queries add to a trace.
// Only so many are in memory at once. The others are on disk or are worked out again, and their memory serves the next
// one, since fresh pages cost more than all the sums written to them.
import { resized, returnable, roomy, touched } from '../../base/arrays.ts';
import { memoryLimit } from '../../base/memory-limit.ts';
import { release } from '../../base/release.ts';
import type { SpanTree } from '../snapshot/span-tree.ts';
import { bytesOf, type ColdStorage } from './cold-storage.ts';

const VALUE_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** Enough for the inspector's sums, both for the whole trace and in a range, with the starts and the ends. */
const COLUMNS_FOR_A_WINDOW = 18;
/** Large traces keep fewer columns, to stay below this, but always enough for one query. */
const MOST_BYTES = 480e6;
/** The most columns that one query loads before any can be evicted. */
const COLUMNS_FOR_A_QUERY = 8;
/** The free memory, in columns, that a query needs for its next step: two more columns, and its own arrays. */
const COLUMNS_FOR_A_STEP = 5;
/** A tree in a new range needs its measure and its counts. */
const COLUMNS_FOR_A_RANGE = 2;
/** Columns are never evicted while they take less than this in all. */
const SMALL_BYTES = 4e6;

/** Reads some of a column's values, which are good until any are read again. */
export type Pieces = (from: number, to: number) => Float64Array;

/** How to get a column's values back. */
export interface Refill {
  memory: ColumnMemory;
  length: number;
  compute(): Float64Array;
  /** Whether to write the values to disk when they are evicted, instead of computing them again later. */
  isWorthStoring: boolean;
  /** Whether a task that outlasts its request may hold the array. */
  isPinned(): boolean;
}

export const refuseSpent = (): never => {
  throw new Error(
    'This snapshot is spent: the next one has taken over its arrays. Set `kept` on one that has to last.',
  );
};

/** Frees a column's array, unless it lies inside a workspace, with which it is freed. */
export function releaseColumn(array: Float64Array): void {
  if (array.byteOffset === 0) release(array);
}

/** A column's values. Between two queries they may leave memory, so a query keeps this, never the array. */
export class ColumnValues {
  /** Where they are on disk. */
  place: number | null = null;
  /** When they were last asked for, by the count of `ColumnMemory.note`; 0 if never. */
  usedAt = 0;
  private array: Float64Array | null = null;

  /** Without `refill` they stay in memory. */
  constructor(
    array: Float64Array | null,
    private refill: Refill | null = null,
  ) {
    if (array) this.hold(array);
  }

  get values(): Float64Array {
    return this.array ?? this.bringBack();
  }

  get isInMemory(): boolean {
    return this.array !== null;
  }

  /** A reader for one pass in order. Values that are on disk are read in pieces, without loading them all. */
  pieces(): Pieces {
    const { place, refill } = this;
    if (this.array || place === null || !refill) {
      const values = this.load();
      return (from, to) => values.subarray(from, to);
    }
    return (from, to) => {
      const { buffer } = refill.memory.cold.view(place, from * VALUE_BYTES, (to - from) * VALUE_BYTES, 'column');
      return new Float64Array(buffer, 0, to - from);
    };
  }

  /** Loads the values, and marks them as the most recently used. */
  load(): Float64Array {
    return this.hold(this.values);
  }

  /** Writes them to disk, unless they are there. */
  store(): void {
    if (this.array && this.refill) this.place ??= this.refill.memory.cold.put(bytesOf(this.array));
  }

  /** Removes the values from memory, and returns their array for reuse. Null if they have to stay. */
  evict(): Float64Array | null {
    if (!this.refill || this.refill.isPinned()) return null;
    if (this.refill.isWorthStoring && this.refill.memory.storesEvicted) this.store();
    return this.giveUp();
  }

  /** Gives up the values for good, so that reading them throws. Returns their array if they were in memory. */
  spend(): Float64Array | null {
    const array = this.giveUp();
    this.refill = null;
    return array;
  }

  private giveUp(): Float64Array | null {
    const { array } = this;
    this.array = null;
    this.refill?.memory.forget(this);
    return array;
  }

  private bringBack(): Float64Array {
    const { memory, length, compute } = this.refill ?? refuseSpent();
    if (this.place === null) return this.hold(compute());
    const array = memory.take(length);
    memory.cold.read(this.place, bytesOf(array));
    return this.hold(array);
  }

  private hold(array: Float64Array): Float64Array {
    this.array = array;
    this.refill?.memory.note(this, array.byteLength);
    return array;
  }
}

export class ColumnMemory {
  /** How many columns stay in memory between two queries, if the limit allows. A command needs just one. */
  most = COLUMNS_FOR_A_WINDOW;
  smallBytes = SMALL_BYTES;
  /** False where no later query will want a column back. */
  storesEvicted = true;
  private readonly held = new Set<ColumnValues>();
  private uses = 0;
  /** The size of the longest column so far. A transformed tree's are shorter, but may reuse a long one's array. */
  private columnBytes = 0;
  private retired: ColumnValues[] = [];
  private readonly spare: Float64Array[] = [];

  constructor(readonly cold: ColdStorage) {}

  /** An array for a column. It may hold old values. */
  take(length: number): Float64Array {
    const spare = this.spare.pop();
    if (spare) return resized(spare, length);
    // Near the limit, columns come and go with every query.
    return (this.hasPlenty ? roomy : returnable)(Float64Array, length);
  }

  /** A new column, which `write` fills in the tree's workspace. Meanwhile it may ask for no other. */
  workOut({ size, workspace }: SpanTree, write: (values: Float64Array) => void): Float64Array {
    const column = this.take(size + 1);
    const values = workspace.holds(column) ? column : workspace.values.subarray(0, size + 1);
    write(values);
    if (values !== column) column.set(values);
    return column;
  }

  /**
   * A column's worth of temporary memory in the workspace, valid until the next pass. It prefers pages already in use.
   */
  scratch({ workspace }: SpanTree): Float64Array {
    return this.spare.find((column) => workspace.holds(column)) ?? workspace.values;
  }

  recycle(array: Float64Array): void {
    this.spare.push(array);
  }

  /** Called for every box of a flame graph, so it must be quick. */
  note(column: ColumnValues, bytes: number): void {
    this.columnBytes = Math.max(this.columnBytes, bytes);
    column.usedAt = ++this.uses;
    this.held.add(column);
  }

  forget(column: ColumnValues): void {
    this.held.delete(column);
  }

  /** Marks columns as no longer needed. A query may still use them, so they are evicted at the next `makeRoom`. */
  retire(columns: ColumnValues[]): void {
    this.retired.push(...columns);
  }

  /**
   * Evicts columns until `wanted` more fit. Call it only when nobody holds a column's array, as between two queries.
   */
  makeRoom(wanted = 1): void {
    for (const column of this.retired) this.evict(column);
    this.retired = [];
    const most = this.allowed();
    for (const column of this.leastRecentlyUsed()) if (this.held.size + wanted > most) this.evict(column);
    this.spare.splice(Math.max(1, most - this.held.size)).forEach(releaseColumn);
  }

  /** Allocates the next time range's columns while the worker is idle. That is half the cost of choosing a range. */
  prepare(): void {
    if (this.isSmall || !this.hasPlenty) return;
    const length = this.columnBytes / VALUE_BYTES;
    this.makeRoom(COLUMNS_FOR_A_RANGE);
    while (this.spare.length < COLUMNS_FOR_A_RANGE) this.recycle(touched(roomy(Float64Array, length)));
  }

  /**
   * Evicts columns other than `kept` during a query, if the next one would pass the memory limit, or could reuse the
   * array of one that is about to be evicted anyway. Nobody may hold a column's array.
   */
  makeRoomInQuery(kept: ColumnValues[]): void {
    if (this.isSmall) return;
    const room = this.roomInColumns();
    const isFull = this.hasPlenty && this.held.size >= this.allowed();
    const giveUpWhile = (columns: Iterable<ColumnValues>, isShort: () => boolean) => {
      for (const column of columns) if (isShort() && !kept.includes(column)) this.evict(column);
    };
    giveUpWhile(this.retired, () => this.spare.length === 0);
    giveUpWhile(
      this.leastRecentlyUsed(),
      () => room + this.spare.length < COLUMNS_FOR_A_STEP || (isFull && this.spare.length === 0),
    );
  }

  /** For values that only served to fill another column, and whose array nobody holds. */
  evictIfMemoryIsShort(column: ColumnValues): void {
    if (!this.hasPlenty) this.evict(column);
  }

  /** Whether there is enough memory for optional caches. */
  get hasPlenty(): boolean {
    return (this.isSmall ? this.most : this.allowed()) >= COLUMNS_FOR_A_QUERY;
  }

  get bytes(): number {
    return (this.held.size + this.spare.length) * this.columnBytes;
  }

  private leastRecentlyUsed(): ColumnValues[] {
    return [...this.held].sort((a, b) => a.usedAt - b.usedAt);
  }

  private evict(column: ColumnValues): void {
    const array = column.evict();
    if (array) this.recycle(array);
  }

  /** Whether the columns, with one more, are too small to be worth evicting. */
  private get isSmall(): boolean {
    return this.bytes + this.columnBytes < this.smallBytes;
  }

  /** How many more columns fit under the memory limit. */
  private roomInColumns(): number {
    return Math.floor((memoryLimit() - process.memoryUsage.rss()) / this.columnBytes);
  }

  private allowed(): number {
    const count = this.held.size + this.spare.length;
    if (this.isSmall) return count + 1;
    const fitting = Math.max(COLUMNS_FOR_A_QUERY + 2, Math.floor(MOST_BYTES / this.columnBytes));
    return Math.max(1, Math.min(this.most, fitting, count + this.roomInColumns() - COLUMNS_FOR_A_QUERY));
  }
}
