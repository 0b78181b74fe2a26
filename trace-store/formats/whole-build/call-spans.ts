// Turns one thread's samples of the call stack into spans. Samples that follow one another share the spans of the calls
// that they have in common, as in any flame chart.
import { firstAbove } from '../../base/arrays.ts';
import type { TimeRange } from '../../protocol/measures.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY, type BuildWork } from '../../protocol/whole-build.ts';
import type { TraceBuilder } from '../../store/builder.ts';
import type { SpanIndex } from '../../store/indexes.ts';
import { CONFIG_FILE } from './paths.ts';
import { type CallStack, isOfAddedPackage, isOwn, locationOf, type StackFrame } from './stacks.ts';
import type { SpanWriting } from './threads.ts';

export interface SpanLabel {
  category: string;
  name: string;
  args?: Record<string, string>;
}

const GARBAGE_COLLECTION: SpanLabel = { category: BUILD_CATEGORY.garbageCollection, name: 'garbage collection' };

export const labelOfCall = (frame: StackFrame): SpanLabel => ({
  category: BUILD_CATEGORY.call,
  name: `${frame.function ?? '(anonymous)'} (${frame.library ?? locationOf(frame)})`,
  args: { [BUILD_ARGUMENT.location]: locationOf(frame), ...(isOwn(frame) && { [BUILD_ARGUMENT.file]: frame.file }) },
});

export const pathOf = (stack: CallStack, isCollecting = false): SpanLabel[] => [
  ...stack.map(labelOfCall),
  ...(isCollecting ? [GARBAGE_COLLECTION] : []),
];

export const labelOfScript = (file: string, config: BuildWork): SpanLabel => ({
  category: BUILD_CATEGORY.configScript,
  name: file,
  args: {
    [BUILD_ARGUMENT.file]: file,
    ...(file.includes('node_modules/') && { [BUILD_ARGUMENT.importer]: config.name }),
  },
});

/** It lasts until its last interval or child. */
export function addSpan(builder: TraceBuilder, parent: SpanIndex, from: number, label: SpanLabel): SpanIndex {
  const span = builder.reserveSpan();
  builder.startSpan(span, parent, from, label.category, label.name);
  for (const [key, value] of Object.entries(label.args ?? {})) builder.addArgument(span, key, value);
  builder.endSpan(span);
  return span;
}

export type CallSample = TimeRange & { path: SpanLabel[] };

/** Samples that cannot become spans yet, because the spans that they go below are written later. */
export class HeldSamples {
  /** In order, and not overlapping. */
  readonly all: CallSample[] = [];
  private readonly ends: number[] = [];

  add({ from, to, path }: CallSample): void {
    const start = Math.max(from, this.ends.at(-1) ?? 0);
    if (to <= start) return;
    this.all.push({ from: start, to, path });
    this.ends.push(to);
  }

  /** Cut to fit. */
  *within({ from, to }: TimeRange): Iterable<CallSample> {
    for (let index = firstAbove(this.ends, from); this.all[index]?.from < to; index++) {
      const sample = this.all[index];
      yield { from: Math.max(from, sample.from), to: Math.min(to, sample.to), path: sample.path };
    }
  }
}

export class CallSpans {
  private parent: SpanIndex | null = null;
  private open: { label: SpanLabel; span: SpanIndex }[] = [];
  private writtenTo = 0;
  /** A package counts as one script of the config: the first of its files that was seen. */
  private readonly entryOfPackage = new Map<string | null, string>();

  constructor(private readonly writing: SpanWriting) {}

  /** Makes the spans of a path below `parent` cover the range, and returns the innermost. */
  cover(parent: SpanIndex, path: SpanLabel[], { from, to }: TimeRange): SpanIndex {
    const { builder, ends } = this.writing;
    const kept = parent === this.parent && from === this.writtenTo ? this.open : [];
    const differing = kept.findIndex(
      ({ label }, depth) => label.name !== path[depth]?.name || label.category !== path[depth].category,
    );
    this.open = differing < 0 ? kept : kept.slice(0, differing);
    for (const label of path.slice(this.open.length)) {
      this.open.push({ label, span: addSpan(builder, this.open.at(-1)?.span ?? parent, from, label) });
    }
    this.parent = parent;
    this.writtenTo = to;
    const innermost = this.open.at(-1)?.span ?? parent;
    ends.extend(innermost, to);
    return innermost;
  }

  /** The innermost of the user's scripts; failing that, the package that the config called, or the config itself. */
  scriptOf(stack: CallStack, config: BuildWork): SpanLabel[] {
    const own = stack.findLast((frame) => isOwn(frame) && !CONFIG_FILE.test(frame.file));
    const called = stack.find(isOfAddedPackage);
    if (called && !this.entryOfPackage.has(called.library)) this.entryOfPackage.set(called.library, called.file);
    const file = own?.file ?? (called && this.entryOfPackage.get(called.library)) ?? stack.find(isOwn)?.file;
    return file ? [labelOfScript(file, config)] : [];
  }
}
