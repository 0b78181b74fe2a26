// The bytes of the blocks, laid end to end in chunks. A closed chunk goes to cold storage.
import type { Kernel } from '../../kernel/kernel.ts';
import type { Cold, ColdStorage } from '../memory/cold-storage.ts';

/** Electron sets aside a multiple of 2 MiB of its limited address space for each large buffer, its own header included. */
const CHUNK_BYTES = (2 << 20) - (64 << 10);

export const chunkOf = (place: number): number => Math.floor(place / CHUNK_BYTES);

export class BlockBytes {
  /** The closed chunks. Those in memory are in shared buffers, so that another thread can sweep them. */
  readonly chunks: Cold[] = [];
  private open = new Uint8Array(CHUNK_BYTES);
  private used = 0;

  constructor(readonly cold: ColdStorage) {}

  /** Returns their place. */
  add(bytes: Uint8Array): number {
    if (this.used + bytes.length > CHUNK_BYTES) this.closeChunk();
    const place = this.chunks.length * CHUNK_BYTES + this.used;
    this.open.set(bytes, this.used);
    // Shared memory is copied a byte at a time unless both sides are aligned.
    this.used += (bytes.length + 7) & ~7;
    return place;
  }

  closeChunk(): void {
    const bytes = this.open.subarray(0, this.used);
    if (this.used > 0) this.chunks.push(this.cold.put(bytes) ?? shared(bytes));
    this.used = 0;
  }

  /** Puts a block, or some that lie in one chunk, where the kernel reads them. */
  load(kernel: Kernel, place: number, length: number): void {
    const nth = chunkOf(place);
    const chunk = nth < this.chunks.length ? this.chunks[nth] : this.open;
    const at = place - nth * CHUNK_BYTES;
    const input = kernel.call.blockInputAddress();
    if (typeof chunk === 'number') this.cold.read(chunk + at, kernel.bytes, input, length);
    else kernel.bytes.set(chunk.subarray(at, at + length), input);
  }
}

function shared(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}
