// Keeps bytes that never change, and are seldom read, on disk: blocks, rows, and columns that are not in use.
// Where no disk takes them they stay in memory, which costs nothing but memory.
//
// Bytes are known by their place, counted through all the files. Only the last file is written to.

import { ftruncateSync, read, readSync, readv, writeSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { TraceError } from '../../base/errors.ts';
import { type ColdFile, closeColdFile, createColdFile, hasRoom } from './cold-file.ts';

/** Bytes in memory, or their place on disk. */
export type Cold = Uint8Array | number;

/** All that another thread needs to read and write too. */
export interface ColdShare {
  files: { file: ColdFile; from: number }[];
  /** One number: the first place that is free. */
  end: BigInt64Array;
  writable: boolean;
}

/** A trace with less than this never touches the disk. */
const KEPT_BYTES = 3e6;
const BYTES_BETWEEN_LOOKS_AT_DISK = 64e6;
const PIECE_BYTES = 1 << 19;
const MOST_PIECES_A_READ = 1024;

/** A snapshot may be read for as long as anyone holds it, so its files close only when nobody does. */
const closing = new FinalizationRegistry(closeColdFile);

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function writeAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, 1 << 30), position + done);
}

const cutShort = () => new TraceError('A file in the cache was cut short while in use. Open the trace again.');

export function readAt(descriptor: number, into: Uint8Array, position: number, at = 0, length = into.length): void {
  for (let done = 0; done < length; ) {
    const got = readSync(descriptor, into, at + done, Math.min(length - done, 1 << 30), position + done);
    if (got === 0) throw cutShort();
    done += got;
  }
}

/** As `readAt`, on the thread pool. */
export async function readLater(descriptor: number, into: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < into.length; ) {
    const length = Math.min(into.length - done, 1 << 30);
    const { bytesRead } = await promisify(read)(descriptor, into, done, length, position + done);
    if (bytesRead === 0) throw cutShort();
    done += bytesRead;
  }
}

export class ColdStorage {
  /** A file is created once this many bytes have been offered. Infinite for a thread that only uses another's files. */
  keptBytes = KEPT_BYTES;
  share: ColdShare = { files: [], end: new BigInt64Array(new SharedArrayBuffer(8)), writable: false };
  private offered = 0;
  private lookedAt = 0;
  private readonly scratch = new Map<string, Uint8Array>();

  get end(): number {
    return Number(Atomics.load(this.share.end, 0));
  }

  /**
   * Writes the bytes and returns their place. Null if they were not written, so the caller must keep them in memory.
   */
  put(bytes: Uint8Array): number | null {
    this.offered += bytes.length;
    if (!this.share.writable && this.offered > this.keptBytes) this.addFile();
    if (!this.share.writable) return null;
    const { file, from } = this.share.files[this.share.files.length - 1];
    try {
      if (this.offered - this.lookedAt > BYTES_BETWEEN_LOOKS_AT_DISK) {
        this.lookedAt = this.offered;
        if (!hasRoom(file.folder)) throw new Error('The disk is nearly full.');
      }
      const place = Number(Atomics.add(this.share.end, 0, BigInt(bytes.length)));
      writeAt(file.descriptor, bytes, place - from);
      return place;
    } catch {
      this.share.writable = false;
      this.keptBytes = Number.POSITIVE_INFINITY;
      return null;
    }
  }

  /**
   * Announces that about this many bytes will be written. Most of a write's cost is allocating cache pages, and reading
   * the file's empty end makes the system do that now, on another core.
   */
  expect(bytes: number): void {
    if (!this.share.writable || availableParallelism() < 2) return;
    const { file, from } = this.share.files[this.share.files.length - 1];
    const pieces = Math.min(MOST_PIECES_A_READ, Math.ceil(bytes / PIECE_BYTES));
    try {
      ftruncateSync(file.descriptor, this.end - from + pieces * PIECE_BYTES);
      readv(file.descriptor, Array(pieces).fill(new Uint8Array(PIECE_BYTES)), this.end - from, () => {});
    } catch {
      // This only saves time, so a failure does not matter.
    }
  }

  /** Fills `length` bytes of `into`, from `at` on. */
  read(place: number, into: Uint8Array, at = 0, length = into.length): void {
    const { files } = this.share;
    let nth = files.length - 1;
    while (files[nth].from > place) nth--;
    readAt(files[nth].file.descriptor, into, place - files[nth].from, at, length);
  }

  /** A part of `cold`, which is good until the next view for the same `purpose`. */
  view(cold: Cold, offset: number, length: number, purpose: string): Uint8Array {
    if (typeof cold !== 'number') return cold.subarray(offset, offset + length);
    let scratch = this.scratch.get(purpose);
    if (!scratch || scratch.length < length) {
      scratch = new Uint8Array(length * 2);
      this.scratch.set(purpose, scratch);
    }
    this.read(cold + offset, scratch, 0, length);
    return scratch.subarray(0, length);
  }

  /** Takes over a finished file, whose places end at `end`. */
  adopt(file: ColdFile, end: number): void {
    this.share.files.push({ file, from: 0 });
    this.share.end[0] = BigInt(end);
    closing.register(this, file);
  }

  /** What comes later goes to another file. */
  finishFile(): void {
    this.share.writable = false;
  }

  private addFile(): void {
    const file = createColdFile();
    if (!file) {
      this.keptBytes = Number.POSITIVE_INFINITY;
      return;
    }
    closing.register(this, file);
    this.share.files.push({ file, from: this.end });
    this.share.writable = true;
  }
}
