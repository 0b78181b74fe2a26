let pen: OffscreenCanvasRenderingContext2D | undefined;

/** Red, green, blue and alpha of any opaque CSS colour. */
export function channelsOf(colour: string): Uint8ClampedArray {
  pen ??= new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D;
  pen.fillStyle = colour;
  pen.fillRect(0, 0, 1, 1);
  return pen.getImageData(0, 0, 1, 1).data;
}
