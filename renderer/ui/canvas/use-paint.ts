import { useLayoutEffect, useRef } from 'react';

/**
 * Calls the latest `paint` once in the next frame, however often `dependencies` change before it. A canvas whose size has
 * changed is blank, so that cannot wait.
 */
export function usePaint(paint: () => void, size: [width: number, height: number], dependencies: unknown[]): void {
  const { current: state } = useRef({ paint, isStale: false, isScheduled: false });
  state.paint = paint;
  const paintNow = () => {
    state.isStale = false;
    state.paint();
  };
  // A held key moves the view during a frame, too late to schedule a paint in it. So each paint schedules the next.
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
  }, dependencies);
  // biome-ignore lint/correctness/useExhaustiveDependencies: as above
  useLayoutEffect(paintNow, size);
}
