import * as z from 'zod';
import { LIMITS } from '../../host/limits.ts';
import { SPAN_SORTS } from '../../trace-store/index.ts';
import { spansAsMarkdown } from '../reports/span-markdown.ts';
import { defineTool } from './tool.ts';

const text = z.string().max(LIMITS.textLength).optional();
// Out of range, these are clamped, as Next.js's server does.
const count = z.int();

export const querySpans = defineTool({
  name: 'query_spans',
  description: [
    'Walks or searches the tree of spans. With no arguments it lists the top level; pass a result’s id as parent to',
    'go down, and sort by "value" to follow the slowest path. Answers are paged: totalCount says how many there are.',
    'In JSON, times are ticks, 100 to the microsecond, and sizes are bytes. cpuDuration is time on a thread;',
    'correctedDuration is the share of the wall clock, each instant divided among the spans running then. Both',
    'include children, as do the heap figures unless their name starts with self. persistentAllocations (allocated',
    'less freed) ranks allocators and is not retained memory. memorySamples, each [ticks from the span’s start,',
    'memory, pressure, footprint, workers], describe the whole process while the span ran, not the span.',
    'In a group, count, the total* and avg* times and the heap figures cover all members, and the other fields',
    'describe the first; firstSpanId and heaviestSpanId lead to single members.',
  ].join(' '),
  input: {
    parent: text.describe('List below this id, taken from an earlier answer. Default: the top level.'),
    aggregated: z.boolean().optional().describe('true (default) merges spans of one kind into groups.'),
    sort: z
      .enum(SPAN_SORTS)
      .optional()
      .describe('"value" is total corrected duration. Largest first, except by "name". Default: by start.'),
    search: text.describe(
      'Comma-separated terms that must all occur in the name, case-sensitive; key=value finds an argument. ' +
        'Searches everything below parent.',
    ),
    maxDepth: count.optional().describe('How far down a search or depth goes. Default 32.'),
    depth: count.optional().describe('Levels to return, nested in children. Default 1.'),
    page: count.optional().describe('From 1. Default 1.'),
    pageSize: count.optional().describe('Default 20, at most 500.'),
    outputType: z.enum(['markdown', 'json']).optional().describe('Default "markdown", which is shorter but rounded.'),
  },
  async answer({ outputType, ...query }, [{ session }]) {
    const answer = await session.request('querySpans', query);
    if (outputType === 'json') return answer;
    return spansAsMarkdown(answer, query, (await session.request('summary', {})).start);
  },
});
