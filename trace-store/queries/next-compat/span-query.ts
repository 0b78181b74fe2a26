// The query taken over from `next internal query-trace`: which spans or groups it lists, and in what order.
// An id is a path of span indexes, in which `a12` means the group that span 12 is in.
import { TraceError } from '../../base/errors.ts';
import { indexes } from '../../base/sort.ts';
import { formatCount, type QueriedSpan, type SpanQuery, type SpanQueryAnswer } from '../../protocol/index.ts';
import { childrenOf, type SpanTree } from '../../store/snapshot/span-tree.ts';
import { matchLabels, termsOf } from '../search/text-search.ts';
import { nameRanksOf, sortedBy, startsOf } from '../trees/child-order.ts';
import type { Forest } from '../trees/forest.ts';
import { idOfSpan, unknownNode } from '../trees/node-ids.ts';
import { SpanList } from '../trees/span-nodes.ts';
import { type ChildList, outermost, type TreeNode } from '../trees/tree-node.ts';
import { FoundGroups, groupsToward } from './found-groups.ts';
import { Descriptions, earliestMember } from './queried-span.ts';

const DEFAULT_MAX_DEPTH = 32;
const DEFAULT_PAGE_SIZE = 20;
const MAX_PAGE_SIZE = 500;
/** JSON nested deeper than this overflows the stack of many a reader, and of `JSON.stringify`. */
const MAX_NESTING = 500;
const MAX_SPANS_IN_ANSWER = 250_000;

const SORT_SUMS = { value: 'duration', allocations: 'allocations', 'persistent-allocations': 'persistent' } as const;

/** Adds the positions of the matching spans at most `maxDepth` levels below `top`. */
function findBelow(
  { label, parent, after }: SpanTree,
  top: number,
  matching: Uint8Array,
  maxDepth: number,
  found: number[],
) {
  for (let at = top + 1, end = after[top]; at < end; at++) {
    if (matching[label[at]] === 0) continue;
    let depth = 1;
    for (let above = parent[at]; above !== top && depth <= maxDepth; above = parent[above]) depth++;
    if (depth <= maxDepth) found.push(at);
    else at = after[at] - 1;
  }
}

const joinId = (above: string, step: string): string => (above ? `${above}-${step}` : step);

class Listing {
  private readonly aggregated: boolean;
  private readonly maxDepth: number;
  private readonly descriptions: Descriptions;

  constructor(
    private readonly forest: Forest,
    private readonly query: SpanQuery,
  ) {
    this.aggregated = query.aggregated ?? true;
    this.maxDepth = Math.max(1, query.maxDepth ?? DEFAULT_MAX_DEPTH);
    this.descriptions = new Descriptions(forest.snapshot, this.aggregated);
  }

  answer(): SpanQueryAnswer {
    const { query } = this;
    const parentId = query.parent ?? '';
    const parent = this.resolve(parentId);
    const terms = termsOf(query.search ?? '');
    const list = terms.length === 0 ? this.childrenOf(parent) : this.search(parent, terms);
    const pageSize = Math.min(MAX_PAGE_SIZE, Math.max(1, Math.floor(query.pageSize ?? DEFAULT_PAGE_SIZE)));
    const totalPages = Math.max(1, Math.ceil(list.length / pageSize));
    const page = Math.min(totalPages, Math.max(1, Math.floor(query.page ?? 1)));
    const levels = Math.min(query.depth ?? 1, this.maxDepth, MAX_NESTING);
    const nodes = Array.from(this.ordered(list).subarray((page - 1) * pageSize, page * pageSize), (at) =>
      list.node(at),
    );
    this.refuseIfTooMany(nodes, levels);
    const spans = nodes.map((node) => {
      const id = terms.length === 0 ? this.stepTo(node) : this.stepsBetween(parent, node);
      return this.describe(node, joinId(parentId, id), parent, levels);
    });
    this.descriptions.finish();
    return { spans, page, totalPages, totalCount: list.length };
  }

  private resolve(id: string): TreeNode {
    let node = this.forest.root;
    for (const step of id === '' ? [] : id.split('-')) {
      const span = /^a?\d+$/.test(step) ? this.forest.find(idOfSpan(Number(step.replace('a', '')))) : null;
      if (!span) throw unknownNode(id);
      const groups: ChildList | null = step.startsWith('a') ? node.children('aggregated') : null;
      const index = groups?.indexToward(span.first) ?? 0;
      if (index < 0) throw unknownNode(id);
      node = groups?.node(index) ?? span;
    }
    return node;
  }

  private stepTo(node: TreeNode): string {
    return `${this.aggregated ? 'a' : ''}${this.forest.snapshot.tree.span[node.first]}`;
  }

  private stepsBetween(parent: TreeNode, node: TreeNode): string {
    if (this.aggregated)
      return groupsToward(parent, node.first)
        .map((step) => this.stepTo(step))
        .join('-');
    const { tree } = this.forest.snapshot;
    const steps = [tree.span[node.first]];
    for (let at = tree.parent[node.first]; !parent.holds(at); at = tree.parent[at]) steps.unshift(tree.span[at]);
    return steps.join('-');
  }

  private childrenOf(node: TreeNode): ChildList {
    if (this.aggregated || node.size === 1) return node.children(this.aggregated ? 'aggregated' : 'raw');
    const { tree } = this.forest.snapshot;
    const children = Array.from(outermost(node.members(), tree.after)).flatMap((member) => [
      ...childrenOf(tree, member),
    ]);
    return new SpanList(this.forest, Int32Array.from(children));
  }

  private search(parent: TreeNode, terms: string[]): ChildList {
    const { forest } = this;
    const { tree, store } = forest.snapshot;
    const matching = matchLabels(store, terms, 'names');
    if (this.aggregated) return FoundGroups.below(forest, parent, terms, matching, this.maxDepth);
    const found: number[] = [];
    for (const top of outermost(parent.members(), tree.after)) findBelow(tree, top, matching, this.maxDepth, found);
    return new SpanList(forest, Int32Array.from(found));
  }

  private ordered(list: ChildList): Int32Array {
    const { forest } = this;
    const { sort } = this.query;
    const starts = sort ? startsOf(forest, list) : this.earliestStarts(list);
    const byStart = sortedBy(indexes(list.length), starts);
    if (!sort) return byStart;
    if (sort === 'name') return sortedBy(byStart, nameRanksOf(forest, list));
    return sortedBy(byStart, list.totals(forest.snapshot.whole.column(SORT_SUMS[sort])), true);
  }

  private earliestStarts(list: ChildList): Float64Array {
    if (list instanceof FoundGroups) return list.earliestStarts();
    const { snapshot } = this.forest;
    return startsOf(this.forest, list).map((start, index) =>
      list.nameKey(index) < 0 ? snapshot.startTick(earliestMember(snapshot, list.node(index))) : start,
    );
  }

  /** Counting first costs a small part of describing, in time and in memory. */
  private refuseIfTooMany(top: TreeNode[], levels: number): void {
    let count = top.length;
    for (let level = top, left = levels - 1; left > 0 && level.length > 0; left--) {
      level = level.flatMap((node) => {
        const list = this.childrenOf(node);
        count += list.length;
        if (count > MAX_SPANS_IN_ANSWER) {
          const most = formatCount(MAX_SPANS_IN_ANSWER);
          throw new TraceError(`The answer would hold more than ${most} spans. Ask for less depth, or for one parent.`);
        }
        return left > 1 ? Array.from({ length: list.length }, (_, index) => list.node(index)) : [];
      });
    }
  }

  private describe(node: TreeNode, id: string, parent: TreeNode, levels: number): QueriedSpan {
    const span = this.descriptions.add(node, id, parent);
    if (levels >= 2) {
      const list = this.childrenOf(node);
      span.children = Array.from(this.ordered(list), (index) => {
        const child = list.node(index);
        return this.describe(child, joinId(id, this.stepTo(child)), node, levels - 1);
      });
    }
    return span;
  }
}

export const querySpans = (forest: Forest, query: SpanQuery): SpanQueryAnswer => new Listing(forest, query).answer();
