import {
  type BuildProcess,
  type ExitStatus,
  formatBytes,
  formatCount,
  formatDuration,
  Queries,
  type RecordedBuild,
  type TraceSummary,
} from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { buildJson } from '../reports/build-json.ts';
import { partialJson, partialText } from '../reports/partial.ts';
import { alignedTable } from '../table.ts';
import { printable, printJson } from '../terminal.ts';

const MOST_PROCESSES_LISTED = 30;

const recorded = (value: number | null, write: (value: number) => string, absent = 'not recorded') =>
  value === null ? absent : write(value);

const exitText = ({ status, signal }: ExitStatus): string => signal ?? `status ${status}`;

function memoryRows({ peakResident, peakMemory, memoryKind, build }: TraceSummary): string[][] {
  const limit = build?.limitBytes ? ` of ${formatBytes(build.limitBytes)}` : '';
  const whose = build?.peak ? ', all processes' : '';
  const heap = memoryKind === 'heap' ? peakMemory : null;
  const rows = [
    ['Peak memory', recorded(peakResident, (bytes) => `${formatBytes(bytes)}${limit} resident${whose}`)],
    [build ? 'Peak heap of Turbopack' : 'Peak heap', recorded(heap, formatBytes)],
  ];
  return heap === null ? [rows[0]] : peakResident === null ? [rows[1]] : rows;
}

function buildRows({ build, exit }: TraceSummary): string[][] {
  const rows = [
    ['Command', build?.command],
    ['Next.js', [build?.nextVersion, build?.bundler].filter(Boolean).join(', ')],
    ['Ended with', exit && exitText(exit)],
    ['Phases', build?.phases.map(({ name, from, to }) => `${name} ${formatDuration(to - from)}`).join(' · ')],
  ];
  return rows.filter((row): row is string[] => Boolean(row[1]));
}

function endingOf({ id, exit, running, dismissed }: BuildProcess, { deaths }: RecordedBuild): string {
  const death = deaths.find(({ process }) => process === id);
  if (death) return `${death.cause}${death.work ? `, in ${death.work.category} ${death.work.name}` : ''}`;
  if (dismissed && exit?.status !== 0) return 'ended by its parent';
  return exit ? exitText(exit) : running ? 'still running' : 'not seen';
}

function processTable(build: RecordedBuild): string {
  const weight = (process: BuildProcess) =>
    build.deaths.some((death) => death.process === process.id) ? Infinity : (process.cpuUs ?? 0);
  const listed = [...build.processes].sort((a, b) => weight(b) - weight(a)).slice(0, MOST_PROCESSES_LISTED);
  const rows = listed
    .sort((a, b) => a.from - b.from)
    .map((process) => [
      process.role,
      String(process.pid),
      formatDuration(process.from),
      formatDuration(process.to - process.from),
      recorded(process.cpuUs, formatDuration, ''),
      recorded(process.peakResidentBytes, formatBytes, ''),
      recorded(
        process.peakHeapBytes,
        (bytes) => `${formatBytes(bytes)} of ${formatBytes(process.heapLimitBytes ?? 0)}`,
        '',
      ),
      endingOf(process, build),
    ]);
  const head = ['process', 'pid', 'start', 'lived', 'CPU time', 'resident', 'JavaScript heap', 'end'];
  const rest = build.processes.length - listed.length;
  return (
    alignedTable([head, ...rows], [0, 7]) + (rest > 0 ? `and ${formatCount(rest)} more, which --json lists\n` : '')
  );
}

export async function info(file: string, { json }: { json?: boolean }): Promise<void> {
  const summary = (await openForCommand(file, Queries, '', 'one list')).ask('summary', {});
  const { format, spans, durationUs, cpuUs, threads, samples, peakMemory, memoryKind, maxPressure } = summary;
  const { peakResident, exit, build } = summary;
  if (json) {
    const warnings = summary.warnings.map(({ message }) => message);
    const figures = {
      format,
      spans,
      durationUs,
      cpuUs,
      threads,
      samples,
      peakMemory,
      memoryKind,
      maxPressure,
      warnings,
      ...partialJson(summary.partialReason),
    };
    printJson({ ...figures, peakResident, exit, build: build && buildJson(build, summary.start) });
    return;
  }
  const rows = [
    ['Format', build?.command ? 'recording' : format],
    ...buildRows(summary),
    ['Spans', formatCount(spans)],
    ['Duration', formatDuration(durationUs)],
    ['CPU time', recorded(cpuUs, formatDuration)],
    ['Threads', formatCount(threads)],
    ['Samples', formatCount(samples)],
    ...memoryRows(summary),
    ['Peak pressure', recorded(maxPressure, (pressure) => `${pressure} of 100`)],
  ];
  const parts = [alignedTable(rows, [0, 1])];
  if (build?.processes.length) parts.push(processTable(build));
  if (build?.notes.length) parts.push(build.notes.map((note) => `${printable(note)}\n`).join(''));
  process.stdout.write(partialText(summary.partialReason) + parts.join('\n'));
}
