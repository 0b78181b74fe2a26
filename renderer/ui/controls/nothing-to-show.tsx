import { CircleSlash2, SearchX } from 'lucide-react';
import { ROOT_NODE } from '../../../trace-store/protocol/index.ts';
import { clearSearch } from '../../panels/search/search-box.tsx';
import { useTab } from '../../state/app-state.ts';
import { focusOn, rearrange, setRange } from '../../state/navigation.ts';
import { isSearching, measureOf } from '../../state/tab.ts';
import { MEASURE_NAMES } from '../text/names.ts';
import { Button } from './controls.tsx';
import { Placeholder } from './placeholder.tsx';

/** An empty view, with a way to undo each thing that narrows it. */
export function NothingToShow(props: { searched: boolean }) {
  const { measure, hasRange, hasFocus, hasOnly, isTyped } = useTab((tab) => ({
    measure: measureOf(tab),
    hasOnly: tab.place.only !== null,
    isTyped: isSearching(tab.search),
    hasRange: tab.place.range !== null,
    hasFocus: tab.place.view === 'flame' && tab.place.focus !== ROOT_NODE,
  }));
  const searched = props.searched && isTyped;
  const where = hasOnly
    ? 'in these spans'
    : hasRange
      ? 'in this time range'
      : hasFocus
        ? 'below the focused span'
        : 'in this trace';
  return (
    <Placeholder
      icon={searched ? SearchX : CircleSlash2}
      title={searched ? 'No matches' : 'Nothing to show'}
      text={searched ? `Nothing ${where} matches the search.` : `“${MEASURE_NAMES[measure]}” is zero ${where}.`}
    >
      {searched && <Button onClick={clearSearch}>Clear search</Button>}
      {hasOnly && <Button onClick={() => rearrange({ only: null })}>Show all spans</Button>}
      {hasRange && <Button onClick={() => setRange(null)}>Show all of the time</Button>}
      {hasFocus && <Button onClick={() => focusOn(ROOT_NODE)}>Leave the focus</Button>}
    </Placeholder>
  );
}
