import { activeTab, useApp } from '../../state/app-state.ts';
import { adjust, showView } from '../../state/navigation.ts';
import type { Tab } from '../../state/tab.ts';
import { traceNameOf } from '../../state/trace-name.ts';
import type { Side } from './merged-tree.ts';
import { compareState } from './state.ts';

export type TabPair = Record<Side, Tab>;

/** Tells a tab from the others on screen. Traces often share a name, and differ only in their folder. */
export function labelOf({ id, name, status: { file } }: Tab): string {
  const withSameName = useApp.getState().tabs.filter((tab) => tab.name === name);
  if (withSameName.length === 1) return name;
  const withSameFile = withSameName.filter(({ status }) => status.file === file);
  return withSameFile.length === 1 ? file : `${name} (${withSameName.findIndex((tab) => tab.id === id) + 1})`;
}

export const namesOf = ({ before, after }: TabPair) => ({ before: traceNameOf(before), after: traceNameOf(after) });

/** Files that were saved closer together than this were copied or unpacked, which says nothing of their builds. */
const SAME_MOMENT_MS = 2000;

const recordedAtMs = ({ status, marks }: Tab): number =>
  status.summary?.build?.startedAtMs ?? marks.savedAtMs ?? Number.NaN;

/** The active tab and its neighbour, the one that was recorded first as `before`. */
export function usualPair(tabs: Tab[], active: number): TabPair | null {
  const usable = tabs.filter((tab) => tab.status.phase !== 'failed');
  const later = Math.max(
    1,
    usable.findIndex((tab) => tab.id === active),
  );
  const [left, right] = [usable[later - 1], usable[later]];
  if (!right) return null;
  const isLeftNewer = recordedAtMs(left) - recordedAtMs(right) > SAME_MOMENT_MS;
  return isLeftNewer ? { before: right, after: left } : { before: left, after: right };
}

/** Before showing spans, which may be in the other tab: its Back should then lead to this same comparison. */
export function goToSide(tabs: TabPair, side: Side): void {
  const { widths, part, zoom } = compareState.current();
  const measure = activeTab()?.place.measure ?? null;
  useApp.setState({ active: tabs[side].id });
  compareState.change({ pair: namesOf(tabs), widths, part, zoom });
  adjust({ measure });
  showView('compare');
}
