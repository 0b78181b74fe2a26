// All about one node.
import { Largest } from '../../base/sort.ts';
import type { Measure, NodeDetails, ParamsOf, Sum } from '../../protocol/index.ts';
import { isRate, perSecond, SUMS, sumBehind } from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import type { Column } from '../../store/measures/column.ts';
import { allMeasuresOf, type ColumnSource } from '../../store/measures/measures.ts';
import { ENDED } from '../../store/records/spans.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { spanMatches } from '../search/matches.ts';
import type { ArrangedTree } from '../trees/arranged-tree.ts';
import { isCaller } from '../trees/bottom-up-nodes.ts';
import type { Forest } from '../trees/forest.ts';
import { listedMembership, membershipOf } from '../trees/membership.ts';
import { soleMemberOf } from '../trees/sole-member.ts';
import { selfOf, type TreeNode } from '../trees/tree-node.ts';

const HEAVIEST_MEMBERS = 10;

function markedMembers(snapshot: Snapshot, node: TreeNode, marks: Column): Int32Array {
  const marked = new Int32Array(node.self(marks));
  let count = 0;
  for (const list of membershipOf(snapshot, node).lists) {
    for (let index = 0; index < list.length; index++)
      if (marks.selfUnits(list[index]) > 0) marked[count++] = list[index];
  }
  return marked.sort();
}

/** The columns that a node's box is made of, if it has one. A bottom-up box holds only matches, with their whole totals. */
function widthsIn(view: ArrangedTree, node: TreeNode): ColumnSource | null {
  const isBottomUp = node.kind === 'bottom-up' || (view.options.tree.startsWith('bottom-up') && node !== view.top.node);
  return !isBottomUp && node.total(view.widths.column('alive')) > 0 ? view.widths : null;
}

export function inspect(forest: Forest, request: ParamsOf<'inspect'>, hiding?: ArrangedTree): NodeDetails {
  const { measure, range, search, heaviest: limit = HEAVIEST_MEMBERS } = request;
  const { snapshot } = forest;
  const { tree, store } = snapshot;
  const asked = forest.get(request.node);
  const measures = snapshot.measures(range);

  const widths = hiding && widthsIn(hiding, asked);
  const alive = (widths ?? measures).column('alive');
  const matches =
    search && asked.size > 1 ? (hiding?.matches ?? spanMatches(snapshot, search, measures, measure)) : null;
  const matching = matches ? asked.self(matches) : 0;
  const narrowed = matches && matching > 0 && request.onlyMatches && !widths ? matches : null;
  // A group of one is its span. In a bottom-up tree, a caller's members are not spans of its own name.
  const sole = isCaller(asked) ? null : soleMemberOf(asked, narrowed ?? alive);
  const node = sole === null ? asked : forest.spanNode(sole);

  const isRoot = node === forest.root;
  const isSpan = node.kind === 'span';
  const found = matches && matching > 0 && !isSpan ? markedMembers(snapshot, node, matches) : null;
  const part = narrowed && found;
  const members = part ? listedMembership(snapshot, part) : membershipOf(snapshot, node);
  // One column at a time, since all of them may not fit.
  const [self, total] = [{}, {}] as Record<Sum, number>[];
  for (const sum of SUMS) {
    const [column] = measures.together(sum);
    if (widths) {
      [self[sum], total[sum]] = [asked.self(widths.column(sum)), asked.total(widths.column(sum))];
      continue;
    }
    self[sum] = part ? selfOf(column, part) : node.self(column);
    total[sum] = (part || node.kind === 'bottom-up' ? members : node).total(column);
  }
  const heaviest = isSpan
    ? []
    : heaviestMembers(node, found ? [found] : members.lists, widths ?? measures, measure, limit);
  return {
    node: sole === null ? request.node : node.id,
    ...(widths && { lessHidden: true }),
    kind: isRoot ? 'root' : node.kind,
    ...node.name(),
    group: store.labels.groupName(node.group),
    path: forest.pathTo(sole === null ? request.node : node.id).slice(0, -1),
    start: (isRoot ? snapshot.firstTick : members.start) / snapshot.ticksPerUs,
    end: members.end / snapshot.ticksPerUs,
    count: isSpan ? 1 : node.self(narrowed ?? alive),
    matching: found?.length ?? 0,
    complete: !isSpan || store.spans.has(tree.span[node.first], ENDED),
    self: allMeasuresOf((sum) => self[sum]),
    total: allMeasuresOf((sum) => total[sum]),
    args: isSpan ? store.labels.args(tree.label[node.first]) : [],
    heaviest: heaviest.map(({ item, value }) => ({ ...forest.linkToSpan(item), value })),
  };
}

/** The largest members by total or, in a bottom-up tree, by self value. */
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
  const largest = new Largest<Position>(limit);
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
