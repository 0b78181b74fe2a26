import { type Findings, formatDuration } from '../../../trace-store/protocol/index.ts';
import { clockAxis } from '../../state/axes.ts';
import { showSpans } from '../../state/show-spans.ts';
import { around, lengthOf } from '../../ui/canvas/axis.ts';
import { FigureTable } from '../../ui/controls/figure-table.tsx';
import { ShareBar, SpanName } from '../../ui/controls/span-name.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { type FindingsSection, Intro } from './section.tsx';

function Stretches({ findings: { serialStretches: rows, start } }: { findings: Findings }) {
  return (
    <>
      <Intro>The longest stretches in which one thread ran and no other did.</Intro>
      <FigureTable
        label="Stretches with one thread busy"
        heading="What ran most"
        rows={rows}
        name={({ category, title }) => <SpanName category={category} title={title} withCategory />}
        columns={[
          { heading: 'When', width: 170, cell: (row) => formatRange(row, start) },
          {
            heading: 'Length',
            width: 140,
            cell: (row) => (
              <>
                <ShareBar share={lengthOf(row) / lengthOf(rows[0])} />
                {formatDuration(lengthOf(row))}
              </>
            ),
          },
        ]}
        action={({ from, to, node }) => {
          const range = { from, to };
          return () => showSpans({ measure: 'cpu', range, clockZoom: around(clockAxis, range, 0.6), selected: node });
        }}
      />
    </>
  );
}

export const stretchesSection: FindingsSection = {
  title: 'One thread busy',
  headline: ({ serialStretches: [longest] }) => (longest ? `For up to ${formatDuration(lengthOf(longest))}` : null),
  absence: ({ cpuUs }) =>
    cpuUs === null
      ? { brief: 'Not recorded', title: 'This trace does not record running time' }
      : { brief: 'At no time', title: 'At no time did one thread run alone' },
  Body: Stretches,
};
