import * as z from 'zod';
import { MEASURES, type TableSort, type TreeRequests, type TreeView } from '../../trace-store/index.ts';
import { LIMITS } from '../limits.ts';
import { objectOf } from '../validation.ts';
import {
  index,
  measure,
  node,
  nodeAddress,
  type ParamSchemas,
  pixels,
  range,
  rowCount,
  search,
  subject,
  text,
  transforms,
  tree,
} from './common.ts';

const view = objectOf<TreeView>({
  tree,
  fromRoot: z.boolean(),
  measure,
  order: z.enum(['start', 'value', 'name']),
  range,
  focus: node,
  overrides: z.array(z.object({ node, tree, inherit: z.boolean() })).max(LIMITS.overrides),
  search: search.nullable(),
  transforms: transforms.optional(),
});

export const treeParams: ParamSchemas<TreeRequests> = {
  flame: { view, left: z.number(), right: z.number(), pixels, firstRow: index, rowCount, selected: node },
  locate: { view, node },
  step: { view, node, direction: z.enum(['parent', 'child', 'previous', 'next']) },
  search: { view },
  nextMatch: { view, from: node, backwards: z.boolean() },
  inspect: { node, measure, range, subject },
  nodeAddresses: { nodes: z.array(node).max(LIMITS.overrides) },
  nodesAt: { addresses: z.array(nodeAddress).max(LIMITS.overrides) },
  table: {
    range,
    text,
    sort: objectOf<TableSort>({
      by: z.enum(['name', ...MEASURES]),
      part: z.enum(['self', 'total']),
      descending: z.boolean(),
    }),
    offset: index,
    selected: node.optional(),
    limit: index.max(LIMITS.tableRows),
  },
  neighbours: { node, measure, range },
};
