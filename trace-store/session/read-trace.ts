import { collectBeforeEnding } from '../base/collect.ts';
import { asOutOfMemory } from '../base/errors.ts';
import type { Purpose } from '../store/memory/memory-budget.ts';
import { Store } from '../store/store.ts';
import { IndexCache } from './index-cache/index-cache.ts';
import { locateTrace } from './places.ts';
import { Reading, type StoreCache } from './reading.ts';

/** Reads a file, a project folder's trace or standard input (`-`) once, to its end. Throws `TraceError`. */
export async function readTrace(
  path: string,
  onProgress?: (bytesRead: number, bytesTotal: number | null) => void,
  cache?: StoreCache,
  purpose: Purpose = 'any view',
): Promise<Store> {
  const reading = await Reading.open(locateTrace(path), new Store());
  const { files, source, store } = reading;
  store.budget.purpose = purpose;
  try {
    const recalled = files && (await cache?.recall(files));
    if (recalled) return recalled;
    await reading.drain(() => onProgress?.(source.bytesRead, source.bytesTotal));
    await reading.end();
    if (files) cache?.remember(store);
  } catch (error) {
    const outOfMemory = asOutOfMemory(error);
    if (!outOfMemory) throw error;
    await reading.stopForMemory(outOfMemory);
  } finally {
    await reading.close();
  }
  return store;
}

/** For a process that asks once and ends. It spares memory, and writes the trace's index when it has nothing else to do. */
export async function readForCommand(
  path: string,
  onProgress?: Parameters<typeof readTrace>[1],
  purpose?: Purpose,
): Promise<Store> {
  const cache = new IndexCache();
  const store = await readTrace(path, onProgress, cache, purpose);
  Object.assign(store.columnMemory, { most: 1, storesEvicted: false });
  const { workspace, size } = store.snapshot().tree;
  store.columnMemory.recycle(workspace.lendValues(size + 1));
  process.once('beforeExit', async () => {
    if (Array.from(await cache.writing()).length > 0) collectBeforeEnding();
  });
  return store;
}
