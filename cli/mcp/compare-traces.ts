import * as z from 'zod';
import type { HostedTrace } from '../../host/host.ts';
import { type Sum, TOP_MEASURES } from '../../trace-store/index.ts';
import { type ComparedTrace, comparison } from '../reports/comparison.ts';
import { defineTool } from './tool.ts';

const sideOf = async ({ session }: HostedTrace, by: Sum | undefined): Promise<ComparedTrace> => ({
  file: session.status.file,
  explanation: await session.request('explain', {}),
  profile: await session.request('profile', { by, withTree: false }),
  summary: await session.request('summary', {}),
});

export const compareTraces = defineTool({
  name: 'compare_traces',
  description: [
    'What changed between two traces, even of different Next.js versions. The server must have been started with',
    'both: spanscope mcp BEFORE AFTER. Answers JSON: systemCpuUs (in recordings; it moves least on a busy machine),',
    'wallUs and peakResidentBytes, each {before, after}; notes (read these before trusting a change);',
    'newCauses and goneCauses, as in explain; before and after (the totals); rows (groups of spans by self value),',
    'packages and newPackages, each [{name, before, after}] with the largest change first and the unchanged left out; and',
    'durationUs, peakMemory and maxPressure of both. Values are microseconds, bytes or spans, by the measure.',
  ].join(' '),
  traceArguments: ['before', 'after'],
  input: {
    by: z.enum(TOP_MEASURES).optional().describe('As in top_spans. Default: cpu, or allocations without times.'),
    limit: z.int().min(1).max(500).default(20).describe('Rows in each list.'),
  },
  async answer({ by, limit }, [earlier, later]) {
    const was = await sideOf(earlier, by);
    const files = { before: earlier.session.status.file, after: later.session.status.file };
    return { files, ...comparison(was, await sideOf(later, was.profile.by), limit) };
  },
});
