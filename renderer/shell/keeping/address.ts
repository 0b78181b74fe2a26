// A view in the part of the address after `#`, which a browser sends to no server:
//   #v=1&trace=build.bin&id=5f0c9a1e77b2&view=table&measure=cpu&range=1200..3400&search=parse+layout&selected={…}
// Each field of `KeptView` is a parameter: a word as it is, a range as FROM..TO, and anything else as JSON.
import type { KeptView, TimeRange } from '../../../trace-store/protocol/index.ts';
import type { TraceName } from '../../state/trace-name.ts';

const VERSION = '1';
const WORDS = ['view', 'measure', 'search', 'tree', 'order'];
const RANGES = ['range', 'clockZoom', 'flameZoom'];

export function addressOf({ name, fingerprint }: TraceName, view: KeptView): string {
  const parameters = new URLSearchParams({ v: VERSION, trace: name, ...(fingerprint && { id: fingerprint }) });
  for (const [key, value] of Object.entries(view)) {
    const { from, to } = value as TimeRange;
    parameters.set(key, WORDS.includes(key) ? value : RANGES.includes(key) ? `${from}..${to}` : JSON.stringify(value));
  }
  return `#${parameters}`;
}

function fieldOf(key: string, text: string): unknown {
  if (WORDS.includes(key)) return text;
  try {
    if (!RANGES.includes(key)) return JSON.parse(text);
    const [from, to] = text.split('..').map((end) => JSON.parse(end));
    return { from, to };
  } catch {
    // Null is never valid, so the later check will report this field.
    return null;
  }
}

/** The fields are unchecked. Null if the address holds no view, and `newer` if a later version wrote it. */
export function readAddress(hash: string): { trace: TraceName; fields: object } | 'newer' | null {
  const { v = VERSION, trace = '', id = null, ...rest } = Object.fromEntries(new URLSearchParams(hash.slice(1)));
  if (hash.length <= 1) return null;
  if (v !== VERSION) return 'newer';
  const fields = Object.fromEntries(Object.entries(rest).map(([key, text]) => [key, fieldOf(key, text)]));
  return { trace: { name: trace, fingerprint: id }, fields };
}
