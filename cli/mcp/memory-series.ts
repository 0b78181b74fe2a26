import * as z from 'zod';
import { checkRange, millisecondsFrom, rangeInput } from './time-range.ts';
import { defineTool } from './tool.ts';

export const memorySeries = defineTool({
  name: 'memory_series',
  description: [
    'Memory and memory pressure over time, for the whole process and not for any one span. Answers JSON arrays that',
    'are aligned index by index: timeMs, memory (bytes: live heap, or resident where memoryKind says so), footprint',
    '(resident bytes), pressure (the operating system’s, 0 to 100) and workers (busy threads). A series that the',
    'trace does not record is null. Where there are more samples than limit, each point is the maximum of a run of',
    'them, so no peak is lost; narrow the range for detail. Pass the range of a climb to top_spans to see its cause.',
  ].join(' '),
  input: { ...rangeInput, limit: z.int().min(1).max(1000).default(100).describe('The most points to return.') },
  async answer(input, [{ session }]) {
    checkRange(input);
    const { start, memoryKind } = await session.request('summary', {});
    const { time, ...series } = await session.request('samples', {
      // Samples may lie before the first span and after the last.
      from: input.fromMs === undefined ? -Number.MAX_VALUE : start + input.fromMs * 1000,
      to: input.toMs === undefined ? Number.MAX_VALUE : start + input.toMs * 1000,
      limit: input.limit,
    });
    return {
      memoryKind,
      timeMs: Array.from(time, (at) => millisecondsFrom(start, at)),
      ...Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values && [...values]])),
    };
  },
});
