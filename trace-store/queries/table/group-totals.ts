// Every measure by group, over a range and a search: the table, and `spanscope top`.

import { checkpoint } from '../../base/checkpoint.ts';
import { TraceError } from '../../base/errors.ts';
import { compareText, indexes, Largest } from '../../base/sort.ts';
import type {
  GroupCost,
  Measure,
  SpanSearch,
  Sum,
  TableAnswer,
  TableRequest,
  TableSort,
  TopAnswer,
  TopQuery,
} from '../../protocol/index.ts';
import { hasText, hasThreshold, ROOT_NODE } from '../../protocol/index.ts';
import type { GroupIndex, Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import { allMeasuresOf, type ColumnName, type Measures, measureOf } from '../../store/measures/measures.ts';
import { displayName } from '../../store/records/labels.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { labelsMatching, passes, spanMatches } from '../search/matches.ts';
import { measureOrDefault } from '../summary.ts';
import { sortedBy } from '../trees/child-order.ts';
import type { Forest } from '../trees/forest.ts';
import type { GroupTree } from '../trees/group-tree.ts';
import { nodeOrderOf } from '../trees/group-tree.ts';

const HEAVIEST_GROUPS = 100;

type Part = TableSort['part'];

/** Adds a column's units to each group's sums. A span below another of its group adds nothing more to the total. */
type AddUp = (column: Column, self: Float64Array, total: Float64Array) => void;

function nodesOf(groups: GroupTree): AddUp {
  const isOutermost = new Uint8Array(groups.size);
  const { itemAt, after } = nodeOrderOf(groups);
  const coveredUntil = new Int32Array(groups.snapshot.store.labels.groupCount);
  for (let place = 1; place < groups.size; place++) {
    const group = groups.group[itemAt[place]];
    if (place < coveredUntil[group]) continue;
    isOutermost[itemAt[place]] = 1;
    coveredUntil[group] = after[place];
  }
  return (column, self, total) => {
    const { selfBySlot, totalByNode } = groups.sums(column);
    for (let node = 1; node < groups.size; node++) {
      self[groups.group[node]] += selfBySlot[node * 2] + selfBySlot[node * 2 + 1];
      total[groups.group[node]] += totalByNode[node] * isOutermost[node];
    }
  };
}

function matchingSpans({ tree: { size, label, after }, store }: Snapshot, isMatch: (at: Position) => boolean): AddUp {
  const { group: groupOfLabel, groupCount } = store.labels;
  const coveredUntil = new Int32Array(groupCount);
  // For each match: its position, and twice its group, plus 1 if no match of that group stands above it.
  const positions = new Int32Array(size);
  const keys = new Int32Array(size);
  let count = 0;
  for (let at = ROOT + 1; at < size; at++) {
    if (!isMatch(at)) continue;
    const group = groupOfLabel[label[at]];
    positions[count] = at;
    keys[count++] = group * 2 + Number(at >= coveredUntil[group]);
    coveredUntil[group] = Math.max(coveredUntil[group], after[at]);
  }
  return (column, self, total) => {
    for (let index = 0; index < count; index++) {
      self[keys[index] >> 1] += column.selfUnits(positions[index]);
      if (keys[index] & 1) total[keys[index] >> 1] += column.totalUnits(positions[index]);
    }
  };
}

type ByGroup = Record<Part, Float64Array> & { whole: number };

export class GroupTotals {
  private readonly groupCount: number;
  private readonly snapshot: Snapshot;
  private readonly addUp: AddUp;
  private readonly sums = new Map<ColumnName, ByGroup>();
  private lastOrder: { sort: string; groups: Int32Array } | null = null;

  constructor(
    forest: Forest,
    private readonly measures: Measures,
    search: SpanSearch = { text: '' },
    measure: Measure = 'count',
  ) {
    this.snapshot = forest.snapshot;
    this.groupCount = this.snapshot.store.labels.groupCount;
    const matching = labelsMatching(this.snapshot, search);
    const filtered = hasThreshold(search) && spanMatches(this.snapshot, search, measures, measure);
    const { label } = this.snapshot.tree;
    if (filtered) this.addUp = matchingSpans(this.snapshot, (at) => filtered.selfUnits(at) > 0);
    else if (matching) this.addUp = matchingSpans(this.snapshot, (at) => matching[label[at]] === 1);
    else this.addUp = nodesOf(forest.wholeTree());
  }

  /** By group. */
  of(name: ColumnName, part: Part): Float64Array {
    return this.sumsOf(name)[part];
  }

  /** The total over all spans, whether or not they match. */
  whole(name: ColumnName): number {
    return this.sumsOf(name).whole;
  }

  private sumsOf(name: ColumnName): ByGroup {
    let known = this.sums.get(name);
    if (!known) {
      checkpoint();
      const [column] = this.measures.together(name);
      const self = new Float64Array(this.groupCount);
      const total = new Float64Array(this.groupCount);
      this.addUp(column, self, total);
      const inValues = (units: number) => units / column.unitsPerValue;
      known = { self: self.map(inValues), total: total.map(inValues), whole: column.total(ROOT) };
      this.sums.set(name, known);
    }
    return known;
  }

  value(group: GroupIndex, measure: Measure, part: Part): number {
    return measureOf(measure, (sum) => this.of(sum, part)[group]);
  }

  /** The groups that have a span alive in the range or a value in it. */
  sorted(sort: TableSort): Int32Array {
    const key = JSON.stringify(sort);
    if (this.lastOrder?.sort === key) return this.lastOrder.groups;
    const { by, part, descending } = sort;
    const { store } = this.snapshot;
    const counts = this.of('alive', 'self');
    // Without times, a span has no length but allocates later, so its allocations decide if it is in the range.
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

export function table(forest: Forest, totals: GroupTotals, request: TableRequest): TableAnswer {
  const { sort, offset, limit, selected = ROOT_NODE, measure = 'count', value = null, count = null } = request;
  const isWithin = (group: GroupIndex) =>
    passes(totals.value(group, measure, 'self'), value) && passes(totals.of('alive', 'self')[group], count);
  const limitsRows = hasThreshold(request) && !hasText(request);
  const groups = limitsRows ? totals.sorted(sort).filter(isWithin) : totals.sorted(sort);
  const index = groups.indexOf(forest.groupOf(selected));
  return {
    rowCount: groups.length,
    rows: Array.from(groups.subarray(offset, offset + limit), (group) => ({
      ...forest.linkToGroup(group),
      count: totals.of('alive', 'self')[group],
      self: allMeasuresOf((sum) => totals.of(sum, 'self')[group]),
      total: allMeasuresOf((sum) => totals.of(sum, 'total')[group]),
    })),
    whole: allMeasuresOf((sum) => totals.whole(sum)),
    ...(index >= 0 && { selectedRow: { index, node: forest.linkToGroup(groups[index]).node } }),
  };
}

/** The table's first rows, for much less work: one measure, and only the groups' own values. */
export function heaviestGroups(forest: Forest, totals: GroupTotals, measure: Measure): GroupCost[] {
  const counts = totals.of('alive', 'self');
  const largest = new Largest<GroupIndex>(HEAVIEST_GROUPS);
  for (let group = 1; group < counts.length; group++) {
    const value = totals.value(group, measure, 'self');
    if (value > 0) largest.offer(group, value);
  }
  return largest.entries.map(({ item, value }) => ({ ...forest.linkToGroup(item), count: counts[item], value }));
}

/** The range that the command line's `--from` and `--to` name. */
export function rangeFromMilliseconds(snapshot: Snapshot, fromMs?: number, toMs?: number) {
  if (fromMs === undefined && toMs === undefined) return null;
  if ((fromMs ?? 0) > (toMs ?? Number.POSITIVE_INFINITY))
    throw new TraceError('The range ends before it starts. Swap its ends.');
  const start = snapshot.firstTick / snapshot.ticksPerUs;
  return { from: start + (fromMs ?? 0) * 1000, to: start + (toMs ?? Number.POSITIVE_INFINITY) * 1000 };
}

export function top(forest: Forest, { by: chosen, fromMs, toMs, limit = 20 }: TopQuery): TopAnswer {
  const { snapshot } = forest;
  const { store } = snapshot;
  const by = measureOrDefault(store, chosen);
  const totals = new GroupTotals(forest, snapshot.measures(rangeFromMilliseconds(snapshot, fromMs, toMs)));
  const values = totals.of(by, 'self');
  const groups = sortedBy(totals.sorted({ by, part: 'self', descending: true }), values, true);
  return {
    by,
    total: totals.whole(by),
    rows: Array.from(groups.subarray(0, limit), (group) => ({
      name: displayName(store.labels.groupName(group)),
      count: totals.of('alive', 'self')[group],
      value: values[group],
    })),
  };
}
