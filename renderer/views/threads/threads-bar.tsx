import { ChevronsDownUp, ChevronsUpDown } from 'lucide-react';
import { formatDuration, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { lengthOf } from '../../ui/canvas/axis.ts';
import { Button, Check, IconButton } from '../../ui/controls/controls.tsx';
import type { TrackLayout } from './layout.ts';
import { setAll, threadsState } from './state.ts';

interface BarProps {
  layout: TrackLayout;
  /** The longest serial period, if there is one. */
  longest: TimeRange | undefined;
  listsPeriods: boolean;
}

export function ThreadsBar({ layout: { hidesIdle, idleCount }, longest, listsPeriods }: BarProps) {
  return (
    <div className="bar threads-bar">
      <IconButton icon={ChevronsUpDown} label="Unfold all tracks" onClick={() => setAll('open')} />
      <IconButton icon={ChevronsDownUp} label="Fold all tracks" onClick={() => setAll('folded')} />
      <Check
        label={idleCount > 0 ? `Hide idle (${idleCount})` : 'Hide idle'}
        title="Hide the tracks with nothing in view, and the threads that ran for under 0.5% as long as the busiest"
        checked={hidesIdle}
        onChange={(checked) => threadsState.change({ hidesIdle: checked })}
      />
      <span className="spacer" />
      {longest && (
        <Button
          aria-pressed={listsPeriods}
          title="List the longest periods in which only one thread was busy. They are tinted in the timeline."
          onClick={() => threadsState.change({ listsPeriods: !listsPeriods })}
        >
          <span className="period-key" />
          Serial periods, up to {formatDuration(lengthOf(longest))}
        </Button>
      )}
    </div>
  );
}
