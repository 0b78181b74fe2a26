// The answer to a span query as Markdown, for people and agents.

import {
  formatBytes,
  formatCount,
  formatDuration,
  type QueriedSpan,
  type SpanQuery,
  type SpanQueryAnswer,
} from '../../trace-store/index.ts';
import { printable } from '../terminal.ts';

/** Text from a trace as a code span, in which Markdown and HTML mean nothing. */
export function markdownCode(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longestRun + 1);
  const padding = longestRun > 0 || text === '' ? ' ' : '';
  return `${fence}${padding}${printable(text)}${padding}${fence}`;
}

const time = (ticks = 0): string => formatDuration(ticks / 100);

/** The times of a span that has no parent are on the trace's own clock, on which the trace starts at `traceStart`. */
function timesLine(span: QueriedSpan, traceStart?: number): string {
  const after = (ticks: number) => formatDuration(ticks / 100 - (traceStart ?? 0));
  const subject = span.isAggregated ? 'The first span runs' : 'Runs';
  const origin = traceStart === undefined ? "its parent's" : "the trace's";
  return `- ${subject} from ${after(span.startRelativeToParent)} to ${after(span.endRelativeToParent)} after ${origin} start`;
}

function spanLines(span: QueriedSpan, level: number, traceStart?: number): string[] {
  const lines = [`${'#'.repeat(Math.min(6, level + 3))} ${markdownCode(span.name)} (ID: \`${span.id}\`)`, ''];
  const heap = (label: string, total: number, self: number, write = formatBytes) =>
    lines.push(`- ${label}: ${write(total)}, self ${write(self)}`);
  if (span.isAggregated) {
    lines.push(
      `- Spans: ${formatCount(span.count ?? 0)}; the first is \`${span.firstSpanId}\`, the one with most persistent bytes \`${span.heaviestSpanId}\``,
      `- CPU time: ${time(span.totalCpuDuration)}, average ${time(span.avgCpuDuration)}, first ${time(span.cpuDuration)}`,
      `- Corrected duration: ${time(span.totalCorrectedDuration)}, average ${time(span.avgCorrectedDuration)}, first ${time(span.correctedDuration)}`,
    );
  } else {
    lines.push(`- CPU time: ${time(span.cpuDuration)}`, `- Corrected duration: ${time(span.correctedDuration)}`);
  }
  if (span.allocations > 0 || span.deallocations > 0) {
    heap('Allocated', span.allocations, span.selfAllocations);
    heap('Freed', span.deallocations, span.selfDeallocations);
    heap(
      'Persistent (ranks allocators; not retained memory)',
      span.persistentAllocations,
      span.selfPersistentAllocations,
    );
    heap('Allocations', span.allocationCount, span.selfAllocationCount, formatCount);
  }
  lines.push(timesLine(span, traceStart));
  const memory = span.memorySummary;
  if (memory) {
    const pressure = memory.maxPressure > 0 ? `; pressure up to ${memory.maxPressure} of 100` : '';
    const footprint = memory.maxFootprint > 0 ? `; footprint up to ${formatBytes(memory.maxFootprint)}` : '';
    const busy = Math.max(...span.memorySamples.map((sample) => sample[4]));
    const workers = busy > 0 ? `; busy workers up to ${busy}` : '';
    lines.push(
      `- Process memory meanwhile (samples: ${formatCount(memory.count)}): from ${formatBytes(memory.start)} to ${formatBytes(memory.end)}, ` +
        `lowest ${formatBytes(memory.min)}, peak ${formatBytes(memory.peak)}${pressure}${footprint}${workers}`,
    );
  }
  if (span.args.length > 0) lines.push(span.isAggregated ? "- The first span's arguments:" : '- Arguments:');
  return [
    ...lines,
    ...span.args.map(([key, value]) => `  - ${markdownCode(key)}: ${markdownCode(value)}`),
    '',
    ...span.children.flatMap((child) => spanLines(child, level + 1)),
  ];
}

export function spansAsMarkdown(
  { spans, page, totalPages, totalCount }: SpanQueryAnswer,
  query: SpanQuery,
  traceStart: number,
): string {
  const place = query.parent
    ? `below ${markdownCode(query.parent)}`
    : query.search
      ? 'in the trace'
      : 'at the top level';
  const matching = query.search ? ` matching ${markdownCode(query.search)}` : '';
  return [
    `## Spans ${place}${matching} — Page ${page} of ${totalPages} (${totalCount} total)`,
    '',
    ...(spans.length > 0
      ? spans.flatMap((span) => spanLines(span, 0, query.parent ? undefined : traceStart))
      : ['None.', '']),
    ...(page < totalPages ? [`Ask for page ${page + 1} to see more.`, ''] : []),
  ].join('\n');
}
