import { createHash } from 'node:crypto';
import { CHECKSUM_ALGORITHM, FRAME, FRAME_HEADER_BYTES, MARKER, MAX_PAYLOAD_BYTES } from './frames.ts';

const NOTHING = Buffer.alloc(0);

/** Finds the frames in bytes of any chunking. A `trace` frame is passed on piece by piece, uncopied; others whole. */
export class FrameSplitter {
  /** Bytes that belonged to no frame: how many, and where the first was. */
  readonly skipped = { bytes: 0, offset: 0 };
  /** Of all bytes before the frame that is being taken. */
  readonly checksum = createHash(CHECKSUM_ALGORITHM);
  private held: Buffer = NOTHING;
  private traceBytesDue = 0;

  /** `offset` is where the first frame is in the file. */
  constructor(
    private offset: number,
    private readonly take: (kind: number, payload: Buffer) => void,
  ) {}

  push(chunk: Buffer): void {
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, chunk]) : chunk;
    let at = 0;
    while (at < bytes.length) {
      const used = this.takeFrom(bytes.subarray(at));
      if (used === 0) break;
      this.checksum.update(bytes.subarray(at, at + used));
      at += used;
      this.offset += used;
    }
    this.held = Buffer.from(bytes.subarray(at));
  }

  /** So many bytes of the frame that is being taken could not be read. */
  countAsSkipped(bytes: number): void {
    if (this.skipped.bytes === 0) this.skipped.offset = this.offset;
    this.skipped.bytes += bytes;
  }

  /** Returns how many of the bytes it has dealt with: 0 if it needs more. */
  private takeFrom(bytes: Buffer): number {
    if (this.traceBytesDue > 0) {
      const piece = bytes.subarray(0, this.traceBytesDue);
      this.traceBytesDue -= piece.length;
      this.take(FRAME.trace, piece);
      return piece.length;
    }
    if (bytes.length < FRAME_HEADER_BYTES) return 0;
    const kind = bytes[4];
    const length = bytes.readUIntLE(5, 3);
    if (MARKER.compare(bytes, 0, MARKER.length) !== 0 || length > MAX_PAYLOAD_BYTES) return this.skip(bytes);
    if (kind === FRAME.trace) {
      this.traceBytesDue = length;
      return FRAME_HEADER_BYTES;
    }
    const end = FRAME_HEADER_BYTES + length;
    if (bytes.length < end) return 0;
    this.take(kind, bytes.subarray(FRAME_HEADER_BYTES, end));
    return end;
  }

  private skip(bytes: Buffer): number {
    const marker = bytes.indexOf(MARKER, 1);
    // The last bytes may be the start of a marker.
    const length = marker < 0 ? bytes.length - (MARKER.length - 1) : marker;
    this.countAsSkipped(length);
    return length;
  }
}
