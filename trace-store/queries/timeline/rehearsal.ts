// The first replies to a zoom of the threads take several frames, until the engine has optimised their loops. So the
// threads of a large trace are drawn a few times for nobody, while nothing is being asked.
import { ROOT_NODE } from '../../protocol/index.ts';
import { ROOT } from '../../store/snapshot/span-tree.ts';
import type { Forest } from '../trees/forest.ts';
import { timeline } from './timeline.ts';
import { tracksOf } from './track-list.ts';

/** With fewer, even the first reply is quick. */
const FEWEST_BLOCKS = 2000;
/** Listing the tracks decodes every block of the extra lanes in one go, during which no request could be answered. */
const MOST_EXTRA_BLOCKS = 2000;
/** In, and out again: a case that a loop meets for the first time costs it its optimised code. */
const ZOOMS = [1, 3, 10, 30, 100, 300, 1000, 100, 10, 3, 1, 1];
/** How many tracks, with how many rows each: folded, and unfolded. */
const LAYOUTS = [
  [64, 1],
  [4, 16],
];

export function* rehearseTimeline(forest: Forest): Generator<unknown> {
  const { snapshot } = forest;
  const { blocks, lanes } = snapshot.store;
  const extraLanes = snapshot.runningLanes.filter((lane) => lanes.isExtra(lane));
  const extraBlocks = extraLanes.reduce((sum, lane) => sum + blocks.runningByLane[lane], 0);
  if (snapshot.blockCount < FEWEST_BLOCKS || extraBlocks > MOST_EXTRA_BLOCKS) return;
  const busiest = [...tracksOf(snapshot)].sort(([, a], [, b]) => b.totalUs - a.totalUs);
  const [start, end] = [snapshot.firstTick / snapshot.ticksPerUs, snapshot.end(ROOT)];
  for (const zoom of ZOOMS) {
    const margin = ((end - start) * (1 - 1 / zoom)) / 2;
    for (const [count, rowCount] of LAYOUTS) {
      yield;
      const tracks = busiest.slice(0, count).map(([track]) => ({ track, firstRow: 0, rowCount }));
      const range = { from: start + margin, to: end - margin };
      timeline(forest, { ...range, pixels: 1500, tracks, search: { text: '' }, selected: ROOT_NODE });
    }
  }
}
