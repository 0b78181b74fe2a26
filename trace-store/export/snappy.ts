import type { Store } from '../store/store.ts';

/** Compresses bytes that come in pieces. Each piece is compressed by itself, so the kernel needs room for only one. */
export class Snappy {
  /** The number of bytes added, before compression. */
  length = 0;
  private readonly pieces: Uint8Array[] = [];

  constructor(private readonly kernel: Store['kernel']) {}

  add(bytes: Uint8Array): this {
    const { call } = this.kernel;
    const at = call.scratchAddress(bytes.length + call.compressionRoom(bytes.length)) >>> 0;
    this.kernel.bytes.set(bytes, at);
    return this.compress(at, bytes.length, at + bytes.length);
  }

  /** As `add`, for bytes that are already in the kernel's memory. */
  addAt(address: number, length: number): this {
    const { call } = this.kernel;
    return this.compress(address, length, call.scratchAddress(call.compressionRoom(length)) >>> 0);
  }

  /** Snappy's raw format, in pieces: the length as a varint, and then all that was added. */
  finish(): Uint8Array[] {
    const varint: number[] = [];
    for (let rest = this.length; varint.length === 0 || rest > 0; rest >>>= 7)
      varint.push(rest > 0x7f ? rest | 0x80 : rest);
    return [Uint8Array.from(varint), ...this.pieces];
  }

  private compress(input: number, length: number, out: number): this {
    const written = this.kernel.call.compress(input, length, out);
    this.pieces.push(Buffer.from(this.kernel.bytes.subarray(out, out + written)));
    this.length += length;
    return this;
  }
}
