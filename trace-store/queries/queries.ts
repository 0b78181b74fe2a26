// Answers every request about one store, and keeps what one answer worked out for the next.
import { freeUnusedBuffers } from '../base/collect.ts';
import { memoryLimit } from '../base/memory-limit.ts';
import type {
  AnswerOf,
  ParamsOf,
  Subject,
  TraceMethod,
  TraceRequests,
  TraceWarning,
  Transform,
} from '../protocol/index.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import type { Store } from '../store/store.ts';
import type { Handler, Handlers, QueryContext, Work } from './handler.ts';
import { HANDLERS } from './handlers.ts';
import { preparations } from './preparations.ts';
import { forget } from './remembered.ts';
import { warningsOf } from './summary.ts';
import { ReshapedSnapshot } from './transforms/reshaped-snapshot.ts';
import { type MemberTest, memberTest, subjectOf } from './transforms/span-sets.ts';
import { Forest } from './trees/forest.ts';
import { NodeIds } from './trees/node-ids.ts';

/** Cached nodes are dropped beyond about 100 MB, or beyond a tenth of that near the memory limit. */
const MOST_NODES = 400_000;
const FEW_NODES = 40_000;
/** The peak memory that each kind of work needs, including its columns. */
const BYTES_PER_SPAN: Record<Work, number> = { trees: 24, transforms: 64, findings: 48 };

export class Queries implements QueryContext {
  growing = false;
  protected readonly handlers: Partial<Handlers<TraceRequests>> = HANDLERS;
  private readonly ids = new NodeIds();
  private current: Forest | null = null;
  private transformed: { key: string; snapshot: ReshapedSnapshot; forest: Forest } | null = null;
  private readonly slots = new Map<string, { key: unknown; value: unknown }>();

  /** With `refreshes: 'on demand'`, answers describe the store as it was at the last `refresh`. */
  constructor(
    readonly store: Store,
    private readonly refreshes: 'always' | 'on demand' = 'always',
  ) {}

  ask<Method extends TraceMethod>(method: Method, params: ParamsOf<Method>): AnswerOf<Method> {
    if (this.refreshes === 'always') this.refresh();
    const { columnMemory } = this.store;
    const nodes = (this.current?.nodesMade ?? 0) + (this.transformed?.forest.nodesMade ?? 0);
    if (nodes > MOST_NODES || (nodes > FEW_NODES && !columnMemory.hasPlenty)) this.clearNodes();
    columnMemory.makeRoom();
    return this.handlerOf(method).answer(this, params);
  }

  handlerOf<Method extends TraceMethod>(method: Method): Handler<Method> {
    return this.handlers[method] as Handler<Method>;
  }

  /** Tells the spans of a subject from the others. */
  protected memberTest(subject: Subject): MemberTest {
    return memberTest(this.snapshot, subject);
  }

  /** Takes in what was written since the last time. Returns whether there was anything. */
  refresh(): boolean {
    if (this.current?.snapshot.writes === this.store.writes) return false;
    const carried = this.current?.toCarryOver();
    // The old snapshot goes first, so that the two need not be in memory together.
    this.setForest(null);
    this.setForest(new Forest(this.store.snapshot(), this.ids, carried));
    return true;
  }

  private clearNodes(): void {
    this.current = this.forest.cleared();
    if (this.transformed) this.transformed.forest = this.transformed.forest.cleared();
    this.slots.clear();
  }

  private setForest(forest: Forest | null): void {
    this.current = forest;
    this.discardTransformed();
  }

  /** Also clears the slots, because any of them may refer to the transformed forest. */
  private discardTransformed(): void {
    this.transformed?.snapshot.discard();
    this.transformed = null;
    this.slots.clear();
  }

  get forest(): Forest {
    if (!this.current) this.refresh();
    return this.current as Forest;
  }

  forestOf(transforms: Transform[] = []): Forest {
    if (transforms.length === 0) {
      this.makeRoomFor('trees');
      return this.forest;
    }
    const key = JSON.stringify(transforms);
    if (this.transformed?.key !== key) {
      this.discardTransformed();
      this.makeRoomFor('transforms');
      const snapshot = ReshapedSnapshot.of(this.snapshot, transforms, (set) => {
        const subject = subjectOf(this.snapshot, set);
        return subject ? this.memberTest(subject) : () => false;
      });
      this.transformed = { key, snapshot, forest: new Forest(snapshot, this.ids) };
    }
    return this.transformed.forest;
  }

  /** Checks only the first time for each kind of work. After that, the work reuses what it has cached. */
  makeRoomFor(work: Work): void {
    this.latest(`room for ${work}`, null, () => {
      const { snapshot } = this;
      if (process.memoryUsage.rss() + BYTES_PER_SPAN[work] * snapshot.tree.size <= memoryLimit()) return;
      [snapshot, ...snapshot.keptMeasures].forEach(forget);
      this.setForest(new Forest(snapshot, this.ids));
      this.store.columnMemory.makeRoom();
      freeUnusedBuffers();
    });
  }

  get snapshot(): Snapshot {
    return this.forest.snapshot;
  }

  get warnings(): TraceWarning[] {
    return warningsOf(this.snapshot, this.growing);
  }

  latest<Value>(slot: string, key: unknown, make: () => Value): Value {
    // The old value goes first, so that the two need not be in memory together.
    if (this.slots.get(slot)?.key !== key) this.slots.delete(slot);
    const held = this.slots.get(slot) ?? { key, value: make() };
    this.slots.set(slot, held);
    return held.value as Value;
  }

  preparations(): Generator<unknown> {
    return preparations(this.forest);
  }
}
