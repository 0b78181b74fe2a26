// The distinct texts of one column in one row group.
import { isUtf8 } from 'node:buffer';
import type { Position } from '../store/indexes.ts';
import type { Store } from '../store/store.ts';
import { Snappy } from './snappy.ts';
import { NO_TEXT, type TextColumn } from './span-table.ts';

/** A row group is made in memory, so it ends where a dictionary has this many bytes. */
const MOST_BYTES = 16e6;
const PIECE_BYTES = 1 << 19;
const LENGTH_BYTES = 4;
/** Random, so that no trace can be crafted to make all keys collide. */
const MULTIPLIER = 0x9e3779b1 ^ ((Math.random() * 2 ** 16) << 1);

export class Dictionary {
  /** How many of the rows it has taken. */
  rows = 0;
  size = 0;
  /** By row: its entry, or `NO_TEXT`. */
  readonly entries: Int32Array;
  /** The dictionary page: each text's length, followed by its bytes. */
  readonly page: Snappy;
  /** The bytes in the kernel that are not yet in the page. */
  private waiting = 0;

  /** There are fewer than 65,536 `positions`. */
  constructor(
    private readonly kernel: Store['kernel'],
    private readonly column: TextColumn,
    positions: Int32Array,
  ) {
    this.page = new Snappy(kernel);
    this.entries = new Int32Array(positions.length);
    this.takeRows(positions);
    this.compressWaiting();
  }

  private takeRows(positions: Int32Array): void {
    const { entries } = this;
    const { keyAt } = this.column;
    const shift = Math.clz32(positions.length - 1 || 1) - 1;
    // Open addressing, at most half full: an entry plus 1, or 0. A `Map` would box the larger keys.
    const slots = new Uint16Array(2 ** (32 - shift));
    const keys = new Float64Array(positions.length);
    let row = 0;
    for (let lastKey = NO_TEXT, entry = NO_TEXT; row < positions.length; row++) {
      const key = keyAt(positions[row]);
      // A row usually has the same text as the one before it, which saves the look-up.
      if (key !== lastKey && key !== NO_TEXT) {
        let slot = Math.imul(key + key / 2 ** 32, MULTIPLIER) >>> shift;
        while (slots[slot] !== 0 && keys[slots[slot] - 1] !== key) slot = (slot + 1) & (slots.length - 1);
        if (slots[slot] === 0) {
          if (this.page.length >= MOST_BYTES) break;
          this.addText(positions[row]);
          keys[this.size] = key;
          slots[slot] = ++this.size;
        }
        entry = slots[slot] - 1;
        lastKey = key;
      }
      entries[row] = key === NO_TEXT ? NO_TEXT : entry;
    }
    this.rows = row;
  }

  private addText(position: Position): void {
    const { kernel, column } = this;
    const start = this.waiting + LENGTH_BYTES;
    const copied = column.copyText?.(position, start) ?? 0;
    const isSound = copied > 0 || (copied < 0 && this.isUtf8(start, -copied));
    const end = isSound ? Math.abs(copied) : this.write(column.textAt(position), start);
    const { address } = this;
    kernel.bytes.writeUInt32LE(end - start, address + this.waiting);
    this.waiting = end;
    if (end >= PIECE_BYTES) this.compressWaiting();
  }

  private get address(): number {
    return this.kernel.call.textCopiesAddress(0, 0) >>> 0;
  }

  private isUtf8(start: number, end: number): boolean {
    const { address } = this;
    return isUtf8(this.kernel.bytes.subarray(address + start, address + end));
  }

  private write(text: string, start: number): number {
    const address = this.kernel.call.textCopiesAddress(start + 3 * text.length, this.waiting) >>> 0;
    return start + this.kernel.bytes.write(text, address + start, 3 * text.length);
  }

  private compressWaiting(): void {
    this.page.addAt(this.address, this.waiting);
    this.waiting = 0;
  }
}
