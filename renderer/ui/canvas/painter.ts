import { shorten } from '../text/shorten.ts';
import type { Theme } from './theme.ts';

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

const PADDING = 5;
const NARROWEST_LABEL = 28;
const HATCH_PITCH = 4;
const characterWidths = new Map<string, number>();

/** Draws in CSS pixels with every edge on a device pixel, so that nothing blurs at any density. */
export class Painter {
  private hatching: CanvasPattern | null = null;

  constructor(
    private readonly context: CanvasRenderingContext2D,
    readonly theme: Theme,
    readonly width: number,
    readonly height: number,
    private readonly density: number,
  ) {
    context.setTransform(density, 0, 0, density, 0, 0);
    context.font = theme.font;
    context.fontKerning = 'none';
    context.textBaseline = 'alphabetic';
    this.fill({ x: 0, y: 0, width, height }, theme.surface);
  }

  /** The part on screen of what runs from `left` to `right`, less a hairline to part it from the next; or null. */
  box(left: number, right: number, y: number, height: number): Rectangle | null {
    if (right < 0 || left > this.width || y + height < 0 || y > this.height) return null;
    const x = Math.max(0, left);
    const width = Math.min(this.width, right) - x;
    return { x, y, width: width > 3 && right < this.width ? width - 1 : width, height };
  }

  fill({ x, y, width, height }: Rectangle, style: string | CanvasPattern, opacity = 1): void {
    const { context } = this;
    const left = this.snap(x);
    const top = this.snap(y);
    context.fillStyle = style;
    if (opacity < 1) context.globalAlpha = opacity;
    context.fillRect(left, top, Math.max(1 / this.density, this.snap(x + width) - left), this.snap(y + height) - top);
    if (opacity < 1) context.globalAlpha = 1;
  }

  /** Stripes mark a box that stands for several, so that colour is not the only sign. */
  hatch(box: Rectangle): void {
    this.hatching ??= this.makeHatching();
    // A sliver of stripes would look like dust.
    if (box.width < HATCH_PITCH) this.fill(box, this.theme.muted, 0.22);
    else this.fill(box, this.hatching, 0.4);
  }

  /** Marks a search's match, so that colour is not the only sign. */
  underline(box: Rectangle): void {
    this.fill({ ...box, y: box.y + box.height - 2, height: 2 }, this.theme.text, 0.55);
  }

  outline({ x, y, width, height }: Rectangle, colour: string, thickness: number): void {
    const outer = Math.max(width, thickness);
    this.fill({ x, y, width: outer, height: thickness }, colour);
    this.fill({ x, y: y + height - thickness, width: outer, height: thickness }, colour);
    this.fill({ x, y, width: thickness, height }, colour);
    this.fill({ x: x + outer - thickness, y, width: thickness, height }, colour);
  }

  hasRoomForLabel = (box: Rectangle): boolean => box.width >= NARROWEST_LABEL;

  /** As much of the title as fits, and at the right `detail`, where there is room to spare. */
  label(box: Rectangle, title: string, detail: string, colour: string): void {
    const { context } = this;
    const room = box.width - 2 * PADDING;
    const text = shorten(title, room, this.measure);
    const baseline = this.snap(box.y + box.height / 2 + 4);
    context.fillStyle = colour;
    context.fillText(text, this.snap(box.x + PADDING), baseline);
    const detailWidth = this.measure(detail);
    if (!detail || this.measure(text) + detailWidth + 2 * PADDING > room) return;
    context.globalAlpha = 0.72;
    context.fillText(detail, this.snap(box.x + box.width - PADDING - detailWidth), baseline);
    context.globalAlpha = 1;
  }

  // Summed from single characters: `measureText` on every candidate of every label would cost frames.
  private measure = (text: string): number => {
    let sum = 0;
    for (const character of text) {
      let width = characterWidths.get(character);
      if (width === undefined) {
        width = this.context.measureText(character).width;
        characterWidths.set(character, width);
      }
      sum += width;
    }
    return sum;
  };

  private snap(position: number): number {
    return Math.round(position * this.density) / this.density;
  }

  private makeHatching(): CanvasPattern {
    const size = Math.round(HATCH_PITCH * this.density);
    const tile = Object.assign(document.createElement('canvas'), { width: size, height: size });
    const pen = tile.getContext('2d') as CanvasRenderingContext2D;
    pen.fillStyle = this.theme.muted;
    for (let step = 0; step < size; step++) pen.fillRect(step, size - 1 - step, 1, 1);
    const pattern = this.context.createPattern(tile, 'repeat') as CanvasPattern;
    pattern.setTransform(new DOMMatrix().scale(1 / this.density));
    return pattern;
  }
}
