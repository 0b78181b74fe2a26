import { type RefObject, useEffect } from 'react';

/** Calls `dismiss` on Escape, or on a press outside the element. Null while there is nothing to dismiss. */
export function useDismiss(ref: RefObject<HTMLElement | null>, dismiss: (() => void) | null): void {
  useEffect(() => {
    if (!dismiss) return;
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    addEventListener('pointerdown', (event) => ref.current?.contains(event.target as Node) || dismiss(), options);
    addEventListener(
      'keydown',
      (event) => {
        if (event.key !== 'Escape') return;
        event.stopPropagation();
        dismiss();
      },
      options,
    );
    return () => listening.abort();
  }, [ref, dismiss]);
}
