// A comparison as `spanscope diff --json` and the MCP tool give it. Only what is named here is published.
import {
  type Difference,
  displayName,
  largestChanges,
  type Profile,
  pairGroups,
  pairPackages,
  type TraceSummary,
} from '../../trace-store/index.ts';

export interface Side {
  profile: Profile;
  summary: TraceSummary;
}

export function comparison(before: Side, after: Side, limit: number) {
  const packages = largestChanges(pairPackages(before.profile, after.profile));
  const rowsOf = (changes: Difference[]) =>
    changes.slice(0, limit).map((row) => ({
      name: displayName(row),
      before: row.before,
      after: row.after,
      ...(row.formerly && { formerName: displayName(row.formerly) }),
    }));
  const both = (field: 'durationUs' | 'peakMemory' | 'memoryKind' | 'maxPressure') => ({
    before: before.summary[field],
    after: after.summary[field],
  });
  return {
    by: after.profile.by,
    before: before.profile.total,
    after: after.profile.total,
    rows: rowsOf(largestChanges(pairGroups(before.profile, after.profile))),
    packages: rowsOf(packages),
    // Apart, since a busier machine moves every old package, and may push these out of the list above.
    newPackages: rowsOf(packages.filter((row) => row.subjects.before === null && row.subjects.after !== null)),
    durationUs: both('durationUs'),
    peakMemory: both('peakMemory'),
    memoryKind: both('memoryKind'),
    maxPressure: both('maxPressure'),
  };
}
