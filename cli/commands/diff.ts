import {
  firstLoss,
  formatChange,
  formatMeasure,
  formatPercentChange,
  NO_MODULE,
  percentChange,
  type Sum,
  TraceError,
} from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { comparison, type Side } from '../reports/comparison.ts';
import { alignedTable, printable, printJson } from '../terminal.ts';

interface DiffOptions {
  by?: Sum;
  limit: number;
  failAbove?: number;
  json?: boolean;
}

const NAMES: Partial<Record<Sum, string>> = {
  cpu: 'CPU time',
  duration: 'Duration',
  allocations: 'Allocated',
  persistent: 'Persistent',
  count: 'Spans',
};
const HEADINGS = ['Before', 'After', 'Change', ''];

/** Only the profile outlives this, so the two traces need not be in memory together. */
async function read(file: string, by: Sum | undefined): Promise<Side> {
  const queries = await openForCommand(file, `${file}: `);
  try {
    return { profile: queries.ask('profile', { by, withTree: false }), summary: queries.ask('summary', {}) };
  } catch (error) {
    throw error instanceof TraceError ? new TraceError(`${file}: ${error.message}`) : error;
  }
}

const cells = (by: Sum, before: number, after: number): string[] => [
  formatMeasure(by, before),
  formatMeasure(by, after),
  formatChange(by, before, after),
  formatPercentChange(before, after),
];

function totalsOf({ profile, summary: was }: Side, { profile: { total }, summary: now }: Side): string {
  const rows = [[NAMES[profile.by] ?? '', ...cells(profile.by, profile.total, total)]];
  const add = (name: string, by: Sum, before: number | null, after: number | null) => {
    if (before !== null && after !== null) rows.push([name, ...cells(by, before, after)]);
  };
  add('Wall clock', 'duration', was.durationUs, now.durationUs);
  // Heap bytes and resident bytes cannot be held against each other.
  if (was.memoryKind === now.memoryKind) add('Peak memory', 'allocations', was.peakMemory, now.peakMemory);
  add('Peak pressure', 'count', was.maxPressure, now.maxPressure);
  return alignedTable([['', ...HEADINGS], ...rows], [0]);
}

function textOf(before: Side, after: Side, limit: number): string {
  const { by, rows, packages, newPackages } = comparison(before, after, limit);
  const table = (heading: string, list: typeof rows) =>
    alignedTable([[...HEADINGS, heading], ...list.map((row) => [...cells(by, row.before, row.after), row.name])], [4]);
  const parts = [totalsOf(before, after)];
  const added = newPackages.map((row) => `${printable(row.name)} (${formatMeasure(by, row.after)})`);
  if (added.length > 0) parts.push(`New packages: ${added.join(', ')}\n`);
  if (packages.some(({ name }) => name !== NO_MODULE)) parts.push(table('Package', packages));
  if (rows.length > 0) parts.push(table('Group', rows));
  else if (limit > 0) parts.push('No group changed.\n');
  if (by === 'persistent') parts.push('Persistent is allocated less freed, span by span; it is not retained memory.\n');
  return parts.join('\n');
}

export async function diff(beforeFile: string, afterFile: string, options: DiffOptions): Promise<void> {
  const { limit, failAbove, json } = options;
  const before = await read(beforeFile, options.by);
  const { by, total: was } = before.profile;
  const after = await read(afterFile, by);
  if (json) printJson(comparison(before, after, limit));
  else process.stdout.write(textOf(before, after, limit));

  if (failAbove === undefined) return;
  for (const [file, { summary }] of [
    [beforeFile, before],
    [afterFile, after],
  ] as const) {
    const loss = firstLoss(summary);
    if (loss) throw new TraceError(`The budget cannot be checked, because ${file} is not whole. ${loss.message}`);
  }
  const now = after.profile.total;
  if (percentChange(was, now) > failAbove) {
    const [from, to, , percent] = cells(by, was, now);
    throw new TraceError(
      `Over budget: ${NAMES[by]} went from ${from} to ${to} (${percent}); ${failAbove}% is allowed.`,
    );
  }
}
