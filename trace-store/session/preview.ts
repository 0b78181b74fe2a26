// Some formats can put nothing in the store until they have sorted the whole file. Meanwhile, its start is shown.
import { TraceError } from '../base/errors.ts';
import { openSource } from '../input/open.ts';
import { Store } from '../store/store.ts';
import { Pipeline } from './pipeline.ts';

const READING_MS = 100;
/** What the preview reads is read again afterwards, so it is limited to this share of the file. */
const MOST_OF_FILE = 1 / 4;
/** Small, because a slice of a compressed file can expand to fifty times its size. */
const SLICE_BYTES = 1 << 15;

/** A store of as much of a file's start as can be read in a moment, or null if that gives no span. */
export async function previewOf(file: string): Promise<Store | null> {
  const store = new Store();
  const source = await openSource(file);
  const pipeline = new Pipeline(store);
  const until = performance.now() + READING_MS;
  const mostBytes = (source.bytesTotal ?? 0) * MOST_OF_FILE;
  const hasEnough = () => pipeline.recognised && (performance.now() > until || source.bytesRead > mostBytes);
  try {
    for (let bytes = await source.read(); bytes && !hasEnough(); bytes = await source.read()) {
      for (let at = 0; at < bytes.length && !hasEnough(); at += SLICE_BYTES) {
        await pipeline.write(bytes.subarray(at, at + SLICE_BYTES));
      }
    }
    await pipeline.end();
  } catch (error) {
    if (error instanceof TraceError) return null;
    throw error;
  } finally {
    pipeline.close();
    await source.close();
  }
  // The preview stops in mid-file on purpose, so its warnings about that are false.
  store.warnings.clear();
  return hasSpans(store) ? store : null;
}

/** Not counting the root and the holder of orphans, which every store has. */
export const hasSpans = (store: Store): boolean => store.spans.count > 2;
