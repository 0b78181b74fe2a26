// A view's search as a fact about each span, so that every tree can sum it like a measure.
import { withRoom } from '../../base/arrays.ts';
import {
  hasText,
  hasThreshold,
  type Measure,
  type Search,
  type SearchText,
  type SpanSearch,
  type Threshold,
  type TreeKind,
  wordsOf,
} from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import { type Column, runningSums } from '../../store/measures/column.ts';
import { type ColumnName, type ColumnSource, type Measures, measureOf } from '../../store/measures/measures.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import type { Store } from '../../store/store.ts';
import { derivedColumn } from '../trees/derived-column.ts';
import type { GroupTree } from '../trees/group-tree.ts';
import { matchLabelsByPattern } from './pattern-search.ts';
import { matchLabels } from './text-search.ts';

const lastSearch = new WeakMap<Store, { key: string; labels: Uint8Array; fault: string | null }>();

function searchLabels(store: Store, { text, regex = false }: SearchText) {
  const key = JSON.stringify([text, regex]);
  let last = lastSearch.get(store);
  // A pattern that failed is not tried again each time the trace grows.
  if (last?.key !== key || (last.labels.length < store.labels.count && !last.fault)) {
    const found = regex ? matchLabelsByPattern(store, text) : matchLabels(store, wordsOf(text), 'everything');
    last = 'fault' in found ? { key, labels: new Uint8Array(0), ...found } : { key, labels: found, fault: null };
    lastSearch.set(store, last);
  }
  last.labels = withRoom(last.labels, store.labels.count);
  return last;
}

/** One byte for each label, 1 if it matches. Null if nothing is searched for, and all 0 if the pattern is unusable. */
export function labelsMatching({ store }: Snapshot, search: SearchText): Uint8Array | null {
  return hasText(search) ? searchLabels(store, search).labels : null;
}

export const patternFaultOf = ({ store }: Snapshot, search: SearchText): string | null =>
  hasText(search) ? searchLabels(store, search).fault : null;

export const passes = (value: number, threshold: Threshold | null): boolean =>
  threshold === null || (threshold.op === 'gt' ? value > threshold.value : value < threshold.value);

/** Without a text, thresholds apply to the box that a span is drawn in. This says what the boxes are. */
export interface BoxRule {
  tree: TreeKind;
  measure: Measure;
  /** Null unless the tree is aggregated or bottom-up. */
  groups: GroupTree | null;
}

/** A function from a position to whether that span's value is within the threshold. */
function valueTest(threshold: Threshold | null, measures: Measures, measure: Measure, part: 'self' | 'total') {
  let position = 0;
  const read = (sum: ColumnName) => measures.column(sum)[part](position);
  return (at: Position) => {
    position = at;
    return threshold === null || passes(measureOf(measure, read), threshold);
  };
}

/** A function from a position to whether its box is within the thresholds. */
function thresholdTest(search: Search, measures: Measures, { tree, measure, groups }: BoxRule) {
  if (!groups) {
    if (!passes(1, search.count)) return () => false;
    return valueTest(search.value, measures, measure, tree === 'bottom-up-spans' ? 'self' : 'total');
  }
  // In a bottom-up tree the box is the whole group; in an aggregated one, the node.
  const boxOf = (node: number) => (tree === 'bottom-up' ? groups.group[node] : node);
  const sums = new Map<ColumnName, Float64Array>();
  const sumByBox = (name: ColumnName) => {
    let byBox = sums.get(name);
    if (byBox) return byBox;
    const column = measures.column(name);
    const { selfBySlot, totalByNode } = groups.sums(column);
    byBox = new Float64Array(Math.max(groups.size, groups.snapshot.store.labels.groupCount));
    for (let node = 1; node < groups.size; node++) {
      const own = tree === 'bottom-up' || name === 'alive';
      const units = own ? selfBySlot[node * 2] + selfBySlot[node * 2 + 1] : totalByNode[node];
      byBox[boxOf(node)] += units / column.unitsPerValue;
    }
    sums.set(name, byBox);
    return byBox;
  };
  const nodePasses = new Uint8Array(groups.size);
  for (let node = 1; node < groups.size; node++) {
    const value = measureOf(measure, (sum) => sumByBox(sum)[boxOf(node)]);
    nodePasses[node] = Number(passes(value, search.value) && passes(sumByBox('alive')[boxOf(node)], search.count));
  }
  return (at: Position) => nodePasses[groups.slotAt(at) >> 1] === 1;
}

function countMatches(sums: Float64Array, matching: Uint8Array, label: Int32Array, alive: Float64Array): void {
  let count = 0;
  for (let at = ROOT, size = sums.length - 1; at < size; at++) {
    sums[at] = count;
    if (matching[label[at]] === 1) count += alive[at + 1] - alive[at];
  }
  sums[sums.length - 1] = count;
}

const lastColumn = new WeakMap<Measures, { labels: Uint8Array; column: Column }>();

/** 1 for each span in the range that matches the text; null if there is no text. */
function textMatchColumn(snapshot: Snapshot, search: SearchText, measures: Measures): Column | null {
  const labels = labelsMatching(snapshot, search);
  if (!labels) return null;
  let last = lastColumn.get(measures);
  if (last?.labels !== labels) {
    const write = (sums: Float64Array) =>
      countMatches(sums, labels, snapshot.tree.label, measures.column('alive').sums);
    last = { labels, column: derivedColumn(snapshot, 'text matches', 1, write) };
    lastColumn.set(measures, last);
  }
  return last.column;
}

/** 1 for each span in the range that matches the text and is within the thresholds; null if there is no text. */
export function spanMatches(
  snapshot: Snapshot,
  search: SpanSearch,
  measures: Measures,
  measure: Measure,
): Column | null {
  const byText = textMatchColumn(snapshot, search, measures);
  if (!byText || !hasThreshold(search)) return byText;
  const { value = null, count = null } = search;
  const within = valueTest(value, measures, measure, 'total');
  return derivedColumn(snapshot, 'filtered matches', 1, (values) => {
    const { size } = snapshot.tree;
    const countByGroup = new Int32Array(snapshot.store.labels.groupCount);
    for (let at = ROOT; at < size; at++) {
      values[at] = Number(byText.selfUnits(at) > 0 && within(at));
      countByGroup[snapshot.group(at)] += values[at];
    }
    for (let at = ROOT; at < size; at++) if (!passes(countByGroup[snapshot.group(at)], count)) values[at] = 0;
    runningSums(values);
  });
}

/** 1 for each span in the range whose box is within the thresholds. */
export function boxMatches(snapshot: Snapshot, search: Search, measures: Measures, boxes: BoxRule): Column {
  const within = thresholdTest(search, measures, boxes);
  return derivedColumn(snapshot, 'filtered matches', 1, (values) => {
    const { sums } = measures.column('alive');
    for (let at = ROOT; at < values.length - 1; at++) values[at] = Number(sums[at + 1] > sums[at] && within(at));
    runningSums(values);
  });
}

/** The measures of the matches alone (and, with `descendants`, of all below them), so that they fill the width. */
export class MatchesOnly implements ColumnSource {
  private readonly columns = new Map<ColumnName, Column>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly measures: Measures,
    private readonly matches: Column,
    private readonly descendants: boolean,
  ) {}

  column(name: ColumnName): Column {
    let column = this.columns.get(name);
    if (column) return column;
    const { snapshot, measures, matches, descendants } = this;
    column = derivedColumn(snapshot, `${name} of matches`, measures.column(name).unitsPerValue, (values) => {
      const { size, after } = snapshot.tree;
      const [all, found] = [measures.column(name).sums, matches.sums];
      for (let at = ROOT, keptUntil = 0; at < size; at++) {
        if (at >= keptUntil && found[at + 1] > found[at]) keptUntil = descendants ? after[at] : at + 1;
        values[at] = at < keptUntil ? all[at + 1] - all[at] : 0;
      }
      runningSums(values);
    });
    this.columns.set(name, column);
    return column;
  }
}
