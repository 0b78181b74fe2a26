import { ArrowLeft, ArrowRight, X, ZoomIn } from 'lucide-react';
import { formatDuration } from '../../trace-store/protocol/index.ts';
import { SearchBox } from '../panels/search/search-box.tsx';
import { useSummary, useTab } from '../state/app-state.ts';
import { clockAxis } from '../state/axes.ts';
import { goBack, goForward, setMeasure, setRange, showView } from '../state/navigation.ts';
import { measureOf } from '../state/tab.ts';
import { around, lengthOf } from '../ui/canvas/axis.ts';
import { Choice, IconButton } from '../ui/controls/controls.tsx';
import { formatRange } from '../ui/text/clock.ts';
import { MEASURE_MEANINGS, MEASURE_NAMES } from '../ui/text/names.ts';
import { viewById, viewsFor } from '../views/list.ts';

function RangeChip() {
  const { start } = useSummary();
  const range = useTab((tab) => tab.place.range);
  if (!range) return null;
  return (
    <fieldset className="range-chip" aria-label="Time range">
      <span className="clipped" title={`Only these ${formatDuration(lengthOf(range))} are counted`}>
        {formatRange(range, start)}
      </span>
      <IconButton
        icon={ZoomIn}
        label="Zoom to the range"
        onClick={() => clockAxis.show(around(clockAxis, range, 0.9))}
      />
      <IconButton icon={X} label="Clear the range" onClick={() => setRange(null)} />
    </fieldset>
  );
}

export function Toolbar() {
  const summary = useSummary();
  const { view, measure, hasBack, hasForward } = useTab((tab) => ({
    view: tab.place.view,
    measure: measureOf(tab),
    hasBack: tab.back.length > 0,
    hasForward: tab.forward.length > 0,
  }));
  const shown = viewById(view, summary);
  return (
    <div className="bar toolbar">
      <div className="history">
        <IconButton icon={ArrowLeft} label="Back" keys="Alt+Left" disabled={!hasBack} onClick={goBack} />
        <IconButton icon={ArrowRight} label="Forward" keys="Alt+Right" disabled={!hasForward} onClick={goForward} />
      </div>
      <nav className="views" aria-label="Views">
        {viewsFor(summary).map(({ id, label }, index) => (
          <button
            type="button"
            key={id}
            title={`${label} (${index + 1})`}
            aria-current={id === shown.id}
            onClick={() => showView(id)}
          >
            {label}
          </button>
        ))}
      </nav>
      {!shown.without?.includes('measure') && (
        <Choice
          label="Measure"
          title={MEASURE_MEANINGS[measure]}
          value={measure}
          options={summary.measures.map((one) => [one, MEASURE_NAMES[one]])}
          onChange={setMeasure}
        />
      )}
      {!shown.without?.includes('overview') && <RangeChip />}
      {shown.findNext && <SearchBox findNext={shown.findNext} />}
    </div>
  );
}
