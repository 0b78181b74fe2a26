import {
  NO_NODE,
  type NodeDetails,
  type NodeId,
  ROOT_NODE,
  type TreeKind,
} from '../../../trace-store/protocol/index.ts';
import { activeTab } from '../../state/app-state.ts';
import { focusOn, select, setOverride, setRange } from '../../state/navigation.ts';
import { askActive, copyText } from '../../state/requests.ts';
import { inspectionOf, type Tab } from '../../state/tab.ts';
import { HOME_VIEW } from '../../state/view-roles.ts';
import { type MenuItem, openMenu } from '../../ui/controls/context-menu.tsx';
import { tableItemsAt } from '../copy/copy.ts';
import { transformItems } from '../transforms/steps.ts';

const OWN_TREES: [TreeKind, string][] = [
  ['raw', 'Show children as raw spans'],
  ['aggregated', 'Show children aggregated'],
  ['bottom-up', 'Show children bottom-up'],
];

export const copyName = (details: NodeDetails): void => copyText(details.title, 'the name');

export const copyPath = (details: NodeDetails): void =>
  copyText([...details.path, details].map(({ title }) => title).join(' > '), 'the path');

/** Marks the node's time as the range. A range excludes its end, so it is extended to include the last allocations. */
export const countOnly = ({ start, end }: NodeDetails): void => setRange({ from: start, to: end + 1 });

/** The selection's details, for a command that has none at hand. */
export async function inspectNode(node: NodeId): Promise<NodeDetails | undefined> {
  const tab = activeTab();
  if (!tab || node === NO_NODE || node === ROOT_NODE) return undefined;
  return askActive('inspect', { ...inspectionOf(tab), node, heaviest: 0 });
}

function itemsFor(
  node: NodeId,
  details: NodeDetails,
  { place }: Tab,
  transforms: MenuItem[],
  target: Element,
): MenuItem[] {
  const own = place.overrides.find((override) => override.node === node);
  const trees: MenuItem[] = OWN_TREES.filter(([tree]) => tree !== (own?.tree ?? place.tree)).map(([tree, label]) => ({
    label,
    act: () => setOverride(node, { tree, inherit: own?.inherit ?? false }),
  }));
  if (own) trees.push({ label: 'Show children like the rest', act: () => setOverride(node, null) });
  trees[0].startsGroup = true;
  return [
    { label: 'Focus', keys: 'Enter', act: () => focusOn(node) },
    ...(details.end > details.start ? [{ label: 'Use as time range', act: () => countOnly(details) }] : []),
    ...transforms,
    { label: 'Copy name', act: () => copyName(details), startsGroup: true },
    { label: 'Copy path', act: () => copyPath(details) },
    ...tableItemsAt(target),
    ...(place.view === HOME_VIEW && details.kind !== 'bottom-up' ? trees : []),
  ];
}

export function openNodeMenu(
  node: NodeId,
  event: Pick<MouseEvent, 'clientX' | 'clientY' | 'preventDefault' | 'target'>,
): void {
  event.preventDefault();
  const point = { x: event.clientX, y: event.clientY };
  void Promise.all([inspectNode(node), transformItems(node, point)]).then(([details, transforms]) => {
    const tab = activeTab();
    if (!details || !tab) return;
    select(node);
    openMenu({ ...point, items: itemsFor(node, details, tab, transforms, event.target as Element) });
  });
}
