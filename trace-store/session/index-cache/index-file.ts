// An index on disk:
//
//   [ the store's cold bytes | its image (store-image.ts) | trailer, in JSON | the trailer's length, 4 bytes ]
//
// It gets its name only when it is whole, so no other process ever sees half of one.
import { closeSync, fstatSync, ftruncateSync, futimesSync, openSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Kernel } from '../../kernel/kernel.ts';
import { readAt, writeAt } from '../../store/memory/cold-storage.ts';
import type { Store } from '../../store/store.ts';
import { mostCacheBytes, prune } from './pruning.ts';
import { restoreStore, storeColumns, writeImage } from './store-image.ts';

interface Trailer {
  /** Of the trace's files, and of the code that read them. */
  version: string;
  imagePlace: number;
  /** Of the cold bytes, and of the image. */
  checksums: [cold: number, image: number];
}

const PIECE_BYTES = 1 << 18;
const BYTES_PER_STEP = 1 << 25;
const LONGEST_TRAILER = 1 << 24;
/** About what an index adds to the blocks and rows: the records, the tree, and the columns of one answer. */
const INDEXED_BYTES_PER_SPAN = 110;

let summer: Kernel | undefined;

function* summing(descriptor: number, from: number, to: number): Generator<void, number> {
  summer ??= new Kernel();
  let checksum = 0;
  for (let at = from; at < to; at += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, to - at);
    const piece = summer.call.scratchAddress(length);
    readAt(descriptor, summer.bytes, at, piece, length);
    checksum = summer.call.checksum(piece, length, checksum);
    if ((at - from) % BYTES_PER_STEP === 0) yield;
  }
  return checksum;
}

function checksumOf(descriptor: number, from: number, to: number): number {
  const steps = summing(descriptor, from, to);
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** An image is the store's private fields, so any change to the code outdates it. The worker's bundle has all of that. */
export const code = {
  version(): string {
    const descriptor = openSync(join(__dirname, 'worker.cjs'), 'r');
    try {
      return String(checksumOf(descriptor, 0, fstatSync(descriptor).size));
    } finally {
      closeSync(descriptor);
    }
  },
};

export function* writeIndex(store: Store, path: string, traceVersion: string): Generator<void> {
  const { cold } = store;
  if (cold.share.files.length === 0) cold.keptBytes = 0;
  cold.expect(store.spans.count * INDEXED_BYTES_PER_SPAN);
  yield* storeColumns(store);
  const imagePlace = writeImage(store);
  const [{ file }, ...later] = cold.share.files;
  const { end } = cold;
  if (later.length > 0 || !file.partPath || end > mostCacheBytes()) return;
  cold.finishFile();
  const trailer: Trailer = {
    version: `${code.version()} ${traceVersion}`,
    imagePlace,
    checksums: [yield* summing(file.descriptor, 0, imagePlace), checksumOf(file.descriptor, imagePlace, end)],
  };
  const text = Buffer.from(JSON.stringify(trailer));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(text.length);
  ftruncateSync(file.descriptor, end);
  writeAt(file.descriptor, Buffer.concat([text, length]), end);
  renameSync(file.partPath, path);
  file.partPath = null;
  prune(dirname(path));
}

/** Null, or an error, unless it is a sound index of this version of the trace. */
export async function readIndex(path: string, traceVersion: string): Promise<Store | null> {
  const descriptor = openSync(path, 'r');
  let trailer: ReturnType<typeof readTrailer> = null;
  try {
    trailer = readTrailer(descriptor, `${code.version()} ${traceVersion}`);
  } finally {
    if (!trailer) closeSync(descriptor);
  }
  if (!trailer) return null;
  try {
    futimesSync(descriptor, new Date(), new Date());
  } catch {
    // On a read-only disk it serves all the same.
  }
  const { end, imagePlace, checksums } = trailer;
  return restoreStore({
    file: { descriptor, folder: dirname(path), partPath: null },
    end,
    imagePlace,
    isSound: () => checksumOf(descriptor, 0, imagePlace) === checksums[0],
  });
}

/** Null unless it is of the version wanted, and the image is sound. `end` is where the image ends. */
function readTrailer(descriptor: number, wanted: string): (Trailer & { end: number }) | null {
  const { size, uid } = fstatSync(descriptor);
  if (size < 4 || uid !== (process.getuid?.() ?? uid)) return null;
  const length = Buffer.alloc(4);
  readAt(descriptor, length, size - 4);
  const end = size - 4 - length.readUInt32LE();
  if (end < 0 || length.readUInt32LE() > LONGEST_TRAILER) return null;
  const text = Buffer.alloc(length.readUInt32LE());
  readAt(descriptor, text, end);
  const trailer: Trailer = JSON.parse(text.toString());
  if (trailer.version !== wanted) return null;
  return checksumOf(descriptor, trailer.imagePlace, end) === trailer.checksums[1] ? { ...trailer, end } : null;
}
