/** A convex cost of output: a floor, and offers above it from the cheapest up. Reused to spare allocation. */
export class MeritOrder {
  /** The output so far, and what it costs. */
  mw = 0;
  cost = 0;
  private count = 0;
  private next = 0;
  private readonly prices: Float64Array;
  private readonly widths: Float64Array;

  constructor(capacity: number) {
    this.prices = new Float64Array(capacity);
    this.widths = new Float64Array(capacity);
  }

  /** Becomes a copy of `other`, or empty. */
  reset(other?: MeritOrder): void {
    this.mw = other ? other.mw : 0;
    this.cost = other ? other.cost : 0;
    this.count = other ? other.count : 0;
    this.next = 0;
    for (let i = 0; other && i < other.count; i++) {
      this.prices[i] = other.prices[i];
      this.widths[i] = other.widths[i];
    }
  }

  /** Adds `mw` that must be produced, at `cost`, and up to `width` more at `price` per MW. */
  offer(mw: number, cost: number, width: number, price: number): void {
    this.mw += mw;
    this.cost += cost;
    if (width <= 0) return;
    let i = this.count++;
    for (; i > 0 && this.prices[i - 1] > price; i--) {
      this.prices[i] = this.prices[i - 1];
      this.widths[i] = this.widths[i - 1];
    }
    this.prices[i] = price;
    this.widths[i] = width;
  }

  /** The price of the next MW. */
  get price(): number {
    return this.next < this.count ? this.prices[this.next] : Infinity;
  }

  /** How much is left at that price. */
  get room(): number {
    return this.next < this.count ? this.widths[this.next] : 0;
  }

  /** Takes at most `room`. */
  take(mw: number): void {
    this.mw += mw;
    this.cost += mw * this.prices[this.next];
    this.widths[this.next] -= mw;
    if (this.widths[this.next] <= 1e-12) this.next++;
  }

  /** Takes offers until the output is `mw`, and returns by how much it misses that, on either side. */
  reach(mw: number): number {
    while (this.next < this.count && this.mw < mw - 1e-9) this.take(Math.min(this.room, mw - this.mw));
    return Math.abs(mw - this.mw);
  }
}
