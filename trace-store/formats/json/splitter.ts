import { isUtf8 } from 'node:buffer';
import { LIMITS } from '../common/limits.ts';
import { JsonRecord } from './record.ts';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  skipColon,
  skipSpace,
  skipString,
  skipValue,
  skipWord,
} from './scan.ts';
import { numberOf, parsed, textOf } from './values.ts';

/** How to take a member of the top-level object: item by item, as one value, as more such members, or not at all. */
export type MemberKind = 'records' | 'numbers' | 'value' | 'members' | 'skip';

/** The buffered bytes, which start at `offset` in the file and end in a 0. The object is replaced when they change. */
export interface HeldBytes {
  bytes: Buffer;
  length: number;
  offset: number;
}

/** `key` is the member's, or empty in a top-level array. */
export interface JsonHandler {
  kindOf(key: string): MemberKind;
  /** Whether the object is one of the format's records. */
  record(key: string, record: JsonRecord): boolean;
  /** May take many whole records at once, with the commas between them. Returns where it stopped. The bytes are UTF-8. */
  records?(held: HeldBytes, at: number): number;
  number(key: string, value: number): void;
  value(key: string, value: unknown): void;
  /** Bytes that cannot be read begin at this offset. */
  damaged(offset: number): void;
  /** A value at this offset is past a limit, and is skipped. */
  oversized(offset: number): void;
  /** The record at this offset was read, but has bytes that are no UTF-8. */
  misencoded(offset: number): void;
}

/** After a syntax error, the search for the next record goes back at most this far, which keeps its cost linear. */
const BACKTRACK_BYTES = 1024;
const WAIT = -1;

/**
 * Cuts a stream of JSON documents into the items of their long arrays, holding no more than one item at a time.
 * After damage it looks for the next object that the handler knows as a record.
 */
export class JsonSplitter {
  /** Bytes passed over in search of a record. */
  damagedBytes = 0;
  /** Top-level arrays and objects begun. */
  documents = 0;
  private state: 'outside' | 'members' | 'records' | 'numbers' | 'skipping' | 'lost' = 'outside';
  private key = '';
  private openObjects = 0;
  /** Within the list of records, as when `jq -s` has joined lines into one array. */
  private innerArrays = 0;
  /** The buffered bytes, if they are all valid UTF-8. Otherwise null, and each record is checked separately. */
  private utf8: HeldBytes | null = null;
  private readonly skip = { depth: 0, inString: false, escaped: false, resume: this.state };
  private readonly record = new JsonRecord();
  /** Holds `length` bytes from `offset` in the file, and then a 0. */
  private bytes = Buffer.alloc(256);
  private length = 0;
  private offset = 0;
  /** An unfinished item is scanned again only once it has doubled, so a long one costs linear time. */
  private retryLength = 0;

  constructor(private readonly handler: JsonHandler) {}

  /** Null at the end of a document. `bytes` are those of an unfinished item, at `offset`. */
  get unfinished(): { offset: number; bytes: number; inBareArray: boolean } | null {
    if (this.state === 'outside' || this.state === 'lost') return null;
    return { offset: this.offset, bytes: this.length, inBareArray: this.state === 'records' && this.openObjects === 0 };
  }

  push(bytes: Uint8Array): void {
    const length = this.length + bytes.length;
    if (length >= this.bytes.length) this.bytes = Buffer.concat([this.bytes], Math.ceil(length * 1.5) + 1);
    this.bytes.set(bytes, this.length);
    this.bytes[length] = 0;
    this.length = length;
    if (length >= this.retryLength) this.flush();
  }

  flush(): void {
    const { bytes, length, offset } = this;
    this.utf8 = isUtf8(bytes.subarray(0, length)) ? { bytes, length, offset } : null;
    let at = 0;
    while (at < this.length) {
      const next = this.step(at);
      if (next !== WAIT) at = next;
      else if (this.length - at > LIMITS.recordBytes) at = this.skipOversized(at);
      else break;
    }
    this.bytes.copyWithin(0, at, this.length + 1);
    this.offset += at;
    this.length -= at;
    this.retryLength = Math.min(2 * this.length, LIMITS.recordBytes + 1);
  }

  /** Takes one thing, and returns the position after it. */
  private step(at: number): number {
    if (this.state === 'skipping') return this.skipOn(at);
    if (this.state === 'lost') return this.search(at);
    const byte = this.bytes[at];
    const afterSpace = skipSpace(this.bytes, at);
    if (afterSpace > at) return afterSpace;
    if (byte === COMMA) return at + 1;
    if (this.state === 'outside') return this.beginDocument(at);
    if (this.state === 'members') return byte === CLOSE_OBJECT ? this.close(at, 1) : this.takeMember(at);
    if (byte === CLOSE_ARRAY && this.innerArrays === 0) return this.close(at, 0);
    if (this.state === 'numbers' && byte === OPEN_OBJECT) this.state = 'records';
    if (this.state === 'numbers') return this.takeNumber(at);
    if (byte === OPEN_ARRAY || byte === CLOSE_ARRAY) {
      this.innerArrays += byte === OPEN_ARRAY ? 1 : -1;
      return at + 1;
    }
    if (byte !== OPEN_OBJECT) return this.fail(at, ~at);
    const next = (this.utf8 && this.handler.records?.(this.utf8, at)) ?? at;
    return next > at ? next : this.takeRecord(at);
  }

  private beginDocument(at: number): number {
    const byte = this.bytes[at];
    if (byte === OPEN_ARRAY) {
      this.key = '';
      this.state = 'records';
    } else if (byte === OPEN_OBJECT) {
      this.openObjects = 1;
      this.state = 'members';
    } else if (byte === 0xef && this.length - at < 3) return WAIT;
    // Files that were joined each bring their byte-order mark.
    else if (byte === 0xef && this.bytes.readUIntBE(at, 3) === 0xefbbbf) return at + 3;
    else return this.fail(at, ~at);
    this.documents++;
    return at + 1;
  }

  private close(at: number, objects: number): number {
    this.openObjects -= objects;
    this.state = this.openObjects > 0 ? 'members' : 'outside';
    return at + 1;
  }

  private takeMember(at: number): number {
    const { bytes } = this;
    const keyEnd = skipString(bytes, at);
    const start = skipColon(bytes, keyEnd);
    if (start < 0 || start === this.length) return this.fail(at, start < 0 ? start : ~start);
    const key = textOf(bytes, at, keyEnd);
    const kind = this.handler.kindOf(key);
    const byte = bytes[start];
    if ((kind === 'records' || kind === 'numbers') && byte === OPEN_ARRAY) {
      this.key = key;
      this.state = kind;
      return start + 1;
    }
    // Some tools wrap an object that already has the list: `{"traceEvents":{"traceEvents":[…]}}`.
    if ((kind === 'members' || kind === 'records') && byte === OPEN_OBJECT) {
      this.openObjects++;
      return start + 1;
    }
    if (kind !== 'value' && (byte === OPEN_ARRAY || byte === OPEN_OBJECT || byte === QUOTE)) {
      return this.beginSkip(start, 0, 'members');
    }
    const end = skipValue(bytes, start);
    if (end < 0) return this.fail(at, end);
    if (kind !== 'value') return end;
    const value = parsed(bytes, start, end);
    if (value === undefined) this.passOver(start, end);
    this.handler.value(key, value);
    return end;
  }

  private takeNumber(at: number): number {
    const end = this.bytes[at] === QUOTE ? skipString(this.bytes, at) : skipWord(this.bytes, at);
    if (~end === this.length) return WAIT;
    if (end < 0) return this.beginSkip(at, 1, 'members');
    this.handler.number(this.key, numberOf(this.bytes, at, end));
    return end;
  }

  private takeRecord(at: number): number {
    const end = this.record.scan(this.bytes, at);
    if (end < 0) return this.fail(at, end);
    this.record.offset = this.offset + at;
    if (!this.utf8 && !isUtf8(this.bytes.subarray(at, end))) this.handler.misencoded(this.offset + at);
    if (this.handler.record(this.key, this.record)) this.state = 'records';
    else if (this.state === 'lost') this.damagedBytes += end - at;
    // Some writers close their list with `{}`, to have something after the last comma.
    else if (skipSpace(this.bytes, at + 1) < end - 1) this.passOver(at, end);
    return end;
  }

  /** Skips a well-formed value that is not trace data, and counts it as damage. */
  private passOver(start: number, end: number): void {
    this.handler.damaged(this.offset + start);
    this.damagedBytes += end - start;
  }

  private fail(at: number, failure: number): number {
    if (~failure === this.length) return WAIT;
    if (this.state !== 'lost') this.handler.damaged(this.offset + at);
    this.state = 'lost';
    const next = Math.max(at + 1, ~failure - BACKTRACK_BYTES);
    this.damagedBytes += next - at;
    return next;
  }

  private search(start: number): number {
    let at = start;
    while (at < this.length && this.bytes[at] !== OPEN_OBJECT) at++;
    this.damagedBytes += at - start;
    return at > start ? at : this.takeRecord(at);
  }

  private skipOversized(at: number): number {
    this.handler.oversized(this.offset + at);
    if (this.bytes[at] === OPEN_OBJECT) return this.beginSkip(at, 0, this.state);
    this.state = 'lost';
    return this.length;
  }

  private beginSkip(at: number, depth: number, resume: typeof this.state): number {
    Object.assign(this.skip, { depth, inString: false, escaped: false, resume });
    this.state = 'skipping';
    return at;
  }

  /** Passes over a string, array or object of any length without holding it. */
  private skipOn(start: number): number {
    const { bytes, length, skip } = this;
    for (let at = start; at < length; at++) {
      const byte = bytes[at];
      if (skip.escaped) skip.escaped = false;
      else if (byte === QUOTE) skip.inString = !skip.inString;
      else if (skip.inString) skip.escaped = byte === BACKSLASH;
      else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) skip.depth++;
      else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) skip.depth--;
      if (skip.depth === 0 && !skip.inString) {
        this.state = skip.resume;
        return at + 1;
      }
    }
    return length;
  }
}
