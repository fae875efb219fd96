import type { Basis, HighsOptions, HighsRun } from './backend.js';
import type { Milp } from './builder.js';
import type { WasmApi } from './wasm-api.js';

// The C API's constants.
const ERROR = -1;
const BY_ROWS = 2;
const MINIMISE = 1;
const DOUBLE = 2;

/** One instance of HiGHS in WebAssembly, with the model that it holds. */
export class WasmModel {
  private readonly highs: number;

  constructor(private readonly api: WasmApi) {
    this.highs = api.call('create');
  }

  setOptions(options: HighsOptions): void {
    for (const [name, value] of Object.entries(options))
      this.checked('setStringOptionValue', name, String(value));
  }

  pass(milp: Milp): void {
    const { offset, cost, columnLower, columnUpper, rowLower, rowUpper, starts, indices, values } = milp;
    const vectors = [cost, columnLower, columnUpper, rowLower, rowUpper];
    // HiGHS would take such a model, and may call any answer to it optimal.
    if (Number.isNaN(offset) || [...vectors, values].some((numbers) => numbers.includes(NaN)))
      throw new Error('the model holds a value that is not a number');
    const shape = [cost.length, rowLower.length, values.length, BY_ROWS, MINIMISE, offset];
    const lp = [...shape, ...vectors, starts, indices, values];
    if (milp.integrality.includes(1)) this.checked('passMip', ...lp, milp.integrality);
    else this.checked('passLp', ...lp);
  }

  /** Turns the LP that it holds into one with other bounds on its columns. */
  changeBounds(from: Milp, { columnLower, columnUpper }: Milp): void {
    this.checked('zeroAllClocks');
    for (let column = 0; column < columnLower.length; column++)
      if (
        columnLower[column] !== from.columnLower[column] ||
        columnUpper[column] !== from.columnUpper[column]
      )
        this.api.call('changeColBounds', this.highs, column, columnLower[column], columnUpper[column]);
  }

  setBasis({ colStatus, rowStatus }: Basis): void {
    this.checked('setBasis', colStatus, rowStatus);
  }

  setSolution(values: Float64Array): void {
    this.checked('setSolution', values, 0, 0, 0);
  }

  /** Returns the model's status, which also tells of a run that failed. */
  run(): number {
    this.api.call('run', this.highs);
    return this.api.call('getModelStatus', this.highs);
  }

  info(name: string): number {
    const type = new Int32Array(1);
    this.checked('getInfoType', name, { into: type });
    const into = type[0] === DOUBLE ? new Float64Array(1) : new Int32Array(1);
    this.checked(type[0] === DOUBLE ? 'getDoubleInfoValue' : 'getIntInfoValue', name, { into });
    return into[0];
  }

  solution({ cost, rowLower, integrality }: Milp): ReturnType<HighsRun['solution']> {
    const [values, duals] = [new Float64Array(cost.length), new Float64Array(rowLower.length)];
    if (integrality.includes(1)) {
      this.checked('getSolution', { into: values }, 0, 0, 0);
      return { values, duals };
    }
    const basis = { colStatus: new Int32Array(cost.length), rowStatus: new Int32Array(rowLower.length) };
    this.checked('getSolution', { into: values }, 0, 0, { into: duals });
    this.checked('getBasis', { into: basis.colStatus }, { into: basis.rowStatus });
    return { values, duals, basis };
  }

  dispose(): void {
    this.api.call('destroy', this.highs);
  }

  private checked(...[name, ...args]: Parameters<WasmApi['call']>): void {
    if (this.api.call(name, this.highs, ...args) === ERROR)
      throw new Error(
        `HiGHS refused ${name} ${args.filter((arg) => typeof arg === 'string').join(' ')}`.trim(),
      );
  }
}
