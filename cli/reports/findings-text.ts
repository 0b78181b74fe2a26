// The findings for a terminal: a heading and a table for each.

import { LOW_PRESSURE, peakSentence, risesTitle } from '../../diagnosis/index.ts';
import {
  type Cost,
  type CostFigures,
  type CostList,
  displayName,
  type Findings,
  type FindingsOrder,
  formatCost,
  formatCount,
  formatDuration,
  formatNumber,
  type TraceSummary,
} from '../../trace-store/index.ts';
import { alignedTable } from '../table.ts';
import { riseTable } from './explain-report.ts';
import { NO_TASKS } from './findings-json.ts';
import { partialText } from './partial.ts';

/** How many groups, packages and modules are listed for the climb to a peak. */
const CLIMB_ROWS = 5;

const COLUMNS = {
  duration: { field: 'durationUs', heading: 'Duration', name: 'duration' },
  cpu: { field: 'cpuUs', heading: 'CPU', name: 'CPU time' },
  allocations: { field: 'allocations', heading: 'Allocated', name: 'allocations' },
} as const;

const formatAmount = (row: CostFigures, measure: FindingsOrder): string =>
  formatCost(measure, row[COLUMNS[measure].field], row);

/** The last `textColumns` are names. */
function table(headings: string[], rows: string[][], textColumns = 1): string {
  const left = [...headings.keys()].slice(-textColumns);
  return alignedTable([headings, ...rows], left).replace(/^(?=.)/gm, '  ');
}

const leftOut = ({ rows, size }: { rows: unknown[]; size: number }, what: string): string =>
  size > rows.length ? `  and ${formatCount(size - rows.length)} ${what}; --limit shows more\n` : '';

class Report {
  /** The measures that get a column: of the two kinds of time, the one that the lists are ranked by. */
  private readonly measures: FindingsOrder[];

  constructor(private readonly findings: Findings) {
    const time = findings.by === 'duration' ? 'duration' : 'cpu';
    this.measures = ([time, 'allocations'] as const).filter((measure) => findings[COLUMNS[measure].field] !== null);
  }

  private get headings(): string[] {
    return this.measures.map((measure) => COLUMNS[measure].heading);
  }

  private amounts(row: CostFigures): string[] {
    return this.measures.map((measure) => formatAmount(row, measure));
  }

  private clock(time: number): string {
    return formatDuration(time - this.findings.start);
  }

  costs({ rows }: CostList, heading: string, by: FindingsOrder, shown = rows.length): string {
    const { field } = COLUMNS[by];
    const total = rows.reduce((sum, row) => sum + row[field], 0);
    const line = (row: Cost) => {
      const cells = this.amounts(row);
      cells.splice(shareColumn, 0, `${(total > 0 ? (row[field] / total) * 100 : 0).toFixed(1)}%`);
      return [...cells, displayName(row)];
    };
    const { headings } = this;
    const shareColumn = this.measures.indexOf(by) + 1;
    headings.splice(shareColumn, 0, 'Share');
    return table([...headings, heading], rows.slice(0, shown).map(line));
  }

  ownFiles(): string {
    const { ownFiles, by } = this.findings;
    const lines = ownFiles.rows.map(({ pulledIn, ...row }) => [
      formatAmount(row, by),
      ...(pulledIn.modules > 0 ? [formatAmount(pulledIn, by), formatCount(pulledIn.modules)] : ['', '']),
      row.title,
      pulledIn.heaviest ?? '',
    ]);
    const headings = ['Itself', 'Pulls in', 'Modules', 'File', 'Most of it from'];
    return `My code, by ${COLUMNS[by].name}\n${table(headings, lines, 2)}${leftOut(ownFiles, 'cheaper')}`;
  }

  memory(summary: TraceSummary): string {
    const { peaks, rises, start } = this.findings;
    const opening = peakSentence(this.findings, summary);
    if (!peaks.memory) return `${opening}\n`;
    if (rises.length === 0) return `${opening} It never rose steeply.\n`;
    const [headings, ...rows] = riseTable(rises, start).rows;
    return `${opening} ${risesTitle(rises)}:\n${table(headings, rows)}`;
  }

  pressure(): string {
    const peak = this.findings.peaks.pressure;
    if (!peak) return 'Pressure peak: not recorded in this trace.\n';
    const { climb } = peak;
    if (peak.value === 0) return 'Pressure peak: 0 throughout.\n';
    const opening = `Pressure peak: ${peak.value} of 100 at ${this.clock(peak.at)}.`;
    if (!climb) return `${opening} ${LOW_PRESSURE}\n`;
    if (climb.groups.size === 0) return `${opening} No span ran on the climb to it.\n`;
    const lists = { Group: climb.groups, ...(this.hasModules && { Package: climb.packages, Module: climb.modules }) };
    const tables = Object.entries(lists).map(([heading, list]) => this.costs(list, heading, climb.by, CLIMB_ROWS));
    return `${opening} On the climb from ${this.clock(climb.from)}:\n${tables.join('\n')}`;
  }

  get hasModules(): boolean {
    const { rows, size } = this.findings.modules;
    return size > 1 || (rows[0]?.subject?.id ?? 0) > 0;
  }

  serialPeriods(): string {
    const rows = this.findings.serialStretches.map((period) => [
      formatDuration(period.to - period.from),
      this.clock(period.from),
      displayName(period),
    ]);
    if (this.findings.cpuUs === null) return 'Only one thread busy: not recorded in this trace.\n';
    if (rows.length === 0) return 'Only one thread busy: never.\n';
    return `Only one thread busy\n${table(['For', 'From', 'What ran most'], rows)}`;
  }

  executions(): string {
    const { rows, count, again } = this.findings.executions;
    if (count === 0) return `${NO_TASKS}\n`;
    const lines = rows.map((row) => [formatCount(row.count), ...this.amounts(row), row.reason, row.title]);
    const heading = `Task executions: ${formatCount(count)}, of which ${formatCount(again)} ran a task again\n`;
    return heading + table(['Runs', ...this.headings, 'Reason', 'Function'], lines, 2);
  }

  changes(): string {
    const { changes, executions } = this.findings;
    if (changes.size === 0) return 'File changes: none in this trace.\n';
    const [counted, heading] =
      executions.count > 0 ? (['executions', 'Tasks'] as const) : (['spans', 'Spans'] as const);
    const lines = changes.rows.map((change) => [
      this.clock(change.from),
      formatDuration(change.to - change.from),
      ...this.amounts(change),
      formatCount(change[counted]),
      change.paths,
      change.groups.rows[0]?.title ?? '',
    ]);
    const headings = ['At', 'Took', ...this.headings, heading, 'Paths', 'What ran most'];
    return `File changes\n${table(headings, lines, 2)}${leftOut(changes, 'cheaper')}`;
  }

  counters(): string {
    const { counters } = this.findings;
    if (counters.size === 0) return 'Counters: no span has a numeric argument.\n';
    const lines = counters.rows.map((row) => [
      formatNumber(row.sum),
      formatNumber(row.max),
      formatCount(row.count),
      row.key,
      displayName(row),
    ]);
    return `Counters\n${table(['Sum', 'Highest', 'Spans', 'Argument', 'Group'], lines, 2)}${leftOut(counters, 'others')}`;
  }
}

export function findingsText(findings: Findings, summary: TraceSummary): string {
  const report = new Report(findings);
  const { by } = findings;
  const sections = [
    ...(findings.ownFiles.size > 0 ? [report.ownFiles()] : []),
    ...(report.hasModules
      ? [
          `Packages\n${report.costs(findings.packages, 'Package', by)}`,
          `Modules\n${report.costs(findings.modules, 'Module', by)}`,
        ]
      : ['Packages and modules: no span of this trace names a module.\n']),
    report.memory(summary),
    report.pressure(),
    report.serialPeriods(),
    report.executions(),
    report.changes(),
    report.counters(),
  ];
  return partialText(summary.partialReason) + sections.join('\n');
}
