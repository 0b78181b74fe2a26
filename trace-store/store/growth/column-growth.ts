// Computes a column's new values for just the spans that a change touched. The results equal those of measures.ts.

import type { Column } from '../measures/column.ts';
import { type ColumnName, LEAST_LEAF_DURATION, ROW_FIELDS, TRACING_OVERHEAD } from '../measures/measure-rules.ts';
import type { Measures } from '../measures/measures.ts';
import type { Snapshot } from '../snapshot/snapshot.ts';
import { ROOT } from '../snapshot/span-tree.ts';
import type { SnapshotChange } from './change.ts';

/** By index into `change.touched`. `adjustments` is taken over and brought up to date. A range's rows have not changed. */
export function unitsAfterGrowth(
  snapshot: Snapshot,
  measures: Measures,
  name: ColumnName,
  before: Float64Array,
  oldAdjustments: Int8Array | undefined,
): { units: Float64Array; adjustments?: Int8Array } {
  const change = snapshot.change as SnapshotChange;
  const { touched } = change;
  if (name === 'count' || name === 'alive') return { units: counts(snapshot, measures, touched, name === 'alive') };
  // It is carried over only while it is all zeros.
  if (name === 'liveHeap') return { units: new Float64Array(touched.length) };
  if (name === 'persistent')
    return { units: surplus(touched, measures.column('allocations'), measures.column('deallocations')) };

  const units = measures.isWhole ? change.gain(ROW_FIELDS[name]) : new Float64Array(touched.length);
  for (let index = 0; index < units.length; index++) units[index] += before[index];
  if (!oldAdjustments) return { units };
  undoAdjustments(units, change.touchedFrom, oldAdjustments);
  const adjustments = change.growth.positionMap.apply(oldAdjustments);
  if (name === 'duration') raiseLeaves(snapshot, measures, touched, units, adjustments);
  else takeOff(touched, units, TRACING_OVERHEAD[name as keyof typeof TRACING_OVERHEAD], adjustments);
  return { units, adjustments };
}

function counts(
  snapshot: Snapshot,
  { fromTick, toTick, isWhole }: Measures,
  touched: Int32Array,
  alive: boolean,
): Float64Array {
  const units = new Float64Array(touched.length);
  const { orphanage } = snapshot;
  for (let index = 0; index < units.length; index++) {
    const at = touched[index];
    if (at === ROOT || at === orphanage) continue;
    const until = isWhole ? 0 : (alive ? snapshot.endTicks : snapshot.startTicks)[at];
    units[index] = Number(isWhole || (until >= fromTick && snapshot.startTicks[at] < toTick));
  }
  return units;
}

function surplus(touched: Int32Array, gained: Column, lost: Column): Float64Array {
  const units = new Float64Array(touched.length);
  for (let index = 0; index < units.length; index++) {
    units[index] = Math.max(0, gained.selfUnits(touched[index]) - lost.selfUnits(touched[index]));
  }
  return units;
}

function undoAdjustments(units: Float64Array, touchedFrom: Int32Array, adjustments: Int8Array): void {
  for (let index = 0; index < units.length; index++)
    if (touchedFrom[index] >= 0) units[index] += adjustments[touchedFrom[index]];
}

function takeOff(touched: Int32Array, units: Float64Array, overhead: number, adjustments: Int8Array): void {
  for (let index = 0; index < units.length; index++) {
    const value = Math.max(0, units[index] - overhead);
    adjustments[touched[index]] = units[index] - value;
    units[index] = value;
  }
}

function raiseLeaves(
  snapshot: Snapshot,
  measures: Measures,
  touched: Int32Array,
  units: Float64Array,
  adjustments: Int8Array,
): void {
  const { after } = snapshot.tree;
  const whole = measures.isWhole ? null : snapshot.whole.column('duration');
  for (let index = 0; index < units.length; index++) {
    const at = touched[index];
    let value = units[index];
    if (at !== ROOT && after[at] === at + 1 && value <= LEAST_LEAF_DURATION) {
      if (!whole) value = LEAST_LEAF_DURATION;
      else if (whole.selfUnits(at) === LEAST_LEAF_DURATION) {
        const start = snapshot.startTicks[at];
        value = start >= measures.fromTick && start < measures.toTick ? LEAST_LEAF_DURATION : 0;
      }
    }
    adjustments[at] = units[index] - value;
    units[index] = value;
  }
}
