import { returnable } from '../../base/arrays.ts';
import { release } from '../../base/release.ts';

/** A tree's items in depth-first order: all below an item have the places from its own up to its `after`. */
export interface DepthFirstOrder {
  /** By item. One that is left out has the place `size`. */
  placeOf: Int32Array;
  /** By place. */
  itemAt: Int32Array;
  after: Int32Array;
  size: number;
}

/** Item 0 is the root, every other comes after its parent, and siblings keep their order. */
export function inDepthFirstOrder(parent: Int32Array, count: number, isIn?: Uint8Array): DepthFirstOrder {
  // First how many places each item needs for itself and all below it; then, once it has its own, the next free one.
  const room = returnable(Int32Array, count);
  for (let item = count - 1; item > 0; item--) if (!isIn || isIn[item]) room[parent[item]] += ++room[item];
  const size = room[0] + 1;
  const placeOf = returnable(Int32Array, count).fill(size, 1);
  const itemAt = returnable(Int32Array, size);
  const after = returnable(Int32Array, size).fill(size, 0, 1);
  room[0] = 1;
  for (let item = 1; item < count; item++) {
    if (isIn && !isIn[item]) continue;
    const place = room[parent[item]];
    placeOf[item] = place;
    itemAt[place] = item;
    after[place] = room[parent[item]] += room[item];
    room[item] = place + 1;
  }
  release(room);
  return { placeOf, itemAt, after, size };
}
