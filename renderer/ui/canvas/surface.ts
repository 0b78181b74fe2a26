// Wheel, pinch, drag and keys on anything that shows an axis. They follow Perfetto.
import { type RefObject, useEffect, useRef } from 'react';
import { type Axis, clamp, panBy, zoomBy } from './axis.ts';

export interface Point {
  /** CSS pixels from the surface's top left corner. */
  x: number;
  y: number;
  /** `x` as a share of the width. */
  fraction: number;
}

export interface SurfaceHandlers {
  axis: Axis;
  /** With it a drag marks a range and Shift+drag pans; without it a drag pans. */
  onSweep?(from: number, to: number, first: boolean): void;
  onDragDown?(pixels: number): void;
  onHover?(point: Point | null): void;
  onClick?(point: Point): void;
  onDoubleClick?(point: Point): void;
  /** The point is null when the keyboard asked for the menu. */
  onMenu?(point: Point | null, event: MouseEvent): void;
  /** Returns whether it used the key. */
  onKey?(event: KeyboardEvent): boolean;
}

const DRAG_THRESHOLD = 4;
const WHEEL_LINE = 16;
const surfaces = new Map<HTMLElement, RefObject<SurfaceHandlers>>();
let pointed: { element: HTMLElement; fraction: number } | null = null;

/** The surface that has the focus, else the chosen view's, else the overview. */
export function surfaceForKeys(): SurfaceHandlers | undefined {
  const elements = [...surfaces.keys()];
  const element =
    elements.find((one) => one.contains(document.activeElement)) ??
    elements.find((one) => one.closest('.view')) ??
    elements[0];
  return surfaces.get(element)?.current;
}

/** What W, A, S and D move: the axis under the pointer, about the pointer. */
export function axisForKeys(): { axis: Axis; fraction: number } | undefined {
  const axis = ((pointed && surfaces.get(pointed.element)?.current) ?? surfaceForKeys())?.axis;
  return axis && { axis, fraction: pointed?.fraction ?? 0.5 };
}

function listen(element: HTMLElement, handlers: RefObject<SurfaceHandlers>, signal: AbortSignal): void {
  const on = <Type extends keyof HTMLElementEventMap>(type: Type, act: (event: HTMLElementEventMap[Type]) => void) =>
    element.addEventListener(type, act, { signal, passive: false });
  const pointOf = (event: MouseEvent): Point => {
    const { left, top, width } = element.getBoundingClientRect();
    const x = event.clientX - left;
    return { x, y: event.clientY - top, fraction: clamp(x / width, 0, 1) };
  };
  let drag: { start: Point; last: Point; moved: boolean; pans: boolean } | null = null;

  on('wheel', (event) => {
    const { axis } = handlers.current;
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE;
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (event.ctrlKey || event.metaKey) {
      // A pinch arrives as many small steps with Ctrl, a wheel as a few large ones: the logarithm suits both.
      const steps = Math.sign(event.deltaY) * Math.log2(1 + Math.abs(event.deltaY * unit));
      zoomBy(axis, Math.exp(steps * 0.04), pointOf(event).fraction);
    } else if (sideways || event.shiftKey) {
      panBy(axis, ((sideways ? event.deltaX : event.deltaY) * unit) / element.clientWidth);
    } else return;
    event.preventDefault();
  });
  // A user who clicked knows where the focus is, so pressing a key afterwards shows no focus ring.
  on('blur', () => delete element.dataset.byPointer);
  on('pointerdown', (event) => {
    element.dataset.byPointer = '';
    if (event.button !== 0) return;
    const start = pointOf(event);
    drag = { start, last: start, moved: false, pans: event.shiftKey || !handlers.current.onSweep };
    element.setPointerCapture(event.pointerId);
  });
  on('pointermove', (event) => {
    const { axis, onHover, onSweep, onDragDown } = handlers.current;
    const point = pointOf(event);
    pointed = { element, fraction: point.fraction };
    if (!drag) return onHover?.(point);
    drag.moved ||= Math.hypot(point.x - drag.start.x, point.y - drag.start.y) > DRAG_THRESHOLD;
    if (!drag.moved) return;
    onHover?.(null);
    if (drag.pans) {
      element.dataset.panning = '';
      panBy(axis, (drag.last.x - point.x) / element.clientWidth);
      onDragDown?.(point.y - drag.last.y);
    } else onSweep?.(drag.start.fraction, point.fraction, drag.last === drag.start);
    drag.last = point;
  });
  const release = (event: PointerEvent) => {
    const ended = drag;
    drag = null;
    delete element.dataset.panning;
    if (ended && !ended.moved && event.type === 'pointerup') handlers.current.onClick?.(ended.start);
  };
  on('pointerup', release);
  on('pointercancel', release);
  on('pointerleave', () => {
    pointed = null;
    handlers.current.onHover?.(null);
  });
  on('dblclick', (event) => handlers.current.onDoubleClick?.(pointOf(event)));
  on('contextmenu', (event) => {
    event.preventDefault();
    handlers.current.onHover?.(null);
    handlers.current.onMenu?.(event.button === 2 || event.ctrlKey ? pointOf(event) : null, event);
  });
}

export function useSurface(ref: RefObject<HTMLElement | null>, handlers: SurfaceHandlers): void {
  const latest = useRef(handlers);
  latest.current = handlers;
  useEffect(() => {
    const element = ref.current as HTMLElement;
    const listening = new AbortController();
    surfaces.set(element, latest);
    listen(element, latest, listening.signal);
    return () => {
      listening.abort();
      surfaces.delete(element);
      if (pointed?.element === element) pointed = null;
    };
  }, [ref]);
}
