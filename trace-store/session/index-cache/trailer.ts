// The end of an index file, which says what the file holds and tells it from any other file.
import { closeSync, fstatSync, openSync } from 'node:fs';
import { readAt, writeAt } from '../../store/memory/cold-storage.ts';

export interface Trailer {
  /** The version of the code that read the trace, and that of the trace's files. */
  version: string;
  /** The offset at which the store's image begins. */
  imagePlace: number;
  checksums: [cold: number, image: number];
}

const LONGEST_TRAILER = 1 << 24;

export function writeTrailer(descriptor: number, trailer: Trailer, offset: number): void {
  const text = Buffer.from(JSON.stringify(trailer));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(text.length);
  writeAt(descriptor, Buffer.concat([text, length]), offset);
}

/** Returns null or throws unless the file ends in a trailer and is this user's. `end` is where the image ends. */
export function readTrailer(descriptor: number): (Trailer & { end: number }) | null {
  const { size, uid } = fstatSync(descriptor);
  if (size < 4 || uid !== (process.getuid?.() ?? uid)) return null;
  const length = Buffer.alloc(4);
  readAt(descriptor, length, size - 4);
  const end = size - 4 - length.readUInt32LE();
  if (end < 0 || length.readUInt32LE() > LONGEST_TRAILER) return null;
  const text = Buffer.alloc(length.readUInt32LE());
  readAt(descriptor, text, end);
  const trailer: Trailer = JSON.parse(text.toString());
  return trailer.imagePlace <= end && trailer.checksums.length === 2 ? { ...trailer, end } : null;
}

/** Whether any version of Spanscope wrote this file as an index. */
export function isIndex(path: string): boolean {
  try {
    const descriptor = openSync(path, 'r');
    try {
      return readTrailer(descriptor) !== null;
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return false;
  }
}
