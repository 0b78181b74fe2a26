import './figure-table.css';
import { ArrowDown } from 'lucide-react';
import type { CSSProperties, KeyboardEvent, ReactNode } from 'react';
import { formatShare } from '../text/names.ts';
import { CopyTableButton } from './controls.tsx';
import { ShareBar } from './span-name.tsx';

export interface FigureColumn<Row> {
  heading: string;
  meaning?: string;
  width: number;
  cell(row: Row): ReactNode;
  /** Words, which stand at the left. */
  isText?: boolean;
  /** Drawn as a bar and written as a percentage. */
  share?(row: Row): number;
  /** For a column by which the rows are or can be ordered, largest first. */
  order?: { chosen: boolean; choose?(): void };
}

interface FigureTableProps<Row> {
  label: string;
  /** Of the first column. */
  heading: string;
  rows: Row[];
  name(row: Row): ReactNode;
  /** Stands before the name, and has its own clicks. */
  lead?(row: Row): ReactNode;
  columns: FigureColumn<Row>[];
  /** What a click on the row does; null if nothing. */
  action(row: Row): (() => void) | null;
}

const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

/** The rows are one stop for Tab, and the arrow keys go through them. */
function walkRows(event: KeyboardEvent<HTMLElement>): void {
  if (!(event.key in STEPS) || event.altKey) return;
  const links = [...event.currentTarget.querySelectorAll<HTMLElement>('.row-link')];
  const from = links.findIndex((link) => link.closest('tr')?.contains(event.target as Node));
  links[Math.max(0, Math.min(links.length - 1, from + STEPS[event.key]))]?.focus();
  event.preventDefault();
}

function Heading<Row>({ column: { heading, meaning, isText, order } }: { column: FigureColumn<Row> }) {
  return (
    <th
      scope="col"
      className={isText ? 'words' : undefined}
      title={meaning}
      aria-sort={order?.chosen ? 'descending' : undefined}
    >
      {order?.choose ? (
        <button type="button" onClick={order.choose}>
          {order.chosen && <ArrowDown aria-hidden />}
          {heading}
        </button>
      ) : (
        <>
          {order?.chosen && <ArrowDown aria-hidden />}
          {heading}
        </>
      )}
    </th>
  );
}

/** A table of up to a few thousand rows, each of which leads somewhere. */
export function FigureTable<Row>({ label, heading, rows, name, lead, columns, action }: FigureTableProps<Row>) {
  const style = { '--columns': `minmax(0, 1fr) ${columns.map(({ width }) => `${width}px`).join(' ')}` };
  const firstLink = rows.findIndex((row) => action(row));
  return (
    <div className="figure-table">
      <table aria-label={label} style={style as CSSProperties}>
        <thead>
          <tr>
            <th scope="col" className="words" aria-label={heading}>
              {heading}
              <CopyTableButton />
            </th>
            {columns.map((column) => (
              <Heading key={column.heading} column={column} />
            ))}
          </tr>
        </thead>
        <tbody onKeyDown={walkRows}>
          {rows.map((row, index) => {
            const act = action(row);
            return (
              // biome-ignore lint/suspicious/noArrayIndexKey: names may repeat, and a row holds no state
              <tr key={index} className={act ? 'leads' : undefined} onClick={act ?? undefined}>
                <th scope="row" className="words">
                  {lead?.(row)}
                  {act ? (
                    <button type="button" className="row-link" tabIndex={index === firstLink ? 0 : -1}>
                      {name(row)}
                    </button>
                  ) : (
                    name(row)
                  )}
                </th>
                {columns.map(({ heading, cell, isText, share }) => (
                  <td key={heading} className={isText ? 'words' : undefined}>
                    {share && <ShareBar share={share(row)} />}
                    {cell(row)}
                    {share && (
                      <span className="row-share" data-column={`${heading} share`}>
                        {' '}
                        {formatShare(share(row))}
                      </span>
                    )}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
