// An index on disk:
//
//   [ the store's cold bytes | its image (store-image.ts) | trailer, in JSON | the trailer's length, 4 bytes ]
//
// It gets its name only when it is whole, so no other process ever sees half of one.
import { createCipheriv } from 'node:crypto';
import { closeSync, fstatSync, ftruncateSync, futimesSync, openSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readAt, writeAt } from '../../store/memory/cold-storage.ts';
import type { Store } from '../../store/store.ts';
import { mostCacheBytes, prune } from './pruning.ts';
import { restoreStore, storeColumns, writeImage } from './store-image.ts';

interface Trailer {
  /** Of the trace's files, and of the code that read them. */
  version: string;
  imagePlace: number;
  /** Of all that comes before the trailer. */
  checksum: string;
}

const PIECE_BYTES = 1 << 18;
const BYTES_PER_STEP = 1 << 25;
const LONGEST_TRAILER = 1 << 24;

/** GCM's authentication tag, under a key that is no secret: several times as quick as any hash that Node has. */
function newChecksum() {
  const cipher = createCipheriv('aes-128-gcm', Buffer.alloc(16), Buffer.alloc(12));
  return {
    add: (bytes: Uint8Array) => cipher.setAAD(bytes),
    finish(): string {
      cipher.final();
      return cipher.getAuthTag().toString('hex');
    },
  };
}

function* checksumOf(descriptor: number, length: number): Generator<void, string> {
  const checksum = newChecksum();
  const piece = new Uint8Array(PIECE_BYTES);
  for (let at = 0; at < length; at += PIECE_BYTES) {
    const bytes = piece.subarray(0, Math.min(PIECE_BYTES, length - at));
    readAt(descriptor, bytes, at);
    checksum.add(bytes);
    if (at % BYTES_PER_STEP === 0) yield;
  }
  return checksum.finish();
}

/** An image is the store's private fields, so any change to the code outdates it. The worker's bundle has all of that. */
export const code = {
  version(): string {
    const checksum = newChecksum();
    checksum.add(readFileSync(join(__dirname, 'worker.cjs')));
    return checksum.finish();
  },
};

export function* writeIndex(store: Store, path: string, traceVersion: string): Generator<void> {
  const { cold } = store;
  if (cold.share.files.length === 0) cold.keptBytes = 0;
  yield* storeColumns(store);
  const imagePlace = writeImage(store);
  const [{ file }, ...later] = cold.share.files;
  const { end } = cold;
  if (later.length > 0 || !file.partPath || end > mostCacheBytes()) return;
  cold.finishFile();
  const trailer: Trailer = {
    version: `${code.version()} ${traceVersion}`,
    imagePlace,
    checksum: yield* checksumOf(file.descriptor, end),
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
export function readIndex(path: string, traceVersion: string): Store | null {
  const descriptor = openSync(path, 'r');
  let sound: { end: number; imagePlace: number } | null = null;
  try {
    sound = check(descriptor, `${code.version()} ${traceVersion}`);
  } finally {
    if (!sound) closeSync(descriptor);
  }
  if (!sound) return null;
  try {
    futimesSync(descriptor, new Date(), new Date());
  } catch {
    // On a read-only disk it serves all the same.
  }
  return restoreStore({ descriptor, folder: dirname(path), partPath: null }, sound.end, sound.imagePlace);
}

function check(descriptor: number, wanted: string): { end: number; imagePlace: number } | null {
  const { size, uid } = fstatSync(descriptor);
  if (size < 4 || uid !== (process.getuid?.() ?? uid)) return null;
  const length = Buffer.alloc(4);
  readAt(descriptor, length, size - 4);
  const end = size - 4 - length.readUInt32LE();
  if (end < 0 || length.readUInt32LE() > LONGEST_TRAILER) return null;
  const text = Buffer.alloc(length.readUInt32LE());
  readAt(descriptor, text, end);
  const { version, imagePlace, checksum }: Trailer = JSON.parse(text.toString());
  if (version !== wanted) return null;
  const summing = checksumOf(descriptor, end);
  let step = summing.next();
  while (!step.done) step = summing.next();
  return step.value === checksum ? { end, imagePlace } : null;
}
