import { shorten } from '../text/shorten.ts';
import { Bitmap } from './bitmap.ts';
import { fontAt, type Theme } from './theme.ts';

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Stands between the parts of a label's detail. */
export const DETAIL_GAP = '   ';

const FONT_SIZE = 11;
const PADDING = 5;
const LONGEST_TAG = 520;
const NARROWEST_LABEL = 28;
const HATCH_PITCH = 4;
/** A box at least this high has its figures on a second line. */
const TWO_LINES = 32;
/** One `fillRect` costs about as much as handing the canvas this many pixels. */
const PIXELS_A_RECTANGLE = 400;
const bitmaps = new WeakMap<CanvasRenderingContext2D, Bitmap>();
/** At `FONT_SIZE`. */
const characterWidths = new Map<string, number>();

/** Draws in CSS pixels with every edge on a device pixel, so that nothing blurs at any density. */
export class Painter {
  private hatching: CanvasPattern | null = null;
  private textScale = 1;
  private bitmap: Bitmap | null = null;

  constructor(
    private readonly context: CanvasRenderingContext2D,
    readonly theme: Theme,
    readonly width: number,
    readonly height: number,
    private readonly density: number,
  ) {
    context.setTransform(density, 0, 0, density, 0, 0);
    context.font = fontAt(theme, FONT_SIZE);
    context.fontKerning = 'none';
    context.textBaseline = 'alphabetic';
    this.clear();
  }

  /**
   * Runs `draw`, which fills about `count` rectangles and draws no text or hatching. Many are written straight to
   * pixels.
   */
  inBulk(count: number, draw: () => void): void {
    const { context } = this;
    const { width, height } = context.canvas;
    if (count * PIXELS_A_RECTANGLE < width * height || height === 0) {
      draw();
      return;
    }
    const kept = bitmaps.get(context);
    const bitmap = kept?.width === width && kept.height === height ? kept : new Bitmap(width, height);
    bitmaps.set(context, bitmap);
    this.bitmap = bitmap;
    this.clear();
    draw();
    this.bitmap = null;
    context.putImageData(bitmap.image, 0, 0);
  }

  /** The visible part of a box from `left` to `right`, with a thin gap before the next. Null if none is visible. */
  box(left: number, right: number, y: number, height: number): Rectangle | null {
    if (right < 0 || left > this.width || y + height < 0 || y > this.height) return null;
    const x = Math.max(0, left);
    const width = Math.min(this.width, right) - x;
    return { x, y, width: width > 3 && right < this.width ? width - 1 : width, height };
  }

  fill({ x, y, width, height }: Rectangle, style: string | CanvasPattern, opacity = 1): void {
    const { context, density, bitmap } = this;
    const left = Math.round(x * density);
    const top = Math.round(y * density);
    const right = Math.max(left + 1, Math.round((x + width) * density));
    const bottom = Math.round((y + height) * density);
    if (bitmap && typeof style === 'string') {
      bitmap.fill(left, top, right, bottom, style, opacity);
      return;
    }
    context.fillStyle = style;
    if (opacity < 1) context.globalAlpha = opacity;
    context.fillRect(left / density, top / density, (right - left) / density, (bottom - top) / density);
    if (opacity < 1) context.globalAlpha = 1;
  }

  /** Stripes mark a box that stands for several, so that colour is not the only sign. */
  hatch(box: Rectangle): void {
    this.hatching ??= this.makeHatching();
    // Stripes cannot be seen in a very narrow box, so it is filled instead.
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

  /** Labels are that many times their usual size from now on. */
  scaleText(scale: number): void {
    this.textScale = scale;
    this.context.font = fontAt(this.theme, FONT_SIZE * scale);
  }

  /** As much of the title as fits, and `detail` below it or at the right, where there is room to spare. */
  label(box: Rectangle, title: string, detail: string, colour: string): void {
    const { context, textScale } = this;
    const room = box.width - 2 * PADDING;
    const text = shorten(title, room, this.measure);
    const stacked = box.height >= TWO_LINES;
    const baseline = (lines: number) => this.snap(box.y + box.height / 2 + (4 + 14 * lines) * textScale);
    context.fillStyle = colour;
    context.fillText(text, this.snap(box.x + PADDING), baseline(stacked ? -0.5 : 0));
    // A detail of several parts keeps as many of the first as fit.
    const detailRoom = stacked ? room : room - this.measure(text) - 2 * PADDING;
    let parts = detail.split(DETAIL_GAP);
    while (parts.length > 0 && this.measure(parts.join(DETAIL_GAP)) > detailRoom) parts = parts.slice(0, -1);
    const shown = parts.join(DETAIL_GAP);
    if (!shown || !text) return;
    const x = stacked ? box.x + PADDING : box.x + box.width - PADDING - this.measure(shown);
    context.globalAlpha = 0.72;
    context.fillText(shown, this.snap(x), baseline(stacked ? 0.5 : 0));
    context.globalAlpha = 1;
  }

  /** A name and a figure on a tag that hangs from a point, for what is too narrow to hold them. */
  tag(x: number, y: number, title: string, figure: string): void {
    const { context, theme, textScale } = this;
    const room = Math.min(LONGEST_TAG * textScale, this.width - 2 * PADDING) - this.measure(DETAIL_GAP + figure);
    const text = shorten(title, room, this.measure) + DETAIL_GAP + figure;
    const [width, height] = [this.measure(text) + 2 * PADDING, Math.round(18 * textScale)];
    const box = {
      x: Math.max(0, Math.min(x, this.width - width)),
      y: Math.min(y, this.height - height),
      width,
      height,
    };
    this.fill(box, theme.text);
    context.fillStyle = theme.surface;
    context.fillText(text, this.snap(box.x + PADDING), this.snap(box.y + height / 2 + 4 * textScale));
  }

  // Summed from single characters: `measureText` on every candidate of every label would cost frames.
  private measure = (text: string): number => {
    let sum = 0;
    for (const character of text) {
      let width = characterWidths.get(character);
      if (width === undefined) {
        width = this.context.measureText(character).width / this.textScale;
        characterWidths.set(character, width);
      }
      sum += width;
    }
    return sum * this.textScale;
  };

  private clear(): void {
    this.fill({ x: 0, y: 0, width: this.width, height: this.height }, this.theme.surface);
  }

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
