// What the hosted viewer shows about a selected box. For a group that is one example span, as in Next.js.
import type { NodeId, Sum, ViewerDetails } from '../../../protocol/index.ts';
import { concurrency } from '../../timeline/concurrency.ts';
import type { Forest } from '../../trees/forest.ts';
import { idOfSpan, isSpanId } from '../../trees/node-ids.ts';
import { SAMPLES_PER_SPAN, toTicks } from '../queried-span.ts';
import { exampleOf } from './box.ts';
import { viewerValue } from './row.ts';

/** For an id that the trace does not have. */
const NOTHING: ViewerDetails = {
  isGraph: false,
  start: 0,
  end: 0,
  duration: 0,
  cpu: 0,
  allocations: 0,
  deallocations: 0,
  allocationCount: 0,
  persistentAllocations: 0,
  args: [],
  path: [],
  memorySamples: [],
  memoryPressureSamples: [],
  memoryFootprintSamples: [],
  activeWorkerThreadsSamples: [],
  concurrencySamples: [],
};

export function viewerDetails(forest: Forest, id: NodeId): ViewerDetails {
  const node = forest.find(id);
  if (!node) return NOTHING;
  const { snapshot } = forest;
  const { store, tree, whole } = snapshot;
  const position = exampleOf(snapshot, node);
  const origin = snapshot.firstTick / snapshot.ticksPerUs;
  const from = Math.max(origin, snapshot.start(position));
  const to = snapshot.end(position);
  const total = (sum: Sum) => viewerValue(sum, () => whole.column(sum).total(position));
  const samples = store.samples.downsample(store.samples.between(from, to), SAMPLES_PER_SPAN);
  const filled = (series: Float64Array | null) => Array.from(samples.time, (_, at) => series?.[at] || 0);
  const running = to > from ? concurrency(snapshot, { from, to, parts: SAMPLES_PER_SPAN }) : [];
  const ancestors = forest.pathTo(idOfSpan(tree.span[position])).slice(0, -1);
  return {
    isGraph: !isSpanId(id),
    start: toTicks(from - origin),
    end: toTicks(to - origin),
    duration: total('duration'),
    cpu: total('cpu'),
    allocations: total('allocations'),
    deallocations: total('deallocations'),
    allocationCount: total('allocationCount'),
    persistentAllocations: total('persistent'),
    args: store.labels.args(tree.label[position]),
    path: ancestors.map(({ title }) => title),
    memorySamples: filled(samples.memory),
    memoryPressureSamples: filled(samples.pressure),
    memoryFootprintSamples: filled(samples.footprint),
    activeWorkerThreadsSamples: filled(samples.workers),
    concurrencySamples: Array.from(running, (average) => Math.round(average * 100) / 100),
  };
}
