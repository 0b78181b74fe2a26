// A view's search as a fact about each span, so that every tree can sum it like a measure.
import { withRoom } from '../../base/arrays.ts';
import {
  hasText,
  hasThreshold,
  type Measure,
  type Search,
  type SearchText,
  type Threshold,
  type TreeKind,
  wordsOf,
} from '../../protocol/index.ts';
import type { Position } from '../../store/indexes.ts';
import { Column } from '../../store/measures/column.ts';
import { type ColumnName, type ColumnSource, type Measures, measureOf } from '../../store/measures/measures.ts';
import type { Snapshot } from '../../store/snapshot/snapshot.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import type { Store } from '../../store/store.ts';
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

/** The window's search: a byte a label. Null if nothing is searched for; zeros if the pattern cannot be used. */
export function labelsMatching({ store }: Snapshot, asked: SearchText | string): Uint8Array | null {
  const search = typeof asked === 'string' ? { text: asked } : asked;
  return hasText(search) ? searchLabels(store, search).labels : null;
}

export const patternFaultOf = ({ store }: Snapshot, search: SearchText): string | null =>
  hasText(search) ? searchLabels(store, search).fault : null;

export const passes = (value: number, threshold: Threshold | null): boolean =>
  threshold === null || (threshold.op === 'gt' ? value > threshold.value : value < threshold.value);

/** What thresholds are held against: the box that the span is in. */
export interface BoxRule {
  tree: TreeKind;
  measure: Measure;
  /** Where the tree is aggregated or bottom-up. */
  groups: GroupTree | null;
}

/** A function from a position to whether its box is within the thresholds. */
function thresholdTest(search: Search, measures: Measures, { tree, measure, groups }: BoxRule) {
  if (!groups) {
    const own = tree === 'bottom-up-spans';
    const countPasses = passes(1, search.count);
    let position = 0;
    const read = (sum: ColumnName) =>
      own ? measures.column(sum).self(position) : measures.column(sum).total(position);
    return (at: Position) => {
      position = at;
      return countPasses && (search.value === null || passes(measureOf(measure, read), search.value));
    };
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

const lastColumn = new WeakMap<Measures, { labels: Uint8Array; column: Column }>();

/** 1 for each span in the range that matches the text; null if there is no text. */
export function textMatchColumn(snapshot: Snapshot, search: SearchText, measures: Measures): Column | null {
  const labels = labelsMatching(snapshot, search);
  if (!labels) return null;
  let last = lastColumn.get(measures);
  if (last?.labels !== labels) {
    const { tree } = snapshot;
    const { size, label } = tree;
    const alive = measures.column('alive');
    const values = Column.blank(tree);
    for (let at = ROOT + 1; at < size; at++) if (labels[label[at]]) values[at] = alive.selfUnits(at);
    last = { labels, column: Column.of(tree, values) };
    lastColumn.set(measures, last);
  }
  return last.column;
}

/** 1 for each span in the range that matches the text and whose box is within the thresholds; null if none is set. */
export function matchColumn(
  snapshot: Snapshot,
  search: Search,
  measures: Measures,
  boxes: () => BoxRule,
): Column | null {
  const byText = textMatchColumn(snapshot, search, measures);
  if (!hasThreshold(search)) return byText;
  const { tree } = snapshot;
  const candidates = byText ?? measures.column('alive');
  const within = thresholdTest(search, measures, boxes());
  const values = Column.blank(tree);
  for (let at = ROOT + 1; at < tree.size; at++) if (candidates.selfUnits(at) > 0 && within(at)) values[at] = 1;
  return Column.of(tree, values);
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
    const { tree } = this.snapshot;
    const all = this.measures.column(name);
    const values = Column.blank(tree);
    for (let at = ROOT + 1, keptUntil = 0; at < tree.size; at++) {
      if (at >= keptUntil && this.matches.selfUnits(at) > 0) keptUntil = this.descendants ? tree.after[at] : at + 1;
      if (at < keptUntil) values[at] = all.selfUnits(at);
    }
    column = Column.of(tree, values, all.unitsPerValue);
    this.columns.set(name, column);
    return column;
  }
}
