// Saves the overview and the chosen view as a PNG. A page cannot photograph itself, so this repaints what our views are
// made of: grounds, rules, canvases and single lines of text.
import { activeTab, toast } from '../state/app-state.ts';

const LEAST_DENSITY = 2;

function paintText(context: CanvasRenderingContext2D, text: Text, style: CSSStyleDeclaration): void {
  const range = new Range();
  range.selectNode(text);
  const { left, top, width, height } = range.getBoundingClientRect();
  if (width === 0) return;
  context.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  context.fillStyle = style.color;
  context.textBaseline = 'middle';
  context.fillText(text.data, left, top + height / 2 + 0.5, width);
}

function paintElement(context: CanvasRenderingContext2D, element: Element): void {
  const style = getComputedStyle(element);
  if (
    style.display === 'none' ||
    style.visibility === 'hidden' ||
    element.matches('svg, .for-readers, .readings button')
  )
    return;
  const { left, top, right, bottom, width, height } = element.getBoundingClientRect();
  const fill = (colour: string, ...box: [x: number, y: number, width: number, height: number]) => {
    context.fillStyle = colour;
    context.fillRect(...box);
  };
  const thickness = Number.parseFloat;
  context.save();
  fill(style.backgroundColor, left, top, width, height);
  fill(style.borderTopColor, left, top, width, thickness(style.borderTopWidth));
  fill(style.borderBottomColor, left, bottom, width, -thickness(style.borderBottomWidth));
  fill(style.borderLeftColor, left, top, thickness(style.borderLeftWidth), height);
  fill(style.borderRightColor, right, top, -thickness(style.borderRightWidth), height);
  if (style.overflow !== 'visible') {
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
  }
  if (element instanceof HTMLCanvasElement) {
    if (element.width * element.height > 0) context.drawImage(element, left, top, width, height);
  } else if (element instanceof HTMLSelectElement) {
    context.font = `${style.fontSize} ${style.fontFamily}`;
    context.fillStyle = style.color;
    context.textBaseline = 'middle';
    context.fillText(element.selectedOptions[0]?.text ?? '', left + thickness(style.paddingLeft), top + height / 2);
  } else {
    const layer = (node: Node) => (node instanceof Element && Number(getComputedStyle(node).zIndex)) || 0;
    for (const child of [...element.childNodes].sort((a, b) => layer(a) - layer(b))) {
      if (child instanceof Text) paintText(context, child, style);
      else if (child instanceof Element) paintElement(context, child);
    }
  }
  context.restore();
}

export function savePicture(): void {
  const tab = activeTab();
  const subject = document.querySelector('.picture');
  if (!tab || !subject) {
    toast('There is no view to save yet.');
    return;
  }
  const { left, top, width, height } = subject.getBoundingClientRect();
  const density = Math.max(LEAST_DENSITY, devicePixelRatio);
  const canvas = Object.assign(document.createElement('canvas'), { width: width * density, height: height * density });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.fillStyle = getComputedStyle(document.documentElement).backgroundColor;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.setTransform(density, 0, 0, density, -left * density, -top * density);
  paintElement(context, subject);
  canvas.toBlob((blob) => {
    if (!blob) return toast('The picture could not be made. Try a smaller window.');
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement('a'), { href, download: `${tab.name}-${tab.place.view}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}
