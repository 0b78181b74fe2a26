import type { Measures } from '../store/measures/measures.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';

/** By owner, and then by the function that worked it out. */
const known = new WeakMap<object, Map<unknown, unknown>>();

function recall<Value>(owner: object, key: unknown, workOut: () => Value): Value {
  const values = known.get(owner) ?? new Map<unknown, unknown>();
  if (!values.has(key)) {
    known.set(owner, values);
    values.set(key, workOut());
  }
  return values.get(key) as Value;
}

/** Lets go of all that is `remembered` of a snapshot or one of its ranges. */
export const forget = (owner: Snapshot | Measures): void => void known.delete(owner);

/** Works a thing out once for each owner, and keeps it for as long as that owner lives or until it is forgotten. */
export function remembered<Owner extends object, Value>(workOut: (owner: Owner) => Value): (owner: Owner) => Value {
  return (owner) => recall(owner, workOut, () => workOut(owner));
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
  return (snapshot: Snapshot, measures: Measures): Value =>
    recall(measures, workOut, () => workOut(snapshot, measures));
}
