// The cost of code that the call stacks show. It is a part of what a route or the bundler costs, and is taken out of that.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { PROCESS_ROLE } from '../../trace-store/protocol/index.ts';
import type { Build } from '../model/build.ts';
import { type CodeUse, codeUsesOf, isWait, ownerOf, routeOfUse, usedUs } from '../model/code.ts';
import { type RouteTime, runningWallUs } from './work-costs.ts';

export type CodeCost = [use: CodeUse, wallUs: number];

export const totalUs = (costs: CodeCost[]): number => sumOf(costs, ([, us]) => us);

/** Waits overlap, so together they may claim more than there is. */
function withinLimit(uses: CodeUse[], limitUs: number, scale = 1): CodeCost[] {
  const fitting = Math.min(1, limitUs / (sumOf(uses, usedUs) || 1));
  return uses.map((use) => [use, usedUs(use) * fitting * scale]);
}

/** Loading a route's code is left out: it is the cost of the worker that happened to ask first. */
function routeCodeCosts(build: Build, routes: Map<string, RouteTime>): CodeCost[] {
  const uses = codeUsesOf(build).filter((use) => ownerOf(use) !== null && use.work?.category !== 'page-data');
  return [...groupedBy(uses, routeOfUse)].flatMap(([route, ofRoute]) => {
    const time = route === null ? null : routes.get(route);
    if (!time) return [];
    const busyUs = sumOf(time.work, (work) => work.busyUs);
    // The stacks are of all workers together, and the route's time is that of the slowest.
    const workers = busyUs / time.runningUs || 1;
    const scale = time.wallUs / (workers * time.neededUs || 1);
    const running = withinLimit(
      ofRoute.filter((use) => !isWait(use)),
      workers * time.neededUs,
      scale,
    );
    const leftUs =
      workers * time.neededUs -
      Math.max(
        busyUs,
        sumOf(running, ([, us]) => us / (scale || 1)),
      );
    return [...running, ...withinLimit(ofRoute.filter(isWait), Math.max(0, leftUs), scale)];
  });
}

/** Of a route's time, the part in which it seemed to wait and no code of its own is known to have asked for that. */
const unclaimedWaitUs = (time: RouteTime, codeUs: number): number =>
  Math.max(0, time.wallUs - Math.max(codeUs, runningWallUs(time)));

/** Callbacks that belong to no route, as those of a compiler that all pages share. The routes wait meanwhile. */
function callbackCosts(build: Build, waitingUs: number): CodeCost[] {
  const uses = build.code.times.filter(
    (use) =>
      use.phase === 'prerender' &&
      use.work === null &&
      ownerOf(use) !== null &&
      build.processes[use.process]?.role === PROCESS_ROLE.staticWorker,
  );
  const workers = new Set(uses.map(({ process }) => process)).size;
  return withinLimit(uses, workers * waitingUs, 1 / workers);
}

/** `usOfRoute` is how much of a route's time this code has, so that its work is not charged that too. */
export function prerenderingCosts(build: Build, routes: Map<string, RouteTime>) {
  const ofRoutes = routeCodeCosts(build, routes);
  const byRoute = groupedBy(ofRoutes, ([use]) => routeOfUse(use));
  const ownUs = (route: string) => totalUs(byRoute.get(route) ?? []);
  const waits = new Map(Array.from(routes, ([route, time]) => [route, unclaimedWaitUs(time, ownUs(route))]));
  const waitingUs = sumOf([...waits.values()], Number);
  const ofCallbacks = callbackCosts(build, waitingUs);
  const share = totalUs(ofCallbacks) / (waitingUs || 1);
  return {
    costs: [...ofRoutes, ...ofCallbacks],
    usOfRoute: (route: string) => ownUs(route) + share * (waits.get(route) ?? 0),
  };
}

/** Under webpack, code that runs during compiling and for no loader is a plugin's. */
export function pluginCosts(build: Build): CodeCost[] {
  if (build.bundler === 'turbopack') return [];
  const uses = codeUsesOf(build).filter((use) => use.phase === 'compile' && use.work === null && ownerOf(use) !== null);
  return withinLimit(uses, build.shared.bundlingUs);
}
