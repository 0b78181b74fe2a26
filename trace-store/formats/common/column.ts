const CHUNK_BITS = 12;
const CHUNK_LENGTH = 1 << CHUNK_BITS;

type Chunk = Float64Array | Uint32Array | Uint8Array;

/** A list of numbers outside the JavaScript heap that grows without copying. What was never set is 0. */
export class Column {
  length = 0;
  private readonly chunks: Chunk[] = [];

  constructor(private readonly chunkType: new (length: number) => Chunk) {}

  get(index: number): number {
    return index < this.length ? this.chunks[index >>> CHUNK_BITS][index & (CHUNK_LENGTH - 1)] : 0;
  }

  set(index: number, value: number): void {
    while (this.chunks.length <= index >>> CHUNK_BITS) this.chunks.push(new this.chunkType(CHUNK_LENGTH));
    this.chunks[index >>> CHUNK_BITS][index & (CHUNK_LENGTH - 1)] = value;
    if (index >= this.length) this.length = index + 1;
  }

  /** Returns the value's index. */
  push(value: number): number {
    this.set(this.length, value);
    return this.length - 1;
  }
}
