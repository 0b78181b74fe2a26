import './canvas.css';
import { type ReactNode, type Ref, useImperativeHandle, useLayoutEffect, useRef, useState } from 'react';
import { Painter } from './painter.ts';
import { type Point, type SurfaceHandlers, useSurface } from './surface.ts';
import { useTheme } from './theme.ts';
import { Tooltip } from './tooltip.tsx';
import { usePaint } from './use-paint.ts';
import { useDensity, useSize } from './use-size.ts';

/** The rows worth asking for, and the width to fill. */
export interface Viewport {
  pixels: number;
  firstRow: number;
  rowCount: number;
}

export interface RowCanvasHandle {
  scrollToRow(row: number): void;
}

/** `Item` is whatever the pointer can be on. */
export interface RowCanvasProps<Item> extends Pick<SurfaceHandlers, 'axis' | 'onKey' | 'onSweep'> {
  ref?: Ref<RowCanvasHandle>;
  label: string;
  rows: number;
  rowHeight: number;
  /** Stands left of the canvas, and scrolls with it. */
  gutter?: ReactNode;
  /** Lies over the canvas, and does not scroll. */
  children?: ReactNode;
  onViewport(viewport: Viewport): void;
  draw(painter: Painter, scrollTop: number, hovered: Item | null): void;
  itemAt(row: number, fraction: number, pixels: number): Item | null;
  tooltip(item: Item): ReactNode;
  onPoint?(fraction: number | null): void;
  onClick(item: Item | null): void;
  onDoubleClick(item: Item): void;
  /** The item is null when the keyboard asked: the menu is then the selection's. */
  onMenu?(item: Item | null, event: MouseEvent): void;
}

/** Rows are asked for in blocks, so that scrolling seldom needs a new answer. */
const ROW_BLOCK = 8;

/** A canvas of rows that scrolls natively downwards, and zooms and pans along an axis. */
export function RowCanvas<Item>(props: RowCanvasProps<Item>) {
  const { rows, rowHeight, onViewport } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const surface = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const { height } = useSize(scroller);
  const { width } = useSize(surface);
  const density = useDensity();
  const theme = useTheme();
  const [scrollTop, setScrollTop] = useState(0);
  const [pointer, setPointer] = useState<Point | null>(null);

  const itemAt = (point: Point) => props.itemAt(Math.floor((point.y + scrollTop) / rowHeight), point.fraction, width);
  const hovered = pointer && itemAt(pointer);
  useSurface(surface, {
    axis: props.axis,
    onKey: props.onKey,
    onSweep: props.onSweep,
    onHover(point) {
      setPointer(point);
      props.onPoint?.(point?.fraction ?? null);
    },
    onDragDown: (pixels) => scroller.current?.scrollBy(0, -pixels),
    onClick: (point) => props.onClick(itemAt(point)),
    onDoubleClick(point) {
      const item = itemAt(point);
      if (item !== null) props.onDoubleClick(item);
    },
    onMenu(point, event) {
      const item = point && itemAt(point);
      if (!point || item !== null) props.onMenu?.(item, event);
    },
  });

  // A row that is scrolled to may lie below those known so far.
  const [wanted, setWanted] = useState<{ row: number } | null>(null);
  useImperativeHandle(props.ref, () => ({ scrollToRow: (row) => setWanted({ row }) }), []);
  const [reach, setReach] = useState(0);
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!wanted || !element) return;
    if (wanted.row >= Math.max(rows, reach)) return setReach(wanted.row + 1);
    const top = wanted.row * rowHeight;
    element.scrollTop = Math.max(
      Math.min(element.scrollTop, top - rowHeight),
      top + Math.min(3 * rowHeight, height) - height,
    );
    setWanted(null);
  }, [wanted, rows, reach, rowHeight, height]);
  if (reach > 0 && rows >= reach) setReach(0);

  const firstRow = Math.max(0, Math.floor(scrollTop / rowHeight / ROW_BLOCK) - 1) * ROW_BLOCK;
  const rowCount = Math.ceil(height / rowHeight / ROW_BLOCK + 3) * ROW_BLOCK;
  useLayoutEffect(() => {
    if (width > 0) onViewport({ pixels: width, firstRow, rowCount });
  }, [onViewport, width, firstRow, rowCount]);

  const deviceWidth = Math.round(width * density);
  const deviceHeight = Math.round(height * density);
  const paint = () => {
    // An opaque canvas is copied to the screen, where any other is blended.
    const context = canvas.current?.getContext('2d', { alpha: false });
    if (context && width > 0) props.draw(new Painter(context, theme, width, height, density), scrollTop, hovered);
  };
  usePaint(paint, [deviceWidth, deviceHeight], [props.draw, theme, scrollTop, JSON.stringify(hovered)]);

  return (
    <div className="row-canvas" ref={scroller} onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}>
      <div className="row-canvas-content" style={{ height: Math.max(height, Math.max(rows, reach) * rowHeight) }}>
        {props.gutter}
        <div
          className="surface"
          ref={surface}
          style={{ height }}
          data-row-height={rowHeight}
          data-content-height={Math.min(height, rows * rowHeight - scrollTop)}
          role="application"
          aria-label={props.label}
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the keys that zoom and walk
          tabIndex={0}
        >
          <canvas
            ref={canvas}
            width={deviceWidth}
            height={deviceHeight}
            style={{ width: deviceWidth / density, height: deviceHeight / density }}
          />
          {props.children}
        </div>
      </div>
      {pointer && hovered !== null && surface.current && (
        <Tooltip within={surface.current} point={pointer}>
          {props.tooltip(hovered)}
        </Tooltip>
      )}
    </div>
  );
}
