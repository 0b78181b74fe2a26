import { OutOfMemory } from '../base/errors.ts';
import { Store } from '../store/store.ts';
import { locateTrace } from './places.ts';
import { Reading, type StoreCache } from './reading.ts';

/** Reads a file, a project folder's trace or standard input (`-`) once, to its end. Throws `TraceError`. */
export async function readTrace(
  path: string,
  onProgress?: (bytesRead: number, bytesTotal: number | null) => void,
  cache?: StoreCache,
): Promise<Store> {
  const reading = await Reading.open(locateTrace(path), new Store());
  const { files, source, store } = reading;
  try {
    const recalled = files && (await cache?.recall(files));
    if (recalled) return recalled;
    await reading.drain(() => onProgress?.(source.bytesRead, source.bytesTotal));
    await reading.end();
    if (files) cache?.remember(store);
  } catch (error) {
    if (!(error instanceof OutOfMemory)) throw error;
    await reading.stopForMemory(error);
  } finally {
    await reading.close();
  }
  return store;
}
