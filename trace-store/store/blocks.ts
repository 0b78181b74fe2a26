// Keeps the sealed blocks of every lane: their bytes, which only the kernel can read, and a column for each fact about
// them. They live outside the kernel's memory, which ends at 4 GB.
import type { Address, Kernel } from '../kernel/kernel.ts';
import { withRoom } from './growing.ts';

const CHUNK_BYTES = 8 << 20;

export class Blocks {
  count = 0;
  lane = new Int32Array(0);
  /** In ticks; both ends belong to the block. */
  from = new Float64Array(0);
  to = new Float64Array(0);
  entries = new Int32Array(0);
  /** Written when the block is swept: its running ticks, its longest interval and that interval's span. */
  busy = new Float64Array(0);
  longest = new Float64Array(0);
  longestSpan = new Int32Array(0);

  private place = new Float64Array(0);
  private length = new Int32Array(0);
  private readonly chunks: Uint8Array[] = [];
  private chunkUsed = CHUNK_BYTES;
  private readonly input: Address;
  private readonly intervalsAt: number;

  constructor(private readonly kernel: Kernel) {
    this.input = kernel.call.blockInputAddress();
    this.intervalsAt = kernel.call.intervalsAddress() >>> 3;
  }

  get bytes(): number {
    return (this.chunks.length - 1) * CHUNK_BYTES + this.chunkUsed;
  }

  add(lane: number, from: number, to: number, bytes: Address, length: number, entries: number): void {
    const block = this.count;
    if (block === this.length.length) this.grow();
    if (this.chunkUsed + length > CHUNK_BYTES) {
      this.chunks.push(new Uint8Array(CHUNK_BYTES));
      this.chunkUsed = 0;
    }
    const source = new Uint8Array(this.kernel.bytes.buffer, bytes >>> 0, length);
    this.chunks[this.chunks.length - 1].set(source, this.chunkUsed);
    this.place[block] = this.bytes;
    this.chunkUsed += length;
    this.length[block] = length;
    this.lane[block] = lane;
    this.from[block] = from;
    this.to[block] = to;
    this.entries[block] = entries;
    this.count++;
  }

  private grow(): void {
    const room = this.count + 1;
    this.lane = withRoom(this.lane, room);
    this.from = withRoom(this.from, room);
    this.to = withRoom(this.to, room);
    this.entries = withRoom(this.entries, room);
    this.busy = withRoom(this.busy, room);
    this.longest = withRoom(this.longest, room);
    this.longestSpan = withRoom(this.longestSpan, room);
    this.place = withRoom(this.place, room);
    this.length = withRoom(this.length, room);
  }

  /** Puts the block where the kernel reads one, and returns its length. */
  load(block: number): number {
    const chunk = Math.floor(this.place[block] / CHUNK_BYTES);
    const at = this.place[block] - chunk * CHUNK_BYTES;
    this.kernel.bytes.set(this.chunks[chunk].subarray(at, at + this.length[block]), this.input);
    return this.length[block];
  }

  /** The block's intervals of self time, each as start tick, end tick and span. Good until the next call. */
  intervals(block: number): Float64Array {
    const count = this.kernel.call.readIntervals(this.load(block), this.from[block]);
    return this.kernel.doubles.subarray(this.intervalsAt, this.intervalsAt + count * 3);
  }
}
