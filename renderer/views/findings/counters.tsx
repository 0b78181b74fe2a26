import { type Counter, type Findings, formatNumber } from '../../../trace-store/protocol/index.ts';
import { showSpans } from '../../state/show-spans.ts';
import { FigureTable } from '../../ui/controls/figure-table.tsx';
import { RowName } from '../../ui/controls/row-name.tsx';
import { counted } from '../../ui/text/names.ts';
import { countColumn } from './cost-table.tsx';
import { type FindingsSection, Intro, MoreRows } from './section.tsx';

const clipped = (text: string) => (
  <span className="clipped" title={text}>
    {text}
  </span>
);

function Counters({ findings: { counters } }: { findings: Findings }) {
  return (
    <>
      <Intro>Every numeric argument, summed over the spans of a group.</Intro>
      <FigureTable<Counter>
        label="Counters"
        heading="Group"
        rows={counters.rows}
        name={(row) => <RowName row={row} />}
        columns={[
          { heading: 'Sum', width: 120, cell: (row) => clipped(formatNumber(row.sum)) },
          { heading: 'Highest', width: 110, cell: (row) => clipped(formatNumber(row.max)) },
          countColumn('Spans'),
          { heading: 'Argument', width: 160, isText: true, cell: (row) => clipped(row.key) },
        ]}
        action={({ subject, title, key }) =>
          () =>
            showSpans({ measure: 'count', only: { subject, name: `${title} with ${key}` } })
          }
      />
      <MoreRows size={counters.size} what="counters" />
    </>
  );
}

export const countersSection: FindingsSection = {
  title: 'Counters',
  headline: ({ counters: { size } }) => (size > 0 ? counted(size, 'numeric argument') : null),
  absence: () => ({ brief: 'None', title: 'No span here has a numeric argument' }),
  matches: ({ counters }) => counters.size,
  Body: Counters,
};
