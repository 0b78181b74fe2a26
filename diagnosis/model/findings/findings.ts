import type { Findings, FindingsRequest } from '../../../trace-store/protocol/index.ts';
import { Breakdown } from '../../../trace-store/queries/modules/breakdown.ts';
import { rememberedByRange } from '../../../trace-store/queries/remembered.ts';
import { keepMatching } from '../../../trace-store/queries/search/text-matcher.ts';
import { serialPeriods } from '../../../trace-store/queries/timeline/serial-periods.ts';
import type { Forest } from '../../../trace-store/queries/trees/forest.ts';
import { displayName } from '../../../trace-store/store/records/labels.ts';
import { ROOT } from '../../../trace-store/store/snapshot/span-tree.ts';
import { changes } from './changes.ts';
import { counters } from './counters.ts';
import { executions } from './executions.ts';
import { orderOf } from './order.ts';
import { ownFiles } from './own-files.ts';
import { peaksOf } from './peaks.ts';
import { rises } from './rises.ts';

/** For the lists inside a climb or a change, and the serial periods. */
const SHORT_LIST = 20;

const breakdownOf = rememberedByRange((snapshot, measures) => new Breakdown(snapshot, measures, ROOT));

export function findings(forest: Forest, request: FindingsRequest): Findings {
  const { range, by: chosen, limit, modulesOf } = request;
  const search = { text: request.search ?? '', regex: request.regex };
  const { snapshot } = forest;
  const { hasTime, hasHeap } = snapshot.store.traits;
  const by = orderOf(snapshot, chosen);
  const short = Math.min(limit, SHORT_LIST);
  // The climbs go first: a snapshot keeps only the last range, which should be the window's.
  const peaks = peaksOf(snapshot, range, request.withoutClimbs ? null : short);
  const measures = snapshot.measures(range);
  const breakdown = breakdownOf(snapshot, measures);
  const { durationUs, cpuUs, allocations } = breakdown.byModule.sumOf(breakdown.byModule.used);
  return {
    start: snapshot.firstTick / snapshot.ticksPerUs,
    durationUs: hasTime ? durationUs : null,
    cpuUs: hasTime ? cpuUs : null,
    allocations: hasHeap ? allocations : null,
    by,
    packages: breakdown.packages(by, limit, search),
    modules: breakdown.modules(by, limit, modulesOf, search),
    ownFiles: ownFiles(snapshot, measures, breakdown.byModule, by, limit, search),
    rises: rises(snapshot, range),
    peaks,
    serialStretches: keepMatching(serialPeriods(forest, short, range), displayName, search),
    executions: executions(snapshot, measures, limit, search),
    changes: changes(snapshot, measures, limit, short, search),
    counters: counters(snapshot, measures, limit, search),
  };
}
