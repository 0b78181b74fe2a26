// What changed between the explanations of two builds: all that a comparison leads with.
import type { Cause, Explanation } from '../../trace-store/protocol/explain.ts';
import type { Sum } from '../../trace-store/protocol/measures.ts';
import type { TraceSummary, TraceWarning } from '../../trace-store/protocol/status.ts';
import { ordinaryNameOf } from './answer-words.ts';

export interface BuildFigure {
  name: string;
  /** The measure whose unit it has. */
  unit: Sum;
  /** Null where it is not recorded. */
  before: number | null;
  after: number | null;
  /** Why the two cannot be held against each other, if they cannot. */
  mismatch: string | null;
}

export interface BuildChanges {
  wall: BuildFigure;
  peak: BuildFigure;
  newCauses: Cause[];
  goneCauses: Cause[];
}

const TIME_OF: Record<Explanation['input'], string> = {
  recording: 'the whole command',
  turbopack: 'Turbopack alone',
  nextjs: "what Next.js's own trace covers",
  other: 'another kind of trace',
};

function peakOf({ peak, processPeak }: Explanation): { bytes: number; what: string } | null {
  if (peak) return { bytes: peak.residentBytes, what: 'the resident memory of all processes' };
  const what = processPeak?.kind === 'heap' ? "one process's heap" : 'resident memory';
  return processPeak && { bytes: processPeak.bytes, what };
}

const mismatchOf = (before: string, after: string): string | null =>
  before === after ? null : `Before is ${before}, and after is ${after}.`;

/** What has only slipped over the line between ordinary work and a cause is neither new nor gone. */
const STILL_THERE = 0.5;

const without = (causes: Cause[], other: Explanation): Cause[] =>
  causes.filter(
    (cause) =>
      !other.causes.some(({ kind, culprit }) => kind === cause.kind && culprit === cause.culprit) &&
      !other.shares.some(
        ({ kind, name, wallUs }) =>
          kind === 'ordinary' && name === ordinaryNameOf(cause) && wallUs >= STILL_THERE * cause.wallUs,
      ),
  );

export function buildChanges(before: Explanation, after: Explanation): BuildChanges {
  const [was, now] = [peakOf(before), peakOf(after)];
  return {
    wall: {
      name: 'Wall clock',
      unit: 'duration',
      before: before.wallUs,
      after: after.wallUs,
      mismatch: mismatchOf(TIME_OF[before.input], TIME_OF[after.input]),
    },
    peak: {
      name: 'Peak memory',
      unit: 'allocations',
      before: was?.bytes ?? null,
      after: now?.bytes ?? null,
      mismatch: was && now && mismatchOf(was.what, now.what),
    },
    newCauses: without(after.causes, before),
    goneCauses: without(before.causes, after),
  };
}

/** How a recorded command ended, if not well: it then did less than a whole build does. */
export function failureOf({ exit }: TraceSummary): string | null {
  if (exit?.signal) return `was ended by ${exit.signal}`;
  return exit?.status ? `failed with status ${exit.status}` : null;
}

/** After these warnings the totals still count all that happened. A kind that is not listed is taken for a loss. */
const LOSSLESS_WARNINGS = new Set([
  'not-utf8',
  'deep-stacks',
  'no-sample-times',
  'too-many-counters',
  // Any capture of a running program begins and ends in the middle of some events.
  'end-without-begin',
  'begin-without-end',
]);

/** The first sign that a trace's totals may be too low, so that it would look better than it was. */
export const firstLoss = ({ warnings }: TraceSummary): TraceWarning | undefined =>
  warnings.find(({ kind }) => !LOSSLESS_WARNINGS.has(kind));

/** Why one side of a comparison, the `earlier` or the `later`, should not be taken at its word. */
export function caveatOf(side: string, summary: TraceSummary): string | null {
  const [failure, loss] = [failureOf(summary), firstLoss(summary)];
  if (failure) return `The ${side} command ${failure}, so its figures are not those of a whole build.`;
  return loss ? `The ${side} trace is not whole, so its figures may be too low. ${loss.message}` : null;
}
