// An index on disk:
//
//   [ the store's cold bytes | its image (store-image.ts) | trailer (trailer.ts), in JSON | the trailer's length, 4 bytes ]
//
// It gets its name only when it is whole, so no other process ever sees half of one.
import { closeSync, fstatSync, ftruncateSync, futimesSync, openSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Kernel } from '../../kernel/kernel.ts';
import { readAt } from '../../store/memory/cold-storage.ts';
import type { Store } from '../../store/store.ts';
import { mostCacheBytes, prune } from './pruning.ts';
import { restoreStore, storeColumns, writeImage } from './store-image.ts';
import { readTrailer, type Trailer, writeTrailer } from './trailer.ts';

const PIECE_BYTES = 1 << 18;
const BYTES_PER_STEP = 1 << 25;
/** About what an index adds to the blocks and rows: the records, the tree, and the columns of one answer. */
const INDEXED_BYTES_PER_SPAN = 110;

let checksumKernel: Kernel | undefined;

function* summing(descriptor: number, from: number, to: number): Generator<void, number> {
  checksumKernel ??= new Kernel();
  let checksum = 0;
  for (let at = from; at < to; at += PIECE_BYTES) {
    const length = Math.min(PIECE_BYTES, to - at);
    const piece = checksumKernel.call.scratchAddress(length);
    readAt(descriptor, checksumKernel.bytes, at, piece, length);
    checksum = checksumKernel.call.checksum(piece, length, checksum);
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

/** An image holds the store's private fields, so only the same code may read it. This is that code's checksum. */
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
  ftruncateSync(file.descriptor, end);
  writeTrailer(file.descriptor, trailer, end);
  renameSync(file.partPath, path);
  file.partPath = null;
  prune(dirname(path));
}

/** Null, or an error, unless it is a sound index of this version of the trace. */
export async function readIndex(path: string, traceVersion: string): Promise<Store | null> {
  const descriptor = openSync(path, 'r');
  let trailer: ReturnType<typeof readTrailer> = null;
  try {
    trailer = checkedTrailer(descriptor, `${code.version()} ${traceVersion}`);
  } finally {
    if (!trailer) closeSync(descriptor);
  }
  if (!trailer) return null;
  try {
    futimesSync(descriptor, new Date(), new Date());
  } catch {
    // The time only decides which index is pruned first, and cannot be set on a read-only disk.
  }
  const { end, imagePlace, checksums } = trailer;
  return restoreStore({
    file: { descriptor, folder: dirname(path), partPath: null },
    end,
    imagePlace,
    isSound: () => checksumOf(descriptor, 0, imagePlace) === checksums[0],
  });
}

/** Returns null unless the index has the wanted version and its image is undamaged. */
function checkedTrailer(descriptor: number, wantedVersion: string): ReturnType<typeof readTrailer> {
  const trailer = readTrailer(descriptor);
  if (trailer?.version !== wantedVersion) return null;
  return checksumOf(descriptor, trailer.imagePlace, trailer.end) === trailer.checksums[1] ? trailer : null;
}
