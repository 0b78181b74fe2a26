/** Long work that yields now and then, so that whoever runs it can answer requests in between. */
export type Steps<Result = void> = Generator<void, Result>;

let work = 0;

/** Call once for each small piece of work, and yield when it says so. */
export function stepIsDue(): boolean {
  work = (work + 1) & 0x7ff;
  return work === 0;
}

export function runAll(steps: Iterable<void>): void {
  for (const _step of steps);
}

/** The numbers from `first` up to, and without, `end`. */
export const indices = (first: number, end: number): Uint32Array =>
  new Uint32Array(end - first).map((_, index) => first + index);

/** A stable merge sort in place. Items that are in order already, as most in a trace are, cost one pass. */
export function* sort(items: Uint32Array, precedes: (a: number, b: number) => boolean): Steps {
  let spare: Uint32Array | null = null;
  for (let width = 1; width < items.length; width *= 2) {
    for (let middle = width; middle < items.length; middle += 2 * width) {
      if (stepIsDue()) yield;
      if (!precedes(items[middle], items[middle - 1])) continue;
      const end = Math.min(middle + width, items.length);
      // Merging from the back ends as soon as the right half has found its places.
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
