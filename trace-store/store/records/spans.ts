// Reads the kernel's span records (../kernel/assembly/spans.ts): a double for the start, the parent, and the state.
import { type Kernel, recordWord } from '../../kernel/kernel.ts';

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

/** What has changed in spans that were there before. A span may be listed twice. */
export interface SpanEdits {
  relabelled: Uint32Array;
  moved: number[];
  /** A child began before its parent, which then starts with it. */
  startsChanged: boolean;
}

export class SpanRecords {
  readonly directoryWord: number;
  private moved: number[] = [];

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

  setStartTick(span: number, tick: number): void {
    this.kernel.doubles[recordWord(this.kernel.words, this.directoryWord, span, SPAN_WORDS) >>> 1] = tick;
  }

  has(span: number, flag: number): boolean {
    return (this.word(span, STATE_WORD) & flag) !== 0;
  }

  label(span: number): number {
    return this.word(span, STATE_WORD) & LABEL_MASK;
  }

  /** Its parent, or the holder of orphans until that has started. */
  shownParent(span: number): number {
    const parent = this.word(span, PARENT_WORD);
    return this.has(parent, STARTED) ? parent : ORPHANAGE_SPAN;
  }

  move(span: number, parent: number): void {
    this.kernel.call.moveSpan(span, parent);
    this.moved.push(span);
  }

  /** Those since the last call. */
  takeEdits(): SpanEdits {
    const { kernel, moved } = this;
    const count = kernel.call.watchSpans();
    const at = kernel.call.relabelledAddress() >>> 2;
    this.moved = [];
    return { relabelled: kernel.words.slice(at, at + Math.max(0, count)), moved, startsChanged: count < 0 };
  }

  private word(span: number, field: number): number {
    const { words } = this.kernel;
    return words[recordWord(words, this.directoryWord, span, SPAN_WORDS) + field];
  }
}
