// What kept the memory of a rise, in a trace whose spans have heap figures.

import { checkpoint } from '../../../trace-store/base/checkpoint.ts';
import { release } from '../../../trace-store/base/release.ts';
import {
  type MemoryKeeper,
  OWN_PACKAGE,
  type Rise,
  type Subject,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { FIRST_FILE, type ModuleIndex, modulesOf } from '../../../trace-store/queries/modules/modules.ts';
import type { Stretch } from '../../../trace-store/store/self-time/stretch.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { projectFilesOf } from '../project-files.ts';

/** Of the rise. */
export const LEAST_KEPT = 0.03;
/** A file that kept this share of what its package kept is named in the package's place. */
const STANDS_FOR_PACKAGE = 0.5;

/**
 * By module, then by group for spans that have no file. It reads the rows of the range alone, since a column of all
 * spans would cost far more. Heap figures arrive only when a span pauses or ends, which can be long after the rise, so
 * a span counts with the share of its figures that matches its running time in the range.
 */
function heapFigures(snapshot: Snapshot, { from, to }: TimeRange): Record<'allocated' | 'freed', Float64Array> {
  checkpoint();
  const { store, stretches, tree, ticksPerUs, whole } = snapshot;
  const { moduleAt, packageOfModule } = modulesOf(snapshot);
  const allocated = new Float64Array(packageOfModule.length + store.labels.groupCount);
  const freed = new Float64Array(allocated.length);
  const [cpu, gains, losses] = whole.together('cpu', 'allocations', 'deallocations').map(({ sums }) => sums);
  const { position, size, label } = tree;
  const { group } = store.labels;
  const inside = store.selfTime.within(stretches, Math.ceil(from * ticksPerUs), Math.floor(to * ticksPerUs) + 1);
  const firstGroup = packageOfModule.length;
  const addRows = ({ spans, columns: { ticks, bytes, freed: bytesFreed } }: Stretch) => {
    for (let row = 0; row < spans.length; row++) {
      const at = position[spans[row]];
      if (at === size) continue;
      const key = moduleAt[at] >= FIRST_FILE ? moduleAt[at] : firstGroup + group[label[at]];
      const allTicks = cpu[at + 1] - cpu[at];
      const share = (ticks ? ticks[row] : 0) / allTicks;
      allocated[key] += allTicks > 0 ? share * (gains[at + 1] - gains[at]) : (bytes?.[row] ?? 0);
      freed[key] += allTicks > 0 ? share * (losses[at + 1] - losses[at]) : (bytesFreed?.[row] ?? 0);
    }
  };
  inside.forEach(addRows);
  return { allocated, freed };
}

/** Allocated less freed. Memory that a span frees again before it ends is not in that, and goes by who allocated. */
function bytesKept(snapshot: Snapshot, rise: Rise): Float64Array {
  const { allocated, freed } = heapFigures(snapshot, rise);
  let [keptBytes, allocatedBytes] = [0, 0];
  for (let key = 0; key < allocated.length; key++) {
    keptBytes += Math.max(0, allocated[key] - freed[key]);
    allocatedBytes += allocated[key];
  }
  const growth = rise.toBytes - rise.fromBytes;
  const isKept = keptBytes >= growth / 2;
  const scale = Math.min(1, growth / allocatedBytes);
  for (let key = 0; key < allocated.length; key++) {
    allocated[key] = isKept ? allocated[key] - freed[key] : allocated[key] * scale;
  }
  release(freed);
  return allocated;
}

export function allocatingKeepers(snapshot: Snapshot, rise: Rise): MemoryKeeper[] {
  const { packageOfModule, packageNames } = modulesOf(snapshot);
  const kept = bytesKept(snapshot, rise);
  const [byModule, byGroup] = [kept.subarray(0, packageOfModule.length), kept.subarray(packageOfModule.length)];
  const least = LEAST_KEPT * (rise.toBytes - rise.fromBytes);
  const range = { from: rise.from, to: rise.to };
  const keepers: MemoryKeeper[] = [];
  const offer = (kind: MemoryKeeper['kind'], bytes: number, of: Subject['kind'], id: number, name: () => string) => {
    const evidence = { subject: { kind: of, id, detail: 0 }, node: null, range };
    if (bytes >= least) keepers.push({ kind, name: name(), bytes: Math.round(bytes), evidence });
  };

  const byPackage = new Float64Array(packageNames.length);
  const largest: ModuleIndex[] = [];
  byModule.forEach((bytes, module) => {
    const owner = packageOfModule[module];
    byPackage[owner] += bytes;
    if (!(bytes <= byModule[largest[owner]])) largest[owner] = module;
  });
  largest.forEach((module, owner) => {
    if (byModule[module] >= STANDS_FOR_PACKAGE * byPackage[owner]) {
      offer('file', byModule[module], 'module', module, () => projectFilesOf(snapshot).pathOf(module));
    } else {
      const name = packageNames[owner] === OWN_PACKAGE ? "the project's own files" : packageNames[owner];
      offer('package', byPackage[owner], 'package', owner, () => name);
    }
  });
  byGroup.forEach((bytes, group) => {
    offer('work', bytes, 'group', group, () => snapshot.store.labels.groupName(group).title);
  });
  release(kept);
  return keepers;
}
