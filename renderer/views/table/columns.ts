import {
  formatCount,
  formatMeasure,
  isRate,
  MEASURES,
  type Measure,
  type TableRow,
  type TableSort,
} from '../../../trace-store/protocol/index.ts';
import { measureOf, type Tab } from '../../state/tab.ts';
import { MEASURE_MEANINGS, MEASURE_NAMES } from '../../ui/text/names.ts';

export interface Column extends Pick<TableSort, 'by' | 'part'> {
  /** The upper line of its heading, which a self and a total column share. */
  group: string;
  heading: string;
  meaning: string;
  width: number;
  text(row: TableRow): string;
  /** The measure whose whole the value is a share of. */
  shareOf?: Measure;
}

const COUNT: Column = {
  by: 'count',
  part: 'self',
  group: '',
  heading: 'Count',
  meaning: 'The number of spans in the group.',
  width: 72,
  text: (row) => formatCount(row.count),
};

/** The chosen measure comes first, so that it is in sight in a narrow window. */
export function columnsFor(measures: Measure[], chosen: Measure): Column[] {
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
      text: (row: TableRow) => formatMeasure(by, row[part][by]),
      shareOf: by === chosen && !isRate(by) ? by : undefined,
    })),
  );
  return [COUNT, ...pairs];
}

export const sortOf = (tab: Tab): TableSort => tab.tableSort ?? { by: measureOf(tab), part: 'self', descending: true };
