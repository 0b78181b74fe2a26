// The help text of each chart.
import { formatBytes, type TraceSummary } from '../../../trace-store/protocol/index.ts';
import type { ChartNotes } from '../../ui/charts/chart-help.tsx';

const isOfNext = ({ format }: TraceSummary): boolean => format === 'turbopack' || format === 'nextjs';

/** The command that gives a trace like this one its memory and pressure. */
export const recordingCommand = (summary: TraceSummary): string =>
  `spanscope record -- ${isOfNext(summary) ? 'next build' : 'COMMAND'}`;

const HEAP_AGAINST_RESIDENT =
  'It can be higher than the RAM in use, if some of it is unused or swapped out. It can also be lower, because it leaves out code, stacks, and freed memory that was not given back to the system.';

export function memoryNotes(summary: TraceSummary, names: string[]): ChartNotes {
  const { build, format } = summary;
  const limitOwner = build?.machine?.memoryLimitBytes ? 'The container allows' : 'The machine has';
  const heapOwner =
    format === 'nextjs' ? 'JavaScript has in use in the main process' : 'Turbopack has allocated and not freed';
  const notes: Record<string, string> = {
    'All processes':
      'is the RAM used by the command and every process that it started. A build is killed when this reaches the limit. Memory that processes share is counted once for each.',
    Footprint: 'is the resident memory of this one process: what it really holds in RAM.',
    Resident: 'is what the command and all that it started held in RAM.',
    Heap: `is the bytes that ${heapOwner}. ${HEAP_AGAINST_RESIDENT}`,
  };
  const all: ChartNotes = names.map((name) => [name, notes[name]]);
  all.push(['Click the chart', 'to see who held the memory at that moment.']);
  if (build?.processes.length) all.push(['Each layer', 'is one process, coloured by its role.']);
  if (build?.limitBytes)
    all.push(['The limit:', `${limitOwner.toLowerCase()} ${formatBytes(build.limitBytes)} for all of them.`]);
  if (!names.includes('All processes') && !names.includes('Resident')) {
    all.push(['Other processes,', `such as workers, are not in it. To see them, run ${recordingCommand(summary)}.`]);
  }
  return all;
}

export const NODE_HEAP_NOTES: ChartNotes = [
  [
    'JS heap',
    'is the fullest JavaScript heap among the build’s Node processes. It is not read while a process is busy.',
  ],
  [
    'The limit',
    'is the heap limit of the process that came closest to running out. Node.js ends a process that needs more.',
  ],
];

const PRESSURE_MEASURES = {
  stalled: [
    'On Linux',
    'the percentage of the last 10 s in which some task waited for memory. Anything above 0 costs time, and over about 10 is high.',
  ],
  used: [
    'On Windows, or Linux without such figures,',
    'the percentage of physical memory in use. Over about 90 is high.',
  ],
  macos: ['On macOS', '100 minus the percentage of memory that is available. Over about 80 is high.'],
};

export function pressureNotes({ build }: TraceSummary): ChartNotes {
  const measure = build?.machine?.pressureMeasure;
  const whose = build?.machine?.memoryLimitBytes ? 'the container' : 'the whole machine';
  const meaning = `is how short of memory ${whose} was, from 0 to 100.`;
  if (measure) return [['Pressure', `${meaning} Here it is ${PRESSURE_MEASURES[measure][1]}`]];
  const bySystem: ChartNotes = Object.values(PRESSURE_MEASURES).map(([system, what]) => [system, `it is ${what}`]);
  return [['Pressure', `${meaning} This trace does not name its system.`], ...bySystem];
}

export const concurrencyNotes = (hasWorkers: boolean): ChartNotes => [
  ['Concurrency', 'is the average number of spans running at once. Where it stays near 1, more cores would not help.'],
  ...(hasWorkers
    ? ([['Workers', 'is how many of Turbopack’s scheduler threads were busy, by its own samples.']] as ChartNotes)
    : []),
];

export const counterNotes = (name: string): ChartNotes => [
  [name, 'is a counter that the traced program wrote. That program decides its meaning and its unit.'],
];
