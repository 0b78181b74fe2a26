// Every measure by group, over a range and a search: the table, and `spanscope top`.

import { TraceError } from '../errors.ts';
import type { Measure, NodeId, Sum, TableAnswer, TableRequest, TableSort, TopAnswer, TopQuery } from '../protocol.ts';
import { ROOT_NODE } from '../protocol.ts';
import { checkpoint } from '../store/checkpoint.ts';
import { displayName } from '../store/labels.ts';
import { allMeasuresOf, type ColumnName, type Measures, measureOf } from '../store/measures.ts';
import type { Snapshot } from '../store/snapshot.ts';
import { compareText, indexes } from '../store/sort.ts';
import { ROOT } from '../store/span-tree.ts';
import { sortedBy } from './child-order.ts';
import type { Forest } from './forest.ts';
import { labelsMatching } from './matches.ts';
import { measureOrDefault } from './summary.ts';

type Part = TableSort['part'];

export class GroupTotals {
  private readonly groupCount: number;
  /** By position: twice the span's group (0 if it is left out), plus 1 if no span of that group stands above it. */
  private readonly keys: Int32Array;
  private readonly sums = new Map<ColumnName, Record<Part, Float64Array>>();
  private lastOrder: { sort: string; groups: Int32Array } | null = null;

  constructor(
    private readonly snapshot: Snapshot,
    readonly measures: Measures,
    readonly text = '',
  ) {
    const { size, label, after } = snapshot.tree;
    const { group: groupOfLabel, groupCount } = snapshot.store.labels;
    const matching = labelsMatching(snapshot, text);
    const coveredUntil = new Int32Array(groupCount);
    this.groupCount = groupCount;
    this.keys = new Int32Array(size);
    for (let at = ROOT + 1; at < size; at++) {
      if (matching && !matching[label[at]]) continue;
      const group = groupOfLabel[label[at]];
      this.keys[at] = group * 2 + Number(at >= coveredUntil[group]);
      coveredUntil[group] = Math.max(coveredUntil[group], after[at]);
    }
  }

  /** By group; entry 0 holds what was left out. */
  of(name: ColumnName, part: Part): Float64Array {
    let known = this.sums.get(name);
    if (!known) {
      checkpoint();
      const { keys } = this;
      const { after } = this.snapshot.tree;
      const { sums, unitsPerValue } = this.measures.column(name);
      const self = new Float64Array(this.groupCount);
      const total = new Float64Array(this.groupCount);
      for (let at = ROOT + 1; at < keys.length; at++) {
        self[keys[at] >> 1] += sums[at + 1] - sums[at];
        total[keys[at] >> 1] += (sums[after[at]] - sums[at]) * (keys[at] & 1);
      }
      known = { self: self.map((units) => units / unitsPerValue), total: total.map((units) => units / unitsPerValue) };
      this.sums.set(name, known);
    }
    return known[part];
  }

  value(group: number, measure: Measure, part: Part): number {
    return measureOf(measure, (sum) => this.of(sum, part)[group]);
  }

  /** The groups that have a span alive in the range or a value in it. */
  sorted(sort: TableSort): Int32Array {
    const key = JSON.stringify(sort);
    if (this.lastOrder?.sort === key) return this.lastOrder.groups;
    const { by, part, descending } = sort;
    const { store } = this.snapshot;
    const counts = this.of('alive', 'self');
    // Without time, a span is alive only at its start, though it allocates later.
    const timeless: Sum[] = store.traits.hasTime ? [] : ['allocations', 'deallocations'];
    let groups: Int32Array = indexes(this.groupCount).filter(
      (group) => group > 0 && (counts[group] > 0 || timeless.some((sum) => this.of(sum, 'self')[group] > 0)),
    );
    if (by === 'name') {
      const named = Array.from(groups, (group) => ({
        group,
        title: store.labels.groupName(group).title.toLowerCase(),
      }));
      named.sort((a, b) => compareText(a.title, b.title) * (descending ? -1 : 1));
      groups = Int32Array.from(named, ({ group }) => group);
    } else {
      const values = by === 'count' && part === 'self' ? counts : counts.map((_, group) => this.value(group, by, part));
      groups = sortedBy(groups, values, descending);
    }
    this.lastOrder = { sort: key, groups };
    return groups;
  }
}

/** The group that a node is named for; -1 for the root, and for an id that names nothing. */
function groupOf(forest: Forest, id: NodeId): number {
  const node = id === ROOT_NODE ? null : forest.find(id);
  const { tree, store } = forest.snapshot;
  return node ? (forest.ids.recipeOf(id)?.group ?? store.labels.group[tree.label[node.first]]) : -1;
}

export function table(forest: Forest, totals: GroupTotals, request: TableRequest): TableAnswer {
  const { sort, offset, limit, selected = ROOT_NODE } = request;
  const groups = totals.sorted(sort);
  const index = groups.indexOf(groupOf(forest, selected));
  return {
    rowCount: groups.length,
    rows: Array.from(groups.subarray(offset, offset + limit), (group) => ({
      ...forest.linkToGroup(group),
      count: totals.of('alive', 'self')[group],
      self: allMeasuresOf((sum) => totals.of(sum, 'self')[group]),
      total: allMeasuresOf((sum) => totals.of(sum, 'total')[group]),
    })),
    whole: allMeasuresOf((sum) => totals.measures.column(sum).total(ROOT)),
    ...(index >= 0 && { selectedRow: { index, node: forest.linkToGroup(groups[index]).node } }),
  };
}

/** The range that the command line's `--from` and `--to` name. */
export function rangeFromMilliseconds(snapshot: Snapshot, fromMs?: number, toMs?: number) {
  if (fromMs === undefined && toMs === undefined) return null;
  if ((fromMs ?? 0) > (toMs ?? Number.POSITIVE_INFINITY))
    throw new TraceError('The range ends before it starts. Swap its ends.');
  const start = snapshot.firstTick / snapshot.ticksPerUs;
  return { from: start + (fromMs ?? 0) * 1000, to: start + (toMs ?? Number.POSITIVE_INFINITY) * 1000 };
}

export function top(snapshot: Snapshot, { by: chosen, fromMs, toMs, limit = 20 }: TopQuery): TopAnswer {
  const { store } = snapshot;
  const by = measureOrDefault(store.traits, chosen);
  const totals = new GroupTotals(snapshot, snapshot.measures(rangeFromMilliseconds(snapshot, fromMs, toMs)));
  const values = totals.of(by, 'self');
  const groups = sortedBy(totals.sorted({ by, part: 'self', descending: true }), values, true);
  return {
    by,
    total: totals.measures.column(by).total(ROOT),
    rows: Array.from(groups.subarray(0, limit), (group) => ({
      name: displayName(store.labels.groupName(group)),
      count: totals.of('alive', 'self')[group],
      value: values[group],
    })),
  };
}
