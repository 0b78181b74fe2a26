// CPU time as the operating system counted it during a recording. A span's time is read off the clock instead, so it
// grows whenever other programs keep the build waiting for a core.
import { sumOf } from '../../trace-store/base/lists.ts';
import type { BuildMachine, RecordedBuild, TraceSummary } from '../../trace-store/protocol/index.ts';
import { FITTED } from '../fitted.ts';
import { percent } from './amounts.ts';
import type { BuildFigure } from './answer-changes.ts';

/** What all the build's processes used together. Null if they were not recorded. */
function systemCpuUsOf(build: RecordedBuild | null): number | null {
  const counted = build?.processes.filter(({ cpuUs }) => cpuUs !== null) ?? [];
  return counted.length > 0 ? sumOf(counted, ({ cpuUs }) => cpuUs ?? 0) : null;
}

/** Null if the machine was quiet, or if that is not known. */
export function busyMachineNote(machine: BuildMachine | null, wallUs: number): string | null {
  const allCoresUs = (machine?.cores ?? 0) * wallUs;
  const othersUs = Math.min(machine?.otherCpuUs ?? 0, allCoresUs);
  if (othersUs <= FITTED.busyMachine * allCoresUs) return null;
  return `Other programs used ${percent(othersUs, allCoresUs)} of this machine's CPU time, so these times may be longer than on a quiet one.`;
}

export const systemCpuFigure = (before: TraceSummary, after: TraceSummary): BuildFigure => ({
  name: 'CPU used',
  unit: 'cpu',
  before: systemCpuUsOf(before.build),
  after: systemCpuUsOf(after.build),
  mismatch: null,
});

/** The note of each of two compared builds that has one. */
export const busyMachineNotes = (before: TraceSummary, after: TraceSummary): string[] =>
  Object.entries({ Before: before, After: after }).flatMap(([side, { build }]) => {
    const note = build && busyMachineNote(build.machine, build.wallUs);
    return note ? `${side}: ${note}` : [];
  });
