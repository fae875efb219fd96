import type { Expression } from './expression.js';
import { Floats, Integers } from './growing.js';
import { Labeller, type Labels } from './labels.js';
import type { Places } from './places.js';

/** A minimisation problem, with its matrix stored by rows. */
export interface Milp {
  readonly offset: number;
  readonly cost: Float64Array;
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  /** 1 for an integer column. */
  readonly integrality: Int32Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
  /** Some constraint contradicts the constants or bounds, so no solver need be asked. */
  readonly contradictory: boolean;
  readonly labels?: Labels;
}

/** HiGHS drops entries up to 1e-9 with a warning, which the addon turns into an error. */
const SMALLEST_ENTRY = 2e-9;
/** Constants come from earlier solutions, and carry the solver's rounding. */
const ROUNDING = 1e-6;
const UNIT_WEIGHT = [1];

export class MilpBuilder {
  private offset = 0;
  private contradictory = false;
  private sumConstant = 0;
  private readonly cost = new Floats();
  private readonly columnLower = new Floats();
  private readonly columnUpper = new Floats();
  private readonly integrality = new Integers();
  private readonly rowLower = new Floats();
  private readonly rowUpper = new Floats();
  private readonly starts = new Integers();
  private readonly indices = new Integers();
  private readonly values = new Floats();
  /** One slot per column, zero between rows, in which a row's repeated columns are summed. */
  private readonly merged = new Floats();
  private readonly gathered = new Integers();
  private readonly labeller = new Labeller();

  /** `places` is told where each column and row is made. */
  constructor(private readonly places?: Places) {
    this.starts.push(0);
  }

  /** Names the part of the model that the next columns and rows belong to. */
  part(name: string, index = 0): void {
    this.labeller.part(name, index);
    this.places?.part(name, index);
  }

  /** The interval and coefficient that the next columns belong to. */
  at(interval: number, coefficient = 0): void {
    this.labeller.at(interval, coefficient);
    this.places?.at(interval);
  }

  variable(lower: number, upper: number, integer = false): Expression {
    return { constant: 0, columns: [this.column(lower, upper, integer)], weights: UNIT_WEIGHT };
  }

  /** Adds a variable, and returns its column's number in place of an expression. */
  column(lower: number, upper: number, integer = false): number {
    this.labeller.column();
    this.places?.column();
    this.merged.push(0);
    this.columnLower.push(lower);
    this.columnUpper.push(upper);
    this.integrality.push(integer ? 1 : 0);
    return this.cost.push(0);
  }

  addCost(weight: number, { constant, columns, weights }: Expression): void {
    this.offset += weight * constant;
    for (let i = 0; i < columns.length; i++) this.cost.items[columns[i]] += weight * weights[i];
  }

  /**
   * lower ≤ expression ≤ upper. Returns the row, or nothing if the columns' bounds or the constants say it all.
   * A `priced` one is always a row, since a bound has no dual.
   */
  within(lower: number, expression: Expression, upper: number, priced = false): number | undefined {
    this.gather(1, expression);
    return this.row(lower - expression.constant, upper - expression.constant, priced);
  }

  equal(left: Expression, right: Expression): number | undefined {
    this.gather(1, left);
    this.gather(-1, right);
    return this.row(right.constant - left.constant, right.constant - left.constant, false);
  }

  /** Adds a term to a long sum, which needs no list of its terms. No other row may be made before `equalToSum` ends it. */
  addToSum(weight: number, expression: Expression): void {
    this.gather(-weight, expression);
    this.sumConstant += weight * expression.constant;
  }

  /** Adds the row `left` = the sum of the terms from `addToSum`, and begins a new sum. */
  equalToSum(left: Expression): number | undefined {
    const constant = this.sumConstant - left.constant;
    this.sumConstant = 0;
    this.gather(1, left);
    return this.row(constant, constant, false);
  }

  atMost(left: Expression, right: Expression): number | undefined {
    this.gather(1, left);
    this.gather(-1, right);
    return this.row(-Infinity, right.constant - left.constant, false);
  }

  /** lower ≤ middle ≤ upper, in one row where both limits are constants. */
  sandwich(lower: Expression, middle: Expression, upper: Expression): void {
    if (lower.columns.length + upper.columns.length === 0) {
      this.within(lower.constant, middle, upper.constant);
      return;
    }
    this.atMost(lower, middle);
    this.atMost(middle, upper);
  }

  /** The most that the expression can be, or with `side` −1 the least, given its columns' bounds so far. */
  reach({ constant, columns, weights }: Expression, side: 1 | -1): number {
    let reach = constant;
    for (let i = 0; i < columns.length; i++)
      reach += weights[i] * (side * weights[i] > 0 ? this.columnUpper : this.columnLower).items[columns[i]];
    return reach;
  }

  build(): Milp {
    return {
      offset: this.offset,
      cost: this.cost.copy(),
      columnLower: this.columnLower.copy(),
      columnUpper: this.columnUpper.copy(),
      integrality: this.integrality.copy(),
      rowLower: this.rowLower.copy(),
      rowUpper: this.rowUpper.copy(),
      starts: this.starts.copy(),
      indices: this.indices.copy(),
      values: this.values.copy(),
      contradictory: this.contradictory,
      labels: this.labeller.labels(),
    };
  }

  private gather(weight: number, { columns, weights }: Expression): void {
    const merged = this.merged.items;
    for (let i = 0; i < columns.length; i++) {
      merged[columns[i]] += weight * weights[i];
      this.gathered.push(columns[i]);
    }
  }

  /** Makes a row of what was gathered. */
  private row(lower: number, upper: number, priced: boolean): number | undefined {
    const { indices, values, gathered } = this;
    const merged = this.merged.items;
    const lows = this.columnLower.items;
    const highs = this.columnUpper.items;
    const first = indices.length;
    let least = 0;
    let most = 0;
    let newest = -1;
    for (let i = 0; i < gathered.length; i++) {
      const column = gathered.items[i];
      const weight = merged[column];
      merged[column] = 0;
      if (Math.abs(weight) < SMALLEST_ENTRY) continue;
      indices.push(column);
      values.push(weight);
      least += weight * (weight > 0 ? lows[column] : highs[column]);
      most += weight * (weight > 0 ? highs[column] : lows[column]);
      if (column > newest) newest = column;
    }
    gathered.length = 0;
    if (newest < 0) {
      this.contradictory ||= lower > ROUNDING || upper < -ROUNDING;
      return undefined;
    }
    const isBound = indices.length === first + 1 && !this.integrality.items[newest];
    const kept = priced || !(isBound || (least >= lower && most <= upper));
    if (priced) this.labeller.lastingRow();
    else this.labeller.row(newest, kept);
    if (kept) {
      this.places?.row(indices.items.subarray(first, indices.length));
      this.starts.push(indices.length);
      this.rowLower.push(lower);
      return this.rowUpper.push(upper);
    }
    const weight = values.items[first];
    indices.length = values.length = first;
    if (isBound)
      this.tighten(newest, (weight > 0 ? lower : upper) / weight, (weight > 0 ? upper : lower) / weight);
    return undefined;
  }

  private tighten(column: number, lower: number, upper: number): void {
    const oldLower = this.columnLower.items[column];
    const oldUpper = this.columnUpper.items[column];
    this.contradictory ||= lower > oldUpper + ROUNDING || upper < oldLower - ROUNDING;
    this.columnLower.items[column] = Math.min(oldUpper, Math.max(oldLower, lower));
    this.columnUpper.items[column] = Math.max(oldLower, Math.min(oldUpper, upper));
  }
}

export interface ModelSize {
  readonly binaries: number;
  readonly continuous: number;
  readonly constraints: number;
}

export function sizeOf(milp: Milp): ModelSize {
  const binaries = milp.integrality.reduce((count, flag) => count + flag, 0);
  return { binaries, continuous: milp.cost.length - binaries, constraints: milp.rowLower.length };
}

export type Fixing = readonly [column: number, value: number];

/** The LP that is left when some columns are fixed and none need be whole. */
export function relaxation(milp: Milp, fixed: readonly Fixing[]): Milp {
  const [columnLower, columnUpper] = [milp.columnLower.slice(), milp.columnUpper.slice()];
  for (const [column, value] of fixed) columnLower[column] = columnUpper[column] = value;
  return { ...milp, columnLower, columnUpper, integrality: new Int32Array(milp.cost.length) };
}
