import { useLayoutEffect, useRef } from 'react';

/**
 * Calls the latest `paint` once in the next frame, however often `causes` change before it. A canvas whose size has
 * changed is blank, so that cannot wait.
 */
export function usePaint(paint: () => void, size: [width: number, height: number], causes: unknown[]): void {
  const { current: state } = useRef({ paint, isStale: false, isScheduled: false });
  state.paint = paint;
  const paintNow = () => {
    state.isStale = false;
    state.paint();
  };
  // A held key moves the view from within a frame, too late to book that frame. So each paint books the next.
  const onFrame = () => {
    state.isScheduled = state.isStale;
    if (!state.isStale) return;
    requestAnimationFrame(onFrame);
    paintNow();
  };
  useLayoutEffect(() => {
    state.isStale = true;
    if (!state.isScheduled) requestAnimationFrame(onFrame);
    state.isScheduled = true;
    // biome-ignore lint/correctness/useExhaustiveDependencies: the caller knows what its picture depends on
  }, causes);
  // biome-ignore lint/correctness/useExhaustiveDependencies: as above
  useLayoutEffect(paintNow, size);
}
