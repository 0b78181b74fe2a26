import { activeTab, useApp } from '../../state/app-state.ts';
import { adjust, showView } from '../../state/navigation.ts';
import type { Tab } from '../../state/tab.ts';
import type { Side } from './merged-tree.ts';
import { compareState } from './state.ts';

export type TabPair = Record<Side, Tab>;

/** Before showing spans, which may be in the other tab: its Back should then lead to this same comparison. */
export function goToSide(tabs: TabPair, side: Side): void {
  const { widths, part } = compareState.current();
  const measure = activeTab()?.place.measure ?? null;
  useApp.setState({ active: tabs[side].id });
  compareState.change({ pair: { before: tabs.before.id, after: tabs.after.id }, widths, part });
  adjust({ measure });
  showView('compare');
}
