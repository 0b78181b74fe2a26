/** Rows of pixels, from `top` up to `bottom`. */
export interface PixelBand {
  top: number;
  bottom: number;
}

/**
 * The rows of a picture that are worth keeping. Where more than `longest` rows repeat the one above, nothing is drawn
 * but ground and upright rules, and only `margin` of them stay. Rows in `whole` always stay: a chart may be flat.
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
