import { type Findings, formatBytes, formatDuration } from '../../../trace-store/protocol/index.ts';
import { useSummary } from '../../state/app-state.ts';
import { clockAxis } from '../../state/axes.ts';
import { showSpans } from '../../state/show-spans.ts';
import { useViewState } from '../../state/view-state.ts';
import { around } from '../../ui/canvas/axis.ts';
import { Button, Choice, optionsOf } from '../../ui/controls/controls.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { CostTable } from './cost-table.tsx';
import { largestNamed } from './packages.tsx';
import { type FindingsSection, Intro } from './section.tsx';
import { findingsState } from './state.ts';

const LISTS = { groups: 'By group', packages: 'By package', modules: 'By module' };
const HEADINGS = { groups: 'Group', packages: 'Package', modules: 'Module' };

const FORMATS = { memory: formatBytes, pressure: (value: number) => `${value} of 100` };
type Series = keyof typeof FORMATS;

function Climb({ findings, series }: { findings: Findings; series: Series }) {
  const format = FORMATS[series];
  const { memoryKind } = useSummary();
  const { climbList } = useViewState(findingsState);
  const peak = findings.peaks[series];
  if (!peak?.climb) return null;
  const { climb } = peak;
  const range = { from: climb.from, to: climb.to };
  const place = { range, clockZoom: around(clockAxis, range, 0.6) };
  const by = findings.allocations === null ? 'cpu' : 'allocations';
  const hasModules = largestNamed(climb.packages) !== undefined;
  const list = hasModules ? climbList : 'groups';
  const what = series === 'pressure' ? 'Pressure' : memoryKind === 'heap' ? 'The heap' : 'Resident memory';
  const choose = (chosen: typeof list) => findingsState.change({ climbList: chosen });
  const controls = climb.groups.size > 0 && (
    <>
      {hasModules && <Choice label="List" value={list} options={optionsOf(LISTS)} onChange={choose} />}
      <Button onClick={() => showSpans({ ...place, measure: by })}>Show the climb</Button>
    </>
  );
  return (
    <>
      <Intro controls={controls}>
        {what} peaked at <strong>{format(peak.value)}</strong>. {climb.groups.size > 0 ? 'This' : 'Nothing'} ran on the
        last quarter of the way up, <strong>{formatRange(range, findings.start)}</strong>.
        {series === 'pressure' && ' Other processes add to pressure too.'}
      </Intro>
      {climb.groups.size > 0 && (
        <CostTable
          findings={findings}
          label={`Climb to the ${series} peak`}
          heading={HEADINGS[list]}
          list={climb[list]}
          by={by}
          place={place}
        />
      )}
    </>
  );
}

function peakSection(series: Series, title: string, Body: FindingsSection['Body']): FindingsSection {
  return {
    title,
    headline({ peaks: { [series]: peak }, start }) {
      return peak?.climb ? `${FORMATS[series](peak.value)} at ${formatDuration(peak.at - start)}` : null;
    },
    absence: ({ peaks }) =>
      peaks[series]
        ? { brief: '0 throughout', title: `Every sample of ${series} here is 0` }
        : {
            brief: 'No samples',
            title: `No samples of ${series} here`,
            text: 'Spanscope takes samples of its own when it records a build:',
            command: 'spanscope record -- next build',
          },
    Body,
  };
}

export const memorySection = peakSection('memory', 'Memory peak', (props) => <Climb {...props} series="memory" />);
export const pressureSection = peakSection('pressure', 'Pressure peak', (props) => (
  <Climb {...props} series="pressure" />
));
