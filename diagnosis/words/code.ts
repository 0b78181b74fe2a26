// Words for a place in the code, and for what it did there.
import type { CodeOrigin, CodePlace, WaitKind } from '../../trace-store/protocol/recorded-code.ts';

/** `parse() at lib/posts.js:12`. */
export function placeName({ file, line, function: name }: CodePlace): string {
  const location = line === null ? file : `${file}:${line}`;
  return name ? `${name}() at ${location}` : location;
}

export function awaited(kind: WaitKind, target: string | null): string {
  if (kind === 'timer') return 'a timer';
  if (kind === 'child') return `the child process ${target ?? 'that it started'}`;
  return `${kind === 'request' ? 'a request' : 'a connection'} to ${target ?? 'a local socket'}`;
}

/** `readFileSync of node:fs`. Null if the user's own code ran. */
export const calledName = ({ library, libraryFunction }: CodeOrigin): string | null =>
  library && (libraryFunction ? `${libraryFunction} of ${library}` : library);
