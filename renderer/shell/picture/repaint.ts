// A page cannot take a screenshot of itself, so this repaints its backgrounds, borders, canvases and text.

/** Controls that are left out of a picture, since nobody can click them there. */
const LEFT_OUT =
  'svg, .track-more, .neighbours, .for-readers, .button, .icon-button, .readings button, [role="tooltip"]';

/** A line that overflows its box, with the ellipsis that the page shows in place of the rest. */
function paintCut(context: CanvasRenderingContext2D, element: Element, style: CSSStyleDeclaration): void {
  const { left, top, width, height } = element.getBoundingClientRect();
  const characters = [...(element.textContent ?? '')];
  const cutTo = (count: number) =>
    style.direction === 'rtl' ? `…${characters.slice(-count).join('')}` : `${characters.slice(0, count).join('')}…`;
  let count = 1;
  while (count < characters.length && context.measureText(cutTo(count + 1)).width <= width) count++;
  context.fillText(cutTo(count), left, top + height / 2 + 0.5, width);
}

function paintText(context: CanvasRenderingContext2D, text: Text): void {
  const range = new Range();
  range.selectNode(text);
  const paintRange = () => {
    const { left, top, width, height } = range.getBoundingClientRect();
    if (width > 0) context.fillText(range.toString().replace(/\s+/g, ' '), left, top + height / 2 + 0.5, width);
  };
  if (new Set([...range.getClientRects()].map(({ top }) => top)).size <= 1) {
    paintRange();
    return;
  }
  // A line may break anywhere in a long path, so wrapped text is placed a character at a time.
  let at = 0;
  for (const character of text.data) {
    range.setStart(text, at);
    at += character.length;
    range.setEnd(text, at);
    paintRange();
  }
}

/** In the page's own coordinates. */
export function repaint(context: CanvasRenderingContext2D, element: Element): void {
  const style = getComputedStyle(element);
  if (style.display === 'none' || style.visibility === 'hidden' || element.matches(LEFT_OUT)) return;
  const { left, top, right, bottom, width, height } = element.getBoundingClientRect();
  if (top > innerHeight) return;
  const fill = (colour: string, ...box: [x: number, y: number, width: number, height: number]) => {
    context.fillStyle = colour;
    context.fillRect(...box);
  };
  const thickness = Number.parseFloat;
  context.save();
  context.globalAlpha *= Number(style.opacity);
  context.textBaseline = 'middle';
  fill(style.backgroundColor, left, top, width, height);
  // A legend tells its lines apart by their dashes.
  const dash = /dashed|dotted/.test(style.borderTopStyle) ? 2 : width;
  for (let x = left; x < right; x += 2 * dash)
    fill(style.borderTopColor, x, top, dash, thickness(style.borderTopWidth));
  fill(style.borderBottomColor, left, bottom, width, -thickness(style.borderBottomWidth));
  fill(style.borderLeftColor, left, top, thickness(style.borderLeftWidth), height);
  fill(style.borderRightColor, right, top, -thickness(style.borderRightWidth), height);
  if (style.overflow !== 'visible') {
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
  }
  const fontSize = Number.parseFloat(style.fontSize) * (element.currentCSSZoom ?? 1);
  context.font = `${style.fontStyle} ${style.fontWeight} ${fontSize}px ${style.fontFamily}`;
  context.fillStyle = style.color;
  if (element instanceof HTMLCanvasElement) {
    context.imageSmoothingEnabled = false;
    if (element.width * element.height > 0) context.drawImage(element, left, top, width, height);
  } else if (element instanceof HTMLInputElement) {
    if (element.type === 'checkbox') context.fillText(element.checked ? '☑' : '☐', left, top + height / 2 + 0.5, width);
  } else if (element instanceof HTMLSelectElement) {
    context.fillText(element.selectedOptions[0]?.text ?? '', left + thickness(style.paddingLeft), top + height / 2);
  } else if (style.textOverflow === 'ellipsis' && element.scrollWidth > element.clientWidth) {
    paintCut(context, element, style);
  } else {
    const isFolded = element instanceof HTMLDetailsElement && !element.open;
    const children = [...(isFolded ? element.querySelectorAll(':scope > summary') : element.childNodes)];
    const layer = (node: Node) => (node instanceof Element && Number(getComputedStyle(node).zIndex)) || 0;
    for (const child of children.sort((a, b) => layer(a) - layer(b))) {
      if (child instanceof Text) paintText(context, child);
      else if (child instanceof Element) repaint(context, child);
    }
  }
  context.restore();
}
