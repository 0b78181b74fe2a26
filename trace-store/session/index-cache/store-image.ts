// Writes all of a store that is not in cold storage yet to it, and makes a store of that again.
import { Deserializer, Serializer } from 'node:v8';
import { memoryLimit } from '../../base/memory-limit.ts';
import type { ColumnName } from '../../store/measures/measures.ts';
import type { ColdFile } from '../../store/memory/cold-file.ts';
import { bytesOf, readLater } from '../../store/memory/cold-storage.ts';
import type { ColumnValues } from '../../store/memory/column-memory.ts';
import { roomForAnswers } from '../../store/memory/memory-budget.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { type TreeFacts, treeIn } from '../../store/snapshot/span-tree.ts';
import { TREE_ARRAYS, Workspace } from '../../store/snapshot/workspace.ts';
import { Store } from '../../store/store.ts';
import { flatten, putWhole, revive } from './flattening.ts';

interface Image {
  spanCount: number;
  roomForAnswers: number;
  kernel: { place: number; length: number; globals: unknown[] };
  /** The store's fields, and what its snapshot has for an index, flattened. */
  objects: unknown;
  /** The places are those of `TREE_ARRAYS`. */
  tree: { facts: TreeFacts; places: number[] };
  /** The places of the columns that had been worked out. */
  columns: [name: ColumnName | keyof Snapshot['extents'], place: number | null][];
}

/** The store's fields that are saved separately, or are created anew for a restored store. */
const NOT_IN_IMAGE = ['kernel', 'cold', 'columnMemory', 'budget', 'latest'];

function columnsOf({ extents, whole }: Snapshot) {
  const measures = Array.from(whole.computed, ([name, { held }]) => [name, held]);
  return [...Object.entries(extents), ...measures] as [Image['columns'][number][0], ColumnValues][];
}

/**
 * Writes the columns that were used to disk. Those that were dropped from memory during the answer are computed again.
 */
export function* storeColumns(store: Store): Generator<void> {
  const columns = columnsOf(store.snapshot()).flatMap(([, column]) => (column.usedAt > 0 ? [column] : []));
  for (const column of columns.sort((a, b) => Number(b.isInMemory) - Number(a.isInMemory))) {
    if (!column.isInMemory && column.place === null) {
      store.columnMemory.makeRoom();
      column.load();
    }
    column.store();
    yield;
  }
}

/** Returns its place. It runs to the end of cold storage. */
export function writeImage(store: Store): number {
  const { kernel, cold } = store;
  const snapshot = store.snapshot();
  const fields = Object.fromEntries(Object.entries(store).filter(([name]) => !NOT_IN_IMAGE.includes(name)));
  const memory = kernel.usedMemory;
  const { size, orphans, absent, firstTick } = snapshot.tree;
  const image: Image = {
    spanCount: store.spans.count,
    roomForAnswers: roomForAnswers(kernel),
    kernel: { place: putWhole(cold, memory), length: memory.length, globals: kernel.globals.map(({ value }) => value) },
    objects: flatten({ fields, forIndex: snapshot.forIndex }, store),
    tree: {
      facts: { size, orphans, absent, firstTick },
      places: TREE_ARRAYS.map((name) => putWhole(cold, bytesOf(snapshot.tree[name]))),
    },
    columns: columnsOf(snapshot).map(([name, { place }]) => [name, place]),
  };
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(image);
  return putWhole(cold, serializer.releaseBuffer());
}

interface Index {
  file: ColdFile;
  end: number;
  imagePlace: number;
  /** Whether the cold bytes are as they were written. */
  isSound(): boolean;
}

/** Null if it is damaged, or more than the memory limit allows: reading the trace then gives as much of it as fits. */
export async function restoreStore({ file, end, imagePlace, isSound }: Index): Promise<Store | null> {
  const store = new Store();
  const { kernel, cold } = store;
  cold.adopt(file, end);
  const bytes = new Uint8Array(end - imagePlace);
  cold.read(imagePlace, bytes);
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  const image: Image = deserializer.readValue();
  if (process.memoryUsage.rss() + image.kernel.length + image.roomForAnswers > memoryLimit()) return null;

  const tree = treeIn(new Workspace(image.spanCount), image.spanCount, image.tree.facts);
  // The thread pool reads the large arrays while this thread verifies the checksum.
  const fetching = Promise.all([
    readLater(file.descriptor, kernel.memoryOfLength(image.kernel.length), image.kernel.place),
    ...TREE_ARRAYS.map((name, at) => readLater(file.descriptor, bytesOf(tree[name]), image.tree.places[at])),
  ]);
  const [sound] = await Promise.all([Promise.resolve().then(isSound), fetching]);
  if (!sound) return null;

  for (const [at, global] of kernel.globals.entries()) global.value = image.kernel.globals[at];
  const { fields, forIndex } = revive(image.objects, store) as Pick<Snapshot, 'forIndex'> & { fields: object };
  const snapshot = Object.assign(store, fields).snapshotWith(tree);
  const { extents, whole } = Object.assign(snapshot, { forIndex });
  for (const [name, place] of image.columns) {
    (name === 'starts' || name === 'ends' ? extents[name] : whole.addColumn(name).held).place = place;
  }
  return store;
}
