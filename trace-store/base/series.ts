// Finds the climbs and the rises in a series of samples.

/** A time in which memory kept growing. */
export interface Rise {
  from: number;
  to: number;
  fromBytes: number;
  toBytes: number;
}

/** A peak's climb is the last quarter of the way up to it, from the lowest value before it. */
const CLIMB = 0.25;

/** When the last part of the climb to the series' highest value began; null if it never rose. */
export function climbStart(time: ArrayLike<number>, value: ArrayLike<number>): number | null {
  let peak = -1;
  for (let at = 0; at < value.length; at++) if (value[at] > (value[peak] ?? Number.NEGATIVE_INFINITY)) peak = at;
  let lowest = value[peak];
  for (let at = 0; at < peak; at++) if (value[at] < lowest) lowest = value[at];
  const foot = value[peak] - CLIMB * (value[peak] - lowest);
  for (let at = peak - 1; at >= 0; at--) if (value[at] <= foot) return time[at];
  return null;
}

/** Growth below `RISE_STEP` of the series' range is noise. A pause of `RISE_HALT` of its duration ends a rise. */
const RISE_STEP = 0.01;
const RISE_HALT = 0.04;
const LEAST_RISE = 0.05;

/** The largest first. A rise ends when memory stops growing for a while, or gives back half of what it gained. */
export function largestRises(time: ArrayLike<number>, bytes: ArrayLike<number>, limit: number): Rise[] {
  const known = Array.from({ length: bytes.length }, (_, at) => at).filter((at) => !Number.isNaN(bytes[at]));
  if (known.length < 2) return [];
  const extreme = (pick: typeof Math.max) => known.reduce((best, at) => pick(best, bytes[at]), bytes[known[0]]);
  const spread = extreme(Math.max) - extreme(Math.min);
  const halt = RISE_HALT * (time[known[known.length - 1]] - time[known[0]]);
  const found: Rise[] = [];
  let [foot, top] = [known[0], known[0]];
  const close = () => {
    if (bytes[top] - bytes[foot] <= LEAST_RISE * spread) return;
    found.push({ from: time[foot], to: time[top], fromBytes: bytes[foot], toBytes: bytes[top] });
  };
  for (const at of known) {
    if (bytes[at] > bytes[top] + RISE_STEP * spread) top = at;
    else if (time[at] - time[top] > halt || bytes[at] <= (bytes[foot] + bytes[top]) / 2) {
      close();
      foot = top = at;
    }
  }
  close();
  return found.sort((a, b) => b.toBytes - b.fromBytes - (a.toBytes - a.fromBytes)).slice(0, limit);
}
