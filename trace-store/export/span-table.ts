// The table with a row a span, which CSV and Parquet share. Other people's SQL depends on it: within a schema version,
// a column keeps its name, type and meaning, and new ones go at the end. docs/export.md describes each.
import { createHash } from 'node:crypto';
import type { Sum } from '../protocol/index.ts';
import { FIRST_FILE, modulesOf } from '../queries/modules/modules.ts';
import { measuresOffered } from '../queries/summary.ts';
import type { Label, Position, StringId } from '../store/indexes.ts';
import type { Column } from '../store/measures/column.ts';
import { displayName } from '../store/records/labels.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import { argumentMembers, type ExportSource } from './source.ts';

export const SCHEMA_VERSION = 1;

/** The key of a row whose text is null. */
export const NO_TEXT = -1;

export interface TextColumn {
  name: string;
  type: 'text';
  optional?: boolean;
  /** A cheap number that stands for the text: rows with the same key have the same text. */
  keyAt(position: Position): number;
  textAt(position: Position): string;
  /**
   * Copies the same text within the kernel, without decoding it. `kernel/assembly/text-copies.ts` explains the result.
   */
  copyText?(position: Position, start: number): number;
}

export interface NumberColumn {
  name: string;
  type: 'integer' | 'real';
  optional?: boolean;
  /** Writes a value for each position, and NaN for null. */
  fill(positions: Int32Array, values: Float64Array): void;
}

export type ExportColumn = TextColumn | NumberColumn;

const MEASURE_COLUMNS: [Sum, name: string][] = [
  ['cpu', 'cpu_us'],
  ['duration', 'duration_us'],
  ['allocations', 'allocated_bytes'],
  ['deallocations', 'freed_bytes'],
  ['persistent', 'persistent_bytes'],
  ['allocationCount', 'allocation_count'],
];

const SPANS_IN_ID = 4096;

/** From what the trace says, not from its file: the same for any range, name or compression. */
export function traceId(snapshot: Snapshot): string {
  const { tree, firstTick, whole, store } = snapshot;
  const hash = createHash('sha256');
  const column = whole.column(store.traits.hasTime ? 'cpu' : 'allocations');
  hash.update(JSON.stringify([store.traits.format, tree.size, column.totalUnits(ROOT)]));
  for (let at = ROOT + 1; at < tree.size; at += Math.ceil(tree.size / SPANS_IN_ID)) {
    hash.update(JSON.stringify([snapshot.name(at), snapshot.startTick(at) - firstTick, column.totalUnits(at)]));
  }
  return hash.digest('hex').slice(0, 32);
}

/** Pass the tree's `after` to get totals, or null to get self values. */
function fillMeasure(column: Column | null, after: Int32Array | null): NumberColumn['fill'] {
  if (!column) return (_, values) => values.fill(Number.NaN);
  return (positions, values) => {
    const { sums, unitsPerValue } = column;
    for (let row = 0; row < positions.length; row++) {
      const at = positions[row];
      values[row] = (sums[after ? after[at] : at + 1] - sums[at]) / unitsPerValue;
    }
  };
}

const fillWith =
  (valueAt: (position: Position) => number): NumberColumn['fill'] =>
  (positions, values) => {
    for (let row = 0; row < positions.length; row++) values[row] = valueAt(positions[row]);
  };

function measureColumns({ snapshot, measures }: ExportSource): ExportColumn[] {
  const offered = measuresOffered(snapshot.store);
  return MEASURE_COLUMNS.flatMap(([sum, name]) => {
    const column = offered.includes(sum) ? measures.column(sum) : null;
    const type = name.endsWith('_us') ? 'real' : 'integer';
    return [
      { name: `self_${name}`, type, optional: true, fill: fillMeasure(column, null) },
      { name: `total_${name}`, type, optional: true, fill: fillMeasure(column, snapshot.tree.after) },
    ];
  });
}

/** The `copyText` of titles. Most are a few words and then the span's `name` argument. */
function titleCopier({ tree, store: { labels, strings, kernel } }: Snapshot): TextColumn['copyText'] {
  const beginnings = new Map<Label, StringId>();
  return (at, start) => {
    const head = labels.head[tree.label[at]];
    const argument = labels.nameArgument[tree.label[at]];
    if (!argument) return kernel.call.copyStrings(start, labels.value(head), 0);
    const beginning = beginnings.get(head) ?? strings.intern(labels.nameBeforeArgument(head).title);
    beginnings.set(head, beginning);
    return kernel.call.copyStrings(start, beginning, argument);
  };
}

export function tableColumns(source: ExportSource): ExportColumn[] {
  const { snapshot } = source;
  const { tree, firstTick, ticksPerUs, endTicks, orphanage } = snapshot;
  const { labels, kernel } = snapshot.store;
  const id = traceId(snapshot);
  const { moduleAt, packageOfModule, pathOf, pathOfModule, packageNames } = modulesOf(snapshot);
  const isTop = (at: number) => tree.parent[at] === ROOT || tree.parent[at] === orphanage;
  const depths = new Int32Array(tree.size);
  for (let at = ROOT + 1; at < tree.size; at++) depths[at] = isTop(at) ? 0 : depths[tree.parent[at]] + 1;
  const text = (
    name: string,
    keyAt: TextColumn['keyAt'],
    textAt: TextColumn['textAt'],
    copyText?: TextColumn['copyText'],
  ): TextColumn => ({
    name,
    type: 'text',
    keyAt,
    textAt,
    copyText,
  });
  // A category follows from a label's head and from whether it has a `name` argument; a title, from which one it has.
  const categoryKey = (at: Position) =>
    2 * labels.head[tree.label[at]] + Math.sign(labels.nameArgument[tree.label[at]]);
  const labelCount = labels.count;
  const titleKey = (at: Position) => labels.nameArgument[tree.label[at]] * labelCount + labels.head[tree.label[at]];
  return [
    text(
      'trace_id',
      () => 0,
      () => id,
    ),
    { name: 'span_id', type: 'integer', fill: fillWith((at) => tree.span[at]) },
    {
      name: 'parent_id',
      type: 'integer',
      optional: true,
      fill: fillWith((at) => (isTop(at) ? Number.NaN : tree.span[tree.parent[at]])),
    },
    { name: 'depth', type: 'integer', fill: fillWith((at) => depths[at]) },
    text('category', categoryKey, (at) => labels.name(tree.label[at]).category),
    text('name', titleKey, (at) => labels.name(tree.label[at]).title, titleCopier(snapshot)),
    text(
      'group_name',
      (at) => snapshot.group(at),
      (at) => displayName(labels.groupName(snapshot.group(at))),
    ),
    text(
      'package',
      (at) => packageOfModule[moduleAt[at]],
      (at) => packageNames[packageOfModule[moduleAt[at]]],
    ),
    {
      ...text(
        'module',
        (at) => moduleAt[at] || NO_TEXT,
        (at) => pathOf(moduleAt[at]),
        (at, start) => (moduleAt[at] < FIRST_FILE ? 0 : kernel.call.copyStrings(start, pathOfModule[moduleAt[at]], 0)),
      ),
      optional: true,
    },
    { name: 'start_us', type: 'real', fill: fillWith((at) => (snapshot.startTick(at) - firstTick) / ticksPerUs) },
    { name: 'end_us', type: 'real', fill: fillWith((at) => (endTicks[at] - firstTick) / ticksPerUs) },
    ...measureColumns(source),
    text(
      'args',
      (at) => tree.label[at],
      (at) => `{${argumentMembers(labels.args(tree.label[at]))}}`,
      (at, start) => kernel.call.copyArguments(start, tree.label[at]),
    ),
  ];
}

/**
 * The positions of the spans that have anything in the range, in them or below them. Parents come before their children.
 * A batch is good until the next one.
 */
export function* rowBatches(source: ExportSource, mostRows: number): Generator<Int32Array> {
  const { snapshot, measures } = source;
  const { tree, orphanage } = snapshot;
  const names = measures.isWhole ? [] : (['alive', 'cpu', 'allocations', 'deallocations'] as const);
  const columns = names.map((name) => measures.column(name));
  const isInRange = (at: Position) => columns.some((column) => column.totalUnits(at) > 0);
  const positions = new Int32Array(mostRows);
  for (let at = ROOT + 1; at < tree.size; ) {
    let rows = 0;
    for (; at < tree.size && rows < mostRows; at++) {
      if (at !== orphanage && (measures.isWhole || isInRange(at))) positions[rows++] = at;
    }
    source.done = (at - 1) / tree.size;
    if (rows > 0) yield positions.subarray(0, rows);
  }
}
