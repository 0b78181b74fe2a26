import type { TraceBuilder } from '../../store/builder.ts';
import { isTime } from '../common/clock.ts';
import { counted } from '../common/fault-count.ts';
import { LIMITS } from '../common/limits.ts';
import type { StackFrame } from '../common/nester.ts';
import { NumberList } from '../common/number-list.ts';
import { indices, type Steps, sort } from '../common/steps.ts';
import { CallTree } from './call-tree.ts';

/** A sampled profile: a call tree, and which of its nodes was running when. */
export class SampledProfile {
  /** Samples with no time, or of a node that is not in the tree. */
  unreadable = 0;
  first = Infinity;
  last = -Infinity;
  private readonly nodes = new NumberList(Float64Array);
  private readonly times = new NumberList(Float64Array);
  private order: Uint32Array = new Uint32Array(0);

  /** The threads of one trace may share a tree. */
  constructor(readonly tree = new CallTree()) {}

  get length(): number {
    return this.order.length;
  }

  addSample(node: number, nanoseconds: number): void {
    if (!isTime(nanoseconds) || this.tree.frame(node) === undefined) {
      this.unreadable++;
      return;
    }
    this.nodes.push(node);
    this.times.push(Math.round(nanoseconds));
    this.first = Math.min(this.first, Math.round(nanoseconds));
    this.last = Math.max(this.last, Math.round(nanoseconds));
  }

  /** V8 does not write samples strictly in order of time. Call this before reading them. */
  *sort(): Steps {
    const { times } = this;
    this.order = indices(0, times.length);
    yield* sort(this.order, (a, b) => times.get(a) < times.get(b));
  }

  timeAt(position: number): number {
    return this.times.get(this.order[position]);
  }

  frameAt(position: number): StackFrame | null {
    return this.tree.frame(this.nodes.get(this.order[position])) ?? null;
  }
}

export function warnOfProfiles(builder: TraceBuilder, profiles: SampledProfile[]): void {
  const unreadable = profiles.reduce((sum, profile) => sum + profile.unreadable, 0);
  if (unreadable > 0) {
    const message = `Left out ${counted(unreadable, 'stack sample')} with no time, or of a function that the profile does not list.`;
    builder.warn({ kind: 'bad-samples', message, offset: null, count: unreadable });
  }
  const tooDeep = [...new Set(profiles.map(({ tree }) => tree))].reduce((sum, tree) => sum + tree.tooDeep, 0);
  if (tooDeep > 0) {
    const message = `Stacks are cut at ${counted(LIMITS.stackDepth, 'frame')}: the time of ${counted(tooDeep, 'deeper frame')} goes to the last caller shown.`;
    builder.warn({ kind: 'deep-stacks', message, offset: null, count: tooDeep });
  }
}
