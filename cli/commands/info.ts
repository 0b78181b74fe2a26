import { formatBytes, formatCount, formatDuration } from '../../trace-store/index.ts';
import { openForCommand } from '../read.ts';
import { alignedTable, printJson } from '../terminal.ts';

export async function info(file: string, { json }: { json?: boolean }): Promise<void> {
  const summary = (await openForCommand(file)).ask('summary', {});
  const { format, spans, durationUs, cpuUs, threads, samples, peakMemory, memoryKind, maxPressure } = summary;
  if (json) {
    const warnings = summary.warnings.map(({ message }) => message);
    printJson({ format, spans, durationUs, cpuUs, threads, samples, peakMemory, memoryKind, maxPressure, warnings });
    return;
  }
  const recorded = (value: number | null, write: (value: number) => string) =>
    value === null ? 'not recorded' : write(value);
  const rows = [
    ['Format', format],
    ['Spans', formatCount(spans)],
    ['Duration', formatDuration(durationUs)],
    ['CPU time', recorded(cpuUs, formatDuration)],
    ['Threads', formatCount(threads)],
    ['Samples', formatCount(samples)],
    [memoryKind === 'resident' ? 'Peak resident memory' : 'Peak memory', recorded(peakMemory, formatBytes)],
    ['Peak pressure', recorded(maxPressure, (pressure) => `${pressure} of 100`)],
  ];
  process.stdout.write(alignedTable(rows, [0, 1]));
}
