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

/** The same for each range of a snapshot, so that another order, limit or search needs no pass over the spans. */
export function rememberedByRange<Value>(workOut: (snapshot: Snapshot, measures: Measures) => Value) {
  const known = new WeakMap<Measures, Value>();
  return (snapshot: Snapshot, measures: Measures): Value => {
    if (!known.has(measures)) known.set(measures, workOut(snapshot, measures));
    return known.get(measures) as Value;
  };
}
