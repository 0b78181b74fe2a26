// Where the wall-clock time went: to causes, to the framework, to ordinary work, or to what no rule explains.
import { groupedBy } from '../../trace-store/base/lists.ts';
import type { Cause, Explanation, PhaseName, TimeShare } from '../../trace-store/protocol/index.ts';
import type { Costs, Parts } from '../costs/costs.ts';
import type { Build, WorkKind } from '../model/build.ts';
import { lengthUs } from '../periods.ts';
import { IDLE, ordinaryNameOf, TRACING } from '../words/answer-words.ts';
import type { Inquiry } from './inquiry.ts';
import { type Locate, partsOf, wallUsOf } from './parts.ts';
import { keyOf, type SettledSuspect } from './settle.ts';
import { heaviestUnexplained } from './unexplained.ts';

/** What the time of a build is called where no cause has it. */
const ORDINARY_WORK: { name: string; work: WorkKind[]; phases: PhaseName[] }[] = [
  { name: 'scripts', work: ['process'], phases: [] },
  { name: 'starting and finishing', work: [], phases: ['start', 'finish'] },
  { name: 'next.config', work: ['config-script'], phases: ['config', 'after compile'] },
  { name: 'loaders and PostCSS', work: ['loader', 'postcss-plugin'], phases: [] },
  { name: 'type checking', work: ['type-check'], phases: ['type check'] },
  { name: 'linting', work: [], phases: ['lint'] },
  {
    name: 'page data and prerendering',
    work: ['page-data', 'static-params', 'prerender', 'module-load', 'fetch'],
    phases: ['page data', 'prerender'],
  },
  { name: 'file tracing', work: ['file-tracing'], phases: ['file tracing'] },
  { name: 'compiling routes', work: ['route-compile'], phases: [] },
  { name: 'compiling after edits', work: ['edit'], phases: [] },
];

/** So many suspects that fall short of a cause are still listed by name, from this length and this part of the build on. */
const NAMED = { count: 6, leastUs: 1e6, ofBuild: 0.02 };

/** A share whose parts are yet to be worked out, since its time may still shrink. */
interface KnownShare extends Omit<TimeShare, 'parts'> {
  key: string;
  kept: Parts;
}

function namedSuspects(build: Build, costs: Costs, innocent: SettledSuspect[]): SettledSuspect[] {
  const leastUs = Math.max(NAMED.leastUs, NAMED.ofBuild * lengthUs(build.range));
  return (
    innocent
      .filter((suspect) => suspect.describe && !suspect.leastUs && !suspect.slowsAllByUs)
      // Each route waits for its worker to start, which says nothing about the route.
      .filter(({ kind, wallUs }) => wallUs >= (kind === 'prerender' ? costs.noticeableUs : leastUs))
      .sort((a, b) => b.wallUs - a.wallUs)
      .slice(0, NAMED.count)
  );
}

/** All that the `listed` suspects leave, by its kind of work. */
function ordinaryWork(build: Build, costs: Costs, suspects: SettledSuspect[], listed: SettledSuspect[]): KnownShare[] {
  const isListed = new Set(listed.flatMap(({ kept }) => [...kept.modules, ...kept.work, ...kept.code, ...kept.phases]));
  // A long stretch of a phase that no rule has looked at is not ordinary.
  const isUnderstood = (phase: PhaseName) =>
    suspects.some(({ kept }) => kept.phases.includes(phase)) || costs.of({ phases: [phase] }) < costs.noticeableUs;
  const modulesOf = groupedBy(build.modules, ({ origin }) => origin);
  const kinds: ({ name: string } & Partial<Parts>)[] = [
    { name: 'your code', modules: modulesOf.get('own') },
    { name: 'packages', modules: modulesOf.get('package') },
    { name: 'webpack plugins', code: costs.code.filter(({ phase }) => phase === 'compile') },
    ...ORDINARY_WORK.map(({ name, work, phases }) => ({
      name,
      phases,
      work: build.work.filter(({ kind }) => work.includes(kind)),
      code: work.includes('prerender') ? costs.code.filter(({ phase }) => phase !== 'compile') : [],
    })),
  ];
  return kinds.map(({ name, modules = [], work = [], code = [], phases = [] }) => {
    const isRest = [...modules, ...work, ...code, ...phases].some((part) => isListed.has(part));
    const kept = {
      modules: modules.filter((module) => !isListed.has(module)),
      work: work.filter((one) => !isListed.has(one)),
      code: code.filter((use) => !isListed.has(use)),
      phases: phases.filter((phase) => !isListed.has(phase) && isUnderstood(phase)),
    };
    return { kind: 'ordinary', name: isRest ? `${name}: the rest` : name, wallUs: costs.of(kept), key: name, kept };
  });
}

export function sharesOf(
  inquiry: Inquiry,
  causes: Cause[],
  locate: Locate,
): Pick<Explanation, 'shares' | 'unexplained'> {
  const { build, costs, suspects, activeUs } = inquiry;
  const guiltyKeys = new Set(causes.map(keyOf));
  const guilty = suspects.filter((suspect) => guiltyKeys.has(keyOf(suspect)));
  const named = namedSuspects(
    build,
    costs,
    suspects.filter((suspect) => !guiltyKeys.has(keyOf(suspect))),
  );
  const known: KnownShare[] = [
    {
      kind: 'framework',
      name: 'Next.js and React',
      wallUs: costs.frameworkUs,
      key: 'the framework',
      kept: { modules: build.modules.slice(0, 1), work: [], code: [], phases: [] },
    },
    {
      kind: 'ordinary',
      name: TRACING,
      wallUs: costs.tracingUs,
      key: TRACING,
      kept: { modules: [], work: [], code: [], phases: [] },
    },
    ...named.map(
      (one): KnownShare => ({
        kind: 'ordinary',
        name: ordinaryNameOf(one),
        wallUs: one.wallUs,
        key: keyOf(one),
        kept: one.kept,
      }),
    ),
    ...ordinaryWork(build, costs, suspects, [...guilty, ...named]),
  ];
  const idleUs = Math.round(lengthUs(build.range) - activeUs);
  const availableUs = Math.max(0, lengthUs(build.range) - idleUs - wallUsOf(causes));
  // Work that went on side by side, in different processes, can add up to more than there was.
  const scale = Math.min(1, availableUs / (wallUsOf(known) || 1));
  let [exactUs, roundedUs] = [0, 0];
  for (const share of known) {
    exactUs += share.wallUs * scale;
    share.wallUs = Math.min(availableUs, Math.round(exactUs)) - roundedUs;
    roundedUs += share.wallUs;
  }

  const unexplainedUs = availableUs - roundedUs;
  const spans = heaviestUnexplained(inquiry, unexplainedUs);
  const shares: TimeShare[] = [
    ...causes.map(({ culprit, wallUs, parts }): TimeShare => ({ kind: 'cause', name: culprit, wallUs, parts })),
    ...known
      .filter(({ wallUs }) => wallUs > 0)
      .map(({ key, kept, ...share }) => ({ ...share, parts: partsOf(inquiry, key, kept, share.wallUs, locate) })),
    { kind: 'ordinary', name: IDLE, wallUs: idleUs, parts: [] },
    { kind: 'unexplained', name: 'unexplained', wallUs: unexplainedUs, parts: [] },
  ];
  return {
    shares: shares.filter(({ wallUs }) => wallUs > 0).sort((a, b) => b.wallUs - a.wallUs),
    unexplained: { wallUs: unexplainedUs, spans },
  };
}
