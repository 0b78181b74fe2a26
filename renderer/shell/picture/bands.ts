/** Rows of pixels, from `top` up to `bottom`. */
export interface PixelBand {
  top: number;
  bottom: number;
}

/**
 * The rows of pixels to keep in a picture. More than `longest` identical rows are empty background, and are cut to
 * `margin` rows. Rows in `whole` are always kept, since a chart may be flat.
 */
export function bandsWithContent(
  pixels: Uint32Array,
  width: number,
  longest: number,
  margin: number,
  whole: PixelBand[],
) {
  const height = pixels.length / width;
  const repeats = (row: number) => {
    if (whole.some(({ top, bottom }) => row >= top && row < bottom)) return false;
    for (let at = row * width; at < (row + 1) * width; at++) if (pixels[at] !== pixels[at - width]) return false;
    return true;
  };
  const bands: PixelBand[] = [];
  let top = 0;
  for (let row = 1; row < height; row++) {
    const start = row;
    while (row < height && repeats(row)) row++;
    if (row - start <= longest) continue;
    bands.push({ top, bottom: start + margin });
    top = row;
  }
  return top < height ? [...bands, { top, bottom: height }] : bands;
}
