// Checks a comparison against the budgets of `spanscope diff`. A budget that cannot be checked fails.

import {
  type BuildFigure,
  buildChanges,
  claimOf,
  formatPercentChange,
  listOfCauses,
  percentChange,
  systemCpuFigure,
  whyIncomplete,
} from '../../diagnosis/index.ts';
import { formatMeasure } from '../../trace-store/index.ts';
import { type ComparedTrace, totalFigure } from './comparison.ts';

/** Growth in percent. */
export interface Budgets {
  failAbove?: number;
  failCpuAbove?: number;
  failWallAbove?: number;
  failMemoryAbove?: number;
  failOnNewCause?: boolean;
}

const RECORD_BOTH = 'Record both builds with spanscope record.';

const unchecked = (why: string): string[] => [`The budget cannot be checked, because ${why}`];

function incompleteBuild({ file, explanation, summary }: ComparedTrace): string[] {
  const reason = whyIncomplete(explanation, summary);
  return reason ? unchecked(`${file} does not cover a whole build. ${reason}`) : [];
}

function overrun({ name, unit, before, after, mismatch }: BuildFigure, allowed: number | undefined): string[] {
  if (allowed === undefined) return [];
  const what = name.replace(/^\w(?=[a-z])/, (first) => first.toLowerCase());
  if (before === null || after === null) return unchecked(`${what} is not in both traces. ${RECORD_BOTH}`);
  if (mismatch) return unchecked(`${what} means two things. ${mismatch} ${RECORD_BOTH}`);
  if (percentChange(before, after) <= allowed) return [];
  const change = `from ${formatMeasure(unit, before)} to ${formatMeasure(unit, after)}`;
  return [`Over budget: ${name} went ${change} (${formatPercentChange(before, after)}); ${allowed}% is allowed.`];
}

/** A sentence or two for each budget that failed. */
export function failedBudgets(before: ComparedTrace, after: ComparedTrace, budgets: Budgets): string[] {
  const { failAbove, failCpuAbove, failWallAbove, failMemoryAbove, failOnNewCause } = budgets;
  if ((failAbove ?? failCpuAbove ?? failWallAbove ?? failMemoryAbove ?? failOnNewCause) === undefined) return [];
  const incomplete = [before, after].flatMap(incompleteBuild);
  if (incomplete.length > 0) return incomplete;
  const { wall, peak, newCauses, uncomparedCauses } = buildChanges(before.explanation, after.explanation);
  const failures = [
    ...overrun(systemCpuFigure(before.summary, after.summary), failCpuAbove),
    ...overrun(wall, failWallAbove),
    ...overrun(peak, failMemoryAbove),
    ...overrun(totalFigure(before, after), failAbove),
  ];
  if (!failOnNewCause) return failures;
  if (after.explanation.input === 'other') failures.push(...unchecked(`${after.file} is not a Next.js trace.`));
  if (uncomparedCauses.after.length > 0) {
    const causes = listOfCauses(uncomparedCauses.after);
    failures.push(
      ...unchecked(`${before.file} cannot show whether it had these causes too: ${causes}. ${RECORD_BOTH}`),
    );
  }
  return [...failures, ...newCauses.map((cause) => `Over budget: a cause is new. ${claimOf(cause)}`)];
}
