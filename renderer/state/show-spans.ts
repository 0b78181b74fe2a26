// Shows the spans behind a table row in the flame graph. Back returns to the row.
import { type Measure, NO_NODE, ROOT_NODE, type Subject } from '../../trace-store/protocol/index.ts';
import { activeTab, updateTab } from './app-state.ts';
import { rearrange } from './navigation.ts';
import { askActive } from './requests.ts';
import { NO_SEARCH, type Place } from './tab.ts';
import { HOME_VIEW } from './view-roles.ts';

const PLAIN: Partial<Place> = {
  view: HOME_VIEW,
  tree: 'aggregated',
  fromRoot: true,
  order: 'value',
  overrides: [],
  focus: ROOT_NODE,
  selected: NO_NODE,
  transforms: [],
};

interface WantedSpans extends Partial<Place> {
  measure: Measure;
  /** The only spans to count, and what to call them. */
  only?: { subject: Subject; name: string } | null;
}

/** Clears every other filter and transform, so that the flame graph's width equals the row's figure. */
export async function showSpans({ only, ...wanted }: WantedSpans): Promise<void> {
  const tab = activeTab();
  if (!tab) return;
  const place = { ...tab.place, ...PLAIN, ...wanted };
  if (only) {
    const found = await askActive('onlyTransform', { ...only, measure: wanted.measure, range: place.range });
    if (!found || activeTab()?.place.view !== tab.place.view) return;
    place.transforms = [found.transform];
    // The flame graph scrolls to its selection as it opens, and the spans may lie deep.
    place.selected = found.heaviest;
  }
  rearrange(place);
  updateTab(() => ({ search: NO_SEARCH, tableSort: null }));
}
