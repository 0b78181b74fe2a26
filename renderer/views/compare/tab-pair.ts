import { activeTab, useApp } from '../../state/app-state.ts';
import { adjust, showView } from '../../state/navigation.ts';
import type { Tab } from '../../state/tab.ts';
import type { Side } from './merged-tree.ts';
import { compareState } from './state.ts';

export type TabPair = Record<Side, Tab>;

/** Tells a tab from the others, also after a reload. Traces often share a name, and differ only in their folder. */
export function labelOf({ id, name, status: { file } }: Tab): string {
  const withSameName = useApp.getState().tabs.filter((tab) => tab.name === name);
  if (withSameName.length === 1) return name;
  const withSameFile = withSameName.filter(({ status }) => status.file === file);
  return withSameFile.length === 1 ? file : `${name} (${withSameName.findIndex((tab) => tab.id === id) + 1})`;
}

/** Before showing spans, which may be in the other tab: its Back should then lead to this same comparison. */
export function goToSide(tabs: TabPair, side: Side): void {
  const { widths, part } = compareState.current();
  const measure = activeTab()?.place.measure ?? null;
  useApp.setState({ active: tabs[side].id });
  compareState.change({ pair: { before: labelOf(tabs.before), after: labelOf(tabs.after) }, widths, part });
  adjust({ measure });
  showView('compare');
}
