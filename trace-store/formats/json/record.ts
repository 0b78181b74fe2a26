import { NO_TEXT_ID, type TraceBuilder } from '../../store/builder.ts';
import type { StringId } from '../../store/indexes.ts';
import type { BytePool } from '../common/byte-pool.ts';
import { CLOSE_OBJECT, QUOTE, skipColon, skipSeparator, skipSpace, skipString, skipValue } from './scan.ts';
import { nanosecondsOf, numberOf, parsed, textIdOf, textOf } from './values.ts';

/** The keys that any format asks a record for. */
export const FIELD = {
  name: 0,
  id: 1,
  ph: 2,
  cat: 3,
  ts: 4,
  dur: 5,
  pid: 6,
  tid: 7,
  args: 8,
  id2: 9,
  scope: 10,
  parentId: 11,
  traceId: 12,
  timestamp: 13,
  duration: 14,
  startTime: 15,
  tags: 16,
  sf: 17,
} as const;
export type Field = (typeof FIELD)[keyof typeof FIELD];

const KEYS = Object.keys(FIELD).map((key) => Buffer.from(key));
/** No two of the keys agree in their length and their first and last letters. */
const signature = (bytes: Buffer, start: number, end: number) =>
  (((end - start) & 15) << 10) | ((bytes[start] & 31) << 5) | (bytes[end - 1] & 31);
const FIELD_BY_SIGNATURE = new Int8Array(1 << 14).fill(-1);
for (const [field, key] of KEYS.entries()) FIELD_BY_SIGNATURE[signature(key, 0, key.length)] = field;

function fieldNamed(bytes: Buffer, start: number, end: number): number {
  const field = FIELD_BY_SIGNATURE[signature(bytes, start, end)];
  if (field < 0 || KEYS[field].length !== end - start) return -1;
  const key = KEYS[field];
  for (let at = start; at < end; at++) if (key[at - start] !== bytes[at]) return -1;
  return field;
}

const NULL_INITIAL = 0x6e;

/** A view of one JSON object in a buffer: where its known fields are. One is reused for a whole file. */
export class JsonRecord {
  bytes: Buffer = Buffer.alloc(0);
  /** Where it starts in the file. */
  offset = 0;
  private first = 0;
  private last = 0;
  /** A bit for each field that is there and not null. */
  private present = 0;
  private readonly starts = new Int32Array(KEYS.length);
  private readonly ends = new Int32Array(KEYS.length);

  /** Returns the position after the object, or the complement of where it failed, like the functions in `scan.ts`. */
  scan(bytes: Buffer, start: number): number {
    this.bytes = bytes;
    this.first = start;
    this.present = 0;
    let at = skipSpace(bytes, start + 1);
    while (bytes[at] !== CLOSE_OBJECT) {
      const keyEnd = skipString(bytes, at);
      const valueStart = skipColon(bytes, keyEnd);
      if (valueStart < 0) return valueStart;
      const valueEnd = bytes[valueStart] === QUOTE ? skipString(bytes, valueStart) : skipValue(bytes, valueStart);
      if (valueEnd < 0) return valueEnd;
      const field = fieldNamed(bytes, at + 1, keyEnd - 1);
      if (field >= 0 && bytes[valueStart] !== NULL_INITIAL) {
        this.present |= 1 << field;
        this.starts[field] = valueStart;
        this.ends[field] = valueEnd;
      }
      at = skipSeparator(bytes, valueEnd, CLOSE_OBJECT);
      if (at < 0) return at;
    }
    this.last = at + 1;
    return this.last;
  }

  has(field: Field): boolean {
    return (this.present & (1 << field)) !== 0;
  }

  /** Where a field's value lies; a missing one is empty, at the closing brace, where no value can be taken to begin. */
  start(field: Field): number {
    return this.has(field) ? this.starts[field] : this.last - 1;
  }

  end(field: Field): number {
    return this.has(field) ? this.ends[field] : this.last - 1;
  }

  text(field: Field): string {
    return this.has(field) ? textOf(this.bytes, this.starts[field], this.ends[field]) : '';
  }

  number(field: Field): number {
    return this.has(field) ? numberOf(this.bytes, this.starts[field], this.ends[field]) : Number.NaN;
  }

  nanoseconds(field: Field, originUs = 0): number {
    return this.has(field) ? nanosecondsOf(this.bytes, this.starts[field], this.ends[field], originUs) : Number.NaN;
  }

  /** The field, or the whole record, as JavaScript values. */
  parse(field?: Field): unknown {
    if (field === undefined) return parsed(this.bytes, this.first, this.last);
    return parsed(this.bytes, this.start(field), this.end(field));
  }

  /** The builder's id for `text`. */
  textId(field: Field, builder: TraceBuilder): StringId {
    return this.has(field) ? textIdOf(builder, this.bytes, this.starts[field], this.ends[field]) : NO_TEXT_ID;
  }

  /** The pool's number for several fields together, in which `7`, `7.0` and `"7"` are the same. */
  internKey(fields: readonly Field[], pool: BytePool): number {
    let length = 0;
    for (const field of fields) {
      const quotes = this.quotes(field);
      const start = this.start(field) + quotes;
      const end = Math.min(this.end(field) - quotes, start + KEY_PART_BYTES);
      for (let at = start; at < end; at++) if (this.bytes[at] > 0x20) keyBuffer[length++] = this.bytes[at];
      if (quotes === 0 && keyBuffer[length - 2] === 0x2e && keyBuffer[length - 1] === 0x30) length -= 2;
      keyBuffer[length++] = 0;
    }
    return pool.intern(keyBuffer, 0, length);
  }

  private quotes(field: Field): number {
    return this.has(field) && this.bytes[this.starts[field]] === QUOTE ? 1 : 0;
  }
}

const KEY_PART_BYTES = 512;
const keyBuffer = Buffer.alloc(KEYS.length * (KEY_PART_BYTES + 1));
