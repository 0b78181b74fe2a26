// What the build would lose without each piece of work. No moment is given out twice, so the costs can be added up.
import { groupedBy, sumOf } from '../../trace-store/base/lists.ts';
import { type Build, routeOfWork, type Work, workAbove, workOf } from '../model/build.ts';
import { isNextItself } from '../model/scripts.ts';
import { coveredUs, integralOf, lengthUs, overlapUs } from '../periods.ts';
import { dividedTime, type ThreadTime, threadTimes } from './thread-time.ts';

type Cost = [work: Work, wallUs: number];

export interface RouteTime extends ThreadTime {
  work: Work[];
  /** What it would take with the machine to itself. */
  neededUs: number;
  /** What it gets of the time in which other routes were rendered too. */
  wallUs: number;
}

const idleUs = (work: Work): number => Math.max(0, lengthUs(work) - work.busyUs);

function spreadOver(work: Work[], us: number, weightOf: (work: Work) => number): Cost[] {
  const usPerWeight = us / (sumOf(work, weightOf) || 1);
  return work.map((one) => [one, weightOf(one) * usPerWeight]);
}

/** Pieces that are open at once, as in several processes, divide that time evenly. */
function sideBySide(work: Work[]): Cost[] {
  const shareOf = integralOf(
    work.map(({ from, to }) => ({ from, to, rate: 1 })),
    (open) => 1 / Math.max(1, open),
  );
  return work.map((one) => [one, shareOf(one)]);
}

export function routeTimes(build: Build): Map<string, RouteTime> {
  const routes = [...groupedBy(build.work, (work) => routeOfWork(build, work))].flatMap(([route, work]) =>
    route === null ? [] : { route, work },
  );
  const requests = threadTimes(routes.map(({ work }) => work)).map((time, index) => {
    const { work } = routes[index];
    // A wait for a fetch counts even while another route keeps the thread busy.
    const fetchingUs = coveredUs(work.filter(({ kind }) => kind === 'fetch'));
    return { ...time, work, neededUs: Math.max(time.runningUs + time.waitingUs, fetchingUs) };
  });
  const divided = dividedTime(requests);
  return new Map(routes.map(({ route }, index) => [route, { ...requests[index], wallUs: divided[index] }]));
}

/** The part of a route's wall-clock time in which it ran, and did not wait. */
export const runningWallUs = ({ wallUs, runningUs, neededUs }: RouteTime): number =>
  (wallUs * runningUs) / (neededUs || 1);

function routeCosts(time: RouteTime): Cost[] {
  const { work, wallUs } = time;
  const forRunningUs = runningWallUs(time);
  const waitOf = (one: Work) => (one.kind === 'prerender' || one.kind === 'page-data' ? idleUs(one) : 0);
  return [
    ...spreadOver(work, forRunningUs, ({ busyUs }) => busyUs),
    ...spreadOver(work, wallUs - forRunningUs, waitOf),
  ];
}

function loaderCosts(build: Build): Cost[] {
  const isOfEdit = (call: Work) => workAbove(build, call, ({ kind }) => kind === 'edit') !== null;
  const calls = workOf(build, 'loader', 'postcss-plugin').filter((call) => !isOfEdit(call));
  // Under Turbopack a call that waits, as for a program that it started, has no time of its own but holds up the build.
  const probed = build.bundler === 'turbopack' ? calls.filter(({ process }) => process !== null) : [];
  const byLoader = [...groupedBy(probed, ({ name }) => name).values()];
  const waits = threadTimes(byLoader).flatMap(({ waitingUs }, index) => spreadOver(byLoader[index], waitingUs, idleUs));
  return [...calls.map((call): Cost => [call, call.measuredUs ?? 0]), ...waits];
}

/** One edit makes several compilations, which overlap. */
function editCosts(edits: Work[]): Cost[] {
  const measuredUs = (edit: Work) => edit.measuredUs ?? 0;
  return spreadOver(edits, Math.min(coveredUs(edits), sumOf(edits, measuredUs)), measuredUs);
}

/** The tracer that runs after compiling goes on beside the routes, which keep their time. */
function fileTracingCosts(build: Build): Cost[] {
  const tracing = workOf(build, 'file-tracing');
  const aloneUs = coveredUs(tracing) - overlapUs(tracing, workOf(build, 'page-data', 'prerender'));
  return spreadOver(tracing, aloneUs, lengthUs);
}

/** A script holds up the build only while Next.js does not run. */
function scriptCosts(build: Build): Cost[] {
  const ofNext = workOf(build, 'process').filter(({ name }) => isNextItself(name));
  const scripts = sideBySide(build.work.filter(({ script }) => script));
  return scripts.map(([script, us]) => [script, us * (1 - overlapUs([script], ofNext) / (lengthUs(script) || 1))]);
}

/** By a work's id. `codeUsOf` gives what the code of a route is charged, which its work is then not. */
export function workCosts(build: Build, routes: Map<string, RouteTime>, codeUsOf: (route: string) => number): number[] {
  const costs: Cost[] = [
    ...[...routes].flatMap(([route, time]) => routeCosts({ ...time, wallUs: time.wallUs - codeUsOf(route) })),
    ...scriptCosts(build),
    ...loaderCosts(build),
    ...[...groupedBy(workOf(build, 'edit'), ({ name }) => name).values()].flatMap(editCosts),
    ...fileTracingCosts(build),
    ...sideBySide(workOf(build, 'config-script')),
    ...workOf(build, 'type-check').map((check): Cost => [check, check.busyUs]),
    // Where the trace has modules, they have this time.
    ...sideBySide(build.shows.includes('modules') ? [] : workOf(build, 'route-compile')),
  ];
  const workUs = build.work.map(() => 0);
  for (const [{ id }, us] of costs) workUs[id] += us;
  return workUs;
}
