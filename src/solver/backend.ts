import type { Milp } from './builder.js';

export type BackendName = 'addon' | 'wasm';
export type BackendChoice = BackendName | 'auto';

export type HighsOptions = Readonly<Record<string, boolean | number | string>>;

export interface Basis {
  readonly colStatus: Int32Array;
  readonly rowStatus: Int32Array;
}

/** Where a run begins. A basis is the better start for an LP, but the addon can only guess one from the values. */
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
