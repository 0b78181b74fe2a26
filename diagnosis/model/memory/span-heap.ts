// Who held the memory of a process whose spans count what they allocate and free, as Turbopack's do.
import { checkpoint } from '../../../trace-store/base/checkpoint.ts';
import { sumOf } from '../../../trace-store/base/lists.ts';
import { type HolderName, OWN_FILES, OWN_PACKAGE, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { FIRST_FILE, modulesOf } from '../../../trace-store/queries/modules/modules.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import type { Position } from '../../../trace-store/store/indexes.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { projectFilesOf } from '../project-files.ts';
import { type Claim, fitted, rest } from './claims.ts';

/** Modules that hold less than this share of the process are not listed, since a build can have 100,000. */
const LEAST_LISTED = 0.0002;
/** A running span that can hold no more than this share of the process is not worth reading its time twice. */
const LEAST_UNREPORTED = 0.01;
const SMALLER = rest('Smaller ones');

/** Allocated less freed up to some tick, by key: a span's module or, after all the modules, its group if it has no file. */
class NetBytes {
  private readonly byKey: Float64Array;
  private tick = 0;

  constructor(private readonly snapshot: Snapshot) {
    this.byKey = new Float64Array(modulesOf(snapshot).packageOfModule.length + snapshot.store.labels.groupCount);
  }

  /** Reads only the rows between the last time asked for and this one. Good until the next call. */
  upTo(time: number): Float64Array {
    checkpoint();
    const { store, stretches, tree } = this.snapshot;
    const tick = tickAfter(this.snapshot, time);
    const keyOf = keysOf(this.snapshot);
    const sign = Math.sign(tick - this.tick);
    for (const stretch of store.selfTime.within(stretches, Math.min(tick, this.tick), Math.max(tick, this.tick))) {
      const { spans } = stretch;
      const { bytes, freed } = stretch.columns;
      for (let row = 0; row < spans.length; row++) {
        const at = tree.position[spans[row]];
        if (at < tree.size) this.byKey[keyOf(at)] += sign * ((bytes?.[row] ?? 0) - (freed?.[row] ?? 0));
      }
    }
    this.tick = tick;
    return this.byKey;
  }
}

const tickAfter = ({ ticksPerUs }: Snapshot, time: number): number => Math.floor(time * ticksPerUs) + 1;

function keysOf(snapshot: Snapshot): (at: Position) => number {
  const { moduleAt, packageOfModule } = modulesOf(snapshot);
  return (at) => (moduleAt[at] >= FIRST_FILE ? moduleAt[at] : packageOfModule.length + snapshot.group(at));
}

const netBytesOf = remembered((snapshot: Snapshot) => ({ start: new NetBytes(snapshot), end: new NetBytes(snapshot) }));

function runningAt(snapshot: Snapshot, time: number): Position[] {
  const { store, stretches, tree } = snapshot;
  const tick = tickAfter(snapshot, time);
  return store.selfTime
    .within(stretches, tick - 1, tick + 1)
    .flatMap(({ spans, columns: { ticks } }) => [...spans].filter((_, row) => ticks?.[row]))
    .map((span) => tree.position[span])
    .filter((at, index, all) => at < tree.size && all.indexOf(at) === index);
}

function pathOf(snapshot: Snapshot, key: number, isListed: boolean): HolderName[] {
  const { packageOfModule, packageNames } = modulesOf(snapshot);
  if (key >= packageOfModule.length) {
    const { title } = snapshot.store.labels.groupName(key - packageOfModule.length);
    return [{ kind: 'work', name: 'Work that names no file' }, isListed ? { kind: 'work', name: title } : SMALLER];
  }
  const owner = packageNames[packageOfModule[key]];
  return [
    { kind: 'package', name: owner === OWN_PACKAGE ? OWN_FILES : owner },
    isListed ? { kind: 'file', name: projectFilesOf(snapshot).pathOf(key) } : SMALLER,
  ];
}

/**
 * At the end of `life`, which begins with the process, and within `roomBytes`. `grownSince` says by how much the process
 * has grown from an earlier time to that moment.
 */
export function spanHeapClaims(
  snapshot: Snapshot,
  life: TimeRange,
  roomBytes: number,
  grownSince: (time: number) => number,
): Claim[] {
  const { start, end } = netBytesOf(snapshot);
  // A span reports only when it pauses or ends, which can be seconds away. Until then, the process's growth stands in.
  const running = runningAt(snapshot, life.to)
    .map((at) => ({
      at,
      bytes: Math.min(snapshot.whole.column('allocations').self(at), grownSince(snapshot.start(at))),
    }))
    .filter(({ bytes }) => bytes >= LEAST_UNREPORTED * roomBytes);
  const since = Math.min(life.to, ...running.map(({ at }) => snapshot.start(at)));
  const netBytesThen = sumOf(end.upTo(since), Number);
  const net = end.upTo(life.to);
  const unreportedGrowth = grownSince(since) - Math.max(0, sumOf(net, Number) - netBytesThen);

  // A dev server that restarted has lost what the one before it allocated.
  const earlier = start.upTo(life.from - 1);
  const held = net.map((bytes, key) => bytes - earlier[key]);
  // A span that frees what others allocated does not say whose it was, so all that hold some lose the same share.
  const reportedBytes = Math.max(0, Math.min(roomBytes, sumOf(held, Number)));
  const scale = reportedBytes / (sumOf(held, (bytes) => Math.max(0, bytes)) || 1);
  held.forEach((bytes, key) => {
    held[key] = Math.max(0, bytes) * scale;
  });

  const unreportedBytes = Math.max(0, Math.min(roomBytes - reportedBytes, unreportedGrowth));
  const share = Math.min(1, unreportedBytes / (sumOf(running, ({ bytes }) => bytes) || 1));
  const keyOf = keysOf(snapshot);
  for (const { at, bytes } of running) held[keyOf(at)] += bytes * share;

  const claims: Claim[] = [];
  held.forEach((bytes, key) => {
    if (bytes >= 1) claims.push({ path: pathOf(snapshot, key, bytes >= LEAST_LISTED * roomBytes), bytes });
  });
  return fitted(claims, roomBytes);
}
