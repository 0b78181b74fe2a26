// What a recorded build adds to the overview: its phases, and the deaths of its processes.
import {
  type BuildPhase,
  type DeathCause,
  formatDuration,
  type RecordedBuild,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { activeTab, useTab } from '../../state/app-state.ts';
import { setRange } from '../../state/navigation.ts';
import { fractionOf, lengthOf, valueAt } from '../../ui/canvas/axis.ts';
import { placeOn, useCursor } from './clock-marks.tsx';

interface BuildProps {
  build: RecordedBuild;
  visible: TimeRange;
}

/** The share of the width that a phase's name needs. */
const LEAST_NAMED = 0.15;

const DEATHS: Record<DeathCause, string> = {
  'heap limit': 'ran out of heap',
  'out of memory': 'killed for memory',
  killed: 'killed',
  crashed: 'crashed',
  'cut off': 'cut off',
};

export const phaseAt = ({ phases }: RecordedBuild, time: number): BuildPhase | undefined =>
  phases.find(({ from, to }) => from <= time && time < to);

/** Marks the phase as the time range, or clears the range if that phase is marked already. */
export function togglePhase({ from, to }: BuildPhase): void {
  const range = activeTab()?.place.range;
  setRange(range?.from === from && range.to === to ? null : { from, to });
}

/** Shows the name of the phase at the cursor, since the phase's own label may not fit. */
export function PhasesRow({ build, visible }: BuildProps) {
  const phase = useCursor(({ fraction }) =>
    fraction === null ? undefined : phaseAt(build, valueAt(visible, fraction)),
  );
  return (
    <div className="overview-row phases-row">
      <div className="readings">
        <div className="readings-lines phase-reading">
          <span className="clipped">{phase?.name ?? 'Phases'}</span>
          {phase && <b>{formatDuration(lengthOf(phase))}</b>}
        </div>
      </div>
    </div>
  );
}

/** Buttons for the keyboard. The pointer goes through them to the surface, so that a drag can begin on one. */
export function PhaseStrip({ build, visible }: BuildProps) {
  const range = useTab((tab) => tab.place.range);
  const styleOf = ({ from, to }: BuildPhase) => {
    const shown = { from: Math.max(from, visible.from), to };
    // A phase that reaches well into the range has its name there, and not where it is dimmed.
    const isNamedInRange = range && Math.min(to, visible.to) - range.from > LEAST_NAMED * lengthOf(visible);
    const dimmed = isNamedInRange ? Math.max(0, range.from - shown.from) : 0;
    return { ...placeOn(visible, shown), paddingLeft: `${(100 * dimmed) / lengthOf(visible)}%` };
  };
  return (
    <fieldset className="phase-strip" aria-label="Phases">
      {build.phases
        .filter(({ from, to }) => from < visible.to && to > visible.from)
        .map((phase) => (
          <button type="button" key={phase.from} style={styleOf(phase)} onClick={() => togglePhase(phase)}>
            <span className="clipped">{phase.name}</span>{' '}
            <span className="muted">{formatDuration(lengthOf(phase))}</span>
          </button>
        ))}
    </fieldset>
  );
}

export function DeathMarks({ build, visible }: BuildProps) {
  const inSight = build.deaths.filter(({ at }) => at >= visible.from && at <= visible.to);
  return inSight.map(({ process, at, cause }, index) => {
    const fraction = fractionOf(visible, at);
    return (
      <div
        key={process}
        className={fraction > 0.5 ? 'death-mark' : 'death-mark early'}
        style={{ left: `${fraction * 100}%` }}
      >
        {index === inSight.length - 1 && (
          <span>
            {build.processes[process]?.role} {DEATHS[cause]}
          </span>
        )}
      </div>
    );
  });
}
