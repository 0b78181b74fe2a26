import { type RefObject, useLayoutEffect, useState, useSyncExternalStore } from 'react';

export interface Size {
  width: number;
  height: number;
}

/** The room inside an element, without its scroll bars, in CSS pixels. */
export function useSize(ref: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const element = ref.current as HTMLElement;
    const measure = () => {
      const { clientWidth: width, clientHeight: height } = element;
      setSize((old) => (old.width === width && old.height === height ? old : { width, height }));
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [ref]);
  return size;
}

function onDensityChange(notify: () => void): () => void {
  let query: MediaQueryList;
  const changed = () => {
    watch();
    notify();
  };
  // A media query fires only when the density stops being one value, so each change needs a new query.
  const watch = () => {
    query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.addEventListener('change', changed, { once: true });
  };
  watch();
  return () => query.removeEventListener('change', changed);
}

/** Device pixels to a CSS pixel; it changes when the window moves to another screen. */
export const useDensity = (): number => useSyncExternalStore(onDensityChange, () => devicePixelRatio);
