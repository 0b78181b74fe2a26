/** Long work that yields now and then, so that whoever runs it can answer requests in between. */
export type Steps<Result = void> = Generator<void, Result>;

/** How many small pieces of work are done between two yields. */
const STEP = 2048;

let work = 0;

/** Call for each small piece of work, or for several, and yield when it says so. */
export function stepIsDue(pieces = 1): boolean {
  work += pieces;
  if (work < STEP) return false;
  work = 0;
  return true;
}

/** Does the pieces of work from 0 up to `count` a step at a time. A loop is quicker outside a generator. */
export function* inSteps(count: number, run: (from: number, to: number) => void): Steps {
  for (let from = 0; from < count; from += STEP) {
    const to = Math.min(from + STEP, count);
    run(from, to);
    if (stepIsDue(to - from)) yield;
  }
}

export function runAll(steps: Iterable<void>): void {
  for (const _step of steps);
}

/** The numbers from `first` up to, and without, `end`. */
export const indices = (first: number, end: number): Uint32Array =>
  new Uint32Array(end - first).map((_, index) => first + index);

const INSERTED_RUN = 32;

function insertionSort(items: Uint32Array, first: number, end: number, precedes: (a: number, b: number) => boolean) {
  for (let next = first + 1; next < end; next++) {
    const item = items[next];
    let at = next;
    for (; at > first && precedes(item, items[at - 1]); at--) items[at] = items[at - 1];
    items[at] = item;
  }
}

/** A stable merge sort in place. Items that are in order already, as most in a trace are, cost one pass. */
export function* sort(items: Uint32Array, precedes: (a: number, b: number) => boolean): Steps {
  let spare: Uint32Array | null = null;
  for (let first = 0; first < items.length; first += INSERTED_RUN) {
    insertionSort(items, first, Math.min(first + INSERTED_RUN, items.length), precedes);
    if (stepIsDue()) yield;
  }
  for (let width = INSERTED_RUN; width < items.length; width *= 2) {
    for (let middle = width; middle < items.length; middle += 2 * width) {
      if (stepIsDue()) yield;
      if (!precedes(items[middle], items[middle - 1])) continue;
      // Only the start of the right half moves, and merging from the back ends as soon as that has found its places.
      const limit = Math.min(middle + width, items.length);
      let end = middle + 1;
      while (end < limit && precedes(items[end], items[middle - 1])) end++;
      spare ??= new Uint32Array(items.length >>> 1);
      for (let at = middle; at < end; at++) spare[at - middle] = items[at];
      let left = middle - 1;
      for (let right = end - middle - 1, to = end - 1; right >= 0; to--) {
        items[to] = left >= middle - width && precedes(spare[right], items[left]) ? items[left--] : spare[right--];
        if (stepIsDue()) yield;
      }
    }
  }
}
