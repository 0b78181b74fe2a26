// Reads the kernel's span records (../kernel/assembly/spans.ts): a double for the start, the parent, and the state.
import { type Kernel, recordWord } from '../kernel/kernel.ts';

export const SPAN_WORDS = 4;
export const PARENT_WORD = 2;
export const STATE_WORD = 3;

export const LABEL_MASK = (1 << 28) - 1;
export const STARTED = 1 << 28;
export const WAITS = 1 << 29;
export const ENDED = 1 << 30;

export const ROOT_SPAN = 0;
/** Holds the spans whose parent never came. Like the root, it is not counted. */
export const ORPHANAGE_SPAN = 1;

export class SpanRecords {
  readonly directoryWord: number;

  constructor(readonly kernel: Kernel) {
    this.directoryWord = kernel.call.spanDirectory() >>> 2;
  }

  /** With the two above, and those that were named but have not started. */
  get count(): number {
    return this.kernel.call.spanCount();
  }

  startTick(span: number): number {
    return this.kernel.doubles[recordWord(this.kernel.words, this.directoryWord, span, SPAN_WORDS) >>> 1];
  }

  has(span: number, flag: number): boolean {
    const { words } = this.kernel;
    return (words[recordWord(words, this.directoryWord, span, SPAN_WORDS) + STATE_WORD] & flag) !== 0;
  }
}
