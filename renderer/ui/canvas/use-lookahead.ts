import { useEffect, useMemo, useRef, useState } from 'react';
import type { TimeRange } from '../../../trace-store/protocol/index.ts';
import { lengthOf } from './axis.ts';
import { atRest, stepTo } from './lookahead.ts';

/** Steps that follow each other more closely are one movement. */
const REST_MS = 100;

/** The range to ask for, and its width in pixels. At rest, that is just what is visible. */
export function useLookahead(visible: TimeRange, whole: TimeRange, pixels: number): TimeRange & { pixels: number } {
  const [rested, setRested] = useState(() => atRest(visible));
  const last = useRef(rested);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a trace that grows out of sight is not a step
  const now = useMemo(
    () => (rested.visible === visible ? rested : stepTo(visible, last.current, whole)),
    [rested, visible],
  );
  useEffect(() => {
    last.current = now;
    if (!now.isMoving) return;
    const timer = setTimeout(() => setRested(atRest(now.visible)), REST_MS);
    return () => clearTimeout(timer);
  }, [now]);
  const { asked, screenLength } = now;
  return { ...asked, pixels: Math.round(pixels * (lengthOf(asked) / screenLength)) };
}
