import { SUMS } from '../protocol/index.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import { rehearseTrees } from './flame/rehearsal.ts';
import { rehearseTimeline } from './timeline/rehearsal.ts';
import { sketchBlocks } from './timeline/sketches.ts';
import type { Forest } from './trees/forest.ts';
import { GroupTree } from './trees/group-tree.ts';

/** Short pieces of work that the first selection, measure or tree would otherwise wait for. */
export function* preparations(forest: Forest): Generator<unknown> {
  const { snapshot } = forest;
  yield snapshot.startTicks;
  for (const sum of SUMS) {
    yield;
    const [column] = snapshot.whole.together(sum);
    yield;
    forest.wholeTree().sums(column);
  }
  yield* sketchBlocks(snapshot);
  if (!snapshot.store.columnMemory.hasPlenty) return;
  yield;
  forest.wholeTree().indexMembers();
  yield;
  // The snapshot keeps it. In the forest it would be brought up to date at every growth, wanted or not.
  const topLevelApart = GroupTree.below(snapshot, ROOT, true);
  yield;
  topLevelApart.sums(snapshot.whole.together('duration')[0]);
  topLevelApart.children(0);
  yield* rehearseTrees(forest);
  yield* rehearseTimeline(forest);
}
