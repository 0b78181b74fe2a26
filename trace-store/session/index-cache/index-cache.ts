// Keeps an index of each large trace that was read, so that it opens at once the next time. An index is the store's
// cold file with the rest of the store behind it. It is disposable: whatever goes wrong here, the trace is just read.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../../store/memory/cold-file.ts';
import type { Store } from '../../store/store.ts';
import type { StoreCache } from '../reading.ts';

/** About 60 MB of a Turbopack trace. Less is read again in half a second. */
const LEAST_WRITES = 500_000;

/** Changes whenever one of the files does. */
function versionOf(files: string[]): string {
  const versions = files.map((file) => {
    const { ino, size, mtimeNs, ctimeNs } = statSync(file, { bigint: true });
    return `${realpathSync(file)} ${ino} ${size} ${mtimeNs} ${ctimeNs}`;
  });
  return versions.join('\n');
}

/** The index's file name. It depends only on the trace's path, so that a new index replaces a stale one. */
function nameOf(files: string[]): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(realpathSync(files[0])))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return `${hash.toString(16).padStart(16, '0')}-${Math.min(files.length, 2)}.index`;
}

export class IndexCache implements StoreCache {
  leastWrites = LEAST_WRITES;
  /** The trace that is being read, and its version before reading began. */
  private asked: { files: string[]; version: string; path: string } | null = null;
  private remembered: { store: Store; writes: number } | null = null;

  /** `onWork` is called when there is an index to be written. */
  constructor(private readonly onWork: () => void = () => {}) {}

  get hasWork(): boolean {
    return this.remembered !== null;
  }

  async recall(files: string[]): Promise<Store | null> {
    this.asked = this.remembered = null;
    try {
      const folder = cacheFolder();
      if (!folder) return null;
      const { version, path } = { version: versionOf(files), path: join(folder, nameOf(files)) };
      this.asked = { files, version, path };
      return existsSync(path) ? await (await import('./index-file.ts')).readIndex(path, version) : null;
    } catch {
      return null;
    }
  }

  remember(store: Store): void {
    if (!this.asked || store.writes < this.leastWrites) return;
    this.remembered = { store, writes: store.writes };
    this.onWork();
  }

  /** Writes the index of the store that was remembered, if there is one, in short steps. */
  async writing(): Promise<Generator<void>> {
    const { asked, remembered } = this;
    this.remembered = null;
    const indexFile = remembered && (await import('./index-file.ts'));
    return (function* () {
      if (!asked || !remembered || !indexFile) return;
      try {
        if (versionOf(asked.files) !== asked.version) return;
        for (const _step of indexFile.writeIndex(remembered.store, asked.path, asked.version)) {
          yield;
          if (remembered.store.writes !== remembered.writes) return;
        }
      } catch {
        // The index is only a cache, so a failure such as a full disk is ignored.
      }
    })();
  }
}
