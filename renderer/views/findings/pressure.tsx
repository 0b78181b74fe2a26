import { LOW_PRESSURE } from '../../../diagnosis/words/index.ts';
import { formatDuration } from '../../../trace-store/protocol/index.ts';
import { useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { showMemory } from '../../state/memory-state.ts';
import { showSpans } from '../../state/show-spans.ts';
import { useViewState } from '../../state/view-state.ts';
import { Button, Choice, optionsOf } from '../../ui/controls/controls.tsx';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { CostTable } from './cost-table.tsx';
import { placeAt } from './evidence.ts';
import { largestNamed } from './packages.tsx';
import { type FindingsSection, Intro, withoutSamples } from './section.tsx';
import { findingsState } from './state.ts';

const LISTS = { groups: 'By group', packages: 'By package', modules: 'By module' };
const HEADINGS = { groups: 'Group', packages: 'Package', modules: 'Module' };

const CLIMB_ROWS = 20;

/** Working out the climb takes as long as all the other lists together, so only this section requests it. */
function PressureClimb() {
  const { climbList } = useViewState(findingsState);
  const range = useTab((tab) => tab.place.range);
  const { answer: findings, error } = useAnswer('findings', { range, by: 'allocations', limit: CLIMB_ROWS });
  if (!findings) return <Unanswered answer={null} error={error} what="the climb" />;
  const peak = findings.peaks.pressure;
  if (!peak) return null;
  const peaked = (
    <>
      Pressure peaked at <strong>{peak.value} of 100</strong>.
    </>
  );
  if (!peak.climb)
    return (
      <Intro>
        {peaked} {LOW_PRESSURE}
      </Intro>
    );
  const { climb } = peak;
  const place = placeAt(climb);
  const { by } = climb;
  const hasModules = largestNamed(climb.packages) !== undefined;
  const list = hasModules ? climbList : 'groups';
  const choose = (chosen: typeof list) => findingsState.change({ climbList: chosen });
  const controls = climb.groups.size > 0 && (
    <>
      {hasModules && <Choice label="List" value={list} options={optionsOf(LISTS)} onChange={choose} />}
      <Button onClick={() => showSpans({ ...place, measure: by })}>Show the climb</Button>
      {findings.peaks.memory && <Button onClick={() => showMemory(place)}>Show what grew</Button>}
    </>
  );
  return (
    <>
      <Intro controls={controls}>
        {peaked} {climb.groups.size > 0 ? 'This' : 'Nothing'} ran on the last quarter of the way up,{' '}
        <strong>{formatRange(climb, findings.start)}</strong>. Other processes add to pressure too.
      </Intro>
      {climb.groups.size > 0 && (
        <CostTable
          findings={findings}
          label="Climb to the pressure peak"
          heading={HEADINGS[list]}
          list={climb[list]}
          by={by}
          whole={climb}
          place={place}
        />
      )}
    </>
  );
}

export const pressureSection: FindingsSection = {
  title: 'Pressure peak',
  headline: ({ peaks: { pressure }, start }) =>
    pressure?.value ? `${pressure.value} of 100 at ${formatDuration(pressure.at - start)}` : null,
  absence: ({ peaks }) =>
    peaks.pressure
      ? { brief: '0 throughout', title: 'Every sample of pressure here is 0' }
      : withoutSamples('pressure'),
  Body: PressureClimb,
};
