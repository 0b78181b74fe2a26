export const GONE = -1;

/** Maps the numbers that a client was given to the current ones, which change when a trace is read again. */
export class Renumbering {
  private stableOf = new Int32Array(0);
  private currentOf = new Int32Array(0);

  get hasChanged(): boolean {
    return this.stableOf.length + this.currentOf.length > 0;
  }

  /** Things added since the last change are numbered on from the end of both lists. */
  stable(current: number): number {
    const { stableOf, currentOf } = this;
    return current < stableOf.length ? stableOf[current] : current - stableOf.length + currentOf.length;
  }

  /** `GONE` if the thing is no more. */
  current(stable: number): number {
    const { stableOf, currentOf } = this;
    return stable < currentOf.length ? currentOf[stable] : stable - currentOf.length + stableOf.length;
  }

  /** `successors` has the new number, or `GONE`, for each current one; there are now `count` things. */
  change(successors: Int32Array, count: number): void {
    const stableOf = new Int32Array(count).fill(GONE);
    for (let old = 0; old < successors.length; old++) {
      if (successors[old] !== GONE) stableOf[successors[old]] = this.stable(old);
    }
    let unused = this.stable(Math.max(successors.length, this.stableOf.length));
    for (let current = 0; current < count; current++) if (stableOf[current] === GONE) stableOf[current] = unused++;
    this.stableOf = stableOf;
    this.currentOf = new Int32Array(unused).fill(GONE);
    for (let current = 0; current < count; current++) this.currentOf[stableOf[current]] = current;
  }
}
