import type { ReactNode } from 'react';
import { BoxFlag, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { fractionOf, lengthOf, valueAt } from '../../ui/canvas/axis.ts';
import type { Painter, Rectangle } from '../../ui/canvas/painter.ts';
import { RowCanvas, type RowCanvasProps } from '../../ui/canvas/row-canvas.tsx';
import type { Theme } from '../../ui/canvas/theme.ts';

export const ROW_HEIGHT = 20;
/** A box thinner than this can be hit from this far away. */
const REACH_PIXELS = 2;

/** Where boxes stand: one entry a box in each column, with `left` and `width` on the canvas's axis. */
export interface Boxes {
  rows: number;
  row: ArrayLike<number>;
  left: ArrayLike<number>;
  width: ArrayLike<number>;
  /** `BoxFlag`'s `merged` and `overridden` are drawn. */
  flags: ArrayLike<number>;
}

type Shared = 'ref' | 'label' | 'axis' | 'onViewport' | 'onKey' | 'onClick' | 'onDoubleClick' | 'onMenu';

/** The callbacks name a box by its index in `boxes`. */
export interface FlameCanvasProps extends Pick<RowCanvasProps<number>, Shared> {
  /** The latest answer, which may be for another zoom: it is drawn rescaled. */
  boxes: Boxes | null;
  /** What `axis` shows now. */
  zoom: TimeRange;
  fill(box: number, theme: Theme): string;
  title(box: number): string;
  /** Stands at the right of a box that has room to spare. */
  detail(box: number): string;
  isSelected(box: number): boolean;
  /** Its text is toned down, as for what a search misses. */
  isFaint?(box: number): boolean;
  /** It is underlined, as for what a search finds. */
  isMarked?(box: number): boolean;
  tooltip(box: number): ReactNode;
}

/** Draws a flame graph from any source of boxes and colours. */
export function FlameCanvas({
  boxes,
  zoom,
  fill,
  title,
  detail,
  isSelected,
  isFaint,
  isMarked,
  ...shared
}: FlameCanvasProps) {
  function draw(painter: Painter, scrollTop: number, hovered: number | null): void {
    if (!boxes) return;
    const { theme } = painter;
    const selected: Rectangle[] = [];
    for (let index = 0; index < boxes.row.length; index++) {
      const left = fractionOf(zoom, boxes.left[index]) * painter.width;
      const right = fractionOf(zoom, boxes.left[index] + boxes.width[index]) * painter.width;
      const box = painter.box(left, right, boxes.row[index] * ROW_HEIGHT - scrollTop, ROW_HEIGHT - 1);
      if (!box) continue;
      painter.fill(box, fill(index, theme));
      if (boxes.flags[index] & BoxFlag.merged) painter.hatch(box);
      if (index === hovered) painter.fill(box, theme.text, 0.1);
      if (isMarked?.(index)) painter.underline(box);
      if (isSelected(index)) selected.push(box);
      if (!painter.hasRoomForLabel(box)) continue;
      const mark = boxes.flags[index] & BoxFlag.overridden ? '◆ ' : '';
      painter.label(box, mark + title(index), detail(index), isFaint?.(index) ? theme.muted : theme.text);
    }
    for (const box of selected) painter.outline(box, theme.text, 1.5);
  }

  function itemAt(row: number, fraction: number, pixels: number): number | null {
    if (!boxes) return null;
    const at = valueAt(zoom, fraction);
    let nearest: number | null = null;
    let least = (REACH_PIXELS * lengthOf(zoom)) / pixels;
    for (let index = 0; index < boxes.row.length; index++) {
      if (boxes.row[index] !== row) continue;
      const distance = Math.max(boxes.left[index] - at, at - boxes.left[index] - boxes.width[index]);
      if (distance < least) [nearest, least] = [index, distance];
    }
    return nearest;
  }

  return <RowCanvas {...shared} rows={boxes?.rows ?? 0} rowHeight={ROW_HEIGHT} draw={draw} itemAt={itemAt} />;
}
