import './figure-table.css';
import { ArrowDown } from 'lucide-react';
import { type CSSProperties, createContext, type KeyboardEvent, type MouseEvent, type ReactNode, use } from 'react';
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
  /** For a figure that leads elsewhere than its row does. The left and right arrow keys reach it. */
  action?(row: Row): (() => void) | null;
  /** For a column by which the rows are or can be ordered, largest first. */
  order?: { chosen: boolean; choose?(): void };
}

interface FigureTableProps<Row> {
  label: string;
  /** Of the names. */
  heading: string;
  rows: Row[];
  name(row: Row): ReactNode;
  /** Stands before the name, and has its own clicks. */
  lead?(row: Row): ReactNode;
  columns: FigureColumn<NoInfer<Row>>[];
  /** What a click on the row does; null if nothing. */
  action(row: Row): (() => void) | null;
}

/** The index of the row that a search has gone to; -1 for none. */
export const FoundRow = createContext(-1);
const bringIntoSight = (row: HTMLElement | null) => row?.scrollIntoView({ block: 'center' });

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
  if (event.altKey) return;
  if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') {
    const target = event.target as HTMLElement;
    const inRow = [...(target.closest('tr')?.querySelectorAll<HTMLElement>('button') ?? [])];
    inRow[inRow.indexOf(target) + (event.key === 'ArrowLeft' ? -1 : 1)]?.focus();
  }
  if (!(event.key in STEPS)) return;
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

function Cell<Row>({ column: { heading, cell, isText, share, action }, row }: { column: FigureColumn<Row>; row: Row }) {
  const act = action?.(row);
  const follow = (event: MouseEvent) => {
    event.stopPropagation();
    act?.();
  };
  return (
    <td className={isText ? 'words' : undefined}>
      {share && <ShareBar share={share(row)} />}
      {act ? (
        <button type="button" className="figure-link" tabIndex={-1} onClick={follow}>
          {cell(row)}
        </button>
      ) : (
        cell(row)
      )}
      {share && (
        <span className="row-share" data-column={`${heading} share`}>
          {' '}
          {formatShare(share(row))}
        </span>
      )}
    </td>
  );
}

/**
 * A table of up to a few thousand rows, each of which leads somewhere. The name comes last, so that it stands next to
 * its figures however long it is and however wide the window.
 */
export function FigureTable<Row>({ label, heading, rows, name, lead, columns, action }: FigureTableProps<Row>) {
  const style = { '--columns': `${columns.map(({ width }) => `${width}px`).join(' ')} minmax(0, 1fr)` };
  const found = use(FoundRow);
  const firstLink = rows.findIndex((row, index) => index >= found && action(row));
  return (
    <div className="figure-table">
      <table aria-label={label} style={style as CSSProperties}>
        <thead>
          <tr>
            {columns.map((column) => (
              <Heading key={column.heading} column={column} />
            ))}
            <th scope="col" className="words" aria-label={heading}>
              <span className="clipped">{heading}</span>
              <CopyTableButton />
            </th>
          </tr>
        </thead>
        <tbody onKeyDown={walkRows}>
          {rows.map((row, index) => {
            const act = action(row);
            return (
              <tr
                // biome-ignore lint/suspicious/noArrayIndexKey: names may repeat, and a row holds no state
                key={index}
                className={act ? 'leads' : undefined}
                onClick={act ?? undefined}
                {...(index === found && { 'aria-current': true, ref: bringIntoSight })}
              >
                {columns.map((column) => (
                  <Cell key={column.heading} column={column} row={row} />
                ))}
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
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
