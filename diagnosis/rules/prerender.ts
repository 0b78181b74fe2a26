// A route that is slow to load, to list the paths of, or to render; or that waits for something meanwhile.

import { groupedBy, largest, sumOf } from '../../trace-store/base/lists.ts';
import { BUILD_ARGUMENT, BUILD_CATEGORY } from '../../trace-store/protocol/index.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import { dividedTime, type ThreadTime, threadTimes } from '../costs/thread-time.ts';
import type { Build } from '../model/read-build.ts';
import { coveredUs } from '../periods.ts';
import { formatWallTime } from '../words/index.ts';
import { counted, type Description, editing, isAtLeast, ORDINARY, type Rule } from './rule.ts';

const MANY_PATHS = 10;

/** The page file of the route that these spans are for. */
export function pageFileOf({ spans, files }: Build, route: string, positions: Position[]): string | null {
  for (const at of positions) {
    const file = spans.words(at).name === route && spans.argument(at, BUILD_ARGUMENT.file);
    if (file) return file;
  }
  return files.pageFiles().get(route) ?? null;
}

function describe(build: Build, route: string, work: Position[], time: ThreadTime, neededUs: number): Description {
  const { spans } = build;
  const inCategory = (wanted: string) => work.filter((at) => spans.words(at).category === wanted);
  const openUs = (positions: Position[]) => coveredUs(positions.map(spans.range));
  const isMost = (positions: Position[]) => openUs(positions) > neededUs / 2;
  const { prerender: rendering, fetch, staticParams, moduleLoad, pageData } = BUILD_CATEGORY;
  const [renders, fetches, loads] = [rendering, fetch, moduleLoad].map(inCategory);
  const edit = pageFileOf(build, route, work);
  const isPagesRouter = work.some((at) => spans.argument(at, BUILD_ARGUMENT.router) === 'pages');
  const listing = isPagesRouter ? 'getStaticPaths' : 'generateStaticParams';
  const onRequest = isPagesRouter
    ? 'Or render it on request, with getServerSideProps in place of getStaticProps.'
    : `Or render it on request, with ${isAtLeast(build, 15) ? 'await connection() from next/server' : "export const dynamic = 'force-dynamic'"}.`;
  const fewer = `return fewer paths from ${listing}${isPagesRouter ? ", with fallback: 'blocking'" : ''}. The others are then rendered on their first visit.`;
  const said = (summary: string, advice: string) => ({ edit, routes: [route], summary, advice: editing(edit, advice) });

  if (isMost(inCategory(staticParams))) {
    return said(
      `Its ${listing} takes ${formatWallTime(openUs(inCategory(staticParams)))}.`,
      `make ${listing} faster, for example with a list that was made beforehand.`,
    );
  }
  if (
    isMost(loads) ||
    (isMost(inCategory(pageData)) && renders.length < MANY_PATHS && openUs(inCategory(pageData)) > openUs(renders) / 2)
  ) {
    const summary = `Loading its code takes ${formatWallTime(Math.max(openUs(loads), openUs(inCategory(pageData))))}, before anything is rendered.`;
    return said(
      summary,
      'move work at the top level of its modules into the functions that need it, and load heavy modules there with import().',
    );
  }
  const paths = new Set(renders.map((at) => spans.argument(at, BUILD_ARGUMENT.title))).size;
  const many = paths >= MANY_PATHS ? `${counted(paths, 'path')} are prerendered. ` : '';
  if (isMost(fetches)) {
    const [url, calls] = largest(
      groupedBy(fetches, (at) => spans.words(at).name),
      ([, own]) => sumOf(own, spans.lengthUs),
    );
    const summary = `${many}It waits ${formatWallTime(openUs(fetches))} for ${fetches.length === 1 ? url : `${fetches.length} fetches, longest for ${url} (${counted(calls.length, 'call')})`}.`;
    return said(
      summary,
      many ? fewer : `ask for less, or start its fetches together instead of one after another. ${onRequest}`,
    );
  }
  if (many) {
    const each = formatWallTime(sumOf(renders, (at) => sumOf(spans.subtree(at), spans.busyUs)) / paths);
    return said(
      `${many}Each runs for ${each} on average${time.waitingUs > time.runningUs ? ', and waits for longer' : ''}.`,
      fewer,
    );
  }
  return time.waitingUs > time.runningUs
    ? said(
        `It waits ${formatWallTime(time.waitingUs)} for something other than fetch, such as a database or a timer.`,
        `shorten what it awaits. ${onRequest}`,
      )
    : said(
        `Rendering it runs for ${formatWallTime(time.runningUs)}.`,
        `compute less while it renders, or compute it once, before the build. ${onRequest}`,
      );
}

export const prerender: Rule = (build) => {
  const { spans, claimedSpans } = build;
  const { pageData, prerender: rendering } = BUILD_CATEGORY;
  const withChildren = (tops: Position[]) => [...new Set(tops.flatMap(spans.subtree))];
  const tops = spans.inCategory(pageData, rendering);
  const routes = Array.from(groupedBy(tops, (at) => spans.words(at).name))
    .map(([route, own]) => ({ route, work: withChildren(own).filter((at) => !claimedSpans.has(at)) }))
    .filter(({ work }) => work.length > 0);
  const works = routes.map(({ work }) => work);
  const times = threadTimes(spans, withChildren(tops), works);
  // Waiting that another route's running hides still shows where it is for a fetch.
  const claims = times.map(({ open, runningUs, waitingUs }, index) => {
    const fetches = works[index].filter((at) => spans.words(at).category === BUILD_CATEGORY.fetch);
    return { open, neededUs: Math.max(runningUs + waitingUs, coveredUs(fetches.map(spans.range))) };
  });
  const divided = dividedTime(claims);
  return routes.map(({ route }, index) => ({
    kind: 'prerender',
    culprit: route,
    wallUs: divided[index],
    basis: divided[index] > 0.9 * claims[index].neededUs ? 'measured' : 'apportioned',
    ordinary: ORDINARY.routes,
    spans: works[index],
    describe: () => describe(build, route, works[index], times[index], claims[index].neededUs),
  }));
};
