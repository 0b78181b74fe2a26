export const GONE = -1;

/** Keeps the numbers that were given out, while the things behind them are numbered afresh. */
export class Renumbering {
  private lastingOf = new Int32Array(0);
  private currentOf = new Int32Array(0);

  /** Things added since the last change are numbered on from the end of both lists. */
  lasting(current: number): number {
    const { lastingOf, currentOf } = this;
    return current < lastingOf.length ? lastingOf[current] : current - lastingOf.length + currentOf.length;
  }

  /** `GONE` if the thing is no more. */
  current(lasting: number): number {
    const { lastingOf, currentOf } = this;
    return lasting < currentOf.length ? currentOf[lasting] : lasting - currentOf.length + lastingOf.length;
  }

  /** `successors` has the new number, or `GONE`, for each current one; there are now `count` things. */
  change(successors: Int32Array, count: number): void {
    const lastingOf = new Int32Array(count).fill(GONE);
    for (let old = 0; old < successors.length; old++) {
      if (successors[old] !== GONE) lastingOf[successors[old]] = this.lasting(old);
    }
    let unused = this.lasting(Math.max(successors.length, this.lastingOf.length));
    for (let current = 0; current < count; current++) if (lastingOf[current] === GONE) lastingOf[current] = unused++;
    this.lastingOf = lastingOf;
    this.currentOf = new Int32Array(unused).fill(GONE);
    for (let current = 0; current < count; current++) this.currentOf[lastingOf[current]] = current;
  }
}
