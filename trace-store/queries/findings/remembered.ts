import type { Measures } from '../../store/measures/measures.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';

/** Works a thing out once for each owner, and keeps it for as long as that owner lives. */
export function remembered<Owner extends object, Value>(workOut: (owner: Owner) => Value): (owner: Owner) => Value {
  const known = new WeakMap<Owner, Value>();
  return (owner) => {
    if (!known.has(owner)) known.set(owner, workOut(owner));
    return known.get(owner) as Value;
  };
}

/** The same, and an index keeps it for the next time that the trace is opened. See `flattening.ts` for what it may hold. */
export function rememberedInIndex<Owner extends { forIndex: Map<string, object> }, Value extends object>(
  name: string,
  workOut: (owner: Owner) => Value,
): (owner: Owner) => Value {
  return (owner) => {
    if (!owner.forIndex.has(name)) owner.forIndex.set(name, workOut(owner));
    return owner.forIndex.get(name) as Value;
  };
}

/** As `remembered`, for each range of a snapshot, so that another order, limit or search needs no pass over the spans. */
export function rememberedByRange<Value>(workOut: (snapshot: Snapshot, measures: Measures) => Value) {
  const known = new WeakMap<Measures, Value>();
  return (snapshot: Snapshot, measures: Measures): Value => {
    if (!known.has(measures)) known.set(measures, workOut(snapshot, measures));
    return known.get(measures) as Value;
  };
}
