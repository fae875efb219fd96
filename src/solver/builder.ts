import { type Expression, minus } from './expression.js';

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
}

/** HiGHS drops entries up to 1e-9 with a warning, which the addon turns into an error. */
const SMALLEST_ENTRY = 2e-9;
/** Constants come from earlier solutions, and carry the solver's rounding. */
const ROUNDING = 1e-6;

export class MilpBuilder {
  private offset = 0;
  private contradictory = false;
  private readonly cost: number[] = [];
  private readonly columnLower: number[] = [];
  private readonly columnUpper: number[] = [];
  private readonly integrality: number[] = [];
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  private readonly starts: number[] = [0];
  private readonly indices: number[] = [];
  private readonly values: number[] = [];
  /** One slot per column, zero between rows, in which a row's repeated columns are summed. */
  private readonly merged: number[] = [];

  variable(lower: number, upper: number, integer = false): Expression {
    this.cost.push(0);
    this.merged.push(0);
    this.columnLower.push(lower);
    this.columnUpper.push(upper);
    this.integrality.push(integer ? 1 : 0);
    return { constant: 0, columns: [this.cost.length - 1], weights: [1] };
  }

  addCost(weight: number, { constant, columns, weights }: Expression): void {
    this.offset += weight * constant;
    for (let i = 0; i < columns.length; i++) this.cost[columns[i]] += weight * weights[i];
  }

  /**
   * lower ≤ expression ≤ upper. Returns the row, or nothing if a bound or the constants said it all.
   * A `priced` one never becomes a bound, which has no dual.
   */
  within(lower: number, expression: Expression, upper: number, priced = false): number | undefined {
    const first = this.indices.length;
    const { columns, weights, constant } = expression;
    for (let i = 0; i < columns.length; i++) this.merged[columns[i]] += weights[i];
    for (const column of columns) {
      if (Math.abs(this.merged[column]) >= SMALLEST_ENTRY) {
        this.indices.push(column);
        this.values.push(this.merged[column]);
      }
      this.merged[column] = 0;
    }
    if (this.indices.length === first) {
      this.contradictory ||= constant < lower - ROUNDING || constant > upper + ROUNDING;
      return undefined;
    }
    if (!priced && this.indices.length === first + 1 && !this.integrality[this.indices[first]]) {
      const weight = this.values.pop() as number;
      const one = (lower - constant) / weight;
      const other = (upper - constant) / weight;
      this.tighten(this.indices.pop() as number, Math.min(one, other), Math.max(one, other));
      return undefined;
    }
    this.starts.push(this.indices.length);
    this.rowLower.push(lower - constant);
    return this.rowUpper.push(upper - constant) - 1;
  }

  equal(left: Expression, right: Expression): number | undefined {
    return this.within(0, minus(left, right), 0);
  }

  atMost(left: Expression, right: Expression): void {
    this.within(-Infinity, minus(left, right), 0);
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

  /** Limits that the expression cannot pass, given its columns' bounds so far. */
  range({ constant, columns, weights }: Expression): [number, number] {
    let least = constant;
    let most = constant;
    for (let i = 0; i < columns.length; i++) {
      const low = weights[i] * this.columnLower[columns[i]];
      const high = weights[i] * this.columnUpper[columns[i]];
      least += Math.min(low, high);
      most += Math.max(low, high);
    }
    return [least, most];
  }

  build(): Milp {
    return {
      offset: this.offset,
      cost: Float64Array.from(this.cost),
      columnLower: Float64Array.from(this.columnLower),
      columnUpper: Float64Array.from(this.columnUpper),
      integrality: Int32Array.from(this.integrality),
      rowLower: Float64Array.from(this.rowLower),
      rowUpper: Float64Array.from(this.rowUpper),
      starts: Int32Array.from(this.starts),
      indices: Int32Array.from(this.indices),
      values: Float64Array.from(this.values),
      contradictory: this.contradictory,
    };
  }

  private tighten(column: number, lower: number, upper: number): void {
    const [oldLower, oldUpper] = [this.columnLower[column], this.columnUpper[column]];
    this.contradictory ||= lower > oldUpper + ROUNDING || upper < oldLower - ROUNDING;
    this.columnLower[column] = Math.min(oldUpper, Math.max(oldLower, lower));
    this.columnUpper[column] = Math.max(oldLower, Math.min(oldUpper, upper));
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
