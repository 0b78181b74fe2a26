import {
  type Cost,
  type CostList,
  type Findings,
  type FindingsOrder,
  formatBytes,
  formatCount,
  formatDuration,
} from '../../../trace-store/protocol/index.ts';
import { showSpans } from '../../state/show-spans.ts';
import type { Place } from '../../state/tab.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { RowName } from '../../ui/controls/row-name.tsx';
import { MEASURE_MEANINGS, MEASURE_NAMES } from '../../ui/text/names.ts';

export type Amounts = Pick<Cost, 'cpuUs' | 'allocations'>;

export const AMOUNTS = {
  cpu: { field: 'cpuUs', format: formatDuration },
  allocations: { field: 'allocations', format: formatBytes },
} as const;

export const formatAmount = (row: Amounts, by: FindingsOrder): string => AMOUNTS[by].format(row[AMOUNTS[by].field]);

/** A column for each measure that the trace has; with `rows`, which add up to the whole, also each one's share. */
export function amountColumns(findings: Findings, rows?: Amounts[]): (FigureColumn<Amounts> & { by: FindingsOrder })[] {
  return (['cpu', 'allocations'] as const)
    .filter((by) => findings[AMOUNTS[by].field] !== null)
    .map((by) => {
      const { field } = AMOUNTS[by];
      const whole = rows?.reduce((sum, row) => sum + row[field], 0);
      return {
        by,
        heading: MEASURE_NAMES[by],
        meaning: MEASURE_MEANINGS[by],
        width: rows ? 132 : 84,
        cell: (row) => formatAmount(row, by),
        share: whole === undefined ? undefined : (row) => row[field] / whole,
      };
    });
}

export const countColumn = (heading: string): FigureColumn<{ count: number }> => ({
  heading,
  width: 84,
  cell: (row) => formatCount(row.count),
});

/** Spans that have none of the measure would have no width, so they are shown by their number. */
export function showCost(row: Cost, by: FindingsOrder, place: Partial<Place> = {}, name = row.title) {
  const { subject } = row;
  const measure = row[AMOUNTS[by].field] > 0 ? by : 'count';
  return subject && (() => showSpans({ ...place, measure, only: { subject, name } }));
}

interface CostTableProps {
  findings: Findings;
  label: string;
  heading: string;
  list: CostList;
  by: FindingsOrder;
  onOrder?(by: FindingsOrder): void;
  /** Where the rows were counted, if not in the window's range. */
  place?: Partial<Place>;
}

export function CostTable({ findings, list: { rows }, by, onOrder, place, ...names }: CostTableProps) {
  const amounts = amountColumns(findings, rows).map((column) => ({
    ...column,
    order: { chosen: column.by === by, choose: onOrder && (() => onOrder(column.by)) },
  }));
  return (
    <FigureTable<Cost>
      {...names}
      rows={rows}
      name={(row) => <RowName row={row} />}
      // Without times, nothing says which spans belong to a range.
      columns={findings.cpuUs === null ? amounts : [...amounts, countColumn('Spans')]}
      action={(row) => showCost(row, by, place)}
    />
  );
}
