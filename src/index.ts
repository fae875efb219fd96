// The whole public API.

export type { BacktestSummary } from './backtest/summary.js';
export { type BacktestOptions, backtest } from './commands/backtest.js';
export { type CheckSummary, check } from './commands/check.js';
export type { RunOptions, SearchTrace } from './commands/common/options.js';
export { type ExplainOptions, type Explanation, explain } from './commands/explain.js';
export { type ForkOptions, type ForkSummary, fork } from './commands/fork.js';
export { type PublishOptions, type PublishSummary, publish } from './commands/publish.js';
export { type ReplayOptions, replay } from './commands/replay.js';
export { type ShadowOptions, type ShadowSummary, shadow } from './commands/shadow.js';
export { type SolveOptions, solve } from './commands/solve.js';
export { type TableOptions, table } from './commands/table.js';
export { type TwinOptions, type TwinResult, type TwinTotals, twin } from './commands/twin-operator.js';
export { type WhatIfOptions, type WhatIfSummary, whatIf } from './commands/what-if.js';
export { type WorkerOptions, type WorkerSummary, worker } from './commands/worker.js';
export type { Plan } from './plan/plan.js';
export { readPlan } from './plan/plan-file.js';
export type { Difference } from './results/difference.js';
export type { Imbalance } from './results/imbalance.js';
export type { Repeats, Saving, ScheduleTotals } from './results/ledger.js';
export type { Quality, Replanning } from './results/results.js';
export type { RollingSummary, SolveSummary } from './results/summary.js';
export { loadScenario } from './scenario/load.js';
export type { LoadedScenario as Scenario } from './scenario/scenario.js';
export {
  type ClockInput,
  type CutsInput,
  type ForecastInput,
  type OrderInput,
  type OutageInput,
  readInputs,
  type SampleInput,
  type Time,
  type TwinInput,
} from './streams/program/inputs.js';
export { InputError, NoPlanError, ServiceError } from './support/errors.js';
