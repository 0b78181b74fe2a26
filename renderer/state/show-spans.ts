// From a row of figures to its spans in the flame graph. One step back returns to the row.
import { NO_NODE, ROOT_NODE } from '../../trace-store/protocol/index.ts';
import { activeTab, updateTab } from './app-state.ts';
import { rearrange } from './navigation.ts';
import { askActive } from './requests.ts';
import { NO_SEARCH, type Place, treeViewOf } from './tab.ts';

const PLAIN: Partial<Place> = {
  view: 'flame',
  tree: 'aggregated',
  fromRoot: true,
  order: 'value',
  overrides: [],
  focus: ROOT_NODE,
  selected: NO_NODE,
  only: null,
};

/** Takes away all else that narrows the flame graph, so that its width is the row's figure. */
export async function showSpans(wanted: Partial<Place> & Pick<Place, 'measure'>): Promise<void> {
  const tab = activeTab();
  if (!tab) return;
  const place = { ...tab.place, ...PLAIN, ...wanted };
  if (place.only) {
    // The flame graph scrolls to its selection as it opens, and the spans may lie deep.
    const view = treeViewOf({ ...tab, place, search: NO_SEARCH });
    const first = await askActive('nextMatch', { view, from: NO_NODE, backwards: false });
    if (first === undefined || activeTab()?.place.view !== tab.place.view) return;
    place.selected = first?.node ?? NO_NODE;
  }
  updateTab(() => ({ search: NO_SEARCH, tableSort: null }));
  rearrange(place);
}
