import { useMemo } from 'react';
import {
  type Difference,
  formatChange,
  formatPercentChange,
  largestChanges,
  type Pairing,
} from '../../../diagnosis/words/index.ts';
import { formatCount, formatMeasure, type Sum } from '../../../trace-store/protocol/index.ts';
import { type FigureColumn, FigureTable } from '../../ui/controls/figure-table.tsx';
import { RowName } from '../../ui/controls/row-name.tsx';
import type { Side } from './merged-tree.ts';

const MOST_ROWS = 300;

interface ChangeTableProps {
  heading: 'Group' | 'Package';
  pairing: Pairing;
  by: Sum;
  onOpen(row: Difference, side: Side): void;
}

export function ChangeTable({ heading, pairing, by, onOpen }: ChangeTableProps) {
  const changed = useMemo(() => largestChanges(pairing), [pairing]);
  const kind = heading.toLowerCase();
  if (changed.length === 0) return <p className="no-changes muted">No {kind} changed.</p>;
  const sizeOf = (row: Difference) => Math.abs(row.after - row.before);
  const direction = (row: Difference) => (row.after > row.before ? 'grew' : 'shrank');
  const columns: FigureColumn<Difference>[] = [
    { heading: 'Before', width: 78, cell: (row) => formatMeasure(by, row.before) },
    { heading: 'After', width: 78, cell: (row) => formatMeasure(by, row.after) },
    {
      heading: 'Change',
      meaning: 'In the spans themselves, without their children. The largest change comes first.',
      width: 92,
      cell: (row) => (
        <>
          <span
            className={`share-bar ${direction(row)}`}
            style={{ width: `${(sizeOf(row) / sizeOf(changed[0])) * 100}%` }}
          />
          {formatChange(by, row.before, row.after)}
        </>
      ),
    },
    {
      heading: 'Relative',
      width: 68,
      cell: (row) => <span className="muted">{formatPercentChange(row.before, row.after)}</span>,
    },
  ];
  const sideOf = (row: Difference): Side => (row.after > 0 ? 'after' : 'before');
  return (
    <div className="fill">
      <FigureTable
        label={`Changes by ${kind}`}
        heading={changed.length > MOST_ROWS ? `${heading} (${MOST_ROWS} of ${formatCount(changed.length)})` : heading}
        rows={changed.slice(0, MOST_ROWS)}
        name={(row) => <RowName row={{ ...row, subject: row.subjects[sideOf(row)] }} />}
        columns={columns}
        action={(row) => row.subjects[sideOf(row)] && (() => onOpen(row, sideOf(row)))}
      />
    </div>
  );
}
