// The largest rises of memory, each with what kept the memory.

import { groupedBy, largest, sumOf } from '../../../trace-store/base/lists.ts';
import {
  BUILD_ARGUMENT,
  BUILD_CATEGORY,
  type BuildProcess,
  largestRises,
  type MemoryKeeper,
  type MemoryRise,
  PROCESS_ROLE,
  type Rise,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import { idOfSpan } from '../../../trace-store/queries/trees/node-ids.ts';
import type { Position } from '../../../trace-store/store/indexes.ts';
import { valueAt } from '../../../trace-store/store/samples/build-facts.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { SpanReader } from '../span-reader.ts';
import { allocatingKeepers, LEAST_KEPT } from './allocating-keepers.ts';

const MOST_RISES = 3;
const MOST_KEEPERS = 5;
/** Work that kept this share of a process's growth is named in the process's place. */
const STANDS_FOR_PROCESS = 0.4;
const ROUTE_WORK: string[] = [BUILD_CATEGORY.pageData, BUILD_CATEGORY.staticParams, BUILD_CATEGORY.prerender];
const BUNDLER_ROLES: string[] = [PROCESS_ROLE.next, PROCESS_ROLE.devServer, PROCESS_ROLE.turbopack];

/** The routes and files for which the probe saw the JavaScript heap grow, taking that growth as even over each span. */
function probedKeepers(
  snapshot: Snapshot,
  spans: SpanReader,
  processSpans: Position[],
  range: TimeRange,
): MemoryKeeper[] {
  const grewBy = (at: Position) => {
    const sharedUs = Math.min(range.to, snapshot.end(at)) - Math.max(range.from, snapshot.start(at));
    return sharedUs > 0 ? (Number(spans.argument(at, BUILD_ARGUMENT.heapGrowth)) * sharedUs) / spans.lengthUs(at) : 0;
  };
  const isRoute = (at: Position) => ROUTE_WORK.includes(spans.words(at).category);
  const nameOf = (at: Position) => (!isRoute(at) && spans.argument(at, BUILD_ARGUMENT.file)) || spans.words(at).name;
  const growers = processSpans.flatMap((at) => spans.subtree(at).slice(1)).filter((at) => grewBy(at) > 0);
  return Array.from(groupedBy(growers, nameOf), ([name, own]) => ({
    kind: isRoute(own[0]) ? 'route' : 'file',
    name,
    bytes: Math.round(sumOf(own, grewBy)),
    evidence: { subject: null, node: idOfSpan(snapshot.tree.span[largest(own, grewBy) ?? own[0]]), range },
  }));
}

/** Processes of one role grow together, and count as one. */
function recordedKeepers(snapshot: Snapshot, processes: BuildProcess[], rise: Rise): MemoryKeeper[] {
  const { build, traits } = snapshot.store;
  const spans = new SpanReader(snapshot);
  const range = { from: rise.from, to: rise.to };
  const residentAt = ({ id, from, to }: BuildProcess, time: number) =>
    (time >= from && time <= to && build.memoryOf[id] && valueAt(build.memoryOf[id].resident, time)) || 0;
  return [...groupedBy(processes, ({ role }) => role)].flatMap(([role, own]): MemoryKeeper[] => {
    const bytes = sumOf(own, (process) => residentAt(process, rise.to) - residentAt(process, rise.from));
    if (bytes < LEAST_KEPT * (rise.toBytes - rise.fromBytes)) return [];
    const processSpans = spans.where(({ category, name }) => category === BUILD_CATEGORY.process && name === role);
    const inside = [
      ...probedKeepers(snapshot, spans, processSpans, range),
      ...(traits.hasHeap && BUNDLER_ROLES.includes(role) ? allocatingKeepers(snapshot, rise) : []),
    ].map((keeper) => ({ ...keeper, bytes: Math.min(keeper.bytes, bytes) }));
    if (inside.some((keeper) => keeper.bytes >= STANDS_FOR_PROCESS * bytes)) return inside;
    const alive = processSpans.find((at) => snapshot.start(at) <= rise.to && snapshot.end(at) >= rise.to);
    const node = alive ? idOfSpan(snapshot.tree.span[alive]) : null;
    return [{ kind: 'process', name: role, bytes, evidence: { subject: null, node, range } }];
  });
}

function risesIn(snapshot: Snapshot, range: TimeRange | null): MemoryRise[] {
  const { samples, traits, recordedSamples, build } = snapshot.store;
  const processes = build.resident.count > 0 ? (build.describe()?.processes ?? []) : [];
  const isOfAll = processes.length > 0;
  const table = isOfAll ? build.resident : samples;
  const bytes = isOfAll ? build.resident.series('value') : samples.series('memory');
  if (!bytes) return [];
  const { first, end } = range ? table.between(range.from, range.to) : { first: 0, end: table.count };
  return largestRises(table.times().subarray(first, end), bytes.subarray(first, end), MOST_RISES).map((rise) => {
    const keepers = isOfAll
      ? recordedKeepers(snapshot, processes, rise)
      : traits.hasHeap
        ? allocatingKeepers(snapshot, rise)
        : [];
    return {
      ...rise,
      series: isOfAll || recordedSamples.supplyMemory ? 'resident' : 'heap',
      keepers: keepers
        .filter((keeper) => keeper.bytes >= LEAST_KEPT * (rise.toBytes - rise.fromBytes))
        .sort((a, b) => b.bytes - a.bytes)
        .slice(0, MOST_KEEPERS),
    };
  });
}

const knownRisesOf = remembered((_: Snapshot) => new Map<string, MemoryRise[]>());

/** Those of the whole trace and of the last range are kept. */
export function rises(snapshot: Snapshot, range: TimeRange | null): MemoryRise[] {
  const known = knownRisesOf(snapshot);
  const key = range ? `${range.from} ${range.to}` : '';
  for (const other of known.keys()) if (range && other && other !== key) known.delete(other);
  if (!known.has(key)) known.set(key, risesIn(snapshot, range));
  return known.get(key) as MemoryRise[];
}
