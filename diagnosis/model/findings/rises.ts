// The largest rises of memory, each with what kept the memory.
import {
  growthIn,
  largestRises,
  type MemoryHolder,
  type MemoryKeeper,
  type MemoryRise,
  type Rise,
  type TimeRange,
} from '../../../trace-store/protocol/index.ts';
import { remembered } from '../../../trace-store/queries/remembered.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { chartedMemoryOf, memoryHolders } from '../memory/holders.ts';

const MOST_RISES = 3;
const MOST_KEEPERS = 5;
/** Of the rise. */
const LEAST_KEPT = 0.03;
/** A holder gives way to those inside it once one of them has this share of its growth. */
const STANDS_FOR_ITS_PARENT = 0.4;

function keepersIn(holder: MemoryHolder, above: string[]): MemoryKeeper[] {
  const { kind, name, children } = holder;
  if (kind === 'rest' || kind === 'function' || growthIn(holder) <= 0) return [];
  const path = kind === 'all' ? [] : [...above, name];
  const inside = kind === 'route' || kind === 'file' ? [] : children.flatMap((child) => keepersIn(child, path));
  if (kind === 'all' || inside.some(({ bytes }) => bytes >= STANDS_FOR_ITS_PARENT * growthIn(holder))) return inside;
  return [{ kind, name, bytes: growthIn(holder), path }];
}

function keepersOf(snapshot: Snapshot, rise: Rise): MemoryKeeper[] {
  const holders = memoryHolders(snapshot, { range: rise, at: null });
  return (holders ? keepersIn(holders.all, []) : [])
    .filter(({ bytes }) => bytes >= LEAST_KEPT * (rise.toBytes - rise.fromBytes))
    .sort((a, b) => b.bytes - a.bytes)
    .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index)
    .slice(0, MOST_KEEPERS);
}

function risesIn(snapshot: Snapshot, range: TimeRange | null): MemoryRise[] {
  const { series, times, bytes } = chartedMemoryOf(snapshot);
  const isInRange = (time: number) => !range || (time >= range.from && time <= range.to);
  // Worked out inside itself, a rise would fall apart, so marking one would change it.
  const whole = largestRises(times, bytes, MOST_RISES);
  const marked = range && whole.find(({ from, to }) => from === range.from && to + 1 === range.to);
  const inRange = (values: Float64Array) => values.filter((_, sample) => isInRange(times[sample]));
  const found = marked ? [marked] : range ? largestRises(inRange(times), inRange(bytes), MOST_RISES) : whole;
  // In order of time, the spans are read only once for all of them.
  const keepers = new Map([...found].sort((a, b) => a.from - b.from).map((rise) => [rise, keepersOf(snapshot, rise)]));
  return found.map((rise) => ({ ...rise, series, keepers: keepers.get(rise) ?? [] }));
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
