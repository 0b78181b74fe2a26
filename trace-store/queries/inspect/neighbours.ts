// The callers and callees of a group, wherever it occurs. They come from the aggregated tree's nodes, not from spans.
import { Largest } from '../../base/sort.ts';
import type { GroupCost, Measure, Neighbours, ParamsOf } from '../../protocol/index.ts';
import type { GroupIndex } from '../../store/indexes.ts';
import { type Measures, measureOf } from '../../store/measures/measures.ts';
import type { Forest } from '../trees/forest.ts';
import { NO_GROUP } from '../trees/group-names.ts';
import { nodeOrderOf } from '../trees/group-tree.ts';

const MOST_LISTED = 100;

interface Passage {
  count: number;
  /** The aggregated tree's nodes for this caller or callee, without those nested in another of them. */
  nodes: number[];
  /** Where the last of those nodes ends, in depth-first order. */
  coveredUntil: number;
}

function heaviestOf(forest: Forest, passages: Map<GroupIndex, Passage>, measures: Measures, measure: Measure) {
  const largest = new Largest<{ group: GroupIndex; count: number }>(MOST_LISTED);
  for (const [group, { count, nodes }] of passages) {
    const value = measureOf(measure, (sum) => {
      const column = measures.column(sum);
      const { totalByNode } = forest.wholeTree().sums(column);
      return nodes.reduce((units, node) => units + totalByNode[node], 0) / column.unitsPerValue;
    });
    if (count > 0 || value > 0) largest.offer({ group, count }, value);
  }
  return largest.entries.map(
    ({ item: { group, count }, value }): GroupCost => ({ ...forest.linkToGroup(group), count, value }),
  );
}

export function neighbours(forest: Forest, { node: id, measure, range }: ParamsOf<'neighbours'>): Neighbours | null {
  const own = forest.groupOf(id);
  if (own === NO_GROUP) return null;
  const groups = forest.wholeTree();
  const { parent, group } = groups;
  const { itemAt, after, size } = nodeOrderOf(groups);
  const measures = forest.snapshot.measures(range);
  const alive = groups.sums(measures.column('alive')).selfBySlot;

  const callers = new Map<GroupIndex, Passage>();
  const callees = new Map<GroupIndex, Passage>();
  const pass = (passages: typeof callers, neighbour: GroupIndex, place: number) => {
    const passage = passages.get(neighbour) ?? { count: 0, nodes: [], coveredUntil: 0 };
    passages.set(neighbour, passage);
    passage.count += alive[itemAt[place] * 2];
    if (place < passage.coveredUntil) return;
    passage.nodes.push(itemAt[place]);
    passage.coveredUntil = after[place];
  };
  let count = 0;
  for (let place = 1; place < size; place++) {
    const node = itemAt[place];
    const isTopLevel = parent[node] === 0;
    if (group[node] === own) {
      count += alive[node * 2] + alive[node * 2 + 1];
      if (!isTopLevel) pass(callers, group[parent[node]], place);
    } else if (!isTopLevel && group[parent[node]] === own) pass(callees, group[node], place);
  }
  return {
    group: { ...forest.linkToGroup(own), count },
    callers: heaviestOf(forest, callers, measures, measure),
    callees: heaviestOf(forest, callees, measures, measure),
  };
}
