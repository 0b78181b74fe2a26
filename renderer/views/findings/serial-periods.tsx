import { type Findings, formatDuration } from '../../../trace-store/protocol/index.ts';
import { lengthOf } from '../../ui/canvas/axis.ts';
import { FigureTable } from '../../ui/controls/figure-table.tsx';
import { ShareBar, SpanName } from '../../ui/controls/span-name.tsx';
import { formatRange } from '../../ui/text/clock.ts';
import { linkTo } from './evidence.ts';
import { type FindingsSection, Intro } from './section.tsx';

function SerialPeriods({ findings: { serialStretches: rows, start } }: { findings: Findings }) {
  return (
    <>
      <Intro>The longest periods in which one thread ran and no other did.</Intro>
      <FigureTable
        label="Periods with one thread busy"
        heading="What ran most"
        rows={rows}
        name={({ category, title }) => <SpanName category={category} title={title} withCategory />}
        columns={[
          { heading: 'When', width: 136, cell: (row) => formatRange(row, start) },
          {
            heading: 'Length',
            width: 110,
            cell: (row) => (
              <>
                <ShareBar share={lengthOf(row) / lengthOf(rows[0])} />
                {formatDuration(lengthOf(row))}
              </>
            ),
          },
        ]}
        action={(row) => linkTo({ subject: null, node: row.node, range: row }, row.title)}
      />
    </>
  );
}

export const serialPeriodsSection: FindingsSection = {
  title: 'One thread busy',
  headline: ({ serialStretches: [longest] }) => (longest ? `For up to ${formatDuration(lengthOf(longest))}` : null),
  absence: ({ cpuUs }) =>
    cpuUs === null
      ? { brief: 'Not recorded', title: 'This trace does not record running time' }
      : { brief: 'At no time', title: 'At no time did one thread run alone' },
  matches: ({ serialStretches }) => serialStretches.length,
  Body: SerialPeriods,
};
