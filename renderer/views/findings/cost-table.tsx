import {
  type Cost,
  type CostList,
  type Findings,
  type FindingsOrder,
  formatCost,
  formatCount,
} from '../../../trace-store/protocol/index.ts';
import { showSpans } from '../../state/show-spans.ts';
import type { Place } from '../../state/tab.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { RowName } from '../../ui/controls/row-name.tsx';
import { MEASURE_MEANINGS, MEASURE_NAMES } from '../../ui/text/names.ts';
import { type Amounts, amountOf, recordedOrders } from './amounts.ts';

/** A column for each measure that the trace has. */
export const amountColumns = (findings: Findings): (FigureColumn<Amounts> & { by: FindingsOrder })[] =>
  recordedOrders(findings).map((by) => ({
    by,
    heading: MEASURE_NAMES[by],
    meaning: MEASURE_MEANINGS[by],
    width: 80,
    cell: (row) => formatCost(by, amountOf(row, by), row),
  }));

export const countColumn = (heading: string): FigureColumn<{ count: number }> => ({
  heading,
  width: 76,
  cell: (row) => formatCount(row.count),
});

type Shown = Amounts & Pick<Cost, 'subject'>;

/** Spans that have none of the measure would have no width, so they are shown by their number. */
export function showCost(row: Shown, name: string, by: FindingsOrder, place: Partial<Place> = {}) {
  const { subject } = row;
  const measure = amountOf(row, by) > 0 ? by : 'count';
  return subject && (() => showSpans({ ...place, measure, only: { subject, name } }));
}

interface CostTableProps {
  findings: Findings;
  label: string;
  heading: string;
  list: CostList;
  by: FindingsOrder;
  /** What the shares are of. */
  whole?: Amounts;
  onOrder?(by: FindingsOrder): void;
  /** Where the rows were counted, if not in the window's range. */
  place?: Partial<Place>;
}

export function CostTable({
  findings,
  list: { rows },
  by,
  whole = findings,
  onOrder,
  place,
  ...names
}: CostTableProps) {
  const withShare = { width: 132, share: (row: Amounts) => amountOf(row, by) / amountOf(whole, by) };
  const amounts = amountColumns(findings).map((column) => ({
    ...column,
    ...(column.by === by && withShare),
    order: { chosen: column.by === by, choose: onOrder && (() => onOrder(column.by)) },
  }));
  return (
    <FigureTable<Cost>
      {...names}
      rows={rows}
      name={(row) => <RowName row={row} />}
      // Without times, nothing says which spans belong to a range.
      columns={findings.cpuUs === null ? amounts : [countColumn('Spans'), ...amounts]}
      action={(row) => showCost(row, row.title, by, place)}
    />
  );
}
