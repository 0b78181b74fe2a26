import { Repeat } from 'lucide-react';
import { HOW_TO_RECORD_TASKS } from '../../../diagnosis/words/index.ts';
import { type Execution, type Findings, formatCount } from '../../../trace-store/protocol/index.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { RowName } from '../../ui/controls/row-name.tsx';
import { counted } from '../../ui/text/names.ts';
import { amountColumns, countColumn, showCost } from './cost-table.tsx';
import { type FindingsSection, Intro, MoreRows } from './section.tsx';

const REASON: FigureColumn<Execution> = {
  heading: 'Reason',
  width: 140,
  isText: true,
  cell: ({ reason, again }) => (
    <span className={again ? 'reason again' : 'reason'}>
      <span className="clipped">{reason}</span>
      {again && <Repeat role="img" aria-label="ran again" />}
    </span>
  ),
};

function Executions({ findings }: { findings: Findings }) {
  const { rows, size, count, again } = findings.executions;
  return (
    <>
      <Intro>
        <strong>{formatCount(again)}</strong> of {counted(count, 'execution')} ran a task again
        {again > 0 && '; those come first'}. A cost includes the spans below an execution, except other executions.
      </Intro>
      <FigureTable<Execution>
        label="Task executions"
        heading="Function"
        rows={rows}
        name={(row) => <RowName row={row} />}
        columns={[countColumn('Runs'), ...amountColumns(findings), REASON]}
        action={(row) => showCost(row, `${row.title} (${row.reason})`, findings.by)}
      />
      <MoreRows size={size} what="rows" />
    </>
  );
}

export const executionsSection: FindingsSection = {
  title: 'Why tasks ran',
  headline: ({ executions: { count, again } }) =>
    count > 0 ? `${formatCount(again)} of ${formatCount(count)} ran again` : null,
  absence: () => ({
    brief: 'No task executions',
    title: 'No task executions here',
    text: 'Turbopack records them only on request. Run this, edit a file, and see which tasks ran again:',
    command: HOW_TO_RECORD_TASKS,
  }),
  matches: ({ executions }) => executions.size,
  Body: Executions,
};
