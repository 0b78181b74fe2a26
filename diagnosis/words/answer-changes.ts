// What changed between the explanations of two builds: all that a comparison leads with.
import type { Cause, Explanation } from '../../trace-store/protocol/explain.ts';
import type { Sum } from '../../trace-store/protocol/measures.ts';
import { ordinaryNameOf } from './answer-words.ts';

export interface BuildFigure {
  name: string;
  /** The measure whose unit it is shown in. */
  unit: Sum;
  /** Null where it is not recorded. */
  before: number | null;
  after: number | null;
  /** Why the two figures cannot be compared; null if they can. */
  mismatch: string | null;
}

export interface BuildChanges {
  wall: BuildFigure;
  peak: BuildFigure;
  newCauses: Cause[];
  goneCauses: Cause[];
  /** Each trace's causes that the other could not show even if they were there. They are neither new nor gone. */
  uncomparedCauses: { before: Cause[]; after: Cause[] };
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

/** A cause is neither new nor gone if the other build has it as ordinary work, with at least this share of its cost. */
const STILL_THERE_SHARE = 0.5;

const missingFrom = (other: Explanation, causes: Cause[]): Cause[] =>
  causes.filter(
    (cause) =>
      !other.causes.some(({ kind, culprit }) => kind === cause.kind && culprit === cause.culprit) &&
      !other.shares.some(
        ({ kind, name, wallUs }) =>
          kind === 'ordinary' && name === ordinaryNameOf(cause) && wallUs >= STILL_THERE_SHARE * cause.wallUs,
      ),
  );

/** A build that stopped early, or a trace that was read in part, may simply not have reached the cause. */
const canRuleOut = ({ visibleKinds, partial, outcome }: Explanation, { kind }: Cause): boolean =>
  visibleKinds.includes(kind) && !partial && (outcome ?? 'succeeded') === 'succeeded';

export function buildChanges(before: Explanation, after: Explanation): BuildChanges {
  const [was, now] = [peakOf(before), peakOf(after)];
  const [onlyBefore, onlyAfter] = [missingFrom(after, before.causes), missingFrom(before, after.causes)];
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
    newCauses: onlyAfter.filter((cause) => canRuleOut(before, cause)),
    goneCauses: onlyBefore.filter((cause) => canRuleOut(after, cause)),
    uncomparedCauses: {
      before: onlyBefore.filter((cause) => !canRuleOut(after, cause)),
      after: onlyAfter.filter((cause) => !canRuleOut(before, cause)),
    },
  };
}
