// One `TreeView` of one snapshot: which children each node has, in what order and how wide. All of it is worked out
// for the nodes that are looked at, and kept, so that panning and zooming only search in what is there.

import { checkpoint } from '../../base/checkpoint.ts';
import { hasThreshold, type NodeId, type NodeName, type TreeKind, type TreeView } from '../../protocol/index.ts';
import type { Column } from '../../store/measures/column.ts';
import { type ColumnSource, type Measures, measureOf } from '../../store/measures/measures.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { type BoxRule, boxMatches, MatchesOnly, spanMatches } from '../search/matches.ts';
import { namingSpanOf } from './bottom-up-nodes.ts';
import { nameRanksOf, sortedBy, startsOf, valuesOf } from './child-order.ts';
import type { Forest } from './forest.ts';
import { GroupNode } from './group-nodes.ts';
import { soleMemberOf } from './sole-member.ts';
import type { ChildList, TreeNode } from './tree-node.ts';

/** The children that have a width, as they stand. A child's number from the left is its rank. */
export interface Arrangement {
  list: ChildList;
  /** By rank: the index in the list. */
  order: Int32Array;
  /** By rank, and one more: the values before it. */
  offsets: Float64Array;
  /** The value that fills the parent's width. Rates do not add up, so their sum may be more than the parent's. */
  full: number;
}

/** A node in a view, with the way to it from the focus. */
export interface PlacedNode {
  node: TreeNode;
  above: PlacedNode | null;
  /** In the arrangement of `above`. */
  rank: number;
  row: number;
  /** Fractions of the focus's width. */
  left: number;
  width: number;
  /** The tree that it inherits. */
  tree: TreeKind;
}

/** The arrangements for the last measure and order are cached, so that a search or another tree does not sort again. */
const kept = new WeakMap<ColumnSource, { key: string; byList: WeakMap<ChildList, Arrangement> }>();

function arrangementsBy(widths: ColumnSource, { measure, order }: TreeView): WeakMap<ChildList, Arrangement> {
  const key = `${measure} ${order}`;
  const last = kept.get(widths);
  if (last?.key === key) return last.byList;
  const byList = new WeakMap<ChildList, Arrangement>();
  kept.set(widths, { key, byList });
  return byList;
}

export class ArrangedTree {
  readonly measures: Measures;
  readonly top: PlacedNode;
  /** 1 for each matching span; null without a search. */
  readonly matches: Column | null;
  /** The measures, less what the search hides. */
  readonly widths: ColumnSource;
  private readonly overrides: Map<NodeId, TreeView['overrides'][number]>;
  private readonly arrangements: WeakMap<ChildList, Arrangement>;

  constructor(
    readonly forest: Forest,
    readonly options: TreeView,
  ) {
    const { snapshot } = forest;
    const { search, tree } = options;
    this.measures = snapshot.measures(options.range);
    this.overrides = new Map(options.overrides.map((override) => [override.node, override]));
    this.top = {
      node: forest.find(options.focus) ?? forest.root,
      above: null,
      rank: 0,
      row: 0,
      left: 0,
      width: 1,
      tree,
    };
    this.matches = search && spanMatches(snapshot, search, this.measures, options.measure);
    if (search && hasThreshold(search)) this.matches ??= boxMatches(snapshot, search, this.measures, this.boxes());
    const descendants = tree === 'raw' || tree === 'aggregated';
    this.widths =
      this.matches && search?.hide
        ? new MatchesOnly(snapshot, this.measures, this.matches, descendants)
        : this.measures;
    this.arrangements = arrangementsBy(this.widths, options);
  }

  private boxes(): BoxRule {
    const { tree, measure } = this.options;
    if (tree === 'raw' || tree === 'bottom-up-spans') return { tree, measure, groups: null };
    const list = this.listOf({ ...this.top, tree: 'aggregated' });
    const child = list.length > 0 ? list.node(0) : this.top.node;
    return { tree, measure, groups: (child instanceof GroupNode ? child : this.forest.asGroup(ROOT)).groups };
  }

  total(node: TreeNode): number {
    return measureOf(this.options.measure, (sum) => node.total(this.widths.column(sum)));
  }

  self(node: TreeNode): number {
    return measureOf(this.options.measure, (sum) => node.self(this.widths.column(sum)));
  }

  /** 1 for each span that the widths are made of; null if that is every span. */
  private get counted(): Column | null {
    const { measures, widths, options } = this;
    return measures.isWhole && widths === measures && !options.transforms?.length ? null : widths.column('alive');
  }

  /** How many of its members are in the range and the search. 0 if it is shown only as an ancestor of those. */
  count(node: TreeNode): number {
    const { counted } = this;
    return counted ? node.self(counted) : node.size;
  }

  /** A group that holds one span has that span's name, with its file. */
  name(node: TreeNode): NodeName {
    const { snapshot } = this.forest;
    const member = node.size === 1 ? node.first : this.counted && soleMemberOf(node, this.counted);
    return member === null ? node.name() : snapshot.name(namingSpanOf(snapshot, node, member));
  }

  isOverridden(node: TreeNode): boolean {
    return this.overrides.has(node.id);
  }

  listOf({ node, tree }: PlacedNode): ChildList {
    const override = this.overrides.get(node.id);
    if (override || node !== this.forest.root || this.options.fromRoot) return node.children(override?.tree ?? tree);
    return tree === 'aggregated' || tree === 'bottom-up' ? this.forest.topLevel : node.children('raw');
  }

  arrange(place: PlacedNode): Arrangement {
    const list = this.listOf(place);
    let arrangement = this.arrangements.get(list);
    if (arrangement) return arrangement;
    checkpoint();
    const { forest, options } = this;
    const values = valuesOf(list, this.widths, options.measure);
    let order: Int32Array = new Int32Array(list.length);
    let count = 0;
    for (let index = 0; index < values.length; index++) if (values[index] > 0) order[count++] = index;
    order = order.subarray(0, count);
    if (options.order === 'value') order = sortedBy(order, values, true);
    else if (options.order === 'start') order = sortedBy(order, startsOf(forest, list));
    else order = sortedBy(order, nameRanksOf(forest, list));
    const offsets = new Float64Array(count + 1);
    for (let rank = 0; rank < count; rank++) offsets[rank + 1] = offsets[rank] + values[order[rank]];
    arrangement = { list, order, offsets, full: Math.max(offsets[count], this.total(place.node)) };
    this.arrangements.set(list, arrangement);
    return arrangement;
  }

  child(above: PlacedNode, rank: number, { list, order, offsets, full } = this.arrange(above)): PlacedNode {
    const override = this.overrides.get(above.node.id);
    return {
      node: list.node(order[rank]),
      above,
      rank,
      row: above.row + 1,
      left: above.left + (above.width * offsets[rank]) / full,
      width: (above.width * (offsets[rank + 1] - offsets[rank])) / full,
      tree: override?.inherit ? override.tree : above.tree,
    };
  }
}
