import { CircleSlash2, SearchX } from 'lucide-react';
import { ROOT_NODE } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { clearSearch, focusOn, setRange } from '../../state/navigation.ts';
import { treeViewOf } from '../../state/tab.ts';
import { Button } from '../../ui/controls/controls.tsx';
import { Placeholder } from '../../ui/controls/placeholder.tsx';
import { MEASURE_NAMES } from '../../ui/text/names.ts';
import { UNDO, undoTransform } from './steps.ts';

/** An empty view, with a way to undo each thing that narrows it. `hidesMisses`: it leaves out what a search misses. */
export function NothingToShow({ hidesMisses }: { hidesMisses: boolean }) {
  const { measure, range, focus, transforms, search } = useTab(treeViewOf);
  const searched = hidesMisses && search !== null;
  const isTransformed = !!transforms?.length;
  const hasFocus = focus !== ROOT_NODE;
  const where = isTransformed
    ? 'in what the transforms leave'
    : range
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
      {isTransformed && <Button onClick={undoTransform}>{UNDO.command}</Button>}
      {range && <Button onClick={() => setRange(null)}>Clear the time range</Button>}
      {hasFocus && <Button onClick={() => focusOn(ROOT_NODE)}>Leave the focus</Button>}
    </Placeholder>
  );
}
