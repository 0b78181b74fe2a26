// A key for each position, such as its group, worked out in the workspace. The loops are the kernel's (key-passes.ts).
import type { Address } from '../../kernel/kernel.ts';
import type { Position } from '../indexes.ts';
import type { Snapshot } from './snapshot.ts';
import { ROOT, type SpanTree } from './span-tree.ts';
import { addressOf, inPieces } from './workspace.ts';

export type Keys = Uint8Array | Uint16Array | Int32Array;

/** A copy in as few bytes as hold every key below `keyCount`. */
export const narrowed = (keys: Int32Array, keyCount: number): Keys =>
  new (keyCount <= 2 ** 8 ? Uint8Array : keyCount <= 2 ** 16 ? Uint16Array : Int32Array)(keys);

/** By position: the key of its label, for the span at `top` and all below it. Good until the next pass. */
export function keysByLabel({ tree, store }: Snapshot, keyOfLabel: Int32Array, top: Position = ROOT): Int32Array {
  const { workspace, size, label, after } = tree;
  const { buffer, byteOffset, length } = store.columnMemory.scratch(tree);
  const room = new Int32Array(buffer, byteOffset, length * 2);
  const [keys, table] = [room.subarray(0, size), room.subarray(size)];
  // More than one round only if there are more labels than spans.
  for (let first = 0; first < store.labels.count; first += table.length) {
    const count = Math.min(table.length, store.labels.count - first);
    table.set(keyOfLabel.subarray(first, first + count));
    inPieces(top, after[top], (from, to) => {
      const labels = workspace.copy(0, label.subarray(from, to));
      workspace.call.lookUpKeys(from, to, addressOf(keys), labels, addressOf(table), first, count);
    });
  }
  return keys;
}

/** Calls `pass` for the spans below `top`, with a copy of their parents. */
export function overParents(
  { workspace, parent, after }: SpanTree,
  top: Position,
  pass: (from: Position, to: Position, parents: Address) => void,
): void {
  inPieces(top + 1, after[top], (from, to) => pass(from, to, workspace.copy(0, parent.subarray(from, to))));
}
