export type Numbers = Float64Array | Int32Array | Uint32Array | Int8Array | Uint8Array;

type NumbersKind<Column> = { new (length: number): Column; BYTES_PER_ELEMENT: number };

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

/** An array of zeros with spare capacity, so that `resized` can lengthen it without a copy. */
export function roomy<Column extends Numbers>(Kind: NumbersKind<Column>, length: number): Column {
  return new Kind(length + (length >>> 3) + 1024).subarray(0, length) as Column;
}

/** glibc's allocator may keep the pages of a freed buffer that is smaller. */
const SURELY_RETURNED_BYTES = 2 ** 25;
const FEW_BYTES = 2 ** 20;

/**
 * As `roomy`, but so large that the system gets it back when freed. Use it sparingly: it triggers garbage collections.
 */
export function returnable<Column extends Numbers>(Kind: NumbersKind<Column>, length: number): Column {
  if (length * Kind.BYTES_PER_ELEMENT < FEW_BYTES) return roomy(Kind, length);
  return roomy(Kind, Math.max(length, SURELY_RETURNED_BYTES / Kind.BYTES_PER_ELEMENT)).subarray(0, length) as Column;
}

const PAGE_BYTES = 4096;

/** Writes to each page of a new array, so that its first real use does not wait for the system to allocate them. */
export function touched<Column extends Numbers>(zeros: Column): Column {
  for (let at = 0, step = PAGE_BYTES / zeros.BYTES_PER_ELEMENT; at < zeros.length; at += step) zeros[at] = 0;
  return zeros;
}

/**
 * The same values under another length, in place if there is room. Values past the old length are arbitrary.
 * If the array shares its buffer, the caller must know that the room is its own.
 */
export function resized<Column extends Numbers>(array: Column, length: number): Column {
  const Kind = array.constructor as NumbersKind<Column> &
    (new (
      buffer: ArrayBufferLike,
      offset: number,
      length: number,
    ) => Column);
  const { buffer, byteOffset } = array;
  if (byteOffset + length * array.BYTES_PER_ELEMENT <= buffer.byteLength) return new Kind(buffer, byteOffset, length);
  const longer = roomy(Kind, length);
  longer.set(array);
  return longer;
}
