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
  searchTextFields,
  subject,
  threshold,
  transforms,
  tree,
} from './common.ts';

const counting = { measure, range, transforms: transforms.optional() };
const spanSearch = { ...searchTextFields, value: threshold.optional(), count: threshold.optional() };
const nodes = z.array(node).max(LIMITS.overrides);
const listed = index.max(LIMITS.tableRows);

const view = objectOf<TreeView>({
  tree,
  fromRoot: z.boolean(),
  ...counting,
  order: z.enum(['start', 'value', 'name']),
  focus: node,
  overrides: z.array(z.object({ node, tree, inherit: z.boolean() })).max(LIMITS.overrides),
  search: search.nullable(),
});

export const treeParams: ParamSchemas<TreeRequests> = {
  flame: { view, left: z.number(), right: z.number(), pixels, firstRow: index, rowCount, selected: node },
  locate: { view, node },
  step: { view, node, direction: z.enum(['parent', 'child', 'previous', 'next']) },
  search: { view },
  nextMatch: { view, from: node, backwards: z.boolean() },
  matchList: { view, offset: index, limit: listed, selected: node },
  inspect: {
    ...counting,
    node,
    search: z.object(spanSearch).optional(),
    hiddenIn: view.optional(),
    onlyMatches: z.boolean().optional(),
    heaviest: listed.optional(),
  },
  nodeAddresses: { nodes },
  nodesAt: { addresses: z.array(nodeAddress).max(LIMITS.overrides) },
  table: {
    ...counting,
    measure: measure.optional(),
    ...spanSearch,
    sort: objectOf<TableSort>({
      by: z.enum(['name', ...MEASURES]),
      part: z.enum(['self', 'total']),
      descending: z.boolean(),
    }),
    offset: index,
    selected: node.optional(),
    limit: listed,
  },
  heaviestGroups: counting,
  neighbours: { ...counting, node },
  successors: { nodes, from: transforms, to: transforms },
  onlyTransform: { measure, range, subject, name: z.string() },
  packagesIn: { ...counting, node },
};
