// Where the wall-clock time went: to causes, to the framework, to ordinary work, or to what no rule explains.

import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { type Cause, type Explanation, ordinaryNameOf, type TimeShare } from '../../trace-store/protocol/index.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { ORIGIN } from '../model/imports.ts';
import type { Build } from '../model/read-build.ts';
import { coveredUs, hullOf } from '../periods.ts';
import { ORDINARY, ORDINARY_IN_PHASE, type OrdinaryWork, type Suspect } from '../rules/rule.ts';
import { during, evidenceOf, keyOf, noticeableUs } from './causes.ts';
import { heaviestUnexplained } from './unexplained.ts';

const LEAST_SHARE_US = 50e3;
/** So many suspects that fall short of a cause are still named, from this length and this part of the build on. */
const NAMED_SUSPECTS = 6;
const LEAST_NAMED_US = 1e6;
const LEAST_NAMED_PART = 0.02;

const wallUsOf = (parts: { wallUs: number }[]): number => sumOf(parts, ({ wallUs }) => wallUs);

/** The time in which a dev server had nothing to do. */
export function idleUsOf({ isDev, range, snapshot, spans, bundler }: Build, suspects: Suspect[]): number {
  if (!isDev) return 0;
  const isJsonTrace = bundler === 'webpack' || snapshot.store.traits.format === 'nextjs';
  const working = () =>
    spans.named('webpack-compilation', 'compile-path', 'handle-request', 'start-dev-server').map(spans.range);
  const busyUs = isJsonTrace ? coveredUs(working()) : snapshot.whole.column('duration').total(ROOT);
  return Math.max(0, range.to - range.from - Math.max(busyUs, wallUsOf(suspects)));
}

function ordinaryShares(build: Build, suspects: Suspect[], causes: Cause[]): TimeShare[] {
  const { costs, imports, phases, range } = build;
  const guilty = new Set(causes.map(keyOf));
  const innocent = suspects.filter((suspect) => suspect.ordinary && !guilty.has(keyOf(suspect)));
  const leastNamedUs = Math.max(LEAST_NAMED_US, LEAST_NAMED_PART * (range.to - range.from));
  // Each route waits for its worker to start, which says nothing about the route.
  const named = innocent
    .filter(
      ({ describe, kind, wallUs }) => describe && wallUs >= (kind === 'prerender' ? noticeableUs(build) : leastNamedUs),
    )
    .sort((a, b) => b.wallUs - a.wallUs)
    .slice(0, NAMED_SUSPECTS);

  const work = new Map<OrdinaryWork, number>();
  const add = (name: OrdinaryWork, us: number) => work.set(name, (work.get(name) ?? 0) + us);
  for (const suspect of innocent) if (!named.includes(suspect)) add(suspect.ordinary as OrdinaryWork, suspect.wallUs);
  for (const module of costs.unclaimed()) {
    add(imports.origin[module] === ORIGIN.own ? ORDINARY.ownCode : ORDINARY.packages, costs.wallUsOf([module]));
  }
  const phasesByWork = groupedBy(phases, ({ name }) => ORDINARY_IN_PHASE[name]);
  for (const [name, own] of phasesByWork) {
    const restUs = coveredUs(own) - wallUsOf(suspects.filter(({ ordinary }) => ordinary === name));
    if (name && restUs > 0 && restUs < noticeableUs(build)) add(name, restUs);
  }

  const isRest = (name: OrdinaryWork) =>
    suspects.some((one) => one.ordinary === name && (guilty.has(keyOf(one)) || named.includes(one)));
  const compiling = phases.filter(({ name }) => name === 'compile');
  return [
    ...named.map((suspect) => ({
      name: ordinaryNameOf(suspect),
      wallUs: suspect.wallUs,
      evidence: evidenceOf(build, suspect),
    })),
    ...Array.from(work, ([name, wallUs]) => ({
      name: isRest(name) ? `${name}: the rest` : name,
      wallUs,
      evidence: during(hullOf(phasesByWork.get(name) ?? compiling)),
    })),
  ]
    .filter(({ wallUs }) => wallUs >= LEAST_SHARE_US)
    .map((share) => ({ kind: 'ordinary', ...share }));
}

export function sharesOf(
  build: Build,
  suspects: Suspect[],
  causes: Cause[],
  idleUs: number,
): Pick<Explanation, 'shares' | 'unexplained'> {
  const { range, costs, phases } = build;
  const compiling = during(hullOf(phases.filter(({ name }) => name === 'compile')));
  const framework: TimeShare = {
    kind: 'framework',
    name: 'Next.js and React',
    wallUs: costs.frameworkUs,
    evidence: compiling,
  };
  const known = [framework, ...ordinaryShares(build, suspects, causes)];
  const availableUs = Math.max(0, range.to - range.from - Math.round(idleUs) - wallUsOf(causes));
  // Work that went on side by side, in different processes, can add up to more than there was.
  const scale = Math.min(1, availableUs / (wallUsOf(known) || 1));
  for (const share of known) share.wallUs = Math.floor(share.wallUs * scale);

  // What is left is starting and ending processes, unless there is enough of it to be a cause.
  const restUs = availableUs - wallUsOf(known);
  const unexplainedUs = restUs >= noticeableUs(build) ? restUs : 0;
  framework.wallUs += restUs - unexplainedUs;
  const spans = heaviestUnexplained(build, suspects, unexplainedUs);
  const shares: TimeShare[] = [
    ...causes.map(({ culprit, wallUs, evidence }): TimeShare => ({ kind: 'cause', name: culprit, wallUs, evidence })),
    ...known,
    { kind: 'ordinary', name: ORDINARY.idle, wallUs: Math.round(idleUs), evidence: during(null) },
    { kind: 'unexplained', name: 'unexplained', wallUs: unexplainedUs, evidence: spans[0]?.evidence ?? during(null) },
  ];
  return {
    shares: shares.filter(({ wallUs }) => wallUs > 0).sort((a, b) => b.wallUs - a.wallUs),
    unexplained: { wallUs: unexplainedUs, spans },
  };
}
