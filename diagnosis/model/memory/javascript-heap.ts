// Who held a Node process's JavaScript heap: by function where the probe read the heap, else by route or other work.
import { firstAbove } from '../../../trace-store/base/arrays.ts';
import { groupedBy, sumOf } from '../../../trace-store/base/lists.ts';
import {
  BUILD_ARGUMENT,
  BUILD_CATEGORY,
  BUNDLED_CODE,
  type HeapReading,
  type HolderName,
  type LiveBytes,
} from '../../../trace-store/protocol/index.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import type { Position } from '../../../trace-store/store/indexes.ts';
import { valueAt } from '../../../trace-store/store/samples/build-facts.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { SpanReader } from '../span-reader.ts';
import { type Claim, filled, fitted } from './claims.ts';

const { pageData, staticParams, prerender, moduleLoad, configLoad, loader, postcssPlugin, typeCheck } = BUILD_CATEGORY;
const ROUTE_STEPS = new Map<string, string>([
  [pageData, 'Collecting its page data'],
  [staticParams, 'Listing its pages'],
  [prerender, 'Rendering it'],
]);
const OTHER_OBJECTS = 'Other JavaScript objects';

const between0And1 = (share: number): number => Math.max(0, Math.min(1, share || 0));

/** The work during which the probe saw a heap grow, by process, and the route of each page file. */
const probedWorkOf = remembered((snapshot: Snapshot) => {
  const spans = new SpanReader(snapshot);
  const nameOf = (at: Position) => spans.words(at).name;
  const pathOf = (at: Position): HolderName[] => {
    const { category, name } = spans.words(at);
    const step = ROUTE_STEPS.get(category);
    const file = spans.argument(at, BUILD_ARGUMENT.file);
    if (step)
      return [
        { kind: 'route', name },
        { kind: 'work', name: step },
      ];
    const route = spans.above(at, (words) => ROUTE_STEPS.has(words.category));
    if (route)
      return [
        { kind: 'route', name: nameOf(route) },
        { kind: 'file', name },
      ];
    return [
      { kind: 'file', name },
      file && file !== name ? { kind: 'file', name: file } : { kind: 'work', name: 'Its own work' },
    ];
  };
  const growers = spans
    .inCategory(...ROUTE_STEPS.keys(), moduleLoad, configLoad, loader, postcssPlugin, typeCheck)
    .map((at) => ({ at, bytes: Number(spans.argument(at, BUILD_ARGUMENT.heapGrowth)) }))
    .filter(({ bytes }) => bytes > 0)
    .map(({ at, bytes }) => ({ at, bytes, path: pathOf(at), ...spans.range(at) }));
  const processOf = ({ at }: { at: Position }) => {
    const process = spans.above(at, ({ category }) => category === BUILD_CATEGORY.process);
    return Number(spans.argument(process, BUILD_ARGUMENT.process));
  };
  const routes = spans.inCategory(pageData, prerender);
  return {
    growersOf: groupedBy(growers, processOf),
    routeOfFile: new Map(routes.map((at) => [spans.argument(at, BUILD_ARGUMENT.file), nameOf(at)])),
  };
});

/** A busy thread reports nothing. Between two reports, its heap is taken to grow as its process does. */
function heapSizes({ store }: Snapshot, process: number, readings: HeapReading[]): (time: number) => number {
  const { heap, resident } = store.build.memoryOf[process];
  const [times, sizes] = [heap.times(), heap.series('value') ?? []];
  return (time) => {
    const next = firstAbove(times, time);
    const reading = readings.findLast(({ at }) => at <= time);
    const last =
      reading && !(reading.at <= times[next - 1])
        ? { at: reading.at, bytes: Math.max(reading.liveBytes, sizes[next - 1] ?? 0) }
        : { at: times[next - 1], bytes: sizes[next - 1] ?? 0 };
    const nextBytes = sizes[next] ?? readings.find(({ at }) => at > time)?.liveBytes ?? 0;
    const grownBytes = valueAt(resident, time) - valueAt(resident, last.at) || 0;
    return last.bytes + Math.max(0, Math.min(grownBytes, nextBytes - last.bytes));
  };
}

/** Only each span's whole growth is known. It is taken to have come when the heap's did, or else evenly. */
function workClaims(snapshot: Snapshot, process: number, time: number, heapAt: (time: number) => number): Claim[] {
  const begun = (probedWorkOf(snapshot).growersOf.get(process) ?? []).filter(({ from }) => from < time);
  const claims = begun.map(({ path, bytes, from, to }) => {
    if (time >= to) return { path, bytes };
    const heapGrowth = heapAt(to) - heapAt(from);
    const share = heapGrowth > 0 ? (heapAt(time) - heapAt(from)) / heapGrowth : (time - from) / (to - from);
    return { path, bytes: bytes * between0And1(share) };
  });
  // Much of a span's growth can be garbage, so together they hold no more than the heap has gained since the first.
  const began = begun.reduce((earliest, { from }) => Math.min(earliest, from), time);
  return fitted(claims, heapAt(time) - heapAt(began));
}

function pathOfOrigin(snapshot: Snapshot, { own, library, libraryFunction }: LiveBytes): HolderName[] | null {
  if (!own) {
    if (!library) return null;
    const inside: HolderName = libraryFunction
      ? { kind: 'function', name: libraryFunction }
      : { kind: 'rest', name: 'Its other code' };
    return [{ kind: 'package', name: library }, inside];
  }
  // A helper that several routes call is counted once, so it stands by itself and not below one of them.
  const route = probedWorkOf(snapshot).routeOfFile.get(own.file);
  const place = own.line === null ? own.file : `${own.file}:${own.line}`;
  const name = (own.function ? `${own.function} at ${place}` : place) + (library ? `, in ${library}` : '');
  return [
    route ? { kind: 'route', name: route } : { kind: 'file', name: own.file },
    { kind: 'function', name, place: own },
  ];
}

/** The heap is read only now and then. In between, and after the last reading, each origin moves along with the heap's size. */
function readingClaims(
  snapshot: Snapshot,
  readings: HeapReading[],
  time: number,
  heapAt: (time: number) => number,
): Claim[] {
  const weighted = (origins: LiveBytes[], weight: number) =>
    origins.flatMap((origin) => {
      const path = pathOfOrigin(snapshot, origin);
      return path ? [{ path, bytes: origin.bytes * weight }] : [];
    });
  const earlier = readings.findLast(({ at }) => at <= time);
  const later = readings.find(({ at }) => at > time);
  if (!later) return earlier ? weighted(earlier.origins, Math.max(1, heapAt(time) / heapAt(earlier.at))) : [];

  // A process is taken to start with what its first reading has of libraries, and with none of the user's objects.
  const { origins, liveBytes } = earlier ?? {
    origins: later.origins.filter(({ own }) => !own),
    liveBytes: later.liveBytes - sumOf(later.origins, ({ own, bytes }) => (own ? bytes : 0)),
  };
  const share = between0And1((heapAt(time) - liveBytes) / (later.liveBytes - liveBytes));
  return [...weighted(origins, 1 - share), ...weighted(later.origins, share)];
}

/** They add up to the heap's size, as far as that is resident. None if the probe was not in the process. */
export function javascriptClaims(
  snapshot: Snapshot,
  process: number,
  readings: HeapReading[],
  time: number,
  residentBytes: number,
): Claim[] {
  const heapAt = heapSizes(snapshot, process, readings);
  const heapBytes = Math.min(residentBytes, heapAt(time));
  // Without source maps, as under webpack, a reading cannot tell the user's files apart. The route says more then.
  const namesCode = readings.length > 0 && readings.at(-1)?.origins[0]?.library !== BUNDLED_CODE;
  const claims = namesCode
    ? readingClaims(snapshot, readings, time, heapAt)
    : workClaims(snapshot, process, time, heapAt);
  return filled(claims, heapBytes, OTHER_OBJECTS);
}
