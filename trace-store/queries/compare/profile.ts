// One measure of a whole trace by group, by package and as a tree: all that a comparison needs, at a bounded size.

import { checkpoint } from '../../base/checkpoint.ts';
import { orderOf } from '../../base/sort.ts';
import type { Profile, ProfileRequest, ProfileRow, ProfileTree } from '../../protocol/index.ts';
import type { Column } from '../../store/measures/column.ts';
import { sumByKey } from '../../store/measures/measure-passes.ts';
import type { Keys } from '../../store/snapshot/keys.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { groupsAt } from '../groups.ts';
import { namingsOf } from '../modules/breakdown.ts';
import { type Naming, restOf } from '../modules/cost-sums.ts';
import { modulesOf } from '../modules/modules.ts';
import { measureOrDefault } from '../summary.ts';
import { GroupTree } from '../trees/group-tree.ts';

export const PROFILE_LIMITS = { rows: 50_000, nodes: 100_000 };

function unitsByKey({ tree }: Snapshot, { held }: Column, keys: Keys, keyCount: number): Float64Array {
  checkpoint();
  return sumByKey(tree, held.pieces(), { keys, keyCount, first: ROOT });
}

/** Keys whose value is 0 are listed too, because a comparison matches rows by name. `rowOfKey` is for `treeOf`. */
function rowsOf(units: Float64Array, keys: number[], naming: Naming, { unitsPerValue }: Column, limit: number) {
  const rowOfKey = new Int32Array(units.length).fill(limit);
  const rows: ProfileRow[] = [];
  let rest = 0;
  for (const index of orderOf(
    Float64Array.from(keys, (key) => units[key]),
    true,
  )) {
    const id = keys[index];
    if (rows.length === limit) rest += units[id];
    else {
      const subject = { kind: naming.kind, id, detail: 0 };
      rowOfKey[id] = rows.push({ ...naming.nameOf(id), value: units[id] / unitsPerValue, subject }) - 1;
    }
  }
  if (keys.length > limit) rows.push({ ...restOf(naming), value: rest / unitsPerValue, subject: null });
  return { rows, rowOfKey };
}

/** The largest nodes. A parent is no smaller than its child, so they form a tree. */
function treeOf(snapshot: Snapshot, column: Column, rowOfGroup: Int32Array, limit: number): ProfileTree {
  const groups = GroupTree.below(snapshot, ROOT, false);
  const { totalByNode } = groups.sums(column);
  const floor = groups.size > limit ? totalByNode[orderOf(totalByNode, true)[limit]] : 0;
  const kept: number[] = [];
  const placeOf = new Int32Array(groups.size);
  for (let node = 0; node < groups.size; node++) {
    if (node === 0 || totalByNode[node] > floor) placeOf[node] = kept.push(node) - 1;
  }
  return {
    parent: Int32Array.from(kept, (node) => placeOf[groups.parent[node]]),
    group: Int32Array.from(kept, (node) => (node === 0 ? -1 : rowOfGroup[groups.group[node]])),
    total: Float64Array.from(kept, (node) => totalByNode[node] / column.unitsPerValue),
    floor: floor / column.unitsPerValue,
  };
}

export function profile(snapshot: Snapshot, request: ProfileRequest, limits = PROFILE_LIMITS): Profile {
  const { traits, labels } = snapshot.store;
  const by = measureOrDefault(snapshot.store, request.by);
  const column = snapshot.whole.column(by);
  const namings = namingsOf(snapshot);

  const groupAt = groupsAt(snapshot);
  const hasSpans = new Uint8Array(labels.groupCount);
  for (let at = ROOT + 1; at < groupAt.length; at++) hasSpans[groupAt[at]] = 1;
  const present = [...hasSpans.keys()].filter((group) => hasSpans[group]);
  const groups = rowsOf(
    unitsByKey(snapshot, column, groupAt, hasSpans.length),
    present,
    namings.group,
    column,
    limits.rows,
  );

  const { moduleAt, packageOfModule, packageNames } = modulesOf(snapshot);
  const byPackage = new Float64Array(packageNames.length);
  unitsByKey(snapshot, column, moduleAt, packageOfModule.length).forEach((units, module) => {
    byPackage[packageOfModule[module]] += units;
  });
  return {
    format: traits.format,
    by,
    total: column.total(ROOT),
    groups: groups.rows,
    packages: rowsOf(byPackage, [...byPackage.keys()], namings.package, column, limits.rows).rows,
    tree: request.withTree ? treeOf(snapshot, column, groups.rowOfKey, limits.nodes) : null,
  };
}
