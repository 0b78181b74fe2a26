type Numbers = Float64Array | Int32Array | Uint32Array | Uint8Array;

/** `array` if it holds `length` values, else a longer copy. The unused part is never touched, so it takes no memory. */
export function withRoom<Column extends Numbers>(array: Column, length: number): Column {
  if (length <= array.length) return array;
  const longer = new (array.constructor as new (length: number) => Column)(Math.max(length, array.length * 2, 64));
  longer.set(array);
  return longer;
}

/** The first index in [low, high) whose value is at least `value`, or `high`; the values rise. */
export function firstAtLeast(values: ArrayLike<number>, value: number, low = 0, high = values.length): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** As `firstAtLeast`, for a value above `value`. */
export function firstAbove(values: ArrayLike<number>, value: number, low = 0, high = values.length): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}
