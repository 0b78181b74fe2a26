// Columns that a query makes from others. The store manages their memory like that of its own.
import { Column } from '../../store/measures/column.ts';
import { ColumnValues } from '../../store/memory/column-memory.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import type { Store } from '../../store/store.ts';

const latest = new WeakMap<Store, Map<string, ColumnValues>>();

/**
 * `write` fills an array of arbitrary values, one for each position and one more. It is called when they are first
 * read, and again if they have left memory since. The last values for the same `purpose` give up their memory.
 */
export function derivedValues(snapshot: Snapshot, purpose: string, write: (room: Float64Array) => void): ColumnValues {
  const { store } = snapshot;
  const compute = () => {
    const room = store.columnMemory.take(snapshot.tree.size + 1);
    write(room);
    return room;
  };
  const values = new ColumnValues(null, snapshot.refill(false, compute));
  const byPurpose = latest.get(store) ?? new Map<string, ColumnValues>();
  const outdated = byPurpose.get(purpose);
  if (outdated) store.columnMemory.retire([outdated]);
  latest.set(store, byPurpose.set(purpose, values));
  return values;
}

/** As `derivedValues`, for `write` to fill with running sums. */
export const derivedColumn = (
  snapshot: Snapshot,
  purpose: string,
  unitsPerValue: number,
  write: (sums: Float64Array) => void,
): Column => new Column(derivedValues(snapshot, purpose, write), unitsPerValue, snapshot.tree.after);
