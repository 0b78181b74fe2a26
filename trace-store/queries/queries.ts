// Answers every request about one store, and keeps what one answer worked out for the next.
import type { AnswerOf, ParamsOf, TableRequest, TraceMethod, TraceWarning, TreeView } from '../protocol/index.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import type { Store } from '../store/store.ts';
import { profile } from './compare/profile.ts';
import { findings } from './findings/findings.ts';
import { flame } from './flame/flame.ts';
import { locate, nextMatch, searchTotals, step, toNodePlace } from './flame/navigation.ts';
import { inspect, neighbours } from './inspect/inspect.ts';
import { querySpans } from './next-compat/span-query.ts';
import { viewerDetails } from './next-compat/viewer/details.ts';
import { viewerLines } from './next-compat/viewer/lines.ts';
import { preparations } from './preparations.ts';
import { summary, warningsOf } from './summary.ts';
import { GroupTotals, table, top } from './table/group-totals.ts';
import { concurrency } from './timeline/concurrency.ts';
import { serialStretches } from './timeline/serial-stretches.ts';
import { threads } from './timeline/threads.ts';
import { Forest } from './trees/forest.ts';
import { NodeIds } from './trees/node-ids.ts';
import { View } from './trees/view.ts';

/** About 100 MB of cached nodes. */
const MOST_NODES = 400_000;

type Handlers = { [Method in TraceMethod]: (queries: Queries, params: ParamsOf<Method>) => AnswerOf<Method> };

const handlers: Handlers = {
  summary: ({ snapshot, growing }) => summary(snapshot, growing),
  flame: (queries, request) => flame(queries.view(request.view), request),
  locate: (queries, { view, node }) => toNodePlace(locate(queries.view(view), node)),
  step: (queries, { view, node, direction }) => toNodePlace(step(queries.view(view), node, direction)),
  search: (queries, { view }) => searchTotals(queries.view(view)),
  nextMatch: (queries, { view, from, backwards }) => toNodePlace(nextMatch(queries.view(view), from, backwards)),
  inspect: ({ forest }, request) => inspect(forest, request),
  table: (queries, request) => table(queries.forest, queries.groupTotals(request), request),
  neighbours: ({ forest }, request) => neighbours(forest, request),
  samples: ({ store: { samples } }, { from, to, limit, margins }) =>
    samples.downsample(samples.between(from, to, margins ? 1 : 0), limit),
  counters: ({ store }, { from, to, limit, margins }) =>
    Array.from(store.counters, ([name, counter]) => {
      const { time, value } = counter.downsample(counter.between(from, to, margins ? 1 : 0), limit);
      return { name, time, value: value ?? time.map(() => Number.NaN) };
    }),
  concurrency: ({ snapshot }, request) => concurrency(snapshot, request),
  threads: ({ forest }, request) => threads(forest, request),
  serialStretches: ({ forest }, { limit }) => serialStretches(forest, limit),
  querySpans: ({ forest }, query) => querySpans(forest, query),
  top: ({ forest }, query) => top(forest, query),
  findings: ({ forest }, request) => findings(forest, request),
  profile: ({ snapshot }, request) => profile(snapshot, request),
  viewerLines: (queries, request) => viewerLines((options) => queries.view(options), request),
  viewerDetails: ({ forest }, { node }) => viewerDetails(forest, node),
};

export class Queries {
  /** More of the file is expected. */
  growing = false;
  private readonly ids = new NodeIds();
  private current: Forest | null = null;
  private lastView: { key: string; view: View } | null = null;
  private lastTotals: GroupTotals | null = null;

  /** With `refreshes: 'on demand'`, answers describe the store as it was at the last `refresh`. */
  constructor(
    readonly store: Store,
    private readonly refreshes: 'always' | 'on demand' = 'always',
  ) {}

  ask<Method extends TraceMethod>(method: Method, params: ParamsOf<Method>): AnswerOf<Method> {
    if (this.refreshes === 'always') this.refresh();
    if (this.current && this.current.nodesMade > MOST_NODES) this.plant(this.current.cleared());
    this.store.spareColumns.reclaim();
    return handlers[method](this, params);
  }

  /** Takes in what was written since the last time. Returns whether there was anything. */
  refresh(): boolean {
    if (this.current?.snapshot.writes === this.store.writes) return false;
    const legacy = this.current?.legacy();
    // The old snapshot goes first, so that the two need not be in memory together.
    this.plant(null);
    this.plant(new Forest(this.store.snapshot(), this.ids, legacy));
    return true;
  }

  private plant(forest: Forest | null): void {
    this.current = forest;
    this.lastView = null;
    this.lastTotals = null;
  }

  get forest(): Forest {
    if (!this.current) this.refresh();
    return this.current as Forest;
  }

  get snapshot(): Snapshot {
    return this.forest.snapshot;
  }

  get warnings(): TraceWarning[] {
    return warningsOf(this.snapshot, this.growing);
  }

  view(options: TreeView): View {
    const key = JSON.stringify(options);
    if (this.lastView?.key !== key) this.lastView = { key, view: new View(this.forest, options) };
    return this.lastView.view;
  }

  groupTotals({ range, text }: Pick<TableRequest, 'range' | 'text'>): GroupTotals {
    const measures = this.snapshot.measures(range);
    if (this.lastTotals?.measures !== measures || this.lastTotals.text !== text) {
      this.lastTotals = new GroupTotals(this.forest, measures, text);
    }
    return this.lastTotals;
  }

  preparations(): Generator<unknown> {
    return preparations(this.forest);
  }
}
