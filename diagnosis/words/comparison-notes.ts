// What a reader should know before trusting a comparison. The terminal, JSON and the window all give these notes.
import type { Cause, Explanation, TraceSummary } from '../../trace-store/protocol/index.ts';
import { buildChanges } from './answer-changes.ts';
import { costOf } from './answer-words.ts';
import { whyIncomplete } from './incomplete-build.ts';
import { busyMachineNotes } from './system-cpu.ts';

interface ComparedSide {
  explanation: Explanation;
  summary: TraceSummary;
}

/** `three (about 10 s), /shop (4.2 s)` */
export const listOfCauses = (causes: Cause[]): string =>
  causes.map((cause) => (cause.wallUs > 0 ? `${cause.culprit} (${costOf(cause)})` : cause.culprit)).join(', ');

function incompleteNote(side: string, { explanation, summary }: ComparedSide): string | null {
  const reason = whyIncomplete(explanation, summary);
  return reason && `The ${side} trace does not cover a whole build, so its figures may be too low. ${reason}`;
}

const uncomparedNote = (causes: Cause[], side: string, otherSide: string): string | null =>
  causes.length > 0
    ? `The ${otherSide} trace cannot show whether it also has these causes of the ${side} one: ${listOfCauses(causes)}.`
    : null;

export function comparisonNotes(before: ComparedSide, after: ComparedSide): string[] {
  const { wall, peak, uncomparedCauses } = buildChanges(before.explanation, after.explanation);
  return [
    ...[wall, peak].map(({ name, mismatch }) => mismatch && `${name} cannot be compared. ${mismatch}`),
    incompleteNote('earlier', before),
    incompleteNote('later', after),
    ...busyMachineNotes(before.summary, after.summary),
    uncomparedNote(uncomparedCauses.before, 'earlier', 'later'),
    uncomparedNote(uncomparedCauses.after, 'later', 'earlier'),
  ].filter((note) => note !== null);
}
