import type { Steps } from '../common/steps.ts';
import { SampledProfile } from '../cpuprofile/profile.ts';
import { FIELD, type JsonRecord } from '../json/record.ts';
import { asArray, asNumber, asObject } from '../json/values.ts';

interface Chunk {
  /** When it was written. */
  at: number;
  samples: Float64Array;
  deltas: Float64Array;
}

interface Embedded {
  profile: SampledProfile;
  thread: number;
  /** Nanoseconds; NaN until its `Profile` event comes. */
  start: number;
  chunks: Chunk[];
}

const numbers = (value: unknown) => Float64Array.from(asArray(value), asNumber);

/** The V8 profiles within a trace: a `Profile` event and its `ProfileChunk`s, or one older `CpuProfile` event. */
export class EmbeddedProfiles {
  heldBytes = 0;
  private readonly byId = new Map<string, Embedded>();

  get all(): SampledProfile[] {
    return [...this.byId.values()].map(({ profile }) => profile);
  }

  /** `at` is the event's time, in nanoseconds after `originUs`. */
  add(record: JsonRecord, thread: number, at: number, originUs: number): void {
    const name = record.text(FIELD.name);
    const id = `${record.text(FIELD.pid)} ${name === 'CpuProfile' ? record.offset : record.text(FIELD.id)}`;
    const embedded = this.byId.get(id) ?? { profile: new SampledProfile(), thread, start: Number.NaN, chunks: [] };
    if (!this.byId.has(id)) this.heldBytes += 2000;
    this.byId.set(id, embedded);
    const data = asObject(asObject(record.parse(FIELD.args)).data);
    const content = asObject(data.cpuProfile);
    if (name !== 'ProfileChunk') {
      // Chunks are written by the profiler's own thread; only this event names the thread that was sampled.
      embedded.thread = thread;
      const start = (asNumber(data.startTime ?? content.startTime) - originUs) * 1000;
      embedded.start = Number.isNaN(start) ? at : start;
    }
    const { tree } = embedded.profile;
    const held = tree.heldBytes;
    for (const node of asArray(content.nodes)) tree.addNode(node);
    const chunk = { at, samples: numbers(content.samples), deltas: numbers(data.timeDeltas ?? content.timeDeltas) };
    embedded.chunks.push(chunk);
    this.heldBytes += tree.heldBytes - held + 500 + 20 * (chunk.samples.length + chunk.deltas.length);
  }

  /** The profiles that have samples, by thread, in order of time. */
  *byThread(): Steps<Map<number, SampledProfile[]>> {
    const byThread = new Map<number, SampledProfile[]>();
    for (const { profile, thread, start, chunks } of this.byId.values()) {
      chunks.sort((a, b) => a.at - b.at);
      let time = Number.isNaN(start) ? chunks[0].at : start;
      for (const { samples, deltas } of chunks.splice(0)) {
        for (const [index, node] of samples.entries()) {
          time += 1000 * (deltas[index] || 0);
          profile.addSample(node, index < deltas.length ? time : Number.NaN);
        }
        yield;
      }
      yield* profile.sort();
      if (!byThread.has(thread)) byThread.set(thread, []);
      if (profile.length > 0) byThread.get(thread)?.push(profile);
    }
    for (const profiles of byThread.values()) profiles.sort((a, b) => a.first - b.first);
    return byThread;
  }
}
