// The requests of the flame graph, the table and the inspector.
import { hasText, ROOT_NODE, type TableRequest, type TreeRequests, type TreeView } from '../protocol/index.ts';
import { flame } from './flame/flame.ts';
import { locate, nextMatch, step, toNodePlace } from './flame/navigation.ts';
import type { Handlers, QueryContext } from './handler.ts';
import { inspect } from './inspect/inspect.ts';
import { neighbours } from './inspect/neighbours.ts';
import { matchList, searchTotals } from './search/match-list.ts';
import type { IdPlaces } from './stable-ids/id-places.ts';
import { GroupTotals, heaviestGroups, table } from './table/group-totals.ts';
import { transformHandlers } from './transforms/handlers.ts';
import { addressOf, nodeAt } from './trees/addresses.ts';
import { ArrangedTree } from './trees/arranged-tree.ts';

const node = { node: 'node' } as const;
const view: IdPlaces<TreeView> = { focus: 'node or root', overrides: node };

export const arrangedTreeOf = (context: QueryContext, options: TreeView): ArrangedTree =>
  context.latest(
    'view',
    JSON.stringify(options),
    () => new ArrangedTree(context.forestOf(options.transforms), options),
  );

function groupTotalsOf(
  context: QueryContext,
  request: Partial<TableRequest> & Pick<TableRequest, 'range'>,
): GroupTotals {
  const { range, transforms = [], text = '', regex = false, value, count } = request;
  const forest = context.forestOf(transforms);
  // Only a text's thresholds change the sums, so the others need not drop them.
  const search = { text, regex, ...(hasText({ text, regex }) && { value, count }) };
  const measure = search.value ? request.measure : undefined;
  const make = () => new GroupTotals(forest, forest.snapshot.measures(range), search, measure);
  return context.latest('group totals', JSON.stringify([range, transforms, search, measure]), make);
}

export const treeHandlers: Handlers<TreeRequests> = {
  ...transformHandlers,
  flame: {
    answer: (context, request) => flame(arrangedTreeOf(context, request.view), request),
    paramIds: { view, selected: 'node' },
    answerIds: { breadcrumb: node, node: 'nodes' },
  },
  locate: {
    answer: (context, request) => toNodePlace(locate(arrangedTreeOf(context, request.view), request.node)),
    paramIds: { view, ...node },
    answerIds: node,
  },
  step: {
    answer: (context, request) =>
      toNodePlace(step(arrangedTreeOf(context, request.view), request.node, request.direction)),
    paramIds: { view, ...node },
    answerIds: node,
  },
  search: { answer: (context, request) => searchTotals(arrangedTreeOf(context, request.view)), paramIds: { view } },
  nextMatch: {
    answer: (context, request) =>
      toNodePlace(nextMatch(arrangedTreeOf(context, request.view), request.from, request.backwards)),
    paramIds: { view, from: 'node' },
    answerIds: node,
  },
  matchList: {
    answer: (context, request) => matchList(arrangedTreeOf(context, request.view), request),
    paramIds: { view, selected: 'node' },
    answerIds: { rows: node },
  },
  inspect: {
    answer(context, request) {
      const forest = context.forestOf(request.transforms);
      const hiding = request.hiddenIn && arrangedTreeOf(context, request.hiddenIn);
      if (forest.find(request.node)) return inspect(forest, request, hiding);
      // A group that exists only under other transforms has no figures here, so the whole trace is shown.
      const isElsewhere = context.forest.ids.recipeOf(request.node) && !context.forest.find(request.node);
      if (isElsewhere) return inspect(forest, { ...request, node: ROOT_NODE }, hiding);
      return { ...inspect(context.forest, request), takenOut: true };
    },
    paramIds: { node: 'node or root', hiddenIn: view },
    answerIds: { ...node, path: node, heaviest: node },
  },
  nodeAddresses: {
    answer: ({ forest }, { nodes }) => nodes.map((id) => addressOf(forest, id)),
    paramIds: { nodes: 'node' },
  },
  nodesAt: { answer: ({ forest }, { addresses }) => addresses.map((one) => nodeAt(forest, one)), answerIds: 'node' },
  table: {
    answer: (context, request) => table(context.forestOf(request.transforms), groupTotalsOf(context, request), request),
    paramIds: { selected: 'node' },
    answerIds: { rows: node, selectedRow: node },
  },
  heaviestGroups: {
    answer: (context, request) => heaviestGroups(context.forest, groupTotalsOf(context, request), request.measure),
    answerIds: node,
  },
  neighbours: {
    answer: (context, request) => neighbours(context.forestOf(request.transforms), request),
    paramIds: node,
    answerIds: { group: node, callers: node, callees: node },
  },
};
