// Adding and undoing transforms, from a menu or a key.
import {
  GROUP_TRANSFORMS,
  type GroupTransform,
  type Neighbours,
  NO_NODE,
  type NodeId,
  ROOT_NODE,
  sumBehind,
  type Transform,
} from '../../../trace-store/protocol/index.ts';
import { activeTab, toast } from '../../state/app-state.ts';
import { rearrange } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { queueStep } from '../../state/stepping.ts';
import { appliesFilters, countingOf, type Tab } from '../../state/tab.ts';
import { HOME_VIEW } from '../../state/view-roles.ts';
import { type MenuItem, openMenu } from '../../ui/controls/context-menu.tsx';
import { counted, formatValue } from '../../ui/text/names.ts';

export const GROUP_STEPS: Record<GroupTransform['kind'], { key: string; command: string; done: string }> = {
  merge: { key: 'G', command: 'Merge into callers', done: 'Merged' },
  collapse: { key: 'C', command: 'Collapse subtree', done: 'Collapsed' },
  'collapse-recursion': { key: 'R', command: 'Collapse recursion', done: 'No recursion in' },
  hide: { key: 'H', command: 'Hide', done: 'Hidden' },
};
const LONGEST_TITLE = 60;
const KEEP_PACKAGE = { key: 'K', command: 'Keep only a package…' };
export const UNDO = { key: 'U', command: 'Undo the last transform' };

/** For the keys dialog. */
export const TRANSFORM_KEYS = [...Object.values(GROUP_STEPS), KEEP_PACKAGE, UNDO].map(
  ({ command, key }): [string, string] => [command, key],
);

/** Changes the transforms, and moves the focus and the selection to where their spans are afterwards. */
export function changeTransforms(
  change: (transforms: Transform[], tab: Tab) => Transform[] | Promise<Transform[]>,
): void {
  queueStep(async (tab) => {
    const { transforms: from, focus, selected } = tab.place;
    const to = await change(from, tab);
    if (JSON.stringify(to) === JSON.stringify(from)) return;
    const next = await askActive('successors', { nodes: [focus, selected], from, to });
    if (!next) return;
    const selectedNow = activeTab()?.place.selected;
    rearrange({
      transforms: to,
      focus: next[0] === NO_NODE ? ROOT_NODE : next[0],
      ...(selectedNow === selected && { selected: next[1] }),
    });
  });
}

export const undoTransform = (): void => changeTransforms((transforms) => transforms.slice(0, -1));

/** The same step twice in a row would change nothing. */
const withStep = (transforms: Transform[], step: Transform): Transform[] =>
  JSON.stringify(transforms.at(-1)) === JSON.stringify(step) ? transforms : [...transforms, step];

type Group = Neighbours['group'];

/** A transform is chosen on one box, but changes every span of its kind. This says how many those are. */
const reachOf = ({ title, count }: Group): string =>
  count > 1
    ? `all ${counted(count, 'span')} of “${title.slice(0, LONGEST_TITLE)}”`
    : `“${title.slice(0, LONGEST_TITLE)}”`;

const groupOf = async (node: NodeId, tab = activeTab() as Tab): Promise<Group | null | undefined> => {
  const around = await askActive('neighbours', { ...countingOf(tab), node });
  return around === null ? null : around?.group;
};

const stepOn = (kind: GroupTransform['kind'], { category, title }: Group): Transform => ({
  kind,
  group: { category, title },
});

function addTransform(transform: Transform): void {
  // In a view that does not apply it, nothing would seem to happen.
  if (!appliesFilters(activeTab() as Tab)) rearrange({ view: HOME_VIEW });
  changeTransforms((transforms) => withStep(transforms, transform));
}

export interface ScreenPoint {
  x: number;
  y: number;
}

export function pointBelow(element: Element): ScreenPoint {
  const { left, bottom } = element.getBoundingClientRect();
  return { x: left, y: bottom };
}

/** Offers the heaviest packages in and below a node. */
async function choosePackage(node: NodeId, point: ScreenPoint): Promise<void> {
  const counting = countingOf(activeTab() as Tab);
  const packages = await askActive('packagesIn', { ...counting, node });
  if (packages?.length === 0)
    toast(`No span ${node === ROOT_NODE ? 'in view' : 'in or below the selection'} names a package.`);
  if (!packages?.length) return;
  const items = packages.map(({ name, value }) => ({
    label: name,
    keys: formatValue(sumBehind(counting.measure), value),
    act: () => addTransform({ kind: 'only', name, spans: { kind: 'package', category: '', title: name, detail: '' } }),
  }));
  openMenu({ ...point, items, label: 'Packages' });
}

/** The menu items for transforms. Those that act on a group are left out if the node has none. */
export async function transformItems(node: NodeId, point: ScreenPoint): Promise<MenuItem[]> {
  const group = await groupOf(node);
  const ofGroup = (group: Group) =>
    GROUP_TRANSFORMS.map((kind, index) => ({
      label: GROUP_STEPS[kind].command,
      heading: index === 0 ? `For ${reachOf(group)}` : undefined,
      keys: GROUP_STEPS[kind].key,
      act: () => addTransform(stepOn(kind, group)),
    }));
  const keepPackage = {
    label: KEEP_PACKAGE.command,
    keys: KEEP_PACKAGE.key,
    act: () => void choosePackage(node, point),
  };
  return [...(group ? ofGroup(group) : []), keepPackage].map((item, index) => ({ ...item, startsGroup: index === 0 }));
}

function transformSelection(kind: GroupTransform['kind']): void {
  changeTransforms(async (transforms, tab) => {
    const group = await groupOf(tab.place.selected, tab);
    if (group === null) toast('Select a box or a row first.');
    if (!group) return transforms;
    if (group.count > 1) toast(`${GROUP_STEPS[kind].command}: applied to ${reachOf(group)}.`);
    return withStep(transforms, stepOn(kind, group));
  });
}

/** Returns whether the key was one of the transforms'. */
export function pressTransformKey(pressed: string): boolean {
  const tab = activeTab();
  const key = pressed.toUpperCase();
  const kind = GROUP_TRANSFORMS.find((one) => GROUP_STEPS[one].key === key);
  if (!tab || !appliesFilters(tab)) return false;
  if (kind) transformSelection(kind);
  else if (key === UNDO.key) undoTransform();
  else if (key === KEEP_PACKAGE.key) {
    const { selected, focus } = tab.place;
    void choosePackage(selected === NO_NODE ? focus : selected, { x: innerWidth / 3, y: innerHeight / 3 });
  } else return false;
  return true;
}
