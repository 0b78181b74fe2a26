// JavaScript's access to the kernel's string pool. Strings stay bytes until they are shown.

import {
  BLOCKING_STRING,
  CONTAINS,
  EMPTY_STRING,
  FALSE_STRING,
  NOT_ASCII,
  THREAD_STRING,
  TRUE_STRING,
} from '../../kernel/assembly/layout.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import type { StringId } from '../indexes.ts';

/** The kernel knows these by their ids, so they are interned first, in the order of those. */
const KNOWN_STRINGS = {
  [EMPTY_STRING]: '',
  [FALSE_STRING]: 'false',
  [TRUE_STRING]: 'true',
  [THREAD_STRING]: 'thread',
  [BLOCKING_STRING]: 'blocking',
};

/** Long strings are rarely repeated, and would make the cache of recent ones large. */
const LONGEST_CACHED = 200;
const CACHED_STRINGS = 50_000;

/** Strings are searched in slices, since V8 moves to optimised WebAssembly only between calls. */
const SEARCHED_PER_CALL = 2048;

export class StringPool {
  private readonly recent = new Map<string, number>();
  /** The strings below this id have been through `hideSecrets`. */
  private safeCount = 1;

  constructor(private readonly kernel: Kernel) {
    for (const text of Object.values(KNOWN_STRINGS)) this.intern(text);
  }

  intern(text: string): StringId {
    let id = this.recent.get(text);
    if (id !== undefined) return id;
    const { kernel } = this;
    const at = kernel.call.scratchAddress(text.length * 3) >>> 0;
    id = kernel.call.internString(at, kernel.bytes.write(text, at, text.length * 3));
    if (this.recent.size >= CACHED_STRINGS) this.recent.clear();
    if (text.length <= LONGEST_CACHED) this.recent.set(text, id);
    return id;
  }

  internBytes(source: Uint8Array, start: number, end: number): StringId {
    const at = this.kernel.call.scratchAddress(end - start) >>> 0;
    const { bytes } = this.kernel;
    // For the few bytes that most have, a loop is quicker than making a view to copy from.
    for (let from = start, to = at; from < end; ) bytes[to++] = source[from++];
    return this.kernel.call.internString(at, end - start);
  }

  text(id: StringId): string {
    const at = this.kernel.call.stringAddress(id) >>> 0;
    const { bytes } = this.kernel;
    return bytes.toString('utf8', at + 4, at + 4 + bytes.readUInt32LE(at));
  }

  /**
   * Replaces each new string that may hold a URL with what `safeText` keeps of it. The store does this before every
   * snapshot, so no answer, search or export can see the rest, whether it decodes a string or reads its bytes.
   */
  hideSecrets(safeText: (text: string) => string): void {
    const { call } = this.kernel;
    const count = call.stringCount();
    while (this.safeCount < count) {
      const end = Math.min(count, this.safeCount + SEARCHED_PER_CALL);
      for (let id = call.nextPossibleUrl(this.safeCount, end); id < end; id = call.nextPossibleUrl(id + 1, end)) {
        const text = this.text(id);
        const safe = safeText(text);
        if (safe !== text) call.replaceString(id, this.intern(safe));
      }
      this.safeCount = end;
    }
  }

  /** The id of a string's first bytes, as a string of their own. */
  internStart(id: StringId, byteLength: number): StringId {
    return this.kernel.call.internString((this.kernel.call.stringAddress(id) >>> 0) + 4, byteLength);
  }

  byteLength(id: StringId): number {
    return this.kernel.bytes.readUInt32LE(this.kernel.call.stringAddress(id) >>> 0);
  }

  /** Arbitrary for the empty string. */
  firstByte(id: StringId): number {
    return this.kernel.bytes[(this.kernel.call.stringAddress(id) >>> 0) + 4];
  }

  startsWith(id: StringId, prefix: Uint8Array, anyCase: boolean): boolean {
    const at = this.kernel.call.stringAddress(id) >>> 0;
    const { bytes } = this.kernel;
    if (bytes.readUInt32LE(at) < prefix.length) return false;
    for (let index = 0; index < prefix.length; index++) {
      const byte = bytes[at + 4 + index];
      if (anyCase && byte > 127) return this.text(id).toLowerCase().startsWith(Buffer.from(prefix).toString());
      if ((anyCase && byte >= 65 && byte <= 90 ? byte | 32 : byte) !== prefix[index]) return false;
    }
    return true;
  }

  /** For each string id, 1 if it contains `term`, which is not empty, and in lower case for `anyCase`. */
  containing(term: string, anyCase: boolean): Uint8Array {
    const { kernel } = this;
    const count = kernel.call.stringCount();
    const termBytes = Buffer.from(term);
    const at = kernel.call.scratchAddress(termBytes.length + count) >>> 0;
    const out = at + termBytes.length;
    kernel.bytes.set(termBytes, at);
    for (let id = 1; id < count; id += SEARCHED_PER_CALL) {
      kernel.call.searchStrings(at, termBytes.length, anyCase, out, id, Math.min(count, id + SEARCHED_PER_CALL));
    }
    const found = new Uint8Array(kernel.bytes.subarray(out, out + count));
    found[0] = 0;
    for (let id = found.indexOf(NOT_ASCII); id >= 0; id = found.indexOf(NOT_ASCII, id + 1)) {
      found[id] = this.text(id).toLowerCase().includes(term) ? CONTAINS : 0;
    }
    return found;
  }
}
