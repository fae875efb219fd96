// The whole public API.
export { type BacktestOptions, backtest } from './backtest/backtest.js';
export { type WorkerOptions, type WorkerSummary, worker } from './backtest/nats/worker.js';
export type { BacktestSummary } from './backtest/summary.js';
export { InputError, NoPlanError, ServiceError } from './errors.js';
export type { Quality, Replanning } from './metrics/sink.js';
export type { Plan } from './plan/plan.js';
export { readPlan } from './plan/plan-file.js';
export { loadScenario } from './scenario/load.js';
export type { Scenario } from './scenario/scenario.js';
export type { Imbalance } from './simulator/imbalance.js';
export { type CheckSummary, check } from './twin/check.js';
export {
  type ClockInput,
  type CutsInput,
  type ForecastInput,
  type OutageInput,
  readInputs,
  type SampleInput,
  type Time,
  type TwinInput,
} from './twin/named-inputs.js';
export { type TwinOptions, type TwinResult, type TwinTotals, twin } from './twin/operator.js';
export type { RunOptions } from './twin/options.js';
export { type PublishOptions, type PublishSummary, publish } from './twin/publish.js';
export { replay } from './twin/replay.js';
export { type ShadowOptions, type ShadowSummary, shadow } from './twin/shadow.js';
export { type SolveOptions, type SolveSummary, solve } from './twin/solve.js';
export type { RollingSummary } from './twin/tally.js';
