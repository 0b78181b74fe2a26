import { useLayoutEffect, useRef } from 'react';

/** Calls the latest `paint` once in the next frame, however often `causes` change before it. */
export function usePaint(paint: () => void, causes: unknown[]): void {
  const latest = useRef(paint);
  const scheduled = useRef(false);
  latest.current = paint;
  useLayoutEffect(() => {
    if (scheduled.current) return;
    scheduled.current = true;
    requestAnimationFrame(() => {
      scheduled.current = false;
      latest.current();
    });
    // biome-ignore lint/correctness/useExhaustiveDependencies: the caller knows what its picture depends on
  }, causes);
}
