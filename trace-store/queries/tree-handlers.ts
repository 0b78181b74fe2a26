// The requests of the flame graph, the table and the inspector.
import type { TableRequest, TreeRequests, TreeView } from '../protocol/index.ts';
import { flame } from './flame/flame.ts';
import { locate, nextMatch, searchTotals, step, toNodePlace } from './flame/navigation.ts';
import type { Handlers, QueryContext } from './handler.ts';
import { inspect, neighbours } from './inspect/inspect.ts';
import type { IdPlaces } from './stable-ids/id-places.ts';
import { GroupTotals, table } from './table/group-totals.ts';
import { addressOf, nodeAt } from './trees/addresses.ts';
import { View } from './trees/view.ts';

const node = { node: 'node' } as const;
const view: IdPlaces<TreeView> = { focus: 'node or root', overrides: node, search: { subject: 'subject' } };

export const viewOf = (context: QueryContext, options: TreeView): View =>
  context.latest('view', JSON.stringify(options), () => new View(context.forest, options));

function groupTotalsOf(context: QueryContext, { range, text }: TableRequest): GroupTotals {
  const measures = context.snapshot.measures(range);
  const byText = context.latest('group totals', measures, () => ({ totals: null as GroupTotals | null }));
  if (byText.totals?.text !== text) byText.totals = new GroupTotals(context.forest, measures, text);
  return byText.totals;
}

export const treeHandlers: Handlers<TreeRequests> = {
  flame: {
    answer: (context, request) => flame(viewOf(context, request.view), request),
    paramIds: { view, selected: 'node' },
    answerIds: { breadcrumb: node, node: 'nodes' },
  },
  locate: {
    answer: (context, request) => toNodePlace(locate(viewOf(context, request.view), request.node)),
    paramIds: { view, ...node },
    answerIds: node,
  },
  step: {
    answer: (context, request) => toNodePlace(step(viewOf(context, request.view), request.node, request.direction)),
    paramIds: { view, ...node },
    answerIds: node,
  },
  search: { answer: (context, request) => searchTotals(viewOf(context, request.view)), paramIds: { view } },
  nextMatch: {
    answer: (context, request) =>
      toNodePlace(nextMatch(viewOf(context, request.view), request.from, request.backwards)),
    paramIds: { view, from: 'node' },
    answerIds: node,
  },
  inspect: {
    answer: ({ forest }, request) => inspect(forest, request),
    paramIds: { node: 'node or root', subject: 'subject' },
    answerIds: { ...node, path: node, heaviest: node },
  },
  nodeAddresses: {
    answer: ({ forest }, { nodes }) => nodes.map((id) => addressOf(forest, id)),
    paramIds: { nodes: 'node' },
  },
  nodesAt: { answer: ({ forest }, { addresses }) => addresses.map((one) => nodeAt(forest, one)), answerIds: 'node' },
  table: {
    answer: (context, request) => table(context.forest, groupTotalsOf(context, request), request),
    paramIds: { selected: 'node' },
    answerIds: { rows: node, selectedRow: node },
  },
  neighbours: {
    answer: ({ forest }, request) => neighbours(forest, request),
    paramIds: { node: 'node or root' },
    answerIds: { callers: node, callees: node },
  },
};
