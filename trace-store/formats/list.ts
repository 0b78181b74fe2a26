import type { Format } from './format.ts';
import { turbopackFormat } from './turbopack/turbopack.ts';

/** Tried in order. A format is loaded only when those before it did not know the file, which keeps start-up short. */
const FORMATS: (() => Format | Promise<Format>)[] = [
  () => turbopackFormat,
  async () => (await import('./recording/recording.ts')).recordingFormat,
  async () => (await import('./json/json.ts')).jsonFormat,
  async () => (await import('./heaptrack/heaptrack.ts')).heaptrackFormat,
];

export async function findFormat(head: Uint8Array): Promise<Format | null> {
  for (const load of FORMATS) {
    const format = await load();
    if (format.recognises(head)) return format;
  }
  return null;
}
