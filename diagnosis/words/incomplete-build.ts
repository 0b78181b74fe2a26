// Whether one side of a comparison stands for a whole build. If not, it looks quicker and smaller than it is.
import type { Explanation, Outcome, TraceSummary } from '../../trace-store/protocol/index.ts';

const BAD_ENDINGS: Record<Outcome, string | null> = {
  succeeded: null,
  failed: 'failed',
  died: 'died',
  hung: 'hung',
  unfinished: 'never finished',
};

/** The file was read whole, but these warnings say that work was never written to it. */
const MISSING_WORK_WARNINGS = ['missing-start', 'no-trace', 'no-spans'];

/** Whole sentences, or null for a whole build. */
export function whyIncomplete(
  { outcome }: Explanation,
  { partialReason, exit, warnings }: TraceSummary,
): string | null {
  if (partialReason !== null) return partialReason;
  if (outcome && BAD_ENDINGS[outcome]) return `The build ${BAD_ENDINGS[outcome]}.`;
  // A dev server has no outcome, but it can still be interrupted or fail.
  if (exit?.signal) return `The command was ended by ${exit.signal}.`;
  if (exit?.status) return `The command failed with status ${exit.status}.`;
  return warnings.find(({ kind }) => MISSING_WORK_WARNINGS.includes(kind))?.message ?? null;
}
