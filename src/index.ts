// The whole public API.
export { InputError, NoPlanError, ServiceError } from './errors.js';
export type { Plan } from './plan/plan.js';
export { readPlan } from './plan/plan-file.js';
export { loadScenario } from './scenario/load.js';
export type { Scenario } from './scenario/scenario.js';
export { type CheckSummary, check } from './twin/check.js';
export type { RunOptions } from './twin/options.js';
export { type PublishOptions, type PublishSummary, publish } from './twin/publish.js';
export { replay } from './twin/replay.js';
export { type ShadowOptions, type ShadowSummary, shadow } from './twin/shadow.js';
export { type SolveOptions, type SolveSummary, solve } from './twin/solve.js';
export type { RollingSummary } from './twin/tally.js';
