import { TraceError } from '../base/errors.ts';
import { formatCount, MEASURES, type Measure, type TraceSummary, type TraceWarning } from '../protocol/index.ts';
import type { TraceTraits } from '../store/builder.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import type { Store } from '../store/store.ts';
import { whyPartial } from './partial.ts';

function measuresOf({ hasTime, hasHeap, hasOnlyLiveBytes }: TraceTraits): Measure[] {
  if (hasOnlyLiveBytes) return ['allocations', 'persistent', 'count'];
  if (hasTime && hasHeap) return MEASURES.filter((measure) => measure !== 'liveHeap');
  if (hasTime) return ['duration', 'cpu', 'count'];
  return hasHeap ? ['allocations', 'deallocations', 'persistent', 'allocationCount', 'count'] : ['count'];
}

export const measuresOffered = ({ traits, build }: Store): Measure[] =>
  build.heaps.length > 0 ? [...measuresOf(traits), 'liveHeap'] : measuresOf(traits);

/** CPU time if none is chosen, or allocations in a trace without times. */
export function measureOrDefault<Chosen extends Measure>(store: Store, chosen?: Chosen) {
  const { traits } = store;
  const usual = traits.hasTime ? 'cpu' : 'allocations';
  const by = chosen ?? usual;
  if (measuresOffered(store).includes(by)) return by;
  if (by === 'liveHeap')
    throw new TraceError('This trace has no reading of a JavaScript heap. Only `record` takes them, of large heaps.');
  throw new TraceError(`A ${traits.format} trace does not record ${by}. Choose another measure, such as ${usual}.`);
}

const spansPhrase = (count: number): string => `${formatCount(count)} ${count === 1 ? 'span' : 'spans'}`;

/** Until a file is read to its end, and while it is written, a missing start is expected, and is no cause for a warning. */
export function warningsOf({ store, tree }: Snapshot, growing: boolean): TraceWarning[] {
  const warnings = [...store.warnings.values()];
  const unstarted = tree.absent.length - (tree.orphans > 0 ? 0 : 1);
  if (growing || store.warnings.has('out-of-memory') || tree.orphans + unstarted === 0) return warnings;
  const faults = [];
  if (unstarted > 0) faults.push(`The trace lacks the start of ${spansPhrase(unstarted)}.`);
  if (tree.orphans > 0) faults.push(`Look for ${spansPhrase(tree.orphans)} under "(spans whose parent is missing)".`);
  const cause = 'This happens when a process ends before it has written everything.';
  const count = tree.orphans || unstarted;
  return [...warnings, { kind: 'missing-start', message: [...faults, cause].join(' '), offset: null, count }];
}

export function summary(snapshot: Snapshot, growing: boolean): TraceSummary {
  const { store, ticksPerUs, firstTick, lastTick } = snapshot;
  const { traits, samples } = store;
  const memory = samples.peak('memory');
  const resident = store.build.resident.peak('value') ?? samples.peak('footprint');
  const pressure = samples.peak('pressure');
  const partialReason = whyPartial(store, growing);
  return {
    format: traits.format,
    spans: snapshot.spanCount,
    start: firstTick / ticksPerUs,
    end: lastTick / ticksPerUs,
    durationUs: (lastTick - firstTick) / ticksPerUs,
    cpuUs: traits.hasTime ? snapshot.whole.total('cpu') : null,
    samples: samples.count,
    peakMemory: memory?.value ?? null,
    peakMemoryAt: memory?.time ?? null,
    peakResident: resident?.value ?? null,
    peakResidentAt: resident?.time ?? null,
    maxPressure: pressure?.value ?? null,
    maxPressureAt: pressure?.time ?? null,
    lastSampleAt: samples.times().at(-1) ?? null,
    memoryKind: store.recordedSamples.supplyMemory ? 'resident' : 'heap',
    measures: measuresOffered(store),
    threads: snapshot.threadCount,
    warnings: warningsOf(snapshot, growing),
    partial: partialReason !== null,
    partialReason,
    exit: store.build.exit,
    build: store.build.describe(),
  };
}
