// Reads the kernel's span records, which kernel/assembly/layout.ts draws.

import {
  ENDED,
  LABEL_MASK,
  ORPHANAGE_SPAN as ORPHANAGE,
  PARENT_WORD,
  SPAN_WORDS,
  STARTED,
  STATE_WORD,
  WAITS,
} from '../../kernel/assembly/layout.ts';
import { type Kernel, recordWord } from '../../kernel/kernel.ts';
import type { Label, SpanIndex } from '../indexes.ts';

export { ENDED, STARTED, WAITS };

export const ROOT_SPAN: SpanIndex = 0;
/** Holds the spans whose parent never came. Like the root, it is not counted. */
export const ORPHANAGE_SPAN: SpanIndex = ORPHANAGE;

/** What has changed in spans that were there before. A span may be listed twice. */
export interface SpanEdits {
  relabelled: Uint32Array;
  /** A child began before its parent, which then starts with it. */
  startsChanged: boolean;
}

export class SpanRecords {
  readonly directoryWord: number;

  constructor(readonly kernel: Kernel) {
    this.directoryWord = kernel.call.spanDirectory() >>> 2;
  }

  /** Includes the root, the holder of orphans, and spans that were mentioned but have not started. */
  get count(): number {
    return this.kernel.call.spanCount();
  }

  startTick(span: SpanIndex): number {
    return this.kernel.doubles[recordWord(this.kernel.words, this.directoryWord, span, SPAN_WORDS) >>> 1];
  }

  setStartTick(span: SpanIndex, tick: number): void {
    this.kernel.doubles[recordWord(this.kernel.words, this.directoryWord, span, SPAN_WORDS) >>> 1] = tick;
  }

  has(span: SpanIndex, flag: number): boolean {
    return (this.word(span, STATE_WORD) & flag) !== 0;
  }

  label(span: SpanIndex): Label {
    return this.word(span, STATE_WORD) & LABEL_MASK;
  }

  /** Its parent, or the holder of orphans until that has started. */
  shownParent(span: SpanIndex): SpanIndex {
    const parent = this.word(span, PARENT_WORD);
    return this.has(parent, STARTED) ? parent : ORPHANAGE_SPAN;
  }

  /** The edits since the last call. */
  takeEdits(): SpanEdits {
    const { kernel } = this;
    const count = kernel.call.watchSpans();
    const at = kernel.call.relabelledAddress() >>> 2;
    return { relabelled: kernel.words.slice(at, at + Math.max(0, count)), startsChanged: count < 0 };
  }

  private word(span: SpanIndex, field: number): number {
    const { words } = this.kernel;
    return words[recordWord(words, this.directoryWord, span, SPAN_WORDS) + field];
  }
}
