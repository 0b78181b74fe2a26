const EDGE = 6;

/** Puts a fixed element below and right of a point, `gap` away; where the window ends, it slides left or flips up. */
export function keepOnScreen(element: HTMLElement, x: number, y: number, gap: number): void {
  const { offsetWidth, offsetHeight } = element;
  const fitsBelow = y + gap + offsetHeight <= innerHeight - EDGE;
  element.style.left = `${Math.round(Math.max(EDGE, Math.min(x + gap, innerWidth - EDGE - offsetWidth)))}px`;
  element.style.top = `${Math.round(Math.max(EDGE, fitsBelow ? y + gap : y - gap - offsetHeight))}px`;
}
