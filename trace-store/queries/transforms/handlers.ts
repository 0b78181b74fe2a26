import { Largest } from '../../base/sort.ts';
import {
  NO_MODULE,
  NO_NODE,
  type NodeId,
  type OnlyTransform,
  type ParamsOf,
  sumBehind,
  type TransformRequests,
} from '../../protocol/index.ts';
import type { Handlers, QueryContext } from '../handler.ts';
import { modulesOf } from '../modules/modules.ts';
import { outermost } from '../trees/tree-node.ts';
import { spanSetOf } from './span-sets.ts';

const MOST_PACKAGES = 15;

/** A group that has moved is found again by a member. */
function successors(context: QueryContext, { nodes, from, to }: ParamsOf<'successors'>): NodeId[] {
  const before = context.forestOf(from);
  const { span } = before.snapshot.tree;
  const memberSpans = nodes.map((id) => {
    const node = before.find(id);
    return node?.kind === 'group' ? node.members().map((at) => span[at]) : null;
  });
  const after = context.forestOf(to);
  const { position, size } = after.snapshot.tree;
  return nodes.map((id, index) => {
    if (!memberSpans[index]) return after.find(id) ? id : NO_NODE;
    const member = memberSpans[index].find((one) => position[one] < size);
    return member === undefined ? NO_NODE : after.groupHolding(position[member]).id;
  });
}

function onlyTransform(context: QueryContext, { subject, name, measure, range }: ParamsOf<'onlyTransform'>) {
  const transform: OnlyTransform = { kind: 'only', spans: spanSetOf(context.snapshot, subject), name };
  const forest = context.forestOf([transform]);
  const groups = forest.wholeTree();
  const { selfBySlot } = groups.sums(forest.snapshot.measures(range).column(sumBehind(measure)));
  const slot = selfBySlot.reduce((best, value, at) => (value > selfBySlot[best] ? at : best), 0);
  return { transform, heaviest: slot === 0 ? NO_NODE : forest.groupHolding(groups.firstIn(slot)).id };
}

function packagesIn(context: QueryContext, { node, measure, range, transforms }: ParamsOf<'packagesIn'>) {
  const forest = context.forestOf(transforms);
  const { span, after } = forest.snapshot.tree;
  const column = forest.snapshot.measures(range).column(sumBehind(measure));
  // A span's module may be named by one above it that a transform has taken out.
  const { position } = context.snapshot.tree;
  const { moduleAt, packageOfModule, packageNames } = modulesOf(context.snapshot);
  const units = new Float64Array(packageNames.length);
  for (const top of outermost((forest.find(node) ?? forest.root).members(), after)) {
    for (let at = top; at < after[top]; at++)
      units[packageOfModule[moduleAt[position[span[at]]]]] += column.selfUnits(at);
  }
  const largest = new Largest<string>(MOST_PACKAGES);
  for (const [index, name] of packageNames.entries()) {
    if (units[index] > 0 && name !== NO_MODULE) largest.offer(name, units[index] / column.unitsPerValue);
  }
  return largest.entries.map(({ item, value }) => ({ name: item, value }));
}

export const transformHandlers: Handlers<TransformRequests> = {
  successors: { answer: successors, paramIds: { nodes: 'node' }, answerIds: 'node' },
  onlyTransform: { answer: onlyTransform, paramIds: { subject: 'subject' }, answerIds: { heaviest: 'node' } },
  packagesIn: { answer: packagesIn, paramIds: { node: 'node or root' } },
};
