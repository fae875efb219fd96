// What each column and row stands for, so that it can be found again in the model of another window or commitment.
// Labels only guide a warm start. One that is wrong, or shared by two things, costs iterations and nothing else.
import { Integers } from './growing.js';

export interface Labelled {
  /** The same number for the same thing in every interval and model. */
  readonly kinds: Int32Array;
  readonly intervals: Int32Array;
}

export interface Labels {
  readonly columns: Labelled;
  readonly rows: Labelled;
}

/** A hash of 30 bits, which the engine keeps as a small integer. */
function mix(seed: number, value: number): number {
  const mixed = Math.imul(seed ^ (seed >>> 15), 0x2c1b3c6d) + Math.imul(value + 1, 0x297a2d39);
  return (mixed ^ (mixed >>> 13)) & 0x3fffffff;
}

const COEFFICIENTS = 4;

/** A column is the n-th of its part, interval and coefficient. A row is the n-th whose newest column is a certain one. */
export class Labeller {
  private seed = 0;
  private slot = 0;
  private counts = new Int32Array(256);
  private readonly uses = new Integers();
  private readonly columns = { kinds: new Integers(), intervals: new Integers() };
  private readonly rows = { kinds: new Integers(), intervals: new Integers() };

  part(name: string, index: number): void {
    this.seed = index;
    for (let i = 0; i < name.length; i++) this.seed = mix(this.seed, name.charCodeAt(i));
    this.counts.fill(0);
    this.slot = 0;
  }

  at(interval: number, coefficient: number): void {
    this.slot = COEFFICIENTS * interval + coefficient;
    if (this.slot < this.counts.length) return;
    const old = this.counts;
    this.counts = new Int32Array(2 * this.slot);
    this.counts.set(old);
  }

  column(): void {
    this.inPlace(this.columns);
    this.uses.push(0);
  }

  /** A row that is there whichever columns it has, such as a balance, is labelled as a column is. */
  lastingRow(): void {
    this.inPlace(this.rows);
  }

  /** A row that is not `kept` is counted all the same, so that the later ones keep their labels. */
  row(newest: number, kept: boolean): void {
    const use = this.uses.items[newest]++;
    if (!kept) return;
    this.rows.kinds.push(mix(this.columns.kinds.items[newest], use));
    this.rows.intervals.push(this.columns.intervals.items[newest]);
  }

  labels(): Labels {
    const [columns, rows] = [this.columns, this.rows].map(({ kinds, intervals }) => ({
      kinds: kinds.copy(),
      intervals: intervals.copy(),
    }));
    return { columns, rows };
  }

  private inPlace({ kinds, intervals }: Record<keyof Labelled, Integers>): void {
    const { slot } = this;
    kinds.push(mix(this.seed, COEFFICIENTS * this.counts[slot]++ + (slot % COEFFICIENTS)));
    intervals.push(Math.floor(slot / COEFFICIENTS));
  }
}
