import { CircleSlash2, SearchX } from 'lucide-react';
import { ROOT_NODE } from '../../trace-store/protocol.ts';
import { clearSearch } from '../search/search-box.tsx';
import { useTab } from '../state/app-state.ts';
import { focusOn, setRange } from '../state/navigation.ts';
import { measureOf } from '../state/tab.ts';
import { MEASURE_NAMES } from '../text/names.ts';
import { Button } from './controls.tsx';
import { Placeholder } from './placeholder.tsx';

/** An empty view, with a way to undo each thing that narrows it. */
export function NothingToShow({ searched }: { searched: boolean }) {
  const { measure, hasRange, hasFocus } = useTab((tab) => ({
    measure: measureOf(tab),
    hasRange: tab.place.range !== null,
    hasFocus: tab.place.view === 'flame' && tab.place.focus !== ROOT_NODE,
  }));
  const where = hasRange ? 'in this time range' : hasFocus ? 'below the focused span' : 'in this trace';
  return (
    <Placeholder
      icon={searched ? SearchX : CircleSlash2}
      title={searched ? 'No matches' : 'Nothing to show'}
      text={searched ? `Nothing ${where} matches the search.` : `“${MEASURE_NAMES[measure]}” is zero ${where}.`}
    >
      {searched && <Button onClick={clearSearch}>Clear search</Button>}
      {hasRange && <Button onClick={() => setRange(null)}>Show all of the time</Button>}
      {hasFocus && <Button onClick={() => focusOn(ROOT_NODE)}>Leave the focus</Button>}
    </Placeholder>
  );
}
