// Columns that a query makes from others. The store manages their memory like that of its own.
import { Column } from '../../store/measures/column.ts';
import { ColumnValues } from '../../store/memory/column-memory.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import type { Store } from '../../store/store.ts';

/**
 * `write` fills an array of arbitrary values, one for each position and one more. It is called when they are first
 * read, and again if they have left memory since.
 */
export function derivedValues(snapshot: Snapshot, write: (room: Float64Array) => void): ColumnValues {
  const compute = () => {
    const room = snapshot.store.columnMemory.take(snapshot.tree.size + 1);
    write(room);
    return room;
  };
  return new ColumnValues(null, snapshot.refill(false, compute));
}

const latest = new WeakMap<Store, Map<string, ColumnValues>>();

/** As `derivedValues`, for `write` to fill with running sums. The last column for the same `purpose` gives up its memory. */
export function derivedColumn(
  snapshot: Snapshot,
  purpose: string,
  unitsPerValue: number,
  write: (sums: Float64Array) => void,
): Column {
  const { store, tree } = snapshot;
  const values = derivedValues(snapshot, write);
  const byPurpose = latest.get(store) ?? new Map<string, ColumnValues>();
  const outdated = byPurpose.get(purpose);
  if (outdated) store.columnMemory.retire([outdated]);
  latest.set(store, byPurpose.set(purpose, values));
  return new Column(values, unitsPerValue, tree.after);
}
