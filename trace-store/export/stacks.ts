// The span tree as call stacks, with spans of the same name below the same stack merged.
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import type { ExportSource } from './source.ts';

/** Every stack is written whole, so without a limit a file would grow with the square of a trace's depth. */
export const DEEPEST_STACK = 512;

export interface Stack {
  /** 0 at the top level. Its callers are the most recent stacks of each smaller depth. */
  depth: number;
  /** A label with the innermost frame's name. */
  label: number;
  /** Its own microseconds of CPU time, or bytes; often 0. */
  weight: number;
}

export const weighsBytes = ({ store }: Snapshot): boolean => !store.traits.hasTime;

/** Gives labels that differ only in arguments outside their name the same number. */
export function nameKeys({ store }: Snapshot): (label: number) => number {
  const { head, nameArgument } = store.labels;
  const strings = store.kernel.call.stringCount();
  return (label) => head[label] * strings + nameArgument[label];
}

/** Depth first. Stacks with no weight in or below them are left out. */
export function* stacksOf(source: ExportSource): Generator<Stack> {
  const { size, after, label } = source.snapshot.tree;
  const column = source.measures.column(weighsBytes(source.snapshot) ? 'allocations' : 'cpu');
  const keyOf = nameKeys(source.snapshot);
  /** The spans merged into one stack form a linked list. `ROOT` marks its end. */
  const nextMember = new Int32Array(size);
  const pending = [{ first: ROOT, depth: -1 }];
  for (let stack = pending.pop(); stack; stack = pending.pop()) {
    const { first, depth } = stack;
    const isDeepest = depth === DEEPEST_STACK - 1;
    const children = new Map<number, number>();
    let units = 0;
    let member = first;
    do {
      units += isDeepest ? column.totalUnits(member) : column.selfUnits(member);
      for (let child = member + 1; !isDeepest && child < after[member]; child = after[child]) {
        if (column.totalUnits(child) === 0) continue;
        const key = keyOf(label[child]);
        nextMember[child] = children.get(key) ?? ROOT;
        children.set(key, child);
      }
      member = nextMember[member];
    } while (member !== ROOT);
    for (const child of [...children.values()].reverse()) pending.push({ first: child, depth: depth + 1 });
    if (first === ROOT) continue;
    source.done += units / column.totalUnits(ROOT);
    yield { depth, label: label[first], weight: units / column.unitsPerValue };
  }
}
