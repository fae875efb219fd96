import type { Milp } from './builder.js';

export type BackendName = 'addon' | 'wasm';
export type BackendChoice = BackendName | 'auto';

export type HighsOptions = Readonly<Record<string, boolean | number | string>>;

/** What HiGHS reports after a run, in its own terms. */
export interface HighsRun {
  readonly modelStatus: number;
  info(name: string): number;
  solution(): { readonly values: Float64Array; readonly duals: Float64Array };
}

export interface Backend {
  readonly name: BackendName;
  /** Runs HiGHS once, from the solution `start` if given, and lets `read` see the run before it is freed. */
  run<Result>(
    milp: Milp,
    options: HighsOptions,
    start: Float64Array | undefined,
    read: (run: HighsRun) => Result,
  ): Promise<Result>;
}
