// Each request that `next dev` answered, and what it waited for. Next.js does not say which work was for which request,
// so requests that were open together share what went on meanwhile.
import { groupedBy, largest, largestGroup, sumOf } from '../../trace-store/base/lists.ts';
import {
  BUILD_ARGUMENT,
  BUILD_CATEGORY,
  PROCESS_ROLE,
  type TimePart,
  type TimeRange,
  type WaitKind,
} from '../../trace-store/protocol/index.ts';
import { FIRST_FILE, modulesOf } from '../../trace-store/queries/modules/modules.ts';
import type { Position } from '../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../trace-store/store/snapshot/span-tree.ts';
import { FITTED } from '../fitted.ts';
import { busyTimeOf, lengthUs, merged, overlapUs } from '../periods.ts';
import { placeOf } from '../words/places.ts';
import { type PageLoad, type Work, workOf } from './build.ts';
import { isGeneratedByFramework } from './framework.ts';
import { isOwnFile } from './paths.ts';
import type { ReadModules } from './read-modules.ts';
import { NEXT } from './span-names.ts';
import type { SpanReader } from './span-reader.ts';

/** Scripts, and the dev tools' own requests. The Pages Router asks for a page's data under `/_next/data`. */
const NO_PAGE = /^\/(_next\/(?!data\/)|__nextjs)/;
const WAIT_NAMES: Record<WaitKind, (target: string | null) => string> = {
  request: (host) => `a request to ${host ?? 'a server'}`,
  child: (role) => `the process ${role ?? 'of another program'}`,
  socket: (host) => `a connection to ${host ?? 'a local socket'}`,
  timer: () => 'a timer',
};
/** The worker runs `generateStaticParams` and `getStaticPaths`. */
const SERVING_ROLES: string[] = [PROCESS_ROLE.devServer, PROCESS_ROLE.staticWorker];
const PREPARING = "loading the route's code and its static params";

/** What went on in some ranges of time, by name. */
type Activities = (ranges: TimeRange[]) => TimePart[];

const within = (ranges: TimeRange[], { from, to }: TimeRange): TimeRange[] =>
  ranges
    .map((one) => ({ from: Math.max(from, one.from), to: Math.min(to, one.to) }))
    .filter((one) => one.to > one.from);

/** What is left of a range without those that are `taken`. */
function without({ from, to }: TimeRange, taken: TimeRange[]): TimeRange[] {
  const gaps = merged(taken);
  const ends = [...gaps.map((gap) => gap.from), to];
  return within(
    ends.map((end, index) => ({ from: gaps[index - 1]?.to ?? from, to: end })),
    { from, to },
  );
}

/** `/(store)/shop/[id]/page` is the route `/shop/[id]`. */
const routeOfPage = (page: string): string => page.replace(/\/(\([^/]*\)|@[^/]*)(?=\/)|\/(page|route)$/g, '') || '/';

/** `basePath` and a locale stand before the route's part of the path. A recording has `…` for a parameter's value. */
function serves(route: string, path: string): boolean {
  const [wanted, given] = [route, path].map((text) => text.split('/').filter(Boolean));
  const fixed = wanted.filter((word) => !word.startsWith('['));
  return wanted.length === 0 ? given.length === 0 : fixed.every((word) => given.includes(word));
}

/** Next.js 16 compiles a route just before the span of its request begins, and earlier versions inside it. */
function requestsOf(spans: SpanReader): (TimeRange & { name: string; readying: TimeRange[] })[] {
  const byStart = (a: TimeRange, b: TimeRange) => a.from - b.from;
  const waiting = spans
    .named(NEXT.readyingPage)
    .map((span) => ({ ...spans.range(span), route: routeOfPage(spans.argument(span, 'inputPage') ?? '') }))
    .sort(byStart);
  const requests = spans
    .named(NEXT.request)
    .map((span) => ({ ...spans.range(span), path: (spans.argument(span, 'url') ?? '').replace(/[?#].*/s, '') }))
    .filter(({ path }) => !NO_PAGE.test(path))
    .sort(byStart);
  let open: typeof waiting = [];
  let next = 0;
  return requests.map(({ from, to, path }) => {
    while (next < waiting.length && waiting[next].from < to) open.push(waiting[next++]);
    open = open.filter((page) => page.to > from - FITTED.pageLoads.compileToRequestUs);
    const own = open.find((page) => page.to <= to && serves(page.route, path));
    // Middleware and error pages are compiled inside a request that is not for them.
    const readying = open.filter((page) => page === own || (page.from >= from && page.to <= to));
    open = open.filter((page) => page !== own);
    return { name: own?.route ?? path, from: Math.min(from, own?.from ?? from), to, readying };
  });
}

/** Each of the user's functions, with the time of the libraries that it called. */
function ownFunctions(snapshot: Snapshot, spans: SpanReader): Activities {
  const owners = new Map<Position, string>();
  const servers = spans.where(
    ({ category, name }) => category === BUILD_CATEGORY.process && SERVING_ROLES.includes(name),
  );
  for (const span of spans.inCategory(BUILD_CATEGORY.call, BUILD_CATEGORY.garbageCollection)) {
    if (!servers.some((server) => span > server && span < snapshot.tree.after[server])) continue;
    const location = spans.argument(span, BUILD_ARGUMENT.location);
    const { name } = spans.words(span);
    const isOwn =
      location && name.endsWith(`(${location})`) && isOwnFile(location) && !isGeneratedByFramework(location);
    const owner = isOwn ? name : owners.get(snapshot.tree.parent[span]);
    if (owner) owners.set(span, owner);
  }
  const cpu = snapshot.whole.column('cpu');
  const functions = Array.from(
    groupedBy(owners, ([, owner]) => owner),
    ([owner, calls]) => ({
      name: `running ${owner}`,
      usIn: busyTimeOf(calls.map(([span]) => ({ ...spans.range(span), busyUs: cpu.self(span) }))),
    }),
  );
  return (ranges) => functions.map(({ name, usIn }) => ({ name, wallUs: sumOf(ranges, usIn) }));
}

/** An HTTP request also holds a connection and timers, so each moment goes to the first kind that was pending. */
function waitsOf({ store }: Snapshot): Activities {
  const named = Object.entries(WAIT_NAMES).flatMap(([kind, words]) => [
    ...groupedBy(
      store.build.devWaits.filter((wait) => wait.kind === kind),
      ({ target, own }) => `${words(target)}${own ? ` from ${placeOf({ path: own.file, line: own.line })}` : ''}`,
    ),
  ]);
  return (ranges) => {
    let left = ranges;
    return named.map(([name, waits]) => {
      const beforeUs = sumOf(left, lengthUs);
      left = left.flatMap((range) => without(range, within(waits, range)));
      return { name, wallUs: beforeUs - sumOf(left, lengthUs) };
    });
  };
}

/** The package or file whose modules took the bundler longest in the range, if they took a fair part of it. */
function heaviestIn(snapshot: Snapshot, { modules, idOf }: ReadModules, range: TimeRange): string | null {
  const { moduleAt } = modulesOf(snapshot);
  const [{ sums, unitsPerValue }] = snapshot.measures(range).together('duration');
  const units = new Float64Array(modules.length);
  for (let span = ROOT + 1; span < moduleAt.length; span++) {
    if (moduleAt[span] >= FIRST_FILE) units[idOf[moduleAt[span]]] += sums[span + 1] - sums[span];
  }
  const heaviest = largestGroup(
    modules,
    ({ origin, viaPackage, path }) => (origin === 'framework' ? 'Next.js and React' : (viaPackage ?? path)),
    ({ id }) => units[id] / unitsPerValue,
  );
  return heaviest && heaviest.amount >= FITTED.pageLoads.heavyShare * lengthUs(range) ? heaviest.key : null;
}

/** The loader or PostCSS plugin that was at work for most of the range, if there is one. */
function busiestLoaderIn(callsByLoader: Map<string, Work[]>, range: TimeRange): string | null {
  const loaders = Array.from(callsByLoader, ([name, calls]) => ({ name, us: overlapUs(calls, [range]) }));
  const busiest = largest(loaders, ({ us }) => us);
  return busiest && busiest.us > lengthUs(range) / 2 ? busiest.name : null;
}

/** The slowest first. */
export function pageLoadsOf(snapshot: Snapshot, spans: SpanReader, modules: ReadModules, work: Work[]): PageLoad[] {
  const requests = requestsOf(spans).sort((a, b) => lengthUs(b) - lengthUs(a));
  if (requests.length === 0) return [];
  const renders = spans.named(NEXT.rendering).map(spans.range);
  const callsByLoader = groupedBy(workOf({ work }, 'loader', 'postcss-plugin'), ({ name }) => name);
  const activities = [ownFunctions(snapshot, spans), waitsOf(snapshot)];
  /** Parts that add up to the ranges. `restName` is for the time that nothing else has. */
  const divided = (ranges: TimeRange[], restName: string): TimePart[] => {
    let restUs = sumOf(ranges, lengthUs);
    const parts = activities
      .flatMap((partsIn) => partsIn(ranges))
      .map(({ name, wallUs }) => {
        const takenUs = Math.min(restUs, wallUs);
        restUs -= takenUs;
        return { name, wallUs: takenUs };
      });
    return [...parts.filter(({ wallUs }) => wallUs > 0), { name: restName, wallUs: restUs }];
  };

  return requests.map(({ name, from, to, readying }, rank) => {
    if (rank >= FITTED.pageLoads.divided) return { name, from, to, parts: [] };
    const compiling = merged(readying);
    const longest = largest(compiling, lengthUs);
    const isWorthALook = longest && rank < FITTED.pageLoads.withModules && lengthUs(longest) >= FITTED.slowEditUs;
    const heaviest =
      isWorthALook && (busiestLoaderIn(callsByLoader, longest) ?? heaviestIn(snapshot, modules, longest));
    // Only later versions of Next.js say when the rendering began. It ends with its request.
    const render = largest(
      renders.filter((one) => one.from >= from && one.from < to),
      (one) => -Math.abs(one.to - to),
    );
    const renderAt = render?.from ?? from;
    const parts = [
      { name: heaviest ? `compiling, above all ${heaviest}` : 'compiling', wallUs: sumOf(compiling, lengthUs) },
      ...divided(without({ from, to: renderAt }, compiling), PREPARING),
      ...divided(without({ from: renderAt, to }, compiling), 'rendering'),
    ];
    const byName = groupedBy(parts, (part) => part.name);
    return {
      name,
      from,
      to,
      parts: Array.from(byName, ([name, same]) => ({ name, wallUs: sumOf(same, ({ wallUs }) => wallUs) })),
    };
  });
}
