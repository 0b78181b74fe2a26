// A recorded build, for `info --json` and MCP. Moments are milliseconds from the trace's start, as elsewhere there.
import type { RecordedBuild } from '../../trace-store/index.ts';

export function buildJson({ phases, processes, deaths, peak, ...rest }: RecordedBuild, start: number) {
  const ms = (time: number) => Math.round(time - start) / 1000;
  const ranged = <Item extends { from: number; to: number }>({ from, to, ...item }: Item) => ({
    ...item,
    fromMs: ms(from),
    toMs: ms(to),
  });
  return {
    ...rest,
    phases: phases.map(ranged),
    processes: processes.map(({ peakResidentAt, ...process }) => ({
      ...ranged(process),
      peakResidentAtMs: peakResidentAt === null ? null : ms(peakResidentAt),
    })),
    deaths: deaths.map(({ at, ...death }) => ({ ...death, atMs: ms(at) })),
    peak: peak && { bytes: peak.bytes, atMs: ms(peak.at), processes: peak.processes },
  };
}
