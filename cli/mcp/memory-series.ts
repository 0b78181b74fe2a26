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
    'A recording also has allProcesses, with a timeMs of its own: total resident bytes, limitBytes, and each',
    'process’s resident bytes and JavaScript heap. That total is the figure that meets a container’s limit.',
  ].join(' '),
  input: { ...rangeInput, limit: z.int().min(1).max(1000).default(100).describe('The most points to return.') },
  async answer(input, [{ session }]) {
    checkRange(input);
    const { start, memoryKind, build } = await session.request('summary', {});
    const range = {
      // Samples may lie before the first span and after the last.
      from: input.fromMs === undefined ? -Number.MAX_VALUE : start + input.fromMs * 1000,
      to: input.toMs === undefined ? Number.MAX_VALUE : start + input.toMs * 1000,
      limit: input.limit,
    };
    const inMs = (times: Float64Array) => Array.from(times, (at) => millisecondsFrom(start, at));
    const { time, ...series } = await session.request('samples', range);
    const all = await session.request('processMemory', range);
    const processes = all.processes.map(({ process, resident, heap }) => {
      const { role, pid, heapLimitBytes } = build?.processes[process] ?? {};
      return { role, pid, heapLimitBytes, resident: [...resident], heap: heap && [...heap] };
    });
    const allProcesses = {
      timeMs: inMs(all.time),
      total: [...all.total],
      limitBytes: build?.limitBytes ?? null,
      processes,
    };
    return {
      memoryKind,
      timeMs: inMs(time),
      ...Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values && [...values]])),
      allProcesses: all.time.length > 0 ? allProcesses : null,
    };
  },
});
