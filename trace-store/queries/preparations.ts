import { SUMS } from '../protocol/index.ts';
import { sketchBlocks } from './timeline/sketches.ts';
import type { Forest } from './trees/forest.ts';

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
  const apart = forest.wholeTree(true);
  yield;
  apart.sums(snapshot.whole.together('duration')[0]);
}
