// Why tasks ran. A kind of execution is a function and a reason; kind 0 is all that is outside any execution.

import { checkpoint } from '../../../trace-store/base/checkpoint.ts';
import { release } from '../../../trace-store/base/release.ts';
import { indexes } from '../../../trace-store/base/sort.ts';
import type { Execution, Findings, SearchText } from '../../../trace-store/protocol/index.ts';
import { firstValue, groupWordsOf } from '../../../trace-store/queries/groups.ts';
import { CostSums } from '../../../trace-store/queries/modules/cost-sums.ts';
import { remembered, rememberedByRange } from '../../../trace-store/queries/remembered.ts';
import { keepMatching } from '../../../trace-store/queries/search/text-matcher.ts';
import type { Measures } from '../../../trace-store/store/measures/measures.ts';
import { type Keys, keysByLabel, narrowed, overParents } from '../../../trace-store/store/snapshot/keys.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { ROOT } from '../../../trace-store/store/snapshot/span-tree.ts';
import { addressOf, inPieces } from '../../../trace-store/store/snapshot/workspace.ts';
import { TURBOPACK } from '../span-names.ts';

/** A task is scheduled for these only after it has run: its result is out of date, or was dropped from memory. */
const REASONS_TO_RUN_AGAIN = new Set(['invalidated', 'activate_dirty', 'stale', 'cell_not_available']);
const NO_REASON = '(not recorded)';
const OTHER_FUNCTIONS = '(other functions)';
const OTHER_REASONS = '(other reasons)';
const MOST_REASONS = 20;

export interface Executions {
  /** By kind; `reason` is a string's id. */
  kinds: { group: number; reason: number }[];
  /** By group: 1 if its spans are executions. */
  isTask: Uint8Array;
  /** By position: twice the kind of the nearest execution at or above the span, plus 1 for that execution itself. */
  keyAt: Keys;
}

export const executionsOf = remembered((snapshot: Snapshot): Executions => {
  checkpoint();
  const { labels, strings } = snapshot.store;
  const { tree } = snapshot;
  const taskFunction = strings.intern(TURBOPACK.task);
  const isTask = new Uint8Array(labels.groupCount);
  for (let group = 1; group < isTask.length; group++) isTask[group] = Number(labels.spanNameOf(group) === taskFunction);
  const kinds = [{ group: 0, reason: 0 }];
  if (!isTask.includes(1)) return { kinds, isTask, keyAt: new Int32Array(0) };

  const reasonKey = strings.intern('reason');
  const kindByKey = new Map<number, number>();
  const kindOf = (label: number, group: number): number => {
    const reason = firstValue(labels, label, reasonKey);
    const key = reason * labels.groupCount + group;
    if (!kindByKey.has(key)) kindByKey.set(key, kinds.push({ group, reason }) - 1);
    return kindByKey.get(key) as number;
  };
  const keyOfLabel = new Int32Array(labels.count);
  inPieces(1, labels.count, (from, to) => {
    const { group } = labels;
    for (let at = from; at < to; at++) if (isTask[group[at]]) keyOfLabel[at] = kindOf(at, group[at]) * 2 + 1;
  });
  const keys = keysByLabel(snapshot, keyOfLabel);
  overParents(tree, ROOT, (from, to, parents) => tree.workspace.call.inheritKeys(from, to, addressOf(keys), parents));
  release(keyOfLabel);
  return { kinds, isTask, keyAt: narrowed(keys, kinds.length * 2) };
});

const rowsOf = rememberedByRange((snapshot, measures): Execution[] => {
  const { strings } = snapshot.store;
  const { kinds, keyAt } = executionsOf(snapshot);
  if (keyAt.length === 0) return [];
  const byKey = CostSums.below(snapshot, measures, ROOT, keyAt, kinds.length * 2);
  const sums = byKey.regrouped(
    indexes(kinds.length * 2).map((key) => key >> 1),
    kinds.length,
  );
  return sums.used
    .filter((kind) => kind > 0)
    .map((kind) => {
      const { group, reason: detail } = kinds[kind];
      const reason = detail ? strings.text(detail) : NO_REASON;
      const { category, name } = groupWordsOf(snapshot)[group];
      const { durationUs, cpuUs, allocations } = sums.sumOf([kind]);
      return {
        category,
        title: name,
        count: byKey.unitsOf(kind * 2 + 1, 'alive'),
        durationUs,
        cpuUs,
        allocations,
        reason,
        again: REASONS_TO_RUN_AGAIN.has(reason),
        subject: { kind: 'execution', id: group, detail },
      };
    });
});

function addedUpByReason(rows: Execution[]): Execution[] {
  const byReason = new Map<string, Execution>();
  for (const row of rows) {
    const reason = byReason.has(row.reason) || byReason.size < MOST_REASONS ? row.reason : OTHER_REASONS;
    const sum = byReason.get(reason);
    if (sum) for (const figure of ['count', 'durationUs', 'cpuUs', 'allocations'] as const) sum[figure] += row[figure];
    else byReason.set(reason, { ...row, category: '', title: OTHER_FUNCTIONS, reason, subject: null });
  }
  return [...byReason.values()];
}

export function executions(
  snapshot: Snapshot,
  measures: Measures,
  limit: number,
  search?: SearchText,
): Findings['executions'] {
  const rows = keepMatching([...rowsOf(snapshot, measures)], ({ title, reason }) => `${title} ${reason}`, search);
  rows.sort((a, b) => Number(b.again) - Number(a.again) || b.count - a.count || b.cpuUs - a.cpuUs);
  const countOf = (some: Execution[]) => some.reduce((sum, { count }) => sum + count, 0);
  return {
    rows: [...rows.slice(0, limit), ...addedUpByReason(rows.slice(limit))],
    size: rows.length,
    count: countOf(rows),
    again: countOf(rows.filter(({ again }) => again)),
  };
}
