import type { Milp } from './builder.js';

export type BackendName = 'addon' | 'wasm';
export type BackendChoice = BackendName | 'auto';

export type HighsOptions = Readonly<Record<string, boolean | number | string>>;

export interface Basis {
  readonly colStatus: Int32Array;
  readonly rowStatus: Int32Array;
}

/** Where a run begins: a MILP at a solution, an LP at a basis. The addon cannot take a basis, and starts cold. */
export interface Start {
  readonly values?: Float64Array;
  readonly basis?: Basis;
}

/** What HiGHS reports after a run, in its own terms. */
export interface HighsRun {
  readonly modelStatus: number;
  info(name: string): number;
  solution(): { readonly values: Float64Array; readonly duals: Float64Array; readonly basis?: Basis };
}

export interface Backend {
  readonly name: BackendName;
  /** Runs HiGHS once, and lets `read` see the run before it is freed. */
  run<Result>(
    milp: Milp,
    options: HighsOptions,
    start: Start,
    read: (run: HighsRun) => Result,
  ): Promise<Result>;
}
