import { buildJson } from '../reports/build-json.ts';
import { millisecondsFrom } from './time-range.ts';
import { defineTool } from './tool.ts';

export const traceSummary = defineTool({
  name: 'trace_summary',
  description: [
    'The trace at a glance. Answers JSON: format, spans, threads, durationUs (wall clock) and cpuUs',
    'in microseconds, peakResident (bytes of all processes in a recording: report this one as peak memory),',
    'peakMemory (bytes of live heap, or resident where memoryKind says so), maxPressure (the system’s memory pressure,',
    '0 to 100), the measures that the trace has, and warnings about damage in the file. null means not recorded.',
    'For a recording, build has the command, its exit, the phases, each process, the memory limit and any deaths.',
    'Fields that end in Ms are on the clock that top_spans and memory_series take: to learn what caused',
    'a peak, call top_spans with by="allocations" on the range that ends there.',
  ].join(' '),
  input: {},
  async answer(_input, [{ name, session }]) {
    const {
      start,
      end: _end,
      partialReason: _partialReason,
      peakMemoryAt,
      peakResidentAt,
      maxPressureAt,
      build,
      warnings,
      ...figures
    } = await session.request('summary', {});
    const at = (time: number | null) => (time === null ? null : millisecondsFrom(start, time));
    return {
      file: name,
      ...figures,
      peakMemoryAtMs: at(peakMemoryAt),
      peakResidentAtMs: at(peakResidentAt),
      maxPressureAtMs: at(maxPressureAt),
      build: build && buildJson(build, start),
      growing: session.status.live,
      warnings: warnings.map(({ message }) => message),
    };
  },
});
