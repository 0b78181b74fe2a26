// What `spanscope diff` says, and in which order, however it is then written.

import {
  type BuildFigure,
  buildChanges,
  formatChange,
  formatPercentChange,
  listOfCauses,
  systemCpuFigure,
} from '../../diagnosis/index.ts';
import { formatMeasure, NO_MODULE, type Sum } from '../../trace-store/index.ts';
import { type ComparedTrace, comparison, totalFigure } from './comparison.ts';
import { type ReportBlock, titled } from './document.ts';
import { causeList } from './explain-report.ts';

/** Pressure is a score from 0 to 100, so its change is not given as a percentage. */
const PRESSURE = 'Peak pressure';
const HEADINGS = ['Before', 'After', 'Change', ''];

const cells = (by: Sum, before: number, after: number): string[] => [
  formatMeasure(by, before),
  formatMeasure(by, after),
  formatChange(by, before, after),
  formatPercentChange(before, after),
];

function figureRows({ name, unit, before, after, mismatch }: BuildFigure): string[][] {
  if (before === null || after === null) return [];
  const [was, now, change, percent] = cells(unit, before, after);
  return [[name, was, now, mismatch ? '' : change, mismatch || name === PRESSURE ? '' : percent]];
}

export function comparisonReport(before: ComparedTrace, after: ComparedTrace, limit: number): ReportBlock[] {
  const { wall, peak, newCauses, goneCauses, uncomparedCauses } = buildChanges(before.explanation, after.explanation);
  const { by, rows, packages, newPackages, maxPressure, notes } = comparison(before, after, limit);
  const pressure: BuildFigure = { name: PRESSURE, unit: 'count', ...maxPressure, mismatch: null };
  const cpuUsed = systemCpuFigure(before.summary, after.summary);
  const total = totalFigure(before, after);
  const blocks: ReportBlock[] = [
    {
      kind: 'table',
      rows: [['', ...HEADINGS], ...[cpuUsed, wall, peak, total, pressure].flatMap(figureRows)],
      wordColumns: [0],
    },
  ];
  const say = (text: string) => blocks.push({ kind: 'paragraph', text });
  const list = (what: string, changes: typeof rows) =>
    titled(`${total.name} by ${what.toLowerCase()}`, changes, {
      kind: 'table',
      rows: [[...HEADINGS, what], ...changes.map((row) => [...cells(by, row.before, row.after), row.name])],
      wordColumns: [4],
    });

  for (const note of notes) say(note);
  blocks.push(...titled('New causes', newCauses, causeList(newCauses)));
  if (newCauses.length + uncomparedCauses.after.length === 0 && after.explanation.input !== 'other')
    say('No cause is new.');
  if (goneCauses.length > 0) say(`Gone: ${listOfCauses(goneCauses)}`);

  const added = newPackages.map((row) => `${row.name} (${formatMeasure(by, row.after)})`);
  if (added.length > 0) say(`New packages: ${added.join(', ')}`);
  if (packages.some(({ name }) => name !== NO_MODULE)) blocks.push(...list('Package', packages));
  blocks.push(...list('Group', rows));
  if (rows.length === 0 && limit > 0) say('No group changed.');
  if (by === 'persistent')
    say('Persistent is what each span allocated minus what it freed. It is not the memory still in use.');
  return blocks;
}
