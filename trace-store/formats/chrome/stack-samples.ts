import { isTime } from '../common/clock.ts';
import { NumberList } from '../common/number-list.ts';
import { type Steps, stepIsDue } from '../common/steps.ts';
import { CallTree } from '../cpuprofile/call-tree.ts';
import { SampledProfile } from '../cpuprofile/profile.ts';
import { asObject, asString } from '../json/values.ts';

/** Samples that name their innermost frame (`sf`) in the trace's `stackFrames`, as Hermes writes them. */
export class StackSamples {
  readonly profiles: SampledProfile[] = [];
  private readonly tree = new CallTree();
  /** A frame's id may be any text, and the tree wants a number. */
  private readonly nodes = new Map<string, number>();
  /** Three numbers a sample: its thread, its time in nanoseconds, and its node. The frames may come after them. */
  private readonly samples = new NumberList(Float64Array);

  get length(): number {
    return this.samples.length / 3;
  }

  get heldBytes(): number {
    return this.tree.heldBytes + 100 * this.nodes.size + 48 * this.length;
  }

  /** An object by id, or an array. */
  addFrames(frames: unknown): void {
    for (const [id, value] of Object.entries(asObject(frames))) {
      const { name, category, parent } = asObject(value);
      const hasParent = typeof parent === 'string' || typeof parent === 'number';
      // Hermes samples its root when no script runs.
      const title = name === '[root]' ? '(root)' : asString(name) || '(unnamed)';
      this.tree.addFrame(this.nodeOf(id), hasParent ? this.nodeOf(String(parent)) : null, asString(category), title);
    }
  }

  addSample(thread: number, nanoseconds: number, frame: string): boolean {
    if (!isTime(nanoseconds)) return false;
    for (const number of [thread, nanoseconds, this.nodeOf(frame)]) this.samples.push(number);
    return true;
  }

  /** `threadOf` maps a sample's thread, which may lack a process id, to the thread that the events use. */
  *byThread(threadOf: (thread: number) => number): Steps<Map<number, SampledProfile>> {
    const { samples } = this;
    const byThread = new Map<number, SampledProfile>();
    for (let at = 0; at < samples.length; at += 3) {
      const thread = threadOf(samples.get(at));
      const profile = byThread.get(thread) ?? new SampledProfile(this.tree);
      byThread.set(thread, profile);
      profile.addSample(samples.get(at + 2), samples.get(at + 1));
      if (stepIsDue()) yield;
    }
    for (const profile of byThread.values()) {
      yield* profile.sort();
      this.profiles.push(profile);
    }
    return byThread;
  }

  private nodeOf(written: string): number {
    // Some tools write 7 as 7.0.
    const id = written.endsWith('.0') ? written.slice(0, -2) : written;
    if (!this.nodes.has(id)) this.nodes.set(id, this.nodes.size);
    return this.nodes.get(id) as number;
  }
}
