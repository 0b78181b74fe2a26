import type { Findings, FindingsRequest } from '../../protocol/index.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import { serialStretches } from '../timeline/serial-stretches.ts';
import type { Forest } from '../trees/forest.ts';
import { Breakdown } from './breakdown.ts';
import { changes } from './changes.ts';
import { counters } from './counters.ts';
import { executions } from './executions.ts';
import { peaksOf } from './peaks.ts';

/** For the lists inside a climb or a change, and the stretches. */
const SHORT_LIST = 20;

export function findings(forest: Forest, { range, by: chosen, limit, modulesOf }: FindingsRequest): Findings {
  const { snapshot } = forest;
  const { hasTime, hasHeap } = snapshot.store.traits;
  const by = hasTime && hasHeap ? chosen : hasTime ? 'cpu' : 'allocations';
  const short = Math.min(limit, SHORT_LIST);
  // The climbs go first: a snapshot keeps only the last range, which should be the window's.
  const peaks = peaksOf(snapshot, range, short);
  const measures = snapshot.measures(range);
  const breakdown = new Breakdown(snapshot, measures).below(ROOT);
  return {
    start: snapshot.firstTick / snapshot.ticksPerUs,
    cpuUs: hasTime ? measures.column('cpu').total(ROOT) : null,
    allocations: hasHeap ? measures.column('allocations').total(ROOT) : null,
    by,
    packages: breakdown.packages(by, limit),
    modules: breakdown.modules(by, limit, modulesOf),
    ownFiles: { rows: [], size: 0 },
    rises: [],
    peaks,
    serialStretches: serialStretches(forest, short, range),
    executions: executions(snapshot, measures, limit),
    changes: changes(snapshot, measures, limit, short),
    counters: counters(snapshot, measures, limit),
  };
}
