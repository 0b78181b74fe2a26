import type { FindingsOrder } from '../../../trace-store/protocol/index.ts';
import type { Snapshot } from '../../../trace-store/store/snapshot/snapshot.ts';

/** The measure to rank by: the chosen one if the trace records it, and otherwise the one that suits the trace. */
export function orderOf({ store }: Snapshot, chosen?: FindingsOrder): FindingsOrder {
  const { hasTime, hasHeap, format } = store.traits;
  if (!hasTime) return 'allocations';
  if (chosen && (hasHeap || chosen !== 'allocations')) return chosen;
  // webpack keeps hundreds of spans open at once, and most of them only wait. Their "CPU time" counts that waiting.
  const bundler = store.build.describe()?.bundler;
  return format === 'nextjs' || bundler === 'webpack' || bundler === 'rspack' ? 'duration' : 'cpu';
}
