// Decides which suspects are causes.
import { sumOf } from '../../trace-store/base/lists.ts';
import type { Cause, CostPart, Evidence } from '../../trace-store/protocol/index.ts';
import type { Costs } from '../costs/costs.ts';
import { FITTED } from '../fitted.ts';
import { adviceOf } from '../words/advice.ts';
import type { SettledSuspect } from './settle.ts';

export type Guilty = SettledSuspect & { describe: NonNullable<SettledSuspect['describe']> };

const ranked = <One extends SettledSuspect>(suspects: One[]): One[] =>
  [...suspects].sort((a, b) => Number(b.harm === 'fatal') - Number(a.harm === 'fatal') || b.wallUs - a.wallUs);

/** What ended the build first, then by cost. `activeUs` is the wall-clock time, less that in which a dev server idled. */
export function guiltyOf(suspects: SettledSuspect[], { noticeableUs }: Costs, activeUs: number): Guilty[] {
  const { ofBuild, ofWhatLargerCausesLeave } = FITTED.cause;
  const guilty: Guilty[] = [];
  let restUs = activeUs;
  for (const suspect of ranked(suspects)) {
    const { describe, wallUs, harm, leastUs = 0 } = suspect;
    const isLarge = wallUs >= Math.max(noticeableUs, leastUs, ofWhatLargerCausesLeave * restUs, ofBuild * activeUs);
    if (!describe || !(isLarge || harm)) continue;
    guilty.push({ ...suspect, describe });
    restUs -= wallUs;
  }

  // The machine's cost lies within everything else's, and work in different processes can overlap.
  const machineUs = Math.min(
    activeUs,
    sumOf(guilty, ({ slowsAllByUs = 0 }) => slowsAllByUs),
  );
  const othersUs = sumOf(guilty, ({ slowsAllByUs, wallUs }) => (slowsAllByUs ? 0 : wallUs));
  const scale = (activeUs - machineUs) / Math.max(activeUs, othersUs);
  const scaled = (one: Guilty): Guilty => ({ ...one, wallUs: one.wallUs * scale, basis: 'apportioned' });
  return ranked(guilty.map((one) => (scale < 1 && !one.slowsAllByUs ? scaled(one) : one)));
}

export function causeOf(
  { kind, culprit, basis, wallUs, kept, describe }: Guilty,
  parts: CostPart[],
  evidence: Evidence,
): Cause {
  const isOfModules =
    kept.work.every(({ kind }) => kind === 'module-load') && kept.modules.some(({ keptBytes }) => keptBytes !== null);
  const modulesBytes = isOfModules
    ? Math.max(
        0,
        sumOf(kept.modules, ({ keptBytes }) => keptBytes ?? 0),
      )
    : null;
  const {
    edit,
    line = null,
    chain = [],
    routes = [],
    memoryBytes = modulesBytes,
    summary,
    ...described
  } = describe(kept);
  const remedies = described.remedies.filter((remedy) => remedy !== null);
  const advice = adviceOf(remedies);
  return {
    kind,
    culprit,
    edit,
    line,
    chain,
    routes,
    wallUs: Math.round(wallUs),
    memoryBytes,
    basis,
    parts,
    summary,
    remedies,
    advice,
    evidence,
  };
}
