// Where the wall-clock time went: to causes, to the framework, to ordinary work, or to what no rule explains.

import {
  BUILD_CATEGORY,
  type Cause,
  type Evidence,
  type Explanation,
  type HeavySpans,
  PROCESS_ROLE,
  type TimeRange,
  type TimeShare,
} from '../../protocol/index.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { groupsAt } from '../findings/groups.ts';
import { ORIGIN } from '../findings/imports.ts';
import { groupedBy, sumOf } from '../findings/lists.ts';
import { FIRST_FILE, SAYS } from '../findings/modules.ts';
import { idOfSpan } from '../trees/node-ids.ts';
import type { Build } from './build.ts';
import { keyOf, noticeableUs } from './causes.ts';
import { coveredUs, hullOf, overlapUs } from './periods.ts';
import { ORDINARY, ORDINARY_IN_PHASE, type OrdinaryWork, type Suspect } from './rule.ts';

const HEAVIEST_SPANS = 5;
const LEAST_SHARE_US = 50e3;
const NEXTS_ROLES: string[] = Object.values(PROCESS_ROLE);

export const during = (range: TimeRange | null): Evidence => ({ subject: null, node: null, range });

/** The time in which a dev server had nothing to do. */
export function idleUsOf({ isDev, range, snapshot, spans, bundler }: Build, suspects: Suspect[]): number {
  if (!isDev) return 0;
  const isJsonTrace = bundler === 'webpack' || snapshot.store.traits.format === 'nextjs';
  const working = () =>
    spans.named('webpack-compilation', 'compile-path', 'handle-request', 'start-dev-server').map(spans.range);
  const busyUs = isJsonTrace ? coveredUs(working()) : snapshot.whole.column('duration').total(ROOT);
  return Math.max(
    0,
    range.to -
      range.from -
      Math.max(
        busyUs,
        sumOf(suspects, ({ wallUs }) => wallUs),
      ),
  );
}

/** The groups that ran longest outside any module. */
function heaviestGroups({ snapshot, modules: { moduleAt, says }, bundler }: Build): HeavySpans[] {
  const { labels } = snapshot.store;
  const duration = snapshot.whole.column('duration');
  const groups = groupsAt(snapshot);
  const [units, counts] = [0, 0].map(() => new Float64Array(labels.groupCount));
  for (let at = ROOT + 1; at < groups.length; at++) {
    if (moduleAt[at] >= FIRST_FILE) continue;
    units[groups[at]] += duration.selfUnits(at);
    counts[groups[at]]++;
  }
  // Webpack's outer spans run all along, beside the work that is done in them.
  const isOuter = (title: string) => bundler === 'webpack' && /^(add-entry|make|run-webpack.*|next-build)$/.test(title);
  return [...units.keys()]
    .filter((group) => units[group] > 0 && says[group] !== SAYS.recordedFile)
    .map((id) => ({
      ...labels.groupName(id),
      count: counts[id],
      wallUs: units[id] / duration.unitsPerValue,
      evidence: { subject: { kind: 'group', id, detail: 0 } as const, node: null, range: null },
    }))
    .filter(({ title }) => !isOuter(title));
}

/** Programs that Next.js did not start, such as a script that runs before it, for the time that they ran alone. */
function otherPrograms({ spans, snapshot }: Build): HeavySpans[] {
  const processes = spans.inCategory(BUILD_CATEGORY.process);
  const nexts = processes.filter((at) => NEXTS_ROLES.includes(spans.words(at).name)).map(spans.range);
  const others = groupedBy(processes, (at) => spans.words(at).name);
  return [...others]
    .filter(([role]) => !NEXTS_ROLES.includes(role))
    .map(([title, own]) => {
      const ranges = own.map(spans.range);
      const evidence = { subject: null, node: idOfSpan(snapshot.tree.span[own[0]]), range: hullOf(ranges) };
      return {
        category: BUILD_CATEGORY.process,
        title,
        count: own.length,
        wallUs: coveredUs(ranges) - overlapUs(ranges, nexts),
        evidence,
      };
    });
}

/** For each phase's name, the time that neither a suspect's spans nor the bundler's cover. */
function uncoveredPhases(build: Build, suspects: Suspect[]): HeavySpans[] {
  const { phases, spans, bundler } = build;
  const bundling =
    bundler === 'webpack'
      ? phases.filter(({ name }) => name === 'compile' || name === 'file tracing')
      : spans.named('write all entrypoints to disk', 'shutdown project').map(spans.range);
  const covered = [...bundling, ...suspects.flatMap((suspect) => suspect.spans?.map(spans.range) ?? [])];
  return [...groupedBy(phases, ({ name }) => name)]
    .filter(([name]) => !['type check', 'lint', 'serve'].includes(name) && (name !== 'compile' || bundler === null))
    .map(([title, own]) => {
      const wallUs = coveredUs(own) - overlapUs(own, covered);
      return { category: BUILD_CATEGORY.phase, title, count: own.length, wallUs, evidence: during(hullOf(own)) };
    });
}

function ordinaryWork(build: Build, suspects: Suspect[], causes: Cause[]): Map<OrdinaryWork, number> {
  const { costs, imports, phases } = build;
  const guilty = new Set(causes.map(keyOf));
  const work = new Map<OrdinaryWork, number>();
  const add = (name: OrdinaryWork, us: number) => work.set(name, (work.get(name) ?? 0) + us);
  for (const suspect of suspects)
    if (suspect.ordinary && !guilty.has(keyOf(suspect))) add(suspect.ordinary, suspect.wallUs);
  for (const module of costs.unclaimed())
    add(imports.origin[module] === ORIGIN.own ? ORDINARY.ownCode : ORDINARY.packages, costs.wallUsOf([module]));
  for (const [name, own] of groupedBy(phases, (phase) => ORDINARY_IN_PHASE[phase.name])) {
    const restUs = coveredUs(own) - sumOf(suspects, ({ ordinary, wallUs }) => (ordinary === name ? wallUs : 0));
    if (name && restUs > 0 && (restUs < noticeableUs(build) || name === ORDINARY.lint)) add(name, restUs);
  }
  return new Map([...work].filter(([, us]) => us >= LEAST_SHARE_US));
}

export function sharesOf(
  build: Build,
  suspects: Suspect[],
  causes: Cause[],
  idleUs: number,
): Pick<Explanation, 'shares' | 'unexplained'> {
  const { range, costs, phases } = build;
  const phasesOf = (name: string) => phases.filter((phase) => ORDINARY_IN_PHASE[phase.name] === name);
  const framework: TimeShare = {
    kind: 'framework',
    name: 'Next.js and React',
    wallUs: costs.frameworkUs,
    evidence: during(hullOf(phases.filter(({ name }) => name === 'compile'))),
  };
  const known: TimeShare[] = [
    framework,
    ...Array.from(
      ordinaryWork(build, suspects, causes),
      ([name, wallUs]): TimeShare => ({
        kind: 'ordinary',
        name,
        wallUs,
        evidence: during(hullOf(phasesOf(name)) ?? framework.evidence.range),
      }),
    ),
  ];
  const availableUs = Math.max(0, range.to - range.from - Math.round(idleUs) - sumOf(causes, ({ wallUs }) => wallUs));
  const knownUs = sumOf(known, ({ wallUs }) => wallUs);
  // What is left is starting and ending processes, unless there is enough of it to be a cause.
  const isRestNoticeable = availableUs - knownUs >= noticeableUs(build);
  for (const share of known) share.wallUs = Math.floor(share.wallUs * Math.min(1, availableUs / (knownUs || 1)));
  const restUs = availableUs - sumOf(known, ({ wallUs }) => wallUs);
  if (!isRestNoticeable) framework.wallUs += restUs;
  const unexplainedUs = isRestNoticeable ? restUs : 0;

  const candidates = isRestNoticeable
    ? [
        ...otherPrograms(build),
        ...uncoveredPhases(build, suspects),
        ...(costs.excessUs > restUs / 10 || build.isDev ? heaviestGroups(build) : []),
      ]
    : [];
  const spans = candidates
    .map((candidate) => ({ ...candidate, wallUs: Math.round(Math.min(candidate.wallUs, restUs)) }))
    .filter(({ wallUs }) => wallUs >= restUs / 20)
    .sort((a, b) => b.wallUs - a.wallUs)
    .slice(0, HEAVIEST_SPANS);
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
