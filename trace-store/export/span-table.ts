// The table with a row a span, which CSV and Parquet share. Other people's SQL depends on it: within a schema version,
// a column keeps its name, type and meaning, and new ones go at the end. docs/export.md describes each.
import { createHash } from 'node:crypto';
import type { Sum } from '../protocol/index.ts';
import { modulesOf } from '../queries/findings/modules.ts';
import { measuresOffered } from '../queries/summary.ts';
import { displayName } from '../store/records/labels.ts';
import type { Snapshot } from '../store/snapshot/snapshot.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import { argumentMembers, type ExportSource, recent } from './source.ts';

export const SCHEMA_VERSION = 1;

export type TableColumn = { name: string; optional?: boolean } & (
  | { type: 'text'; read(position: number): string | null }
  | { type: 'integer' | 'real'; read(position: number): number | null }
);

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

function measureColumns({ snapshot, measures }: ExportSource): TableColumn[] {
  const offered = measuresOffered(snapshot.store.traits);
  return MEASURE_COLUMNS.flatMap(([sum, name]) => {
    const column = offered.includes(sum) ? measures.column(sum) : null;
    const type = name.endsWith('_us') ? 'real' : 'integer';
    return [
      { name: `self_${name}`, type, optional: true, read: (at: number) => column?.self(at) ?? null },
      { name: `total_${name}`, type, optional: true, read: (at: number) => column?.total(at) ?? null },
    ];
  });
}

export function tableColumns(source: ExportSource): TableColumn[] {
  const { snapshot } = source;
  const { tree, firstTick, ticksPerUs, endTicks, orphanage } = snapshot;
  const { labels } = snapshot.store;
  const id = traceId(snapshot);
  const { moduleAt, packageOfModule, pathOf, packageNames } = modulesOf(snapshot);
  const isTop = (at: number) => tree.parent[at] === ROOT || tree.parent[at] === orphanage;
  const depths = new Int32Array(tree.size);
  for (let at = ROOT + 1; at < tree.size; at++) depths[at] = isTop(at) ? 0 : depths[tree.parent[at]] + 1;
  const path = recent(pathOf);
  const group = recent((index: number) => displayName(labels.groupName(index)));
  const category = recent((label: number) => labels.name(label).category);
  const title = recent((label: number) => labels.name(label).title);
  const args = recent((label: number) => `{${argumentMembers(labels.args(label))}}`);
  return [
    { name: 'trace_id', type: 'text', read: () => id },
    { name: 'span_id', type: 'integer', read: (at) => tree.span[at] },
    {
      name: 'parent_id',
      type: 'integer',
      optional: true,
      read: (at) => (isTop(at) ? null : tree.span[tree.parent[at]]),
    },
    { name: 'depth', type: 'integer', read: (at) => depths[at] },
    { name: 'category', type: 'text', read: (at) => category(tree.label[at]) },
    { name: 'name', type: 'text', read: (at) => title(tree.label[at]) },
    { name: 'group_name', type: 'text', read: (at) => group(snapshot.group(at)) },
    { name: 'package', type: 'text', read: (at) => packageNames[packageOfModule[moduleAt[at]]] },
    { name: 'module', type: 'text', optional: true, read: (at) => (moduleAt[at] === 0 ? null : path(moduleAt[at])) },
    { name: 'start_us', type: 'real', read: (at) => (snapshot.startTick(at) - firstTick) / ticksPerUs },
    { name: 'end_us', type: 'real', read: (at) => (endTicks[at] - firstTick) / ticksPerUs },
    ...measureColumns(source),
    { name: 'args', type: 'text', read: (at) => args(tree.label[at]) },
  ];
}

/** The spans that have anything in the range, in them or below them. Parents come before their children. */
export function* rowPositions(source: ExportSource): Generator<number> {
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
