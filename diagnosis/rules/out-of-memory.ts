// The route, or else the process, that grew until it died.

import { groupedBy } from '../../trace-store/base/lists.ts';
import { BUILD_CATEGORY, type BuildDeath, formatBytes, PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import type { Build } from '../model/read-build.ts';
import { coveredUs } from '../periods.ts';
import { pageFileOf } from './prerender.ts';
import { editing, isAtLeast, ORDINARY_IN_PHASE, type Rule, type Suspect } from './rule.ts';

const ROUTE_WORK: string[] = [BUILD_CATEGORY.pageData, BUILD_CATEGORY.staticParams, BUILD_CATEGORY.prerender];
const LIMIT_NAMES = { heap: "Node's heap limit", container: "the container's limit", machine: "the machine's memory" };

const routeOf = ({ work }: BuildDeath): string | null =>
  work && ROUTE_WORK.includes(work.category) ? work.name : null;

function summaryOf({ cause, limit, residentBytes, work, phase }: BuildDeath, role: string): string {
  const doing = work ? ` while it worked on ${work.name}` : phase ? ` in the ${phase} phase` : '';
  const grew = `The ${role} process grew${residentBytes ? ` to ${formatBytes(residentBytes)}` : ''}${doing}`;
  const against = limit ? `${LIMIT_NAMES[limit.kind]} of ${formatBytes(limit.bytes)}` : 'its limit';
  if (cause === 'heap limit') return `${grew}, and died at ${against}.`;
  if (cause === 'out of memory') return `${grew}, and the system killed it at ${against}.`;
  return `${grew}, and ${cause === 'cut off' ? 'the recording stops there' : 'was killed'}, most likely for ${against}.`;
}

function adviceFor(build: Build, death: BuildDeath, role: string, edit: string | null): string {
  const isHeap = death.limit?.kind === 'heap';
  if (routeOf(death) || role === PROCESS_ROLE.staticWorker) {
    const less = editing(
      edit,
      'find what the page loads or keeps while it renders, such as a list or a cache at the top of a module that only grows.',
    );
    const fewer =
      isAtLeast(build, 15) === false
        ? 'experimental.cpus'
        : 'experimental.cpus and experimental.staticGenerationMaxConcurrency';
    return `${less} ${isHeap ? 'Raising --max-old-space-size does not help, since Next.js withholds it from these workers.' : `To render fewer pages at once, lower ${fewer} in next.config.`}`;
  }
  const more = isHeap
    ? 'Raise the limit with NODE_OPTIONS=--max-old-space-size=MEGABYTES, if the machine has the memory.'
    : 'Or give the build more memory.';
  if (role === PROCESS_ROLE.typeChecker || death.phase === 'type check') {
    const apart = 'Check types in a step of their own, and set typescript.ignoreBuildErrors in next.config.';
    return `${edit ? `${editing(edit, 'simplify its types.')} ` : ''}${apart} ${more}`;
  }
  const lighter = edit
    ? editing(edit, 'it was the last file being worked on, so make it smaller.')
    : 'Bundle less: begin with any other cause listed here.';
  const option =
    build.bundler === 'webpack' && isAtLeast(build, 15)
      ? ' Set experimental.webpackMemoryOptimizations in next.config.'
      : '';
  return `${lighter}${option} ${more}`;
}

export const outOfMemory: Rule = (build) => {
  const { recorded, spans } = build;
  if (!recorded) return [];
  const roleOf = (death: BuildDeath) => recorded.processes[death.process].role;
  const deaths = recorded.deaths.filter(({ forMemory }) => forMemory);
  return Array.from(
    groupedBy(deaths, (death) => routeOf(death) ?? roleOf(death)),
    ([culprit, own]): Suspect => {
      const death = own[own.length - 1];
      const { work, phase } = death;
      const route = routeOf(death);
      const categories: unknown[] = route ? ROUTE_WORK : [work?.category];
      const worked = spans.where(({ category, name }) => name === work?.name && categories.includes(category));
      const edit = route ? (work?.file ?? pageFileOf(build, route, worked)) : (work?.file ?? null);
      return {
        kind: 'out-of-memory',
        culprit,
        wallUs: coveredUs(worked.map(spans.range)),
        basis: 'measured',
        ordinary: (phase && ORDINARY_IN_PHASE[phase]) ?? null,
        spans: worked.length > 0 ? worked.flatMap(spans.subtree) : spans.inCategory(BUILD_CATEGORY.death),
        endedBuild: recorded.exit?.status !== 0,
        describe: () => ({
          edit,
          routes: route ? [route] : [],
          memoryBytes: death.residentBytes,
          summary: summaryOf(death, roleOf(death)),
          advice: adviceFor(build, death, roleOf(death), edit),
        }),
      };
    },
  );
};
