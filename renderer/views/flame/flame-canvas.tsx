import type { ReactNode } from 'react';
import { BoxFlag, type TimeRange } from '../../../trace-store/protocol/index.ts';
import { fractionOf, lengthOf, valueAt } from '../../ui/canvas/axis.ts';
import type { Painter, Rectangle } from '../../ui/canvas/painter.ts';
import { RowCanvas, type RowCanvasProps } from '../../ui/canvas/row-canvas.tsx';
import type { Theme } from '../../ui/canvas/theme.ts';
import { ROW_HEIGHT } from './row-height.ts';

/** A box thinner than this can be hit from this far away. */
const REACH_PIXELS = 2;

/** Where boxes stand: one entry a box in each column, with `left` and `width` on the canvas's axis. */
export interface FlameBoxes {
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
  boxes: FlameBoxes | null;
  /** What `axis` shows now. */
  zoom: TimeRange;
  /** See `useRowHeight`. */
  rowHeight?: number;
  /** A part of one box, which is pointed out with a tag. */
  part?: { row: number; left: number; width: number; title: string; figure: string } | null;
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
  rowHeight = ROW_HEIGHT,
  part,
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
    painter.scaleText(Math.max(1, (rowHeight / 36) ** 0.45));
    const rectangleOf = (row: number, left: number, width: number) =>
      painter.box(
        fractionOf(zoom, left) * painter.width,
        fractionOf(zoom, left + width) * painter.width,
        row * rowHeight - scrollTop,
        rowHeight - 1,
      );
    const selected: Rectangle[] = [];
    for (let index = 0; index < boxes.row.length; index++) {
      const box = rectangleOf(boxes.row[index], boxes.left[index], boxes.width[index]);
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
    for (const box of selected) painter.outline(box, theme.text, part ? 1 : 1.5);
    const partBox = part && rectangleOf(part.row, part.left, part.width);
    if (!partBox) return;
    painter.fill(partBox, theme.text, 0.2);
    painter.fill(
      { ...partBox, y: partBox.y + partBox.height - 4, width: Math.max(2, partBox.width), height: 4 },
      theme.text,
    );
    painter.tag(partBox.x, partBox.y + partBox.height, part.title, part.figure);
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

  return <RowCanvas {...shared} rows={boxes?.rows ?? 0} rowHeight={rowHeight} draw={draw} itemAt={itemAt} />;
}
