// What each file edit set off: all that stands below its span.

import { largestOf } from '../../../trace-store/base/sort.ts';
import type { Change, Findings, SearchText } from '../../../trace-store/protocol/index.ts';
import { Breakdown } from '../../../trace-store/queries/modules/breakdown.ts';
import { keepMatching } from '../../../trace-store/queries/search/text-matcher.ts';
import { idOfSpan } from '../../../trace-store/queries/trees/node-ids.ts';
import type { Position } from '../../../trace-store/store/indexes.ts';
import type { Measures } from '../../../trace-store/store/measures/measures.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';
import { childrenOf, ROOT } from '../../../trace-store/store/snapshot/span-tree.ts';
import { TURBOPACK } from '../span-names.ts';
import { executionsOf } from './executions.ts';

/** Switching branches can name thousands of files in one change. */
const LONGEST_PATHS = 2000;

export function pathsOf({ store, tree }: Snapshot, position: Position): string {
  const args = store.labels.args(tree.label[position]);
  const valuesOf = (wanted: string) => args.filter(([key]) => key === wanted).map(([, value]) => value);
  const paths = valuesOf('paths').join(', ') || (valuesOf('name')[0] ?? '');
  return paths.length > LONGEST_PATHS ? `${paths.slice(0, LONGEST_PATHS)}…` : paths;
}

export function changeSpans({ tree, store: { labels, strings } }: Snapshot): Position[] {
  const names = TURBOPACK.edit.map((name) => strings.intern(name));
  return [...childrenOf(tree, ROOT)].filter((at) => names.includes(labels.value(labels.head[tree.label[at]])));
}

/** A change that is alive in the range is given whole. */
export function changes(
  snapshot: Snapshot,
  range: Measures,
  limit: number,
  innerLimit: number,
  search?: SearchText,
): Findings['changes'] {
  const { tree, whole } = snapshot;
  const inRange = changeSpans(snapshot).filter((at) => range.column('alive').selfUnits(at) > 0);
  const found = keepMatching(inRange, (at) => pathsOf(snapshot, at), search);
  if (found.length === 0) return { rows: [], size: 0 };
  const costs = Float64Array.from(found, (at) => whole.column('cpu').totalUnits(at));
  const kept = largestOf(costs, limit).sort();

  const { isTask } = executionsOf(snapshot);
  const rows = Array.from(kept, (index): Change => {
    const at = found[index];
    const breakdown = new Breakdown(snapshot, whole, at);
    const { byGroup, byModule } = breakdown;
    const { count: spans, ...figures } = byGroup.sumOf(byGroup.used);
    const row = {
      node: idOfSpan(tree.span[at]),
      paths: pathsOf(snapshot, at),
      from: snapshot.start(at),
      to: snapshot.endTick(at) / snapshot.ticksPerUs,
      spans,
      executions: byGroup.sumOf(byGroup.used.filter((group) => isTask[group])).count,
      ...figures,
      groups: breakdown.groups('cpu', innerLimit),
      modules: breakdown.modules('cpu', innerLimit),
    };
    // The next change takes the same memory.
    byModule.release();
    return row;
  });
  return { rows, size: found.length };
}
