// Reads names and tables off the page, so that what is copied is what is shown. Two attributes guide it:
//   data-copy="TEXT"       a name, in full, however much of it has room
//   data-column="HEADING"  a part of a cell, such as a share beside a figure, that is copied as a column of its own

const UNSEEN = 'svg, .for-readers, .icon-button';

function textOf(node: Node): string {
  if (!(node instanceof HTMLElement)) return node instanceof Text ? node.data : '';
  if (node.dataset.copy !== undefined) return node.dataset.copy;
  const parts = [...node.childNodes].filter((child) => !(child as Element).matches?.(`${UNSEEN}, [data-column]`));
  // The items of a flex box stand apart without a space between them.
  const apart = /flex|grid/.test(getComputedStyle(node).display);
  return parts
    .map(textOf)
    .filter((text) => text !== '')
    .join(apart ? ' ' : '');
}

/** The name at or around an element, or the first in the row or button that it is part of. */
export function nameAt(element: Element): string | undefined {
  const name = element.closest('[data-copy]') ?? element.closest('tr, button')?.querySelector('[data-copy]');
  const header = element.closest('tr')?.querySelector('th[scope="row"]');
  const found = name ?? header;
  return found ? textOf(found).trim() : undefined;
}

const partsOf = (cell: Element | undefined) => [...(cell?.querySelectorAll<HTMLElement>('[data-column]') ?? [])];

/** The headings, and then `rows`: by default all of the table's. */
export function cellsOf(table: HTMLTableElement, rows = [...table.tBodies].flatMap((body) => [...body.rows])) {
  const headings = [...(table.tHead?.rows[0]?.cells ?? [])];
  const width = rows.reduce((most, row) => Math.max(most, row.cells.length), headings.length);
  const lines: string[][] = [[], ...rows.map(() => [])];
  for (let index = 0; index < width; index++) {
    const cells = rows.map((row) => row.cells[index] as HTMLElement | undefined);
    const addColumn = (heading: string, pick: (cell?: HTMLElement) => HTMLElement | undefined) => {
      lines[0].push(heading);
      for (const [row, part] of cells.map(pick).entries()) lines[row + 1].push(part ? textOf(part) : '');
    };
    addColumn(headings[index] ? textOf(headings[index]) : '', (cell) => cell);
    for (const column of new Set(cells.flatMap(partsOf).map((part) => part.dataset.column as string))) {
      addColumn(column, (cell) => partsOf(cell).find((part) => part.dataset.column === column));
    }
  }
  return headings.length > 0 ? lines : lines.slice(1);
}
