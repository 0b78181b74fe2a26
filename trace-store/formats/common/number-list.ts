import { release } from '../../base/release.ts';

/** At least 32 MB of words, so that freeing a chunk gives its memory back to the system. */
const CHUNK_BITS = 23;
const CHUNK_LENGTH = 1 << CHUNK_BITS;
const FIRST_LENGTH = 8;

type Chunk = Float64Array | Uint32Array | Uint8Array;

/** A list of numbers outside the JavaScript heap. Only its first chunk is copied to grow. What was never set is 0. */
export class NumberList {
  length = 0;
  private capacity = FIRST_LENGTH;
  private readonly chunks: Chunk[];

  constructor(private readonly chunkType: new (length: number) => Chunk) {
    this.chunks = [new chunkType(FIRST_LENGTH)];
  }

  get(index: number): number {
    return index < this.length ? this.chunks[index >>> CHUNK_BITS][index & (CHUNK_LENGTH - 1)] : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.length) {
      while (index >= this.capacity) this.grow();
      this.length = index + 1;
    }
    this.chunks[index >>> CHUNK_BITS][index & (CHUNK_LENGTH - 1)] = value;
  }

  /** Returns the value's index. */
  push(value: number): number {
    this.set(this.length, value);
    return this.length - 1;
  }

  pushAll(values: Chunk): void {
    while (this.length + values.length > this.capacity) this.grow();
    for (let at = 0; at < values.length; ) {
      const place = this.length & (CHUNK_LENGTH - 1);
      const part = values.subarray(at, at + CHUNK_LENGTH - place);
      this.chunks[this.length >>> CHUNK_BITS].set(part, place);
      this.length += part.length;
      at += part.length;
    }
  }

  /** Frees the list's memory. It may not be used afterwards. */
  release(): void {
    this.chunks.forEach(release);
  }

  private grow(): void {
    const chunk = new this.chunkType(Math.min(8 * this.capacity, CHUNK_LENGTH));
    if (this.capacity < CHUNK_LENGTH) {
      chunk.set(this.chunks.pop() as Chunk);
      this.capacity = 0;
    }
    this.chunks.push(chunk);
    this.capacity += chunk.length;
  }
}
