// A comparison as `spanscope diff --json` and the MCP tool give it. Only what is named here is published.

import {
  type BuildFigure,
  buildChanges,
  comparisonNotes,
  type Difference,
  largestChanges,
  pairGroups,
  pairPackages,
  systemCpuFigure,
} from '../../diagnosis/index.ts';
import { displayName, type Explanation, type Profile, type Sum, type TraceSummary } from '../../trace-store/index.ts';
import { causeJson } from './explain-json.ts';
import { joinedReasons, partialJson } from './partial.ts';

export interface ComparedTrace {
  file: string;
  explanation: Explanation;
  profile: Profile;
  summary: TraceSummary;
}

const TOTAL_NAMES: Partial<Record<Sum, string>> = {
  cpu: 'CPU time',
  duration: 'Duration',
  allocations: 'Allocated',
  persistent: 'Persistent',
  liveHeap: 'Live heap',
  count: 'Spans',
};

/** The total of the measure that `--by` chose, over all spans. */
export function totalFigure(before: ComparedTrace, after: ComparedTrace): BuildFigure {
  const { by } = before.profile;
  const cpuUsed = systemCpuFigure(before.summary, after.summary);
  // Beside the system's own count, the spans' time must not pass for CPU time too.
  const name = by === 'cpu' && (cpuUsed.before ?? cpuUsed.after) !== null ? 'Time in spans' : (TOTAL_NAMES[by] ?? by);
  // Only Turbopack counts bytes, so those mean the same in a recording and in Turbopack's own trace.
  const isBytes = by === 'allocations' || by === 'persistent';
  const mismatch = isBytes ? null : buildChanges(before.explanation, after.explanation).wall.mismatch;
  return { name, unit: by, before: before.profile.total, after: after.profile.total, mismatch };
}

export function comparison(before: ComparedTrace, after: ComparedTrace, limit: number) {
  const { wall, newCauses, goneCauses } = buildChanges(before.explanation, after.explanation);
  const residentPeak = ({ explanation }: ComparedTrace) => explanation.peak?.residentBytes ?? null;
  const packages = largestChanges(pairPackages(before.profile, after.profile));
  const rowsOf = (changes: Difference[]) =>
    changes.slice(0, limit).map((row) => ({
      name: displayName(row),
      before: row.before,
      after: row.after,
      ...(row.formerly && { formerName: displayName(row.formerly) }),
    }));
  const both = <Field extends keyof TraceSummary>(field: Field) => ({
    before: before.summary[field],
    after: after.summary[field],
  });
  const cpuUsed = systemCpuFigure(before.summary, after.summary);
  return {
    systemCpuUs: { before: cpuUsed.before, after: cpuUsed.after },
    wallUs: { before: wall.before, after: wall.after },
    peakResidentBytes: { before: residentPeak(before), after: residentPeak(after) },
    newCauses: newCauses.map(causeJson),
    goneCauses: goneCauses.map(causeJson),
    by: after.profile.by,
    before: before.profile.total,
    after: after.profile.total,
    rows: rowsOf(largestChanges(pairGroups(before.profile, after.profile))),
    packages: rowsOf(packages),
    // A list of their own, because on a busier machine every old package changes, and could crowd these out.
    newPackages: rowsOf(packages.filter((row) => row.subjects.before === null && row.subjects.after !== null)),
    durationUs: both('durationUs'),
    peakMemory: both('peakMemory'),
    memoryKind: both('memoryKind'),
    maxPressure: both('maxPressure'),
    notes: comparisonNotes(before, after),
    ...partialJson(joinedReasons([before, after].map(({ file, summary }) => [file, summary.partialReason]))),
  };
}
