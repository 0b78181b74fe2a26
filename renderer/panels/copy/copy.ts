// Lets the user copy any name or table in the window. shown-text.ts reads them from the page.
import { type RefObject, useEffect, useRef } from 'react';
import { copyText } from '../../state/requests.ts';
import { type MenuItem, openMenu } from '../../ui/controls/context-menu.tsx';
import { cellsOf, nameAt } from './shown-text.ts';
import { tabSeparated } from './tab-separated.ts';

/** The headings and the rows, as they are shown. Undefined if they could not be had, and the user has been told. */
type AllRows = () => Promise<string[][] | undefined>;

const longTables = new WeakMap<HTMLTableElement, RefObject<AllRows>>();

/** For a table that has only the rows in sight on the page: says how to get them all. */
export function useAllRows(table: RefObject<HTMLTableElement | null>, allRows: AllRows): void {
  const latest = useRef(allRows);
  latest.current = allRows;
  useEffect(() => {
    if (table.current) longTables.set(table.current, latest);
  });
}

export async function copyTable(table: HTMLTableElement): Promise<void> {
  const allRows = longTables.get(table);
  const rows = allRows ? await allRows.current() : cellsOf(table);
  if (rows) copyText(tabSeparated(rows), 'the table');
}

/** Returns whether there was a name. */
export function copyNameAt(element: Element | null): boolean {
  const name = element && nameAt(element);
  if (name) copyText(name, 'the name');
  return !!name;
}

/** For a context menu: nothing, unless `element` is in a table. */
export function tableItemsAt(element: Element): MenuItem[] {
  const table = element.closest('table');
  if (!table) return [];
  const row = element.closest<HTMLTableRowElement>('tbody tr');
  const cells = row && cellsOf(table, [row]).slice(-1);
  return [
    ...(cells ? [{ label: 'Copy row', act: () => copyText(tabSeparated(cells), 'the row') }] : []),
    { label: 'Copy table', act: () => void copyTable(table) },
  ];
}

/** Gives a context menu to whatever can be copied and has none of its own. */
export function offerCopying(event: MouseEvent): void {
  const target = event.target as Element;
  if (event.defaultPrevented || target.closest('input, dialog')) return;
  const marked = getSelection()?.toString();
  const name = nameAt(target);
  const items: MenuItem[] = [
    ...(marked ? [{ label: 'Copy', act: () => copyText(marked, 'the text') }] : []),
    ...(name ? [{ label: 'Copy name', act: () => copyText(name, 'the name') }] : []),
    ...tableItemsAt(target),
  ];
  if (items.length === 0) return;
  event.preventDefault();
  openMenu({ x: event.clientX, y: event.clientY, items, label: 'Copy' });
}
