// Reads the other CPU profiles of a run into the store of its first one, each on a lane of its own.
import { basename } from 'node:path';
import { asOutOfMemory, TraceError } from '../base/errors.ts';
import { NO_SPANS } from '../formats/common/fault-count.ts';
import { cpuProfileFormatIn } from '../formats/cpuprofile/cpuprofile.ts';
import type { FormatReader } from '../formats/format.ts';
import { JsonReader } from '../formats/json/json.ts';
import { openSource } from '../input/open.ts';
import type { TraceWarning } from '../protocol/index.ts';
import type { Store } from '../store/store.ts';
import type { Join } from './join.ts';
import { type Pace, Pipeline } from './pipeline.ts';
import { laneOfProfile, type ProfileFile } from './profile-run.ts';

export class ProfileJoin implements Join {
  readonly files: string[];
  readonly leadUs = 0;
  private readonly unread: string[];

  constructor(
    private readonly run: ProfileFile[],
    private readonly store: Store,
    private readonly pace?: Pace,
  ) {
    this.files = run.slice(1).map(({ path }) => path);
    this.unread = [...this.files];
  }

  open(): FormatReader {
    return this.readerFor(this.run[0].path);
  }

  async catchUp(): Promise<void> {
    if (this.unread.length === 0) return;
    // The store keeps one warning of a kind, and a reader withdraws those that its own file does not deserve.
    const warnings = this.takeWarnings(this.run[0].path);
    for (const path of this.unread.splice(0)) {
      await this.read(path);
      warnings.push(...this.takeWarnings(path));
    }
    for (const warning of warnings) {
      const earlier = this.store.warnings.get(warning.kind);
      this.store.warn(earlier ? { ...earlier, message: `${earlier.message} ${warning.message}` } : warning);
    }
  }

  /** A profile is written once, when its process ends. */
  look(): 'none' {
    return 'none';
  }

  async close(): Promise<void> {}

  private readerFor(path: string): FormatReader {
    const format = cpuProfileFormatIn({ startUs: this.run[0].startUs, ...laneOfProfile(path) });
    return new JsonReader(this.store, [format], 'It should be a CPU profile.');
  }

  private async read(path: string): Promise<void> {
    const pipeline = new Pipeline(this.store, this.pace, () => this.readerFor(path));
    try {
      const source = await openSource(path);
      try {
        for (let bytes = await source.read(); bytes; bytes = await source.read()) await pipeline.write(bytes);
        await pipeline.end();
      } finally {
        pipeline.close();
        await source.close();
      }
    } catch (error) {
      if (!(error instanceof TraceError) || asOutOfMemory(error)) throw error;
      this.store.warn({ kind: 'unread-profile', message: error.message, offset: null, count: 1 });
    }
  }

  private takeWarnings(path: string): TraceWarning[] {
    // One process that took no sample says nothing about the run.
    const warnings = [...this.store.warnings.values()].filter(({ kind }) => kind !== NO_SPANS);
    this.store.warnings.clear();
    return warnings.map((warning) => ({ ...warning, message: `${basename(path)}: ${warning.message}` }));
  }
}
