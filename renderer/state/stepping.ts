import type { NodeId, TreeView } from '../../trace-store/protocol/index.ts';
import { activeTab, toast } from './app-state.ts';
import { reveal } from './navigation.ts';
import { askActive } from './requests.ts';
import { treeViewOf } from './tab.ts';

let queue: Promise<unknown> = Promise.resolve();

/** Each step starts from where the last one ended, however fast the keys are pressed. */
export function stepSelection(step: (from: NodeId, view: TreeView) => Promise<NodeId | undefined>): void {
  queue = queue.then(async () => {
    const tab = activeTab();
    const node = tab && (await step(tab.place.selected, treeViewOf(tab)));
    if (node !== undefined) reveal(node);
  });
}

/** Selects the next match in the tab's tree, as altered by `change`. */
export function goToMatch(backwards: boolean, change: Partial<TreeView> = {}): void {
  stepSelection(async (from, view) => {
    if (!view.search) return undefined;
    const place = await askActive('nextMatch', { view: { ...view, ...change }, from, backwards });
    if (place === null) toast('Nothing in this view matches.');
    return place?.node;
  });
}
