// The table with a row a span, which CSV and Parquet share. Other people's SQL depends on it: within a schema version,
// a column keeps its name, type and meaning, and new ones go at the end. docs/export.md describes each.
import { createHash } from 'node:crypto';
import type { Sum } from '../protocol/index.ts';
import { modulesOf } from '../queries/findings/modules.ts';
import { measuresOffered } from '../queries/summary.ts';
import type { Position } from '../store/indexes.ts';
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
  /** Rows with the same key have the same text, which costs far more to make. */
  keyAt(position: Position): number;
  textAt(position: Position): string;
}

export interface NumberColumn {
  name: string;
  type: 'integer' | 'real';
  optional?: boolean;
  /** NaN for null. */
  valueAt(position: Position): number;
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

function measureColumns({ snapshot, measures }: ExportSource): ExportColumn[] {
  const offered = measuresOffered(snapshot.store.traits);
  return MEASURE_COLUMNS.flatMap(([sum, name]) => {
    const column = offered.includes(sum) ? measures.column(sum) : null;
    const type = name.endsWith('_us') ? 'real' : 'integer';
    return [
      { name: `self_${name}`, type, optional: true, valueAt: (at: Position) => column?.self(at) ?? Number.NaN },
      { name: `total_${name}`, type, optional: true, valueAt: (at: Position) => column?.total(at) ?? Number.NaN },
    ];
  });
}

export function tableColumns(source: ExportSource): ExportColumn[] {
  const { snapshot } = source;
  const { tree, firstTick, ticksPerUs, endTicks, orphanage } = snapshot;
  const { labels } = snapshot.store;
  const id = traceId(snapshot);
  const { moduleAt, packageOfModule, pathOf, packageNames } = modulesOf(snapshot);
  const isTop = (at: number) => tree.parent[at] === ROOT || tree.parent[at] === orphanage;
  const depths = new Int32Array(tree.size);
  for (let at = ROOT + 1; at < tree.size; at++) depths[at] = isTop(at) ? 0 : depths[tree.parent[at]] + 1;
  const text = (name: string, keyAt: TextColumn['keyAt'], textAt: TextColumn['textAt']): TextColumn => ({
    name,
    type: 'text',
    keyAt,
    textAt,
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
    { name: 'span_id', type: 'integer', valueAt: (at) => tree.span[at] },
    {
      name: 'parent_id',
      type: 'integer',
      optional: true,
      valueAt: (at) => (isTop(at) ? Number.NaN : tree.span[tree.parent[at]]),
    },
    { name: 'depth', type: 'integer', valueAt: (at) => depths[at] },
    text('category', categoryKey, (at) => labels.name(tree.label[at]).category),
    text('name', titleKey, (at) => labels.name(tree.label[at]).title),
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
      ),
      optional: true,
    },
    { name: 'start_us', type: 'real', valueAt: (at) => (snapshot.startTick(at) - firstTick) / ticksPerUs },
    { name: 'end_us', type: 'real', valueAt: (at) => (endTicks[at] - firstTick) / ticksPerUs },
    ...measureColumns(source),
    text(
      'args',
      (at) => tree.label[at],
      (at) => `{${argumentMembers(labels.args(tree.label[at]))}}`,
    ),
  ];
}

/** The spans that have anything in the range, in them or below them. Parents come before their children. */
export function* rowPositions(source: ExportSource): Generator<Position> {
  const { snapshot, measures } = source;
  const { size } = snapshot.tree;
  const names = measures.isWhole ? [] : (['alive', 'cpu', 'allocations', 'deallocations'] as const);
  const columns = names.map((name) => measures.column(name));
  for (let at = ROOT + 1; at < size; at++) {
    source.done = at / size;
    if (at === snapshot.orphanage) continue;
    if (measures.isWhole || columns.some((column) => column.totalUnits(at) > 0)) yield at;
  }
}
