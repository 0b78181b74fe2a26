// Rectangles written straight into pixels, which for thousands of narrow ones is many times as fast as `fillRect`.
import { channelsOf } from './channels.ts';

const pixelValues = new Map<string, number>();

/** Its four bytes as they stand in an image, read as one number. */
function pixelOf(colour: string): number {
  let pixel = pixelValues.get(colour);
  if (pixel === undefined) {
    [pixel] = new Int32Array(channelsOf(colour).buffer);
    pixelValues.set(colour, pixel);
  }
  return pixel;
}

function blend(below: number, above: number, opacity: number): number {
  let mixed = 0;
  for (let shift = 0; shift < 32; shift += 8) {
    mixed |= Math.round(((below >> shift) & 255) * (1 - opacity) + ((above >> shift) & 255) * opacity) << shift;
  }
  return mixed;
}

/** Below this width, a loop is quicker than a call to `fill` for each line. */
const WIDE = 32;

export class Bitmap {
  readonly image: ImageData;
  private readonly pixels: Int32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.image = new ImageData(width, height);
    this.pixels = new Int32Array(this.image.data.buffer);
  }

  /** The edges are whole pixels, and may lie outside. The colour must be opaque. */
  fill(left: number, top: number, right: number, bottom: number, colour: string, opacity: number): void {
    const { pixels, width } = this;
    const pixel = pixelOf(colour);
    const x = Math.max(0, left) | 0;
    const count = (Math.min(width, right) - x) | 0;
    const end = (Math.min(this.height, bottom) * width) | 0;
    let line = (Math.max(0, top) * width + x) | 0;
    if (opacity < 1) {
      for (let below = pixel, mixed = pixel; line < end; line += width) {
        for (let at = line; at < line + count; at++) {
          if (pixels[at] !== below) {
            below = pixels[at];
            mixed = blend(below, pixel, opacity);
          }
          pixels[at] = mixed;
        }
      }
    } else if (count >= WIDE) for (; line < end; line += width) pixels.fill(pixel, line, line + count);
    else for (; line < end; line += width) for (let at = line; at < line + count; at++) pixels[at] = pixel;
  }
}
