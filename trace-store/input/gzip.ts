import zlib from 'node:zlib';
import { CorruptData, type Decompressor } from './decompression.ts';
import { Inflater } from './inflater.ts';

const TRAILER_BYTES = 8;
/** Its optional fields are a file name, a comment and at most 64 kB of extra data. */
const MAX_HEADER_BYTES = 1 << 17;
const FLAGS = { checksum: 2, extra: 4, name: 8, comment: 16 };

/** Node has it from 20.15; without it only a member's length is checked. */
const { crc32 } = zlib as { crc32?: (bytes: Uint8Array, value: number) => number };

/** The length of the member header that `bytes` begin with, or null if more of it is to come. */
function headerLength(bytes: Buffer): number | null {
  if ([0x1f, 0x8b, 8].some((byte, at) => at < bytes.length && bytes[at] !== byte)) {
    throw new CorruptData('what follows is not gzip');
  }
  const flags = bytes[3];
  let length = 10;
  if (flags & FLAGS.extra) length += 2 + (bytes[10] ?? 0) + 256 * (bytes[11] ?? 0);
  for (const text of [FLAGS.name, FLAGS.comment]) {
    if (flags & text) length = bytes.indexOf(0, length) + 1 || bytes.length + 1;
  }
  if (flags & FLAGS.checksum) length += 2;
  if (length <= bytes.length) return length;
  if (bytes.length > MAX_HEADER_BYTES) throw new CorruptData('its header never ends');
  return null;
}

/** Zeros may follow a member, as tapes and some archivers leave them. */
function paddingLength(bytes: Uint8Array): number {
  const content = bytes.findIndex((byte) => byte !== 0);
  return content < 0 ? bytes.length : content;
}

/**
 * Reads gzip's framing itself. Node's `Gunzip` drops the last piece of output when a checksum is wrong or other bytes
 * follow, and cannot say whether a file is whole without ending the stream, which a growing file needs.
 */
export class GzipDecompressor implements Decompressor {
  readonly usesThreadPool = true;
  position = 0;
  badChecksums = 0;
  private part: 'header' | 'body' | 'trailer' = 'header';
  /** The start of a header or trailer whose rest is to come. */
  private held = Buffer.alloc(0);
  private inflater: Inflater | null = null;
  private checksum = 0;
  private length = 0;

  get whole(): boolean {
    return this.part === 'header' && this.held.length === 0;
  }

  async *expand(input: Uint8Array): AsyncGenerator<Uint8Array> {
    let bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
    if (this.held.length > 0) bytes = Buffer.concat([this.held, bytes]);
    while (bytes.length > 0) {
      const inBody = this.part === 'body';
      const used = inBody ? yield* this.body(bytes) : this.part === 'header' ? this.header(bytes) : this.trailer(bytes);
      if (used === null) break;
      if (!inBody) this.position += used;
      bytes = bytes.subarray(used);
    }
    this.held = Buffer.from(bytes);
  }

  close(): void {
    this.inflater?.close();
  }

  private header(bytes: Buffer): number | null {
    if (bytes[0] === 0) return paddingLength(bytes);
    const length = headerLength(bytes);
    if (length !== null) {
      this.part = 'body';
      this.checksum = this.length = 0;
    }
    return length;
  }

  private async *body(bytes: Buffer): AsyncGenerator<Uint8Array, number> {
    this.inflater ??= new Inflater();
    const { inflater } = this;
    const before = inflater.consumed;
    try {
      for await (const piece of inflater.inflate(bytes)) {
        if (crc32) this.checksum = crc32(piece, this.checksum);
        this.length += piece.length;
        yield piece;
      }
    } finally {
      this.position += inflater.consumed - before;
    }
    const used = inflater.consumed - before;
    if (used < bytes.length) {
      this.inflater.close();
      this.inflater = null;
      this.part = 'trailer';
    }
    return used;
  }

  private trailer(bytes: Buffer): number | null {
    if (bytes.length < TRAILER_BYTES) return null;
    if ((crc32 && bytes.readUInt32LE(0) !== this.checksum) || bytes.readUInt32LE(4) !== this.length % 2 ** 32) {
      this.badChecksums++;
    }
    this.part = 'header';
    return TRAILER_BYTES;
  }
}
