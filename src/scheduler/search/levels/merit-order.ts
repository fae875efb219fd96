/** An offer is four numbers in a row of a table: output that must be taken, its cost, the further MW on offer, and their price. */
export const OFFER_SIZE = 4;

/**
 * A convex cost of output: a floor, and offers above it from the cheapest up. The search tries millions of small changes to
 * one stack of offers. So the stack is held, and each trial adds its own offers beside it without copying it.
 */
export class MeritOrder {
  /** The output so far, and what it costs. */
  mw = 0;
  cost = 0;
  /** After `open`: the price of the next MW, and how much is left at that price. */
  price = Infinity;
  room = 0;
  private heldMw = 0;
  private heldCost = 0;
  /** The held offers come first in the two arrays, and then the trial's. Each part is sorted. */
  private held = 0;
  private count = 0;
  private nextHeld = 0;
  private nextTried = 0;
  private readonly prices: Float64Array;
  private readonly widths: Float64Array;

  constructor(capacity: number) {
    this.prices = new Float64Array(capacity);
    this.widths = new Float64Array(capacity);
  }

  clear(): void {
    this.mw = this.cost = this.held = this.count = 0;
  }

  /** Keeps the offers since `clear` for all later trials. */
  hold(): void {
    this.held = this.count;
    this.heldMw = this.mw;
    this.heldCost = this.cost;
  }

  /** Goes back to the held offers, with nothing taken of them. */
  beginTrial(): void {
    this.count = this.nextTried = this.held;
    this.nextHeld = 0;
    this.mw = this.heldMw;
    this.cost = this.heldCost;
  }

  /** Adds the offer that begins at `at` in the table. */
  offer(table: Float64Array, at: number): void {
    const { prices, widths } = this;
    this.mw += table[at];
    this.cost += table[at + 1];
    if (table[at + 2] <= 0) return;
    let i = this.count++;
    for (; i > this.held && prices[i - 1] > table[at + 3]; i--) {
      prices[i] = prices[i - 1];
      widths[i] = widths[i - 1];
    }
    widths[i] = table[at + 2];
    prices[i] = table[at + 3];
  }

  /** Moves on to the cheapest offer that is left. Call it once before taking any. */
  open(): void {
    const { prices, nextHeld, nextTried } = this;
    const isTried =
      nextTried < this.count && (nextHeld === this.held || prices[nextTried] < prices[nextHeld]);
    const next = isTried ? this.nextTried++ : nextHeld < this.held ? this.nextHeld++ : -1;
    this.price = next < 0 ? Infinity : prices[next];
    this.room = next < 0 ? 0 : this.widths[next];
  }

  /** Takes at most `room`. */
  take(mw: number): void {
    this.mw += mw;
    this.cost += mw * this.price;
    this.room -= mw;
    if (this.room <= 1e-12) this.open();
  }

  /** Takes offers until the output is `mw`, and returns by how much it misses that, on either side. */
  reach(mw: number): number {
    while (this.room > 0 && this.mw < mw - 1e-9) this.take(Math.min(this.room, mw - this.mw));
    return Math.abs(mw - this.mw);
  }
}
