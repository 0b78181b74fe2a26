import { startsWith } from './stage.ts';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const isAscii = (byte: number) => byte >= 9 && byte < 0x7f;

/** The encoding of text that is not bare UTF-8: by its byte-order mark, or by the zeros between its first letters. */
export function markedEncoding(head: Uint8Array): Encoding | null {
  if (startsWith(head, [0xef, 0xbb, 0xbf])) return 'utf-8';
  if (startsWith(head, [0xff, 0xfe])) return 'utf-16le';
  if (startsWith(head, [0xfe, 0xff])) return 'utf-16be';
  if (isAscii(head[0]) && head[1] === 0 && isAscii(head[2]) && head[3] === 0) return 'utf-16le';
  if (head[0] === 0 && isAscii(head[1]) && head[2] === 0 && isAscii(head[3])) return 'utf-16be';
  return null;
}

/** Turns marked text into bare UTF-8, which is all that the formats know. */
export function toUtf8(encoding: Encoding): (bytes: Uint8Array) => Uint8Array {
  const decoder = new TextDecoder(encoding);
  return (bytes) => Buffer.from(decoder.decode(bytes, { stream: true }));
}
