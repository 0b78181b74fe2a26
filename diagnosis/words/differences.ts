// Pairs the rows of two traces' profiles, and words what changed between them.
import {
  formatCount,
  formatMeasure,
  type NodeName,
  type Profile,
  type ProfileRow,
  type Subject,
  type Sum,
} from '../../trace-store/protocol/index.ts';
import { matchGroups } from './group-matching.ts';

/** Named as in the later trace, where that has it. */
export interface Difference extends NodeName {
  before: number;
  after: number;
  /** Its name in the earlier trace, if that was another. */
  formerly: NodeName | null;
  /** Its spans in each trace; null where it has none. */
  subjects: { before: Subject | null; after: Subject | null };
}

export interface Pairing {
  /** Those of the later trace first, each at its own index; then those that are gone. */
  rows: Difference[];
  /** For each row of the earlier trace, its index in `rows`. */
  placeOfBefore: number[];
}

function pair(before: ProfileRow[], after: ProfileRow[], loosely: boolean): Pairing {
  const rows: Difference[] = after.map(({ category, title, value, subject }) => ({
    category,
    title,
    before: 0,
    after: value,
    formerly: null,
    subjects: { before: null, after: subject },
  }));
  const placeOfBefore = matchGroups(before, after, loosely).map((match, index) => {
    const { category, title, value, subject } = before[index];
    const row = rows[match];
    if (match < 0) {
      const subjects = { before: subject, after: null };
      return rows.push({ category, title, before: value, after: 0, formerly: null, subjects }) - 1;
    }
    row.before = value;
    row.subjects.before = subject;
    if (row.category !== category || row.title !== title) row.formerly = { category, title };
    return match;
  });
  return { rows, placeOfBefore };
}

export const pairGroups = (before: Profile, after: Profile): Pairing =>
  pair(before.groups, after.groups, before.format === 'turbopack' && after.format === 'turbopack');

export const pairPackages = (before: Profile, after: Profile): Pairing => pair(before.packages, after.packages, false);

const sizeOf = ({ before, after }: Difference): number => Math.abs(after - before);

/** The rows that changed, by the size of the change in either direction. */
export const largestChanges = ({ rows }: Pairing): Difference[] =>
  rows.filter((row) => sizeOf(row) > 0).sort((a, b) => sizeOf(b) - sizeOf(a));

/** Infinite for something that came from nothing. */
export const percentChange = (before: number, after: number): number =>
  after === before ? 0 : ((after - before) * 100) / before;

const signOf = (change: number): string => (change > 0 ? '+' : change < 0 ? '-' : '');

/** `+12.3 ms`. */
export const formatChange = (by: Sum, before: number, after: number): string =>
  signOf(after - before) + formatMeasure(by, Math.abs(after - before));

/** `+4.5%`, `new` or `gone`; `×255` where a percentage would have four digits. */
export function formatPercentChange(before: number, after: number): string {
  if (before === after) return '0%';
  if (before === 0 || after === 0) return before === 0 ? 'new' : 'gone';
  const percent = Math.abs(percentChange(before, after));
  if (percent >= 999.5) return `×${formatCount(after / before)}`;
  return `${signOf(after - before)}${percent.toFixed(percent < 0.05 ? 3 : percent < 99.95 ? 1 : 0)}%`;
}
