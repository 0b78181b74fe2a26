import * as z from 'zod';
import { TOP_MEASURES } from '../../trace-store/index.ts';
import { checkRange, rangeInput } from './time-range.ts';
import { defineTool } from './tool.ts';

const UNITS = {
  cpu: 'microseconds',
  duration: 'microseconds',
  allocations: 'bytes',
  persistent: 'bytes',
  liveHeap: 'bytes',
  count: 'spans',
} as const;

export const topSpans = defineTool({
  name: 'top_spans',
  description: [
    'Which kinds of work cost most, in the whole trace or within a time range. Spans are grouped by name and ranked',
    'by self value (children excluded), so the rows never overlap, and value / total is a row’s share.',
    'Answers JSON: {by, unit, total, rows: [{name, count, value}]}. Within a range, time is clipped to it and',
    'allocations count where they happened. To see a row’s single spans, pass its name as search to query_spans.',
  ].join(' '),
  input: {
    by: z
      .enum(TOP_MEASURES)
      .optional()
      .describe(
        'cpu: time on a thread. duration: share of the wall clock, so work that runs alone weighs most. ' +
          'allocations: bytes allocated. persistent: bytes allocated less bytes freed by the same span; it ranks ' +
          'allocators and is not retained memory. liveHeap: in a recording with a large JavaScript heap, the bytes still ' +
          'alive, by the call that allocated them. count: spans. Default: the trace’s first measure.',
      ),
    ...rangeInput,
    limit: z.int().min(1).max(500).default(20).describe('Rows to return.'),
  },
  async answer(input, [{ session }]) {
    checkRange(input);
    const { by, total, rows } = await session.request('top', input);
    return { by, unit: UNITS[by], total, rows };
  },
});
