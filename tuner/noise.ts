// Tells a real saving from the noise between builds.

/** Student's t for 95% on one side, by degrees of freedom from 1. */
const T_VALUES = [6.31, 2.92, 2.35, 2.13, 2.02, 1.94, 1.89, 1.86];
/** Two builds can agree by chance, so the spread is never taken to be less than this share of a build. */
const LEAST_SPREAD = 0.015;

export function median(values: number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const squaresOf = (values: number[]): number =>
  meanOf(values.map((value) => (value - meanOf(values)) ** 2)) * values.length;

export interface Saving {
  saved: number;
  /** The true saving is most likely within this of `saved`. */
  noise: number;
}

/** Needs three values in all. */
export function savingOf(before: number[], after: number[]): Saving {
  const freedom = before.length + after.length - 2;
  const spread = Math.max(Math.sqrt((squaresOf(before) + squaresOf(after)) / freedom), LEAST_SPREAD * median(before));
  const t = T_VALUES[Math.min(freedom, T_VALUES.length) - 1];
  return { saved: median(before) - median(after), noise: t * spread * Math.sqrt(1 / before.length + 1 / after.length) };
}

/** Null while more builds are needed. `worthwhile` is the least saving that is worth a change to the project. */
export function helps({ saved, noise }: Saving, worthwhile: number): boolean | null {
  if (saved >= worthwhile && saved > noise) return true;
  return saved <= 0 || saved + noise < worthwhile ? false : null;
}
