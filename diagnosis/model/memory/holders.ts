// Divides the memory chart's value at a moment among those who held it. Rises, ranges and comparisons are differences of that.
import { firstAbove } from '../../../trace-store/base/arrays.ts';
import {
  type BuildProcess,
  holderChanges,
  type MemoryHolder,
  type MemoryHolders,
  NOT_ATTRIBUTED,
  type ParamsOf,
  PROCESS_ROLE,
  type RecordedBuild,
} from '../../../trace-store/protocol/index.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import { valueAt } from '../../../trace-store/store/samples/build-facts.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { bytesOf, type Claim, filled, treeOf } from './claims.ts';
import { javascriptClaims } from './javascript-heap.ts';
import { spanHeapClaims } from './span-heap.ts';

/** Turbopack runs in the first of these that is alive. */
const BUNDLER_ROLES = [PROCESS_ROLE.turbopack, PROCESS_ROLE.devServer, PROCESS_ROLE.next];

/** The samples of all processes together in a recording of a build, else those of the one traced process. */
export const chartedMemoryOf = remembered(({ store: { build, samples, recordedSamples } }: Snapshot) => {
  const described = build.resident.count > 0 ? build.describe() : null;
  const recorded = described?.processes.length ? described : null;
  const allTimes = recorded ? build.resident.times() : samples.times();
  const allBytes = (recorded ? build.resident.series('value') : samples.series('memory')) ?? new Float64Array(0);
  return {
    recorded,
    series: recorded || recordedSamples.supplyMemory ? ('resident' as const) : ('heap' as const),
    times: allTimes.filter((_, sample) => allBytes[sample] >= 0),
    bytes: allBytes.filter((bytes) => bytes >= 0),
  };
});

/** The last sample up to `time`, or the first of all. */
const sampleAt = (snapshot: Snapshot, time: number): number =>
  Math.max(0, firstAbove(chartedMemoryOf(snapshot).times, time) - 1);

function processClaims(snapshot: Snapshot, { processes, code }: RecordedBuild, time: number): Claim[] {
  const { build, traits } = snapshot.store;
  const alive = processes.filter(({ id }) => {
    const times = build.memoryOf[id]?.resident.times() ?? [];
    return times[0] <= time && time <= times[times.length - 1];
  });
  const [bundler] = traits.hasHeap
    ? BUNDLER_ROLES.flatMap((wanted) => alive.filter(({ role }) => role === wanted))
    : [];
  const claimsIn = (process: BuildProcess): Claim[] => {
    const residentAt = (at: number) => valueAt(build.memoryOf[process.id].resident, at) || 0;
    const bytes = residentAt(time);
    const readings = code.heaps.filter((reading) => reading.process === process.id);
    const claims = javascriptClaims(snapshot, process.id, readings, time, bytes);
    const ofSpans =
      process === bundler
        ? spanHeapClaims(
            snapshot,
            { from: process.from, to: time },
            bytes - bytesOf(claims),
            (at) => bytes - residentAt(at),
          )
        : [];
    return filled([...claims, ...ofSpans], bytes, NOT_ATTRIBUTED);
  };
  return alive.flatMap((process) =>
    claimsIn(process).map(
      ({ path, bytes }): Claim => ({ path: [{ kind: 'process', name: process.role }, ...path], bytes }),
    ),
  );
}

function holdersAt(snapshot: Snapshot, sample: number): MemoryHolder {
  const { recorded, series, times, bytes } = chartedMemoryOf(snapshot);
  const [time, total] = [times[sample], bytes[sample]];
  const grownSince = (earlier: number) => total - bytes[sampleAt(snapshot, earlier)];
  let claims: Claim[] = [];
  if (recorded) claims = processClaims(snapshot, recorded, time);
  else if (snapshot.store.traits.hasHeap) claims = spanHeapClaims(snapshot, { from: 0, to: time }, total, grownSince);
  const name = recorded ? 'All processes' : series === 'heap' ? 'Heap' : 'Resident';
  return treeOf({ kind: 'all', name }, filled(claims, total, NOT_ATTRIBUTED));
}

export function memoryHolders(snapshot: Snapshot, { range, at }: ParamsOf<'memoryHolders'>): MemoryHolders | null {
  const { times, bytes } = chartedMemoryOf(snapshot);
  if (times.length === 0) return null;
  if (range) {
    const [first, last] = [sampleAt(snapshot, range.from), sampleAt(snapshot, range.to)];
    const all = holderChanges(holdersAt(snapshot, first), holdersAt(snapshot, last));
    return { sampled: { from: times[first], to: times[last] }, all };
  }
  const sample = at === null ? bytes.indexOf(bytes.reduce((a, b) => Math.max(a, b))) : sampleAt(snapshot, at);
  return { sampled: { from: times[sample], to: times[sample] }, all: holdersAt(snapshot, sample) };
}
