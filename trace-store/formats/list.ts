import type { Format } from './format.ts';
import type { JsonFormat } from './json/dialect.ts';
import { turbopackFormat } from './turbopack/turbopack.ts';

/** Tried in order. A format is loaded only when those before it did not know the file, which keeps start-up short. */
const FORMATS: [title: string, load: () => Promise<Format | JsonFormat>][] = [
  ['Turbopack traces', async () => turbopackFormat],
  ['its own recordings', async () => (await import('./recording/recording.ts')).recordingFormat],
  ['Next.js traces', async () => (await import('./nextjs/nextjs.ts')).nextJsonFormat],
  ['Chrome trace events', async () => (await import('./chrome/chrome.ts')).chromeFormat],
  // It comes first because the older CPU profiles have a `head` too, and are known by less.
  ['.heapprofile files', async () => (await import('./heapprofile/heapprofile.ts')).heapProfileFormat],
  ['.cpuprofile files', async () => (await import('./cpuprofile/cpuprofile.ts')).cpuProfileFormat],
  ['heaptrack files', async () => (await import('./heaptrack/heaptrack.ts')).heaptrackFormat],
];

const titles = FORMATS.map(([title]) => title);
export const READABLE_FORMATS = `It reads ${titles.slice(0, -1).join(', ')} and ${titles.at(-1)}.`;

export async function findFormat(head: Uint8Array): Promise<Pick<Format, 'open'> | null> {
  const jsonFormats: JsonFormat[] = [];
  for (const [, load] of FORMATS) {
    const format = await load();
    if ('members' in format) jsonFormats.push(format);
    else if (format.recognises(head)) return format;
  }
  const { JsonReader, looksLikeJson } = await import('./json/json.ts');
  return looksLikeJson(head) ? { open: (builder) => new JsonReader(builder, jsonFormats, READABLE_FORMATS) } : null;
}
