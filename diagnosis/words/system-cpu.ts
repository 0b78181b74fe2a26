// CPU time as the operating system counted it during a recording. A span's time is read off the clock instead, so it
// grows whenever other programs keep the build waiting for a core.
import { sumOf } from '../../trace-store/base/lists.ts';
import type { RecordedBuild, TraceSummary } from '../../trace-store/protocol/index.ts';
import type { BuildFigure } from './answer-changes.ts';

/** The machine counts as busy once other programs take this share of all its cores' time. */
const BUSY_SHARE = 0.25;

/** What all the build's processes used together. Null if they were not recorded. */
function systemCpuUsOf(build: RecordedBuild | null): number | null {
  const counted = build?.processes.filter(({ cpuUs }) => cpuUs !== null) ?? [];
  return counted.length > 0 ? sumOf(counted, ({ cpuUs }) => cpuUs ?? 0) : null;
}

/** Null if the machine was quiet, or if that is not known. */
export function busyMachineNote(build: RecordedBuild | null): string | null {
  const { otherCpuUs, cores } = build?.machine ?? {};
  if (!build?.wallUs || !otherCpuUs || !cores) return null;
  const share = Math.min(1, otherCpuUs / (cores * build.wallUs));
  if (share <= BUSY_SHARE) return null;
  return `Other programs used ${Math.round(100 * share)}% of this machine's CPU time, so these times may be longer than on a quiet one.`;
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
    const note = busyMachineNote(build);
    return note ? `${side}: ${note}` : [];
  });
