import { type BuildMachine, type BuildProcess, PRESSURE_MEASURES } from '../../protocol/whole-build.ts';
import type { BuildEvent, BuildStart } from './events.ts';

export function machineOf(
  start: BuildStart,
  latest: BuildEvent<'machine'> | null,
  processes: BuildProcess[],
): BuildMachine {
  const ownUs = processes.reduce((sum, { cpuUs }) => sum + (cpuUs ?? 0), 0);
  return {
    cores: start.cores,
    memoryBytes: start.memoryBytes,
    memoryLimitBytes: start.memoryLimitBytes ?? null,
    cpuQuota: start.cpuQuota ?? null,
    throttledShare: latest?.throttledShare ?? null,
    throttledUs: latest?.throttledUs ?? null,
    memoryStallUs: latest?.memoryStallUs ?? null,
    peakSwapBytes: latest?.peakSwapBytes ?? null,
    otherCpuUs: typeof latest?.busyUs === 'number' ? Math.max(0, latest.busyUs - ownUs) : null,
    pressureMeasure: PRESSURE_MEASURES.find((measure) => measure === start.pressureMeasure) ?? null,
  };
}
