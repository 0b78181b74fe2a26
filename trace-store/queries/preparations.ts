import { SUMS } from '../protocol/index.ts';
import { ROOT } from '../store/snapshot/span-tree.ts';
import { sketchBlocks } from './timeline/sketches.ts';
import type { Forest } from './trees/forest.ts';
import { GroupTree } from './trees/group-tree.ts';

/** Work for an idle worker, in short steps. Without it, the first selection or change of measure would have to wait. */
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
  // Not `forest.wholeTree(true)`: the forest would update it each time the trace grows, even if it is never shown.
  const topLevelApart = GroupTree.below(snapshot, ROOT, true);
  yield;
  topLevelApart.sums(snapshot.whole.together('duration')[0]);
  topLevelApart.children(0);
}
