// A route that is slow to load, to list the paths of, or to render; or that waits for something meanwhile.
import { largestGroup, sumOf } from '../../trace-store/base/lists.ts';
import type { Remedy } from '../../trace-store/protocol/index.ts';
import type { Costs, Parts } from '../costs/costs.ts';
import type { RouteTime } from '../costs/work-costs.ts';
import { FITTED } from '../fitted.ts';
import type { Build, Work, WorkKind } from '../model/build.ts';
import { type CodeUse, routeOfUse } from '../model/code.ts';
import { pageFileOf } from '../model/routes.ts';
import { coveredUs, lengthUs } from '../periods.ts';
import { byHand } from '../remedies/remedy.ts';
import { fewerPaths, pathListerOf, renderOnRequest, whyOnlyPrerendered } from '../remedies/rendering.ts';
import { counted, formatWallTime } from '../words/amounts.ts';
import { hotCodeIn, whereTimeGoes } from './hot-code.ts';
import type { Description, Rule } from './rule.ts';

function waitForFetches(fetches: Work[]): string {
  const slowest = largestGroup(fetches, ({ name }) => name, lengthUs);
  const what =
    fetches.length === 1
      ? slowest?.key
      : `${fetches.length} fetches, longest for ${slowest?.key} (${counted(slowest?.items.length ?? 0, 'call')})`;
  return `It waits ${formatWallTime(coveredUs(fetches))} for ${what}.`;
}

function describe(build: Build, costs: Costs, route: string, kept: Parts, time: RouteTime): Description {
  const { work } = kept;
  const ofKind = (wanted: WorkKind) => work.filter(({ kind }) => kind === wanted);
  const openUs = (kind: WorkKind) => coveredUs(ofKind(kind));
  const isMost = (kind: WorkKind) => openUs(kind) > time.neededUs / 2;
  const page = pageFileOf(build, route, work);
  const slow = { route, file: page, isPagesRouter: work.some(({ router }) => router === 'pages') };
  // Code that a function rule has taken is no longer this route's.
  const isKept = (use: CodeUse) =>
    routeOfUse(use) === route && (kept.code.includes(use) || use.work?.category === 'page-data');
  const hot = hotCodeIn(build, costs.of(kept), isKept);
  const edit = hot?.place?.file ?? page;
  const said = (summary: string, how: string, ...others: (Remedy | null)[]): Description => ({
    edit,
    line: hot?.place?.line,
    routes: [route],
    summary: [summary, hot && whereTimeGoes(hot), others.length > 0 && whyOnlyPrerendered(build, slow)]
      .filter(Boolean)
      .join(' '),
    remedies: [byHand('lighter-page', edit, how), ...others],
  });

  if (isMost('static-params')) {
    const lister = pathListerOf(slow);
    return said(
      `Its ${lister} takes ${formatWallTime(openUs('static-params'))}.`,
      `make ${lister} faster, for example with a list that was made beforehand`,
    );
  }
  const paths = new Set(ofKind('prerender').map(({ title }) => title)).size;
  const hasManyPaths = paths >= FITTED.manyPaths;
  if (
    isMost('module-load') ||
    (isMost('page-data') && !hasManyPaths && openUs('page-data') > openUs('prerender') / 2)
  ) {
    return said(
      `Loading its code takes ${formatWallTime(Math.max(openUs('module-load'), openUs('page-data')))}, before anything is rendered.`,
      'move work at the top level of its modules into the functions that need it, and load heavy modules there with import()',
    );
  }
  const many = hasManyPaths ? `${counted(paths, 'path')} are prerendered. ` : '';
  const later = hasManyPaths ? fewerPaths(build, slow) : renderOnRequest(build, slow);
  const mostlyWaits = time.waitingUs > time.runningUs;
  if (isMost('fetch')) {
    return said(
      many + waitForFetches(ofKind('fetch')),
      'ask for less, or start its fetches together instead of one after another',
      later,
    );
  }
  if (hasManyPaths) {
    const each = formatWallTime(sumOf(work, ({ kind, busyUs }) => (kind === 'prerender' ? busyUs : 0)) / paths);
    const described = said(
      `${many}Each runs for ${each} on average${mostlyWaits ? ', and waits for longer' : ''}.`,
      'do less for each path, and work out once what they all share',
      later,
    );
    // Where no code stands out, leaving paths out saves most.
    return hot ? described : { ...described, remedies: described.remedies.reverse() };
  }
  return mostlyWaits
    ? said(
        `It waits ${formatWallTime(time.waitingUs)} for something other than fetch, such as a database or a timer.`,
        'shorten what it awaits',
        later,
      )
    : said(
        `Rendering it runs for ${formatWallTime(time.runningUs)}.`,
        'compute less while it renders, or compute it once, before the build',
        later,
      );
}

export const prerender: Rule = {
  kind: 'prerender',
  needs: ['node'],
  find: (build, costs) =>
    Array.from(costs.routes, ([route, time]) => ({
      culprit: route,
      basis: time.wallUs > 0.9 * time.neededUs ? 'measured' : 'apportioned',
      work: time.work,
      code: costs.code.filter((use) => routeOfUse(use) === route),
      describe: (kept) => describe(build, costs, route, kept, time),
    })),
};
