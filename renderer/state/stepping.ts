import {
  formatCount,
  hasText,
  type MatchListAnswer,
  type NodeId,
  type TreeView,
} from '../../trace-store/protocol/index.ts';
import { activeTab, toast } from './app-state.ts';
import { reveal } from './navigation.ts';
import { askActive } from './requests.ts';
import { type Tab, treeViewOf } from './tab.ts';

let queue: Promise<unknown> = Promise.resolve();

/** Each step starts from where the last one ended, however fast the keys are pressed. */
export function queueStep(step: (tab: Tab) => Promise<void>): void {
  queue = queue.then(() => {
    const tab = activeTab();
    return tab && step(tab);
  });
}

export function stepSelection(step: (from: NodeId, view: TreeView) => Promise<NodeId | undefined>): void {
  queueStep(async (tab) => {
    const node = await step(tab.place.selected, treeViewOf(tab));
    if (node !== undefined) reveal(node);
  });
}

const NO_MATCH = 'Nothing in this view matches.';

function whyNoMatch({ focus, range }: MatchListAnswer['outside']): string {
  if (focus > 0) return `${NO_MATCH} Outside the focus: ${formatCount(focus)}.`;
  return range > 0 ? `${NO_MATCH} Outside the time range: ${formatCount(range)}.` : NO_MATCH;
}

async function nextMatchingSpan(view: TreeView, selected: NodeId, backwards: boolean) {
  const now = await askActive('matchList', { view, selected, offset: 0, limit: 0 });
  if (now?.count === 0) toast(whyNoMatch(now.outside));
  if (!now?.count) return undefined;
  const { count, selectedIndex } = now;
  const offset = (backwards ? Math.max(selectedIndex, 0) + count - 1 : selectedIndex + 1) % count;
  return (await askActive('matchList', { view, selected, offset, limit: 1 }))?.rows[0];
}

/** Text finds spans, which are taken heaviest first. Filters alone find boxes, which are taken from left to right. */
export function goToMatch(backwards: boolean): void {
  stepSelection(async (from, view) => {
    if (!view.search) return undefined;
    const next = hasText(view.search)
      ? await nextMatchingSpan(view, from, backwards)
      : await askActive('nextMatch', { view, from, backwards });
    if (next === null) toast(NO_MATCH);
    return next?.node;
  });
}
