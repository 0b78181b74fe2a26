import { startsWith } from './stage.ts';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/** The encoding that a byte-order mark names, if the text begins with one. */
export function markedEncoding(head: Uint8Array): Encoding | null {
  if (startsWith(head, [0xef, 0xbb, 0xbf])) return 'utf-8';
  if (startsWith(head, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(head, [0xfe, 0xff])) return 'utf-16be';
  return null;
}

/** Turns marked text into bare UTF-8, which is all that the formats know. */
export function toUtf8(encoding: Encoding): (bytes: Uint8Array) => Uint8Array {
  const decoder = new TextDecoder(encoding);
  return (bytes) => Buffer.from(decoder.decode(bytes, { stream: true }));
}
