// All about one node, and the groups next to it.

import { Largest } from '../../base/sort.ts';
import type { Measure, Neighbours, NodeDetails, ParamsOf, Sum } from '../../protocol/index.ts';
import { isRate, perSecond, SUMS, sumBehind } from '../../protocol/index.ts';
import { allMeasuresOf, type ColumnSource, type Measures, measureOf } from '../../store/measures/measures.ts';
import { ENDED } from '../../store/records/spans.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { subjectColumns } from '../search/matches.ts';
import type { Forest } from '../trees/forest.ts';
import { listedMembership, membershipOf } from '../trees/membership.ts';
import { outermost, type TreeNode } from '../trees/tree-node.ts';

const HEAVIEST_MEMBERS = 10;
const NEIGHBOURS = 100;

export function inspect(forest: Forest, { node: id, measure, range, subject }: ParamsOf<'inspect'>): NodeDetails {
  const { snapshot } = forest;
  const { tree, store } = snapshot;
  const node = forest.get(id);
  const all = snapshot.measures(range);
  snapshot.expect(all, SUMS);
  const measures = subject ? subjectColumns(snapshot, all, subject) : all;
  const isRoot = node === forest.root;
  // A group that only leads to the subject's spans keeps all its members.
  const alive = subject && node.self(measures.column('alive')) > 0 ? measures.column('alive') : null;
  const members = alive
    ? listedMembership(
        snapshot,
        node.members().filter((at) => alive.selfUnits(at) > 0),
      )
    : membershipOf(snapshot, node);
  const { start, end } = members;
  const total = (sum: Sum) => (node.kind === 'bottom-up' ? members : node).total(measures.column(sum));
  const isSpan = node.kind === 'span';
  return {
    node: id,
    kind: isRoot ? 'root' : node.kind,
    ...node.name(),
    path: forest.pathTo(id).slice(0, -1),
    start: (isRoot ? snapshot.firstTick : start) / snapshot.ticksPerUs,
    end: end / snapshot.ticksPerUs,
    count: isSpan ? 1 : node.self(alive ?? all.column('alive')),
    complete: !isSpan || store.spans.has(tree.span[node.first], ENDED),
    self: allMeasuresOf((sum) => node.self(measures.column(sum))),
    total: allMeasuresOf(total),
    args: isSpan ? store.labels.args(tree.label[node.first]) : [],
    heaviest: isSpan
      ? []
      : heaviestMembers(node, members.lists, measures, measure, HEAVIEST_MEMBERS).map(({ item, value }) => ({
          ...forest.linkToSpan(item),
          value,
        })),
  };
}

/** By total, as the tree values them: so in a bottom-up tree by their own values. */
export function heaviestMembers(
  node: TreeNode,
  lists: Int32Array[],
  measures: ColumnSource,
  measure: Measure,
  limit: number,
) {
  const amounts = measures.column(sumBehind(measure));
  const durations = isRate(measure) ? measures.column('duration') : null;
  const own = node.kind === 'bottom-up';
  const largest = new Largest<number>(limit);
  for (const members of lists) {
    for (let index = 0; index < members.length; index++) {
      const at = members[index];
      const amount = own ? amounts.self(at) : amounts.total(at);
      const value = durations ? perSecond(amount, own ? durations.self(at) : durations.total(at)) : amount;
      if (amount > 0 && value >= largest.floor) largest.offer(at, value, at);
    }
  }
  return largest.entries;
}

/** Sums spans by group, counting a span below another of the same tally once. Spans must come in rising position. */
class Tally {
  private readonly byGroup = new Map<
    number,
    { count: number; coveredUntil: number; amount: number; duration: number }
  >();
  private readonly amounts;
  private readonly durations;
  private readonly alive;

  constructor(
    private readonly forest: Forest,
    measures: Measures,
    private readonly measure: Measure,
  ) {
    this.amounts = measures.column(sumBehind(measure));
    this.durations = isRate(measure) ? measures.column('duration') : this.amounts;
    this.alive = measures.column('alive');
  }

  add(group: number, position: number): void {
    let sums = this.byGroup.get(group);
    if (!sums) {
      sums = { count: 0, coveredUntil: 0, amount: 0, duration: 0 };
      this.byGroup.set(group, sums);
    }
    sums.count += this.alive.selfUnits(position);
    if (position < sums.coveredUntil) return;
    sums.coveredUntil = this.forest.snapshot.tree.after[position];
    sums.amount += this.amounts.totalUnits(position);
    sums.duration += this.durations.totalUnits(position);
  }

  largest(): Neighbours['callers'] {
    const largest = new Largest<{ group: number; count: number }>(NEIGHBOURS);
    for (const [group, { count, amount, duration }] of this.byGroup) {
      const value = measureOf(this.measure, (sum) =>
        sum === 'duration' ? duration / this.durations.unitsPerValue : amount / this.amounts.unitsPerValue,
      );
      if (count > 0 || value > 0) largest.offer({ group, count }, value);
    }
    return largest.entries.map(({ item, value }) => ({
      ...this.forest.linkToGroup(item.group),
      count: item.count,
      value,
    }));
  }
}

export function neighbours(forest: Forest, { node: id, measure, range }: ParamsOf<'neighbours'>): Neighbours {
  const { snapshot } = forest;
  const { parent, after, size } = snapshot.tree;
  const measures = snapshot.measures(range);
  const members = forest.get(id).members();
  const isMember = new Uint8Array(size);
  for (let index = 0; index < members.length; index++) isMember[members[index]] = 1;

  const callers = new Tally(forest, measures, measure);
  const callees = new Tally(forest, measures, measure);
  for (const top of outermost(members, after)) {
    for (let at = top; at < after[top]; at++) {
      if (at === ROOT || isMember[at] === isMember[parent[at]]) continue;
      if (!isMember[at]) callees.add(snapshot.group(at), at);
      else if (parent[at] !== ROOT) callers.add(snapshot.group(parent[at]), at);
    }
  }
  return { callers: callers.largest(), callees: callees.largest() };
}
