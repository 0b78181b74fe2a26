// The route, or else the process, that grew until memory ran out.
import { groupedBy } from '../../trace-store/base/lists.ts';
import { formatBytes, PROCESS_ROLE, type Remedy } from '../../trace-store/protocol/index.ts';
import { type Build, type Death, routeOfWork, withWorkBelow, workOf } from '../model/build.ts';
import { routeOfUse } from '../model/code.ts';
import { pageFileOf } from '../model/routes.ts';
import { checkApart } from '../remedies/checks.ts';
import { fewerPagesAtOnce, fewerWorkers, largerHeap, leanerWebpack } from '../remedies/memory.ts';
import { byHand } from '../remedies/remedy.ts';
import { counted } from '../words/amounts.ts';
import { keeperIn, keepLess, whatItKeeps } from './memory.ts';
import type { Rule } from './rule.ts';

const LIMIT_NAMES = { heap: "Node's heap limit", container: "the container's limit", machine: "the machine's memory" };

function summaryOf({ settings }: Build, { cause, limit, residentBytes, work, phase, role }: Death): string {
  const doing = work ? ` while it worked on ${work.name}` : phase ? ` in the ${phase} phase` : '';
  const grew = `The ${role} process grew${residentBytes ? ` to ${formatBytes(residentBytes)} in all` : ''}${doing}`;
  const against = limit ? `${LIMIT_NAMES[limit.kind]} of ${formatBytes(limit.bytes)}` : 'its limit';
  if (cause === 'heap limit') {
    const isWithheld = role === PROCESS_ROLE.staticWorker && settings.config?.workerThreads === false;
    return `${grew}, and died when its JavaScript objects reached ${against}.${isWithheld ? ' Next.js does not pass --max-old-space-size on to these workers.' : ''}`;
  }
  if (cause === 'out of memory') return `${grew}, and the system killed it at ${against}.`;
  return `${grew}, and ${cause === 'cut off' ? 'the recording stops there' : 'was killed'}, most likely for ${against}.`;
}

function remediesFor(build: Build, death: Death, edit: string | null): (Remedy | null)[] {
  const { limit, role, phase } = death;
  const isHeap = limit?.kind === 'heap';
  const moreRoom = isHeap
    ? largerHeap(build, role, limit.bytes)
    : byHand('more-memory', null, 'give the build more memory');
  if (routeOfUse(death) || role === PROCESS_ROLE.staticWorker) {
    const how =
      'find what the page loads or keeps while it renders, such as a list or a cache at the top of a module that only grows';
    return [byHand('keep-less', edit, how), fewerPagesAtOnce(build), isHeap ? null : fewerWorkers(build), moreRoom];
  }
  if (role === PROCESS_ROLE.typeChecker || phase === 'type check') {
    return [edit === null ? null : byHand('simpler-types', edit, 'simplify its types'), moreRoom, checkApart(build)];
  }
  const how = edit
    ? 'make it smaller, since it was the last file being worked on'
    : 'bundle less, beginning with any other cause listed here';
  return [byHand('bundle-less', edit, how), leanerWebpack(build), moreRoom];
}

export const deathForMemory: Rule = {
  kind: 'out-of-memory',
  needs: ['system'],
  find(build, costs) {
    const deaths = build.deaths.filter(({ forMemory }) => forMemory);
    return Array.from(
      groupedBy(deaths, (death) => routeOfUse(death) ?? death.role),
      ([culprit, own]) => {
        const death = own[own.length - 1];
        const route = routeOfUse(death);
        const worked = build.work.filter((work) =>
          route
            ? routeOfWork(build, work) === route
            : work.kind === death.work?.category && work.name === death.work.name,
        );
        const keeper = keeperIn(build, death.process);
        const edit = keeper?.place.file ?? death.work?.file ?? (route && pageFileOf(build, route, worked));
        const [inCode, ...others] = remediesFor(build, death, edit);
        return {
          culprit,
          basis: 'measured',
          harm: build.outcome === 'died' ? 'fatal' : 'survived',
          work: worked.length > 0 ? withWorkBelow(build, worked) : workOf(build, 'death'),
          code: route ? costs.code.filter((use) => routeOfUse(use) === route || use.own?.file === edit) : [],
          describe: () => ({
            edit,
            line: keeper?.place.line,
            routes: route ? [route] : [],
            memoryBytes: death.residentBytes,
            summary: summaryOf(build, death) + (keeper ? ` ${whatItKeeps(keeper)}` : ''),
            remedies: [keeper ? keepLess(keeper.place, build.isDev) : inCode, ...others],
          }),
        };
      },
    );
  },
};

export const restartForMemory: Rule = {
  kind: 'out-of-memory',
  needs: ['steps'],
  find(build) {
    const last = build.restarts.at(-1);
    if (!last) return [];
    const { heapBytes, limitBytes } = last;
    const size = heapBytes && limitBytes ? `, at ${formatBytes(heapBytes)} of ${formatBytes(limitBytes)}` : '';
    const describe = () => ({
      edit: null,
      memoryBytes: heapBytes,
      summary: `Next.js restarted it ${build.restarts.length === 1 ? 'once' : counted(build.restarts.length, 'time')} because its heap was nearly full${size}.`,
      remedies: [
        byHand(
          'keep-less',
          null,
          'look for a module that starts a timer, a listener or a connection when it loads, since each edit loads it again',
        ),
        largerHeap(build, PROCESS_ROLE.devServer, limitBytes),
      ],
    });
    return [{ culprit: PROCESS_ROLE.devServer, basis: 'measured', harm: 'fatal', describe }];
  },
};
