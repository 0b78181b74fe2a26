// How far each list is scrolled, and where the keyboard's focus is, so that Back can return to the very row.
import { useWaiting } from './client/use-answer.ts';

/** A view's elements are made anew when it comes back, so each is named by its place among its parent's children. */
type Path = number[];

export interface PagePosition {
  scrolled: { path: Path; top: number; left: number }[];
  focused: Path | null;
}

/** One answer can lead to the next question, so a view is complete only after some frames without any. */
const QUIET_FRAMES = 5;

const page = () => document.querySelector('main');

function pathOf(element: Element): Path {
  const parent = element.parentElement;
  return parent && element !== page() ? [...pathOf(parent), [...parent.children].indexOf(element)] : [];
}

const elementAt = (path: Path) => path.reduce<Element | null | undefined>((parent, at) => parent?.children[at], page());

export function pagePosition(): PagePosition {
  const { activeElement } = document;
  const scrollers = [...document.querySelectorAll('main :is(div, section, aside, nav)')];
  return {
    scrolled: scrollers
      .filter(({ scrollTop, scrollLeft }) => scrollTop > 0 || scrollLeft > 0)
      .map((element) => ({ path: pathOf(element), top: element.scrollTop, left: element.scrollLeft })),
    focused: activeElement?.closest('.view, .inspector') ? pathOf(activeElement) : null,
  };
}

let returning = new AbortController();

export const stopReturning = (): void => returning.abort();

/** A view fills as its answers come, so this holds the position until they all have, or until the user takes over. */
export function returnTo({ scrolled, focused }: PagePosition): void {
  stopReturning();
  returning = new AbortController();
  const { signal } = returning;
  for (const input of ['wheel', 'pointerdown', 'keydown', 'input'])
    addEventListener(input, stopReturning, { signal, capture: true });
  let quietFrames = 0;
  let lastFocused: Element | null | undefined = null;
  requestAnimationFrame(function frame() {
    if (signal.aborted) return;
    for (const { path, top, left } of scrolled) elementAt(path)?.scrollTo({ top, left });
    const element = focused && elementAt(focused);
    if (element instanceof HTMLElement && element !== lastFocused) element.focus({ preventScroll: true });
    lastFocused = element;
    quietFrames = useWaiting.getState().channels.size > 0 ? 0 : quietFrames + 1;
    if (quietFrames < QUIET_FRAMES) requestAnimationFrame(frame);
    else stopReturning();
  });
}
