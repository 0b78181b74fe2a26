import { release } from './release.ts';

/** Below this, a comparison sort is quicker than clearing the buckets. */
const RADIX_FROM = 4096;
const DIGIT_BITS = 11;
const DIGIT_MASK = (1 << DIGIT_BITS) - 1;

export const compareText = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

export function indexes(length: number): Int32Array {
  const order = new Int32Array(length);
  for (let index = 0; index < length; index++) order[index] = index;
  return order;
}

/** The indexes of `keys`, none of them negative, in order of key. Equal keys keep their order. Linear in the count. */
export function orderOf(keys: Float64Array, descending = false): Int32Array {
  const { length } = keys;
  let order = indexes(length);
  if (length < RADIX_FROM) return order.sort((a, b) => (descending ? keys[b] - keys[a] : keys[a] - keys[b]) || a - b);

  // Doubles that are not negative sort as their bits do: the low words first, then the high ones.
  const words = new Uint32Array(keys.buffer, keys.byteOffset, length * 2);
  const flip = descending ? -1 : 0;
  const buckets = new Int32Array(DIGIT_MASK + 1);
  let digits = new Int32Array(length);
  let nextDigits = new Int32Array(length);
  let nextOrder: Int32Array = new Int32Array(length);
  for (let half = 0; half < 2; half++) {
    let differing = 0;
    for (let at = 0; at < length; at++) {
      digits[at] = words[order[at] * 2 + half] ^ flip;
      differing |= digits[at] ^ digits[0];
    }
    while (differing !== 0) {
      const shift = 31 - Math.clz32(differing & -differing);
      differing &= ~(DIGIT_MASK << shift);
      buckets.fill(0);
      for (let at = 0; at < length; at++) buckets[(digits[at] >>> shift) & DIGIT_MASK]++;
      for (let bucket = 0, start = 0; bucket <= DIGIT_MASK; bucket++) {
        const size = buckets[bucket];
        buckets[bucket] = start;
        start += size;
      }
      for (let at = 0; at < length; at++) {
        const to = buckets[(digits[at] >>> shift) & DIGIT_MASK]++;
        nextDigits[to] = digits[at];
        nextOrder[to] = order[at];
      }
      [digits, nextDigits, order, nextOrder] = [nextDigits, digits, nextOrder, order];
    }
  }
  [digits, nextDigits, nextOrder].forEach(release);
  return order;
}

/** Keeps the `limit` items with the largest values, without sorting them all. */
export class Largest<Item> {
  readonly entries: { item: Item; value: number; rank: number }[] = [];
  /** A lower value is not worth offering. */
  floor = Number.NEGATIVE_INFINITY;

  constructor(private readonly limit: number) {}

  /** Among equal values the lower rank stays, and among equal ranks the first. */
  offer(item: Item, value: number, rank = 0): void {
    if (!(value >= this.floor)) return;
    const { entries, limit } = this;
    let at = entries.length;
    while (
      at > 0 &&
      (entries[at - 1].value < value || (entries[at - 1].value === value && entries[at - 1].rank > rank))
    )
      at--;
    if (at >= limit) return;
    entries.splice(at, 0, { item, value, rank });
    if (entries.length > limit) entries.pop();
    if (entries.length === limit) this.floor = entries[limit - 1].value;
  }
}
