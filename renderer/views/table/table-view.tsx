import './table.css';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type CSSProperties, type KeyboardEvent, memo, useEffect, useMemo, useRef, useState } from 'react';
import { type MeasureValues, NO_NODE, type TableRow } from '../../../trace-store/protocol/index.ts';
import { useAllRows } from '../../panels/copy/copy.ts';
import { WithNeighbours } from '../../panels/inspector/neighbours.tsx';
import { MOST_COPIED, restLine } from '../../panels/inspector/node-button.tsx';
import { openNodeMenu } from '../../panels/inspector/node-menu.ts';
import { NothingToShow } from '../../panels/transforms/nothing-to-show.tsx';
import { activeTab, useSummary, useTab } from '../../state/app-state.ts';
import { useAnswer } from '../../state/client/use-answer.ts';
import { focusOn, select } from '../../state/navigation.ts';
import { askActive } from '../../state/requests.ts';
import { goToMatch, stepSelection } from '../../state/stepping.ts';
import { measureOf, type Tab } from '../../state/tab.ts';
import { useReveal } from '../../state/use-reveal.ts';
import { clamp } from '../../ui/canvas/axis.ts';
import { Unanswered } from '../../ui/controls/placeholder.tsx';
import { ShareBar, SpanName } from '../../ui/controls/span-name.tsx';
import { formatShare } from '../../ui/text/names.ts';
import type { View } from '../view.ts';
import { columnsFor, type GroupColumn, questionOf, shownCells } from './columns.ts';
import { TableHead } from './table-head.tsx';

const ROW_HEIGHT = 24;
const HEAD_HEIGHT = 40;
const LEAST_NAME_WIDTH = 'clamp(250px, 34%, 680px)';
/** On a wide screen the figures stay near the name. */
const MOST_NAME_WIDTH = '680px';
/** Rows are asked for in blocks, so that scrolling seldom needs a new answer. */
const BLOCK = 50;

function stepRow(by: number): void {
  stepSelection(async () => {
    const question = questionOf(activeTab() as Tab);
    const now = await askActive('table', { ...question, offset: 0, limit: 0 });
    if (!now?.rowCount) return undefined;
    const offset = clamp((now.selectedRow?.index ?? -1) + by, 0, now.rowCount - 1);
    return (await askActive('table', { ...question, offset, limit: 1 }))?.rows[0]?.node;
  });
}

interface RowProps {
  index: number;
  row: TableRow;
  columns: GroupColumn[];
  whole: MeasureValues;
  selected: boolean;
}

const Row = memo(({ index, row, columns, whole, selected }: RowProps) => (
  <tr
    id={`row-${index}`}
    aria-rowindex={index + 2}
    aria-selected={selected}
    style={{ top: HEAD_HEIGHT + index * ROW_HEIGHT }}
    onClick={() => select(row.node)}
    onDoubleClick={() => focusOn(row.node, 'bottom-up')}
    onContextMenu={(event) => openNodeMenu(row.node, event)}
  >
    <th scope="row">
      <SpanName category={row.category} title={row.title} withCategory />
    </th>
    {columns.map(({ by, part, heading, text, shareOf }) => {
      const share = shareOf && row[part][shareOf] / whole[shareOf];
      return (
        <td key={by + part}>
          {share !== undefined && <ShareBar share={share} />}
          {text(row)}
          {share !== undefined && (
            <span className="row-share" data-column={`${heading} share`}>
              {' '}
              {formatShare(share)}
            </span>
          )}
        </td>
      );
    })}
  </tr>
));

function TableView() {
  const { measures } = useSummary();
  const measure = useTab(measureOf);
  const question = useTab(questionOf);
  const { text, sort, selected = NO_NODE } = question;
  const scroller = useRef<HTMLDivElement>(null);
  const [rowCount, setRowCount] = useState(0);
  const virtualizer = useVirtualizer({
    count: rowCount,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: HEAD_HEIGHT,
    scrollPaddingStart: HEAD_HEIGHT,
    overscan: 4,
  });
  const items = virtualizer.getVirtualItems();
  const offset = Math.max(0, Math.floor((items[0]?.index ?? 0) / BLOCK) - 1) * BLOCK;
  const limit = (Math.ceil(innerHeight / ROW_HEIGHT / BLOCK) + 3) * BLOCK;
  const { answer, asked, error } = useAnswer('table', { ...question, offset, limit });
  if (answer && answer.rowCount !== rowCount) setRowCount(answer.rowCount);
  const [firstRow, setFirstRow] = useState(NO_NODE);
  const firstNow = asked?.offset === 0 ? (answer?.rows[0]?.node ?? NO_NODE) : firstRow;
  if (firstNow !== firstRow) setFirstRow(firstNow);
  const columns = useMemo(() => columnsFor(measures, measure), [measures, measure]);
  const table = useRef<HTMLTableElement>(null);
  useAllRows(table, async () => {
    const all = await askActive('table', { ...question, offset: 0, limit: MOST_COPIED });
    return all && [...shownCells(columns, all.rows, all.whole), ...restLine(all.rowCount - all.rows.length)];
  });

  // biome-ignore lint/correctness/useExhaustiveDependencies: another order starts at its top
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [sort, text]);
  useEffect(() => {
    // Whoever has just chosen the table expects the arrow keys to work in it.
    if (document.activeElement?.matches('body, nav button')) table.current?.focus();
  }, []);
  const [revealing, setRevealing] = useState(false);
  useReveal(() => setRevealing(true));
  useEffect(() => {
    if (!revealing || !answer || asked?.selected !== selected) return;
    if (answer.selectedRow) virtualizer.scrollToIndex(answer.selectedRow.index);
    setRevealing(false);
  }, [revealing, answer, asked, selected, virtualizer]);

  const onKeyDown = (event: KeyboardEvent) => {
    const page = Math.floor((scroller.current?.clientHeight ?? 0) / ROW_HEIGHT) - 2;
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: Infinity,
      Home: -Infinity,
    };
    const operatesHeading = event.key === 'Enter' && event.target !== event.currentTarget;
    if (operatesHeading || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key in steps) stepRow(steps[event.key]);
    else if (event.key === 'Enter' && selected !== NO_NODE) focusOn(answer?.selectedRow?.node ?? selected, 'bottom-up');
    else if (event.key === 'ArrowLeft' || event.key === 'ArrowRight')
      scroller.current?.scrollBy(event.key === 'ArrowLeft' ? -160 : 160, 0);
    else return;
    event.preventDefault();
  };
  const selectedIndex = answer?.selectedRow?.index;
  const style = {
    height: virtualizer.getTotalSize(),
    minWidth: `calc(${LEAST_NAME_WIDTH} + ${columns.reduce((sum, column) => sum + column.width, 0)}px)`,
    '--columns': `minmax(0, ${MOST_NAME_WIDTH}) ${columns.map((column) => `${column.width}px`).join(' ')}`,
  } as CSSProperties;
  return (
    <WithNeighbours defaultNode={firstRow}>
      <div className="table-scroller" ref={scroller}>
        <table
          className="table"
          ref={table}
          // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: its rows are selected with the arrow keys
          role="grid"
          aria-label="Groups of spans"
          aria-rowcount={rowCount + 1}
          aria-activedescendant={
            items.some((item) => item.index === selectedIndex) ? `row-${selectedIndex}` : undefined
          }
          tabIndex={0}
          style={style}
          onKeyDown={onKeyDown}
          onContextMenu={(event) => event.target === event.currentTarget && openNodeMenu(selected, event)}
        >
          <TableHead columns={columns} sort={sort} />
          <tbody>
            {items.map(({ index }) => {
              const row = answer?.rows[index - (asked?.offset ?? 0)];
              return (
                row && (
                  <Row
                    key={index}
                    index={index}
                    row={row}
                    columns={columns}
                    whole={answer.whole}
                    selected={index === selectedIndex}
                  />
                )
              );
            })}
          </tbody>
        </table>
      </div>
      <Unanswered answer={answer} error={error} what="the table" />
      {answer?.rowCount === 0 && <NothingToShow hidesMisses />}
    </WithNeighbours>
  );
}

export const tableView: View = {
  id: 'table',
  label: 'Table',
  Component: TableView,
  appliesFilters: true,
  findNext: goToMatch,
};
