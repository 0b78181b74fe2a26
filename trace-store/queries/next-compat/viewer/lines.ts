// The hosted viewer's lines. The trees, their values and the search are the window's own; only the layout is Next.js's.

import { firstAbove } from '../../../base/arrays.ts';
import { TraceError } from '../../../base/errors.ts';
import {
  formatCount,
  type NodeId,
  type TreeKind,
  type ViewerLines,
  type ViewerRequest,
} from '../../../protocol/index.ts';
import type { Column } from '../../../store/measures/column.ts';
import { ENDED } from '../../../store/records/spans.ts';
import { ROOT } from '../../../store/snapshot/span-tree.ts';
import { termsOf } from '../../search/text-search.ts';
import type { ArrangedTree } from '../../trees/arranged-tree.ts';
import { BottomUpNode } from '../../trees/bottom-up-nodes.ts';
import type { Forest } from '../../trees/forest.ts';
import { OwnSpanList, SpanList } from '../../trees/span-nodes.ts';
import type { ChildList } from '../../trees/tree-node.ts';
import { BLANK_BOX, boxOf, type Placed } from './box.ts';
import { heightsOf } from './heights.ts';
import { type Row, rowOf, topRowOf } from './row.ts';

export const MOST_BOXES = 100_000;
/** The viewer is sent a little more than it shows, so that it can move before the next update arrives. */
const SPARE_LINES = 5;
const SPARE_WIDTHS = 0.5;
/** Its first line is sent whole, unless it is longer than this. */
const LONGEST_WHOLE_LINE = 10_000;
/** Neighbours that together are no wider than this become one outline. */
const NARROW_PIXELS = 3;

const SPAN_BY_SPAN: Record<TreeKind, TreeKind> = {
  aggregated: 'raw',
  raw: 'raw',
  'bottom-up': 'bottom-up-spans',
  'bottom-up-spans': 'bottom-up-spans',
};

/** What all children of one node share. */
type Siblings = Pick<Placed, 'line' | 'x' | 'mode' | 'grouped'> & { row: Row; belowMatch: boolean };

class Layout {
  private readonly forest: Forest;
  private readonly matches: Column | null;
  private readonly hiding: boolean;
  private readonly overrides: Map<NodeId, ViewerRequest['overrides'][number]>;

  constructor(
    view: ArrangedTree,
    private readonly request: ViewerRequest,
  ) {
    this.forest = view.forest;
    this.matches = view.matches;
    this.hiding = request.hide && view.matches !== null;
    this.overrides = new Map(request.overrides.map((override) => [override.node, override]));
  }

  answer(): ViewerLines {
    const { forest, request } = this;
    const row = topRowOf(forest, this.topLevel(), request.measure);
    const lines: ViewerLines['lines'] = [[]];
    const waiting = this.visible({ row, line: 0, x: 0, mode: request, grouped: false, belowMatch: false });
    for (let placed = waiting.pop(), count = 0; placed; placed = waiting.pop()) {
      if (++count + waiting.length > MOST_BOXES) throw tooManyBoxes();
      const hidden = this.hiding && placed.search !== 'match';
      lines[placed.line] ??= [];
      if (!hidden) lines[placed.line].push(boxOf(forest.snapshot, request, placed));
      const line = hidden ? placed.line : placed.line + 1;
      if (line > request.y + request.height + SPARE_LINES || (hidden && placed.search === 'miss')) continue;
      const children = this.childrenOf(placed, line);
      for (const child of placed.outline ? this.tallest(children) : this.visible(children)) waiting.push(child);
    }
    return { lines, max: Math.max(1, (row.left.at(-1) ?? 0) + (row.width.at(-1) ?? 0)) };
  }

  private topLevel(): ChildList {
    const { forest, request } = this;
    if (request.fromRoot) return new SpanList(forest, Int32Array.of(ROOT));
    return request.tree === SPAN_BY_SPAN[request.tree] ? forest.root.children('raw') : forest.topLevel;
  }

  private childrenOf({ node, x, mode: inherited, grouped, search }: Placed, line: number): Siblings {
    const { forest, request, matches } = this;
    const { store, tree: spans } = forest.snapshot;
    const override = this.overrides.get(node.id);
    const isCaller = node instanceof BottomUpNode;
    const mode = override && (override.inherit || isCaller) ? override : inherited;
    let { tree, order } = override ?? inherited;
    if (!grouped) {
      // The viewer opens up a span that is still running, and the way to every match.
      const running = !override && node.id !== 0 && !store.spans.has(spans.span[node.first], ENDED);
      if (running || (matches && matches.total(node.first) > matches.self(node.first))) tree = SPAN_BY_SPAN[tree];
    }
    const bySpan = tree === SPAN_BY_SPAN[tree];
    const list = isCaller && bySpan ? new OwnSpanList(forest, node.members()) : node.children(tree);
    const row = rowOf(forest, list, request.measure, order, tree === 'raw' && node.kind === 'span' ? node : null);
    return { row, line, x, mode, grouped: !bySpan, belowMatch: this.hiding && search === 'match' };
  }

  /** The slots in and near the viewer's rectangle. */
  private slotsOf({ row: { left, width }, line, x }: Siblings): [from: number, to: number] {
    const { request } = this;
    if (line === 0 && left.length <= LONGEST_WHOLE_LINE) return [0, left.length];
    const spare = Math.floor(request.width * SPARE_WIDTHS);
    let from = firstAbove(left, request.x - spare - x);
    while (from > 0 && x + left[from - 1] + width[from - 1] >= request.x - spare) from--;
    return [from, firstAbove(left, request.x + request.width + spare - x)];
  }

  /** From right to left. */
  private visible(siblings: Siblings): Placed[] {
    const { row, x, grouped } = siblings;
    const { pixels, width } = this.request;
    const pixelAt = (value: number) => ((x + value) * pixels) / Math.max(1, width);
    const heightOf = heightsOf(this.forest, row.list, grouped);
    const [from, to] = this.slotsOf(siblings);
    const kept: { slot: number; outline: boolean }[] = [];
    for (let slot = to - 1; slot >= from; slot--) {
      const next = kept.at(-1);
      const nextEnd = next ? Math.ceil(pixelAt(row.left[next.slot] + row.width[next.slot])) : 0;
      if (next && nextEnd - Math.floor(pixelAt(row.left[slot])) <= NARROW_PIXELS) {
        next.outline = true;
        if (heightOf(row.order[slot]) > heightOf(row.order[next.slot])) next.slot = slot;
      } else if (kept.push({ slot, outline: false }) > MOST_BOXES) throw tooManyBoxes();
    }
    return kept.map(({ slot, outline }) => this.place(siblings, slot, outline));
  }

  /** Below an outline only one child is drawn: the tallest, preferring those that the search finds. */
  private tallest(siblings: Siblings): Placed[] {
    const { row, grouped } = siblings;
    const heightOf = heightsOf(this.forest, row.list, grouped);
    const [from, to] = this.slotsOf(siblings);
    let best = -1;
    for (let slot = from, bestRank = 0; slot < to; slot++) {
      const rank = heightOf(row.order[slot]) + (this.searchOf(siblings, slot) === 'miss' ? 0 : 2 ** 32);
      if (rank >= bestRank) [best, bestRank] = [slot, rank];
    }
    return best < 0 ? [] : [this.place(siblings, best, true)];
  }

  private searchOf({ row: { list, order }, grouped, belowMatch }: Siblings, slot: number): Placed['search'] {
    const { matches } = this;
    if (!matches || (belowMatch && !grouped)) return 'match';
    if (grouped && !(list instanceof SpanList)) return list.node(order[slot]).self(matches) > 0 ? 'match' : 'miss';
    const position = list.first(order[slot]);
    return matches.self(position) > 0 ? 'match' : matches.total(position) > 0 ? 'above a match' : 'miss';
  }

  private place(siblings: Siblings, slot: number, outline: boolean): Placed {
    const { row, line, x, mode, grouped } = siblings;
    const node = row.list.node(row.order[slot]);
    const search = this.searchOf(siblings, slot);
    return { node, line, x: x + row.left[slot], width: row.width[slot], mode, grouped, outline, search };
  }
}

const tooManyBoxes = () =>
  new TraceError(`The view would hold more than ${formatCount(MOST_BOXES)} boxes. Ask for fewer pixels or lines.`);

/** `viewOf` gives the window's view for a search, whose matches are used here. */
export function viewerLines(
  viewOf: (options: ArrangedTree['options']) => ArrangedTree,
  request: ViewerRequest,
): ViewerLines {
  // In the viewer only commas separate terms, so each term is quoted.
  const text = termsOf(request.text)
    .map((term) => `"${term.replaceAll('"', '" "')}"`)
    .join(' ');
  const search = { text, value: null, count: null, hide: false };
  const plain = { tree: 'raw', fromRoot: false, measure: 'count', order: 'start', range: null, focus: 0 } as const;
  const view = viewOf({ ...plain, overrides: [], search });
  if (request.measure === 'duration' && !view.forest.snapshot.store.traits.hasTime) {
    return { lines: [[{ ...BLANK_BOX, w: 1, cat: 'info', t: 'This trace has no times: choose allocations' }]], max: 1 };
  }
  return new Layout(view, request).answer();
}
