import { ChevronDown, ChevronRight } from 'lucide-react';
import {
  type Change,
  type Cost,
  type Findings,
  type FindingsOrder,
  formatCount,
  formatDuration,
} from '../../../trace-store/protocol/index.ts';
import { showSpans } from '../../state/show-spans.ts';
import { useViewState } from '../../state/view-state.ts';
import { lengthOf } from '../../ui/canvas/axis.ts';
import { IconButton } from '../../ui/controls/controls.tsx';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { RowName } from '../../ui/controls/row-name.tsx';
import { counted, formatValue } from '../../ui/text/names.ts';
import { amountOf } from './amounts.ts';
import { amountColumns, showCost } from './cost-table.tsx';
import { largestNamed } from './packages.tsx';
import { type FindingsSection, Intro, MoreRows } from './section.tsx';
import { findingsState } from './state.ts';

/** A change, or below an unfolded one a caption or a part of its cost. */
type Row = { change: Change; part?: Cost; caption?: string };

function rowsOf(change: Change, unfolded: boolean): Row[] {
  const list = (caption: string, parts: Cost[]) => [{ change, caption }, ...parts.map((part) => ({ change, part }))];
  if (!unfolded) return [{ change }];
  const modules = largestNamed(change.modules) ? list('By module', change.modules.rows) : [];
  return [{ change }, ...modules, ...list('By group', change.groups.rows)];
}

function nameOf({ change, part, caption }: Row) {
  if (part) return <RowName row={part} />;
  if (caption) return <span className="change-caption">{caption}</span>;
  return (
    <span className="clipped" title={change.paths} data-copy={change.paths}>
      {change.paths || '(no path recorded)'}
    </span>
  );
}

function actionOf({ change, part, caption }: Row, by: FindingsOrder) {
  const place = { focus: change.node, range: null };
  if (part) return showCost(part, part.title, by, place);
  return caption
    ? null
    : () => showSpans({ ...place, measure: amountOf(change, by) > 0 ? by : 'count', selected: change.node });
}

function Changes({ findings }: { findings: Findings }) {
  const { changes, executions, start } = findings;
  const { unfolded } = useViewState(findingsState);
  const ofChange = (heading: string, text: (change: Change) => string): FigureColumn<Row> => ({
    heading,
    width: 64,
    cell: (row) => !row.part && !row.caption && text(row.change),
  });
  const columns: FigureColumn<Row>[] = [
    ofChange('At', (change) => formatDuration(change.from - start)),
    ofChange('Took', (change) => formatDuration(lengthOf(change))),
    ...(executions.count > 0 ? [ofChange('Tasks', (change) => formatCount(change.executions))] : []),
    { heading: 'Spans', width: 64, cell: (row) => !row.caption && formatCount(row.part?.count ?? row.change.spans) },
    ...amountColumns(findings).map(({ heading, width, cell }) => ({
      heading,
      width,
      cell: (row: Row) => !row.caption && cell(row.part ?? row.change),
    })),
  ];
  const lead = ({ change, part, caption }: Row) => {
    if (part || caption) return <span className="change-indent" />;
    const isOpen = change.node === unfolded;
    return (
      <IconButton
        icon={isOpen ? ChevronDown : ChevronRight}
        label="What it set off"
        aria-expanded={isOpen}
        onClick={(event) => {
          event.stopPropagation();
          findingsState.change({ unfolded: isOpen ? null : change.node });
        }}
      />
    );
  };
  return (
    <>
      <Intro>Each edit, with the cost of all the work that it triggered. Unfold one to see that work.</Intro>
      <FigureTable
        label="File changes"
        heading="Paths"
        rows={changes.rows.flatMap((change) => rowsOf(change, change.node === unfolded))}
        name={nameOf}
        lead={lead}
        columns={columns}
        action={(row) => actionOf(row, findings.by)}
      />
      <MoreRows size={changes.size} what="changes, the costliest" />
    </>
  );
}

export const changesSection: FindingsSection = {
  title: 'File changes',
  headline({ changes: { rows, size } }) {
    const most = Math.max(0, ...rows.map(({ cpuUs }) => cpuUs));
    return size > 0 ? `${counted(size, 'edit')}, up to ${formatValue('cpu', most)}` : null;
  },
  absence: () => ({
    brief: 'None',
    title: 'No file changes here',
    text: 'They are recorded when a file is edited while the development server runs:',
    command: 'spanscope record -- next dev',
  }),
  matches: ({ changes }) => changes.size,
  Body: Changes,
};
