// The dual simplex for a linear programme with many bounded amounts and few rows, which are added as they turn out to matter.
// HiGHS runs in processes of its own, and the libraries in plain JavaScript make a row of each bound, which at a country's size
// takes a second for each sample.

interface Variable {
  readonly least: number;
  readonly most: number;
  value: number;
}

/** A variable outside the basis. It rests at a bound, where `gain` is what one more of it would be worth. */
interface Column {
  variable: Variable;
  gain: number;
}

/** A variable in the basis, which moves by `slopes` with the columns. */
interface Row {
  variable: Variable;
  readonly slopes: number[];
}

const FEASIBLE = 1e-8;
const SMALLEST_PIVOT = 1e-9;
/** Far more than any programme needs. */
const MOST_PIVOTS = 100_000;

function beyond({ least, most, value }: Variable): number {
  return value - Math.min(most, Math.max(least, value));
}

/** It maximises. */
export class Tableau {
  private readonly amounts: Variable[] = [];
  private readonly columns: Column[] = [];
  private readonly rows: Row[] = [];

  /** An amount from zero to `most`, which stands in no row so far. One without a limit must be worth less than nothing. */
  addAmount(most: number, worth: number): void {
    const variable = { least: 0, most, value: worth > 0 ? most : 0 };
    this.amounts.push(variable);
    this.columns.push({ variable, gain: worth });
    for (const { slopes } of this.rows) slopes.push(0);
  }

  /** `weights` has one for each amount. */
  addRow(least: number, weights: readonly number[], most: number): void {
    const weightOf = new Map(this.amounts.map((amount, n) => [amount, weights[n]]));
    const slopes = this.columns.map(({ variable }) => weightOf.get(variable) ?? 0);
    for (const row of this.rows) {
      const weight = weightOf.get(row.variable);
      if (weight) for (let j = 0; j < slopes.length; j++) slopes[j] += weight * row.slopes[j];
    }
    const value = this.amounts.reduce((sum, amount, n) => sum + weights[n] * amount.value, 0);
    this.rows.push({ variable: { least, most, value }, slopes });
  }

  /** The best amounts within the rows so far. Those must allow some. */
  solve(): number[] {
    const settled = new Set<Row>();
    for (let pivots = 0; pivots < MOST_PIVOTS; pivots++) {
      let [worst, by]: [Row | undefined, number] = [undefined, FEASIBLE];
      for (const row of this.rows) {
        const size = Math.abs(beyond(row.variable));
        if (size > by && !settled.has(row)) [worst, by] = [row, size];
      }
      if (!worst) return this.amounts.map(({ value, most }) => Math.min(most, Math.max(0, value)));
      // What no column can mend is rounding.
      if (!this.mend(worst)) settled.add(worst);
    }
    throw new Error('the room on the lines was not found');
  }

  private move(j: number, by: number): void {
    this.columns[j].variable.value += by;
    for (const { variable, slopes } of this.rows) variable.value += slopes[j] * by;
  }

  /** Moves the cheapest columns to their other bound, until one of them brings the row to its own. That one enters the basis. */
  private mend(row: Row): boolean {
    const wanted = -Math.sign(beyond(row.variable));
    const helpers: { j: number; way: number; price: number }[] = [];
    for (const [j, { variable, gain }] of this.columns.entries()) {
      const [slope, way] = [row.slopes[j], variable.value > variable.least ? -1 : 1];
      if (variable.most > variable.least && way * slope * wanted > SMALLEST_PIVOT)
        helpers.push({ j, way, price: Math.max(0, -way * gain) / Math.abs(slope) });
    }
    helpers.sort((a, b) => a.price - b.price);
    for (const [n, { j, way }] of helpers.entries()) {
      const { variable } = this.columns[j];
      const [needed, range] = [-beyond(row.variable) / row.slopes[j], variable.most - variable.least];
      if (Math.abs(needed) <= range || n === helpers.length - 1) {
        const bound = wanted > 0 ? row.variable.least : row.variable.most;
        this.move(j, needed);
        row.variable.value = bound;
        this.pivot(row, j);
        return true;
      }
      this.move(j, way * range);
      variable.value = way > 0 ? variable.most : variable.least;
    }
    return false;
  }

  private pivot(row: Row, j: number): void {
    const [{ slopes }, column] = [row, this.columns[j]];
    const pivot = slopes[j];
    for (let k = 0; k < slopes.length; k++) slopes[k] /= -pivot;
    slopes[j] = 1 / pivot;
    for (const { slopes: other } of this.rows) {
      const factor = other[j];
      if (other === slopes || factor === 0) continue;
      other[j] = 0;
      for (let k = 0; k < slopes.length; k++) other[k] += factor * slopes[k];
    }
    const { gain } = column;
    column.gain = 0;
    for (let k = 0; k < slopes.length; k++) this.columns[k].gain += gain * slopes[k];
    [row.variable, column.variable] = [column.variable, row.variable];
  }
}
