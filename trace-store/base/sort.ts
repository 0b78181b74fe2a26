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

/** The indexes being sorted, and for each the half of its key that the current pass sorts by. */
interface Sorting {
  order: Int32Array;
  words: Int32Array;
}

// Each loop is a separate function, so that V8 optimises it once and reuses that in every pass.

/** Returns the bits in which the words differ. */
function fetchWords({ order, words }: Sorting, keyWords: Int32Array, half: number, flip: number): number {
  let differing = 0;
  for (let at = 0; at < order.length; at++) {
    words[at] = keyWords[order[at] * 2 + half] ^ flip;
    differing |= words[at] ^ words[0];
  }
  return differing;
}

function countDigits(words: Int32Array, shift: number, buckets: Int32Array): void {
  for (let at = 0; at < words.length; at++) buckets[(words[at] >>> shift) & DIGIT_MASK]++;
}

function moveByDigit({ order, words }: Sorting, next: Sorting, shift: number, starts: Int32Array): void {
  const { order: nextOrder, words: nextWords } = next;
  for (let at = 0; at < order.length; at++) {
    const word = words[at];
    const to = starts[(word >>> shift) & DIGIT_MASK]++;
    nextWords[to] = word;
    nextOrder[to] = order[at];
  }
}

/** The indexes of `keys`, none of them negative, in order of key. Equal keys keep their order. Linear in the count. */
export function orderOf(keys: Float64Array, descending = false): Int32Array {
  const { length } = keys;
  const order = indexes(length);
  if (length < RADIX_FROM) return order.sort((a, b) => (descending ? keys[b] - keys[a] : keys[a] - keys[b]) || a - b);

  // Doubles that are not negative sort as their bits do: the low words first, then the high ones.
  const keyWords = new Int32Array(keys.buffer, keys.byteOffset, length * 2);
  const buckets = new Int32Array(DIGIT_MASK + 1);
  let now: Sorting = { order, words: new Int32Array(length) };
  let next: Sorting = { order: new Int32Array(length), words: new Int32Array(length) };
  for (let half = 0; half < 2; half++) {
    for (let differing = fetchWords(now, keyWords, half, descending ? -1 : 0); differing !== 0; ) {
      const shift = 31 - Math.clz32(differing & -differing);
      differing &= ~(DIGIT_MASK << shift);
      countDigits(now.words, shift, buckets.fill(0));
      for (let bucket = 0, start = 0; bucket <= DIGIT_MASK; bucket++) {
        const size = buckets[bucket];
        buckets[bucket] = start;
        start += size;
      }
      moveByDigit(now, next, shift, buckets);
      [now, next] = [next, now];
    }
  }
  [now.words, next.words, next.order].forEach(release);
  return now.order;
}

/** The first `limit` indexes of `orderOf(keys, true)`. Only keys that could still be among them are sorted. */
export function largestOf(keys: Float64Array, limit: number): Int32Array {
  let kept: number[] = [];
  let floor = -1;
  const trim = () => {
    const order = orderOf(
      Float64Array.from(kept, (index) => keys[index]),
      true,
    );
    kept = Array.from(order.subarray(0, limit), (place) => kept[place]);
  };
  for (let index = 0; index < keys.length; index++) {
    if (keys[index] <= floor || kept.push(index) < 2 * limit + RADIX_FROM) continue;
    trim();
    floor = keys[kept[limit - 1]];
  }
  trim();
  return Int32Array.from(kept);
}

/** Keeps the `limit` items with the largest values, without sorting them all. */
export class Largest<Item> {
  readonly entries: { item: Item; value: number; rank: number }[] = [];
  /** The smallest value that can still get in. */
  floor = Number.NEGATIVE_INFINITY;

  constructor(private readonly limit: number) {}

  wouldTake(value: number, rank: number): boolean {
    return value > this.floor || (value === this.floor && rank < this.entries[this.limit - 1].rank);
  }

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
