import {
  formatCount,
  formatValueIn,
  isRate,
  MEASURES,
  type Measure,
  type MeasureValues,
  type TableRequest,
  type TableRow,
  type TableSort,
} from '../../../trace-store/protocol/index.ts';
import { countingOf, type Tab } from '../../state/tab.ts';
import { formatShare, MEASURE_MEANINGS, MEASURE_NAMES } from '../../ui/text/names.ts';

export interface GroupColumn extends Pick<TableSort, 'by' | 'part'> {
  /** The upper line of its heading, which a self and a total column share. */
  group: string;
  heading: string;
  meaning: string;
  width: number;
  text(row: TableRow): string;
  /** The measure whose whole the value is a share of. */
  shareOf?: Measure;
}

const COUNT: GroupColumn = {
  by: 'count',
  part: 'self',
  group: '',
  heading: 'Count',
  meaning: 'The number of spans in the group.',
  width: 72,
  text: (row) => formatCount(row.count),
};

/** The chosen measure comes first, so that it is in sight in a narrow window. */
export function columnsFor(measures: Measure[], chosen: Measure): GroupColumn[] {
  const ordered = [chosen, ...MEASURES.filter((measure) => measure !== chosen && measures.includes(measure))];
  const pairs = ordered.flatMap((by) =>
    // A group's own spans are its count, which has a column already.
    (by === 'count' ? (['total'] as const) : (['self', 'total'] as const)).map((part) => ({
      by,
      part,
      group: MEASURE_NAMES[by],
      heading: part === 'self' ? 'Self' : 'Total',
      meaning: MEASURE_MEANINGS[by],
      width: by === chosen && !isRate(by) ? 132 : by.startsWith('allocationCount') || isRate(by) ? 108 : 80,
      text: (row: TableRow) => formatValueIn(row[part], by, row.total),
      shareOf: by === chosen && !isRate(by) ? by : undefined,
    })),
  );
  return [COUNT, ...pairs];
}

/** The headings and the rows as text. */
export function shownCells(columns: GroupColumn[], rows: TableRow[], whole: MeasureValues): string[][] {
  const headings = columns.flatMap(({ group, heading, shareOf }) => [
    `${group} ${heading}`.trim(),
    ...(shareOf ? [`${heading} share`] : []),
  ]);
  const cellsOf = (row: TableRow) =>
    columns.flatMap(({ text, part, shareOf }) => [
      text(row),
      ...(shareOf ? [formatShare(row[part][shareOf] / whole[shareOf])] : []),
    ]);
  return [['Name', 'Category', ...headings], ...rows.map((row) => [row.title, row.category, ...cellsOf(row)])];
}

// The same object each time, since components compare a question one level deep.
const BY_MEASURE = Object.fromEntries(MEASURES.map((by) => [by, { by, part: 'self', descending: true }])) as Record<
  Measure,
  TableSort
>;

export function questionOf(tab: Tab): Omit<TableRequest, 'offset' | 'limit'> {
  const { text, regex, value, count } = tab.search;
  const counting = countingOf(tab);
  return {
    ...counting,
    text,
    regex,
    value,
    count,
    sort: tab.tableSort ?? BY_MEASURE[counting.measure],
    selected: tab.place.selected,
  };
}
