// Draws the other trees of a large trace once for nobody, as a window first shows them. Their long lists of children are then
// sorted, and the engine has optimised the loops.
import { NO_NODE, ROOT_NODE, type TreeView } from '../../protocol/index.ts';
import { measuresOffered } from '../summary.ts';
import { ArrangedTree } from '../trees/arranged-tree.ts';
import type { Forest } from '../trees/forest.ts';
import { flame } from './flame.ts';

/** With fewer, even the first picture is quick. */
const FEWEST_SPANS = 200_000;
const SCREEN = { left: 0, right: 1, pixels: 1500, firstRow: 0, rowCount: 40, selected: NO_NODE };

export function* rehearseTrees(forest: Forest): Generator<unknown> {
  if (forest.snapshot.spanCount < FEWEST_SPANS) return;
  const [measure] = measuresOffered(forest.snapshot.store.traits);
  for (const tree of ['raw', 'bottom-up'] as const) {
    yield;
    const view: TreeView = {
      tree,
      fromRoot: true,
      measure,
      range: null,
      order: 'value',
      focus: ROOT_NODE,
      overrides: [],
      search: null,
    };
    flame(new ArrangedTree(forest, view), { ...SCREEN, view });
  }
}
