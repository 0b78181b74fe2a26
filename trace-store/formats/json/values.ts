// Reads values that `scan.ts` has already passed.
import type { TraceBuilder } from '../../store/builder.ts';
import { LIMITS } from '../common/limits.ts';
import {
  BACKSLASH,
  CLOSE_OBJECT,
  OPEN_OBJECT,
  QUOTE,
  skipColon,
  skipSeparator,
  skipSpace,
  skipString,
  skipValue,
} from './scan.ts';

const ESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const ESCAPE = /\\(?:u([0-9a-fA-F]{4})|(["\\/bfnrt]))/g;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/**
 * If any backslash is not a valid escape, the writer escaped nothing: in `lib\core\new.py`, `\n` is not a line break
 * either. `cut` means that the text was shortened, and may end inside an escape.
 */
function decodeEscapes(raw: string, cut = false): string {
  const rest = raw.replace(ESCAPE, '');
  if ((cut ? rest.slice(0, -5) : rest).includes('\\')) return raw.replaceAll('\\"', '"');
  return raw.replace(ESCAPE, (_, code, letter) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (ESCAPED[letter] ?? letter),
  );
}

/** The text of what stands between a string's quotes. */
function unescaped(bytes: Buffer, start: number, end: number): string {
  const tooLong = end - start > LIMITS.textBytes;
  const raw = bytes.toString('utf8', start, tooLong ? start + LIMITS.textBytes : end);
  const text = raw.includes('\\') ? decodeEscapes(raw, tooLong) : raw;
  return tooLong ? `${text}…` : text;
}

const SHORT_BYTES = 40;
const recentTexts = new Array<string>(1024).fill('');

/** Keys and short values repeat, and comparing one with a recent text costs far less than decoding it. */
function recentText(bytes: Buffer, start: number, end: number): string {
  if (end - start > SHORT_BYTES) return unescaped(bytes, start, end);
  let hash = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] > 0x7e || bytes[at] === 0x5c) return unescaped(bytes, start, end);
    hash = (hash * 31 + bytes[at]) & 0x3ff;
  }
  const recent = recentTexts[hash];
  let same = recent.length === end - start;
  for (let at = start; same && at < end; at++) same = recent.charCodeAt(at - start) === bytes[at];
  if (!same) recentTexts[hash] = bytes.toString('latin1', start, end);
  return recentTexts[hash];
}

/** Undefined if it is not JSON, even with its strings escaped as they should have been. */
export function parsed(bytes: Buffer, start: number, end: number): unknown {
  const text = bytes.toString('utf8', start, end);
  const escapedAnew = () => text.replace(STRING, (string) => JSON.stringify(decodeEscapes(string.slice(1, -1))));
  for (const attempt of [() => text, escapedAnew]) {
    try {
      return JSON.parse(attempt());
    } catch {}
  }
  return undefined;
}

/** A string's content, or any other value as compact JSON. */
export function textOf(bytes: Buffer, start: number, end: number): string {
  if (bytes[start] === QUOTE) return recentText(bytes, start + 1, end - 1);
  if ((bytes[start] | 0x20) !== OPEN_OBJECT) return recentText(bytes, start, end);
  // Room for the indentation of a pretty-printed file, which is taken out.
  const compact = bytes
    .toString('utf8', start, Math.min(end, start + 16 * LIMITS.textBytes))
    .replace(/("[^"\\]*(?:\\.[^"\\]*)*"?)|\s+/g, '$1');
  return compact.length > LIMITS.textBytes ? `${compact.slice(0, LIMITS.textBytes)}…` : compact;
}

/** NaN for what is not a number, quoted or bare. */
export function numberOf(bytes: Buffer, start: number, end: number): number {
  let value = 0;
  let at = start;
  for (; at < end && bytes[at] >= 0x30 && bytes[at] <= 0x39; at++) value = value * 10 + (bytes[at] - 0x30);
  if (at === end && end > start) return value;
  return Number(textOf(bytes, start, end) || Number.NaN);
}

/**
 * Microseconds as whole nanoseconds after `originUs`. The digits on each side of the point are read apart, because
 * an epoch time leaves a double no room for its fraction.
 */
export function nanosecondsOf(bytes: Buffer, start: number, end: number, originUs = 0): number {
  if (bytes[start] === QUOTE && end - start > 2) return nanosecondsOf(bytes, start + 1, end - 1, originUs);
  let whole = 0;
  let at = start;
  for (; at < end && bytes[at] >= 0x30 && bytes[at] <= 0x39; at++) whole = whole * 10 + (bytes[at] - 0x30);
  let fraction = 0;
  if (at < end && bytes[at] === 0x2e) {
    for (let worth = 100; ++at < end && bytes[at] >= 0x30 && bytes[at] <= 0x39; worth /= 10) {
      fraction += (bytes[at] - 0x30) * worth;
    }
  }
  if (at === end && end > start) return (whole - originUs) * 1000 + Math.round(fraction);
  return Math.round((numberOf(bytes, start, end) - originUs) * 1000);
}

const FLATTENED_LEVELS = 3;

/** The builder's number for `textOf` a value. Most need no decoding, and so no JavaScript string. */
export function textIdOf(builder: TraceBuilder, bytes: Buffer, start: number, end: number): number {
  let plain = (bytes[start] | 0x20) !== OPEN_OBJECT && end - start <= LIMITS.textBytes;
  for (let at = start; plain && at < end; at++) plain = bytes[at] !== BACKSLASH && bytes[at] < 0x80;
  if (!plain) return builder.textId(textOf(bytes, start, end));
  const quotes = bytes[start] === QUOTE ? 1 : 0;
  return builder.textIdOfBytes(bytes, start + quotes, end - quotes);
}

export type ArgumentVisitor = (key: string, bytes: Buffer, valueStart: number, valueEnd: number) => void;

/** Gives each member of an object, and those of objects within it under dotted keys such as `data.url`. */
export function forEachArgument(bytes: Buffer, start: number, visit: ArgumentVisitor): void {
  if (bytes[start] === OPEN_OBJECT) flatten(bytes, start, visit, '', 1, LIMITS.argumentsPerSpan);
}

/** Returns the room that is left for more arguments. */
function flatten(
  bytes: Buffer,
  start: number,
  visit: ArgumentVisitor,
  prefix: string,
  level: number,
  room: number,
): number {
  let left = room;
  for (let at = skipSpace(bytes, start + 1); bytes[at] === QUOTE && left > 0; ) {
    const keyEnd = skipString(bytes, at);
    const key = prefix + textOf(bytes, at, keyEnd);
    const valueStart = skipColon(bytes, keyEnd);
    const valueEnd = skipValue(bytes, valueStart);
    if (bytes[valueStart] === OPEN_OBJECT && level < FLATTENED_LEVELS) {
      left = flatten(bytes, valueStart, visit, `${key}.`, level + 1, left);
    } else {
      visit(key, bytes, valueStart, valueEnd);
      left--;
    }
    at = skipSeparator(bytes, valueEnd, CLOSE_OBJECT);
  }
  return left;
}

/** Parsed JSON is anything at all: these give what was expected, or an empty one of its kind. */
export const asObject = (value: unknown): Record<string, unknown> =>
  typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
export const asArray = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const asString = (value: unknown): string => (typeof value === 'string' ? value.slice(0, LIMITS.textBytes) : '');
export const asNumber = (value: unknown): number =>
  typeof value === 'number' || typeof value === 'string' ? Number(value) : Number.NaN;
