// The boxes of a flame graph that fit the screen. The work follows the pixels, not the size of the trace.

import { firstAbove } from '../../base/arrays.ts';
import { BoxFlag, type FlameAnswer, type FlameRequest, isRate, NO_NODE, type NodeId } from '../../protocol/index.ts';
import type { Column } from '../../store/measures/column.ts';
import { remembered } from '../remembered.ts';
import { StringTable } from '../string-table.ts';
import type { ArrangedTree, Arrangement, PlacedNode } from '../trees/arranged-tree.ts';
import type { TreeNode } from '../trees/tree-node.ts';
import { isMatch, locate } from './navigation.ts';

/** A narrower box is merged with its narrow neighbours. */
const NARROWEST_PIXELS = 2;

interface Box {
  node: NodeId;
  row: number;
  left: number;
  width: number;
  value: number;
  selfValue: number;
  count: number;
  matching: number;
  flags: number;
  category: number;
  title: number;
}

const lastSelection = new WeakMap<ArrangedTree, { id: NodeId; place: PlacedNode | null }>();
const matchesByRank = remembered((_: Column) => new WeakMap<Arrangement, Float64Array>());

class FlameLayout {
  readonly boxes: Box[] = [];
  readonly strings = new StringTable();
  rows = 1;
  private readonly narrowest: number;
  private readonly selected: TreeNode | null;
  /** The selection's place and those above it, by row. */
  private readonly selectedPath: PlacedNode[] = [];

  constructor(
    private readonly view: ArrangedTree,
    private readonly request: FlameRequest,
  ) {
    this.narrowest = ((request.right - request.left) * NARROWEST_PIXELS) / Math.max(1, request.pixels);
    this.selected = view.forest.find(request.selected);
    let selection = lastSelection.get(view);
    if (selection?.id !== request.selected) {
      selection = { id: request.selected, place: locate(view, request.selected) };
      lastSelection.set(view, selection);
    }
    for (let place = selection.place; place; place = place.above) this.selectedPath.push(place);
    this.selectedPath.reverse();

    const lastRow = request.firstRow + request.rowCount - 1;
    const places = [view.top];
    for (const place of places) {
      if (place.row >= request.firstRow) this.addNode(place);
      const arrangement = view.arrange(place);
      if (arrangement.order.length === 0) continue;
      this.rows = Math.max(this.rows, place.row + 2);
      if (place.row < lastRow) this.addChildren(place, arrangement, places);
    }
  }

  /** The selected span's part of the box that it is a member of; null if it has a box to itself, or none. */
  selectedPart(): FlameAnswer['selectedPart'] {
    const { view, selected } = this;
    const place = this.selectedPath.at(-1);
    if (selected?.kind !== 'span' || !place?.node.holds(selected.first) || view.count(place.node) <= 1) return null;
    const value = place.node.kind === 'bottom-up' ? view.self(selected) : view.total(selected);
    const share = isRate(view.options.measure) ? 0 : value / view.total(place.node) || 0;
    return { row: place.row, left: place.left, width: place.width * share, value, title: selected.name().title };
  }

  private addNode({ node, row, left, width }: PlacedNode): void {
    const { view, selected, strings } = this;
    const { matches } = view;
    const isSelected =
      (row === this.selectedPath.length - 1 && this.selectedPath[row].node === node) ||
      (node.kind !== 'bottom-up' && selected?.holds(node.first) && (node.size === 1 || selected.kind === 'bottom-up'));
    let flags = node.kind === 'bottom-up' ? BoxFlag.bottomUp : 0;
    if (matches && node.total(matches) > 0) flags |= isMatch(node, matches) ? BoxFlag.match : BoxFlag.aboveMatch;
    if (isSelected) flags |= BoxFlag.selected;
    if (view.isOverridden(node)) flags |= BoxFlag.overridden;
    const { category, title } = view.name(node);
    this.boxes.push({
      node: node.id,
      row,
      left,
      width,
      value: view.total(node),
      selfValue: view.self(node),
      count: view.count(node),
      matching: matches ? node.self(matches) : 0,
      flags,
      category: strings.indexOf(category),
      title: strings.indexOf(title),
    });
  }

  /**
   * Skips over narrow children by binary search, one `narrowest` width at a time. No wide child can be missed that way.
   */
  private addChildren(above: PlacedNode, arrangement: Arrangement, places: PlacedNode[]): void {
    const { offsets, order, full } = arrangement;
    const valuePerWidth = full / above.width;
    const narrowest = this.narrowest * valuePerWidth;
    const right = (this.request.right - above.left) * valuePerWidth;
    let rank = Math.max(0, firstAbove(offsets, (this.request.left - above.left) * valuePerWidth) - 1);
    let narrowFrom = rank;
    while (rank < order.length && offsets[rank] < right) {
      if (offsets[rank + 1] - offsets[rank] >= narrowest) {
        this.addMerged(above, arrangement, narrowFrom, rank);
        places.push(this.view.child(above, rank, arrangement));
        narrowFrom = ++rank;
      } else {
        rank = Math.max(rank + 1, firstAbove(offsets, offsets[rank] + narrowest, rank) - 1);
      }
    }
    this.addMerged(above, arrangement, narrowFrom, rank);
  }

  private addMerged(above: PlacedNode, arrangement: Arrangement, fromRank: number, toRank: number): void {
    const row = above.row + 1;
    if (fromRank >= toRank || row < this.request.firstRow) return;
    const { offsets, full } = arrangement;
    const value = offsets[toRank] - offsets[fromRank];
    const towardSelection = this.selectedPath[row];
    const holdsSelection =
      towardSelection?.above?.node === above.node && towardSelection.rank >= fromRank && towardSelection.rank < toRank;
    const matches = this.matchesBefore(arrangement);
    this.boxes.push({
      node: NO_NODE,
      row,
      left: above.left + (above.width * offsets[fromRank]) / full,
      width: (above.width * value) / full,
      value,
      selfValue: 0,
      count: toRank - fromRank,
      matching: 0,
      flags:
        BoxFlag.merged |
        (holdsSelection ? BoxFlag.selected : 0) |
        (matches && matches[toRank] > matches[fromRank] ? BoxFlag.aboveMatch : 0),
      category: this.strings.indexOf(''),
      title: this.strings.indexOf(''),
    });
  }

  /** By rank: the matches in the children before it. */
  private matchesBefore(arrangement: Arrangement): Float64Array | null {
    const { matches } = this.view;
    if (!matches) return null;
    const known = matchesByRank(matches);
    let before = known.get(arrangement);
    if (!before) {
      const { list, order } = arrangement;
      const counts = list.totals(matches);
      before = new Float64Array(order.length + 1);
      for (let rank = 0; rank < order.length; rank++) before[rank + 1] = before[rank] + counts[order[rank]];
      known.set(arrangement, before);
    }
    return before;
  }
}

export function flame(view: ArrangedTree, request: FlameRequest): FlameAnswer {
  const layout = new FlameLayout(view, request);
  const { boxes, strings, rows } = layout;
  const column = (field: keyof Box) => boxes.map((box) => box[field]);
  return {
    total: view.total(view.top.node),
    rows,
    breadcrumb: view.forest.pathTo(view.top.node.id),
    selectedPart: layout.selectedPart(),
    node: new Int32Array(column('node')),
    row: new Int32Array(column('row')),
    left: new Float64Array(column('left')),
    width: new Float64Array(column('width')),
    value: new Float64Array(column('value')),
    selfValue: new Float64Array(column('selfValue')),
    count: new Uint32Array(column('count')),
    matching: new Uint32Array(column('matching')),
    flags: new Uint8Array(column('flags')),
    category: new Uint32Array(column('category')),
    title: new Uint32Array(column('title')),
    strings: strings.strings,
  };
}
