// Memory that WebAssembly can reach, for a span tree and the column that is being worked out. A pass over millions of
// spans is quicker there than in JavaScript, which checks every access to an array.
//
// It is a kernel of its own that never grows, so its arrays stay good. What is never written takes no memory.
import type { Numbers } from '../../base/arrays.ts';
import { PAGE_BITS, SPAN_WORDS } from '../../kernel/assembly/layout.ts';
import type { KernelExports } from '../../kernel/interface.ts';
import { type Address, Kernel, recordWord } from '../../kernel/kernel.ts';
import { bytesOf } from '../memory/cold-storage.ts';
import type { SpanRecords } from '../records/spans.ts';

/** What fits in WebAssembly's 4 GB. */
export const MOST_SPANS = 110_000_000;

/**
 * A pass is called for so many spans at a time: a page of records, whose copy stays in the processor's cache. A single
 * long call would also end before the engine had put optimised code in its place.
 */
const PIECE = 1 << PAGE_BITS;
const COPY_BYTES = PIECE * SPAN_WORDS * Uint32Array.BYTES_PER_ELEMENT;

/** The tree's arrays, the marks and the values. */
export const WORKSPACE_BYTES_PER_SPAN = 5 * 4 + 1 + 8;

export const TREE_ARRAYS = ['span', 'parent', 'after', 'label', 'position'] as const;

export const addressOf = ({ byteOffset }: Numbers): Address => byteOffset;

export function inPieces(from: number, to: number, pass: (from: number, to: number) => void): void {
  for (let at = from; at < to; at += PIECE) pass(at, Math.min(at + PIECE, to));
}

export function inPiecesBackwards(from: number, to: number, pass: (from: number, to: number) => void): void {
  for (let at = to; at > from; at -= PIECE) pass(Math.max(at - PIECE, from), at);
}

export class Workspace {
  readonly call: KernelExports;
  /** How many spans the tree can grow to. Each array has one place more, for spans outside the tree. */
  readonly capacity: number;
  readonly tree: Record<(typeof TREE_ARRAYS)[number], Int32Array>;
  /** `marks` and `values` are temporary memory, which the next pass may overwrite. */
  readonly marks: Int8Array;
  values: Float64Array;
  private readonly secondValues: Float64Array;
  private readonly copies: Uint8Array[];

  constructor(spanCount: number) {
    this.capacity = Math.max(spanCount, Math.min(spanCount * 2 + PIECE, MOST_SPANS));
    const length = (this.capacity + 8) & ~7;
    const kernel = new Kernel();
    let free =
      kernel.call.reserveBytes(
        length * (WORKSPACE_BYTES_PER_SPAN + Float64Array.BYTES_PER_ELEMENT) + 2 * COPY_BYTES,
      ) >>> 0;
    const take = <Taken extends Numbers>(
      Kind: new (buffer: ArrayBufferLike, at: number, length: number) => Taken,
      count = length,
    ) => {
      const array = new Kind(kernel.bytes.buffer, free, count);
      free += array.byteLength;
      return array;
    };
    this.call = kernel.call;
    this.copies = [take(Uint8Array, COPY_BYTES), take(Uint8Array, COPY_BYTES)];
    this.tree = Object.fromEntries(TREE_ARRAYS.map((name) => [name, take(Int32Array)])) as Workspace['tree'];
    this.marks = take(Int8Array);
    this.values = take(Float64Array);
    this.secondValues = take(Float64Array);
  }

  holds({ buffer }: Numbers): boolean {
    return buffer === this.marks.buffer;
  }

  /** Hands `values` over to be a column, and switches to a second array. A command then allocates no other column. */
  lendValues(length: number): Float64Array {
    const lent = this.values.subarray(0, length);
    this.values = this.secondValues;
    return lent;
  }

  /** Copies a piece of an outside array into the workspace, where a pass can read it. There is room for two at once. */
  copy(nth: 0 | 1, piece: Numbers): Address {
    this.copies[nth].set(bytesOf(piece));
    return addressOf(this.copies[nth]);
  }

  /** As the first `copy`, at 32 bits a value. */
  copyAsInts(piece: ArrayLike<number>): Address {
    const [{ buffer, byteOffset }] = this.copies;
    new Int32Array(buffer, byteOffset, piece.length).set(piece);
    return byteOffset;
  }

  /** Calls `pass` with a copy of each page of the first `count` records. */
  overRecords(spans: SpanRecords, count: number, pass: (from: number, to: number, records: Address) => void): void {
    const { words } = spans.kernel;
    inPieces(0, count, (from, to) => {
      const first = recordWord(words, spans.directoryWord, from, SPAN_WORDS);
      pass(from, to, this.copy(0, words.subarray(first, first + (to - from) * SPAN_WORDS)));
    });
  }
}
