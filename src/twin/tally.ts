import { rounded } from '../numbers.js';
import type { Plan } from '../plan/plan.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { finalFutureCost, operatingCost } from '../simulator/cost.js';
import { ImbalanceEnergy } from '../simulator/imbalance.js';
import { ShortfallLog } from '../simulator/shortfall.js';
import type { StepResults } from './step.js';
import { counted, filledWarning, type Summary, shortfallSummary, shortfallWarnings } from './summary.js';

export interface RollingSummary extends Summary {
  /** Attempts to plan. */
  readonly steps: number;
  readonly fallbacks: number;
  /** Steps that the time limit cut short. */
  readonly timeouts: number;
  readonly slowestStepSeconds: number;
  /** The executed dispatch by the paper's objective. */
  readonly cost: number;
  readonly missingSamples: number;
  readonly overflowMm3: number;
  readonly deficitMm3: number;
  /** What the validator finds in the whole dispatch. Absent when the dispatch is not kept. */
  readonly violations?: number;
}

/** Sums up a rolling run as its results come. */
export class Tally {
  private readonly energy: ImbalanceEnergy;
  private readonly shortfall = new ShortfallLog();
  private readonly cold = new Set<number>();
  private readonly counts = {
    steps: 0,
    fallbacks: 0,
    timeouts: 0,
    slowestStepSeconds: 0,
    filledSamples: 0,
    missingSamples: 0,
    overflowMm3: 0,
    deficitMm3: 0,
  };
  private operatingCost = 0;
  private last?: Plan;

  constructor(private readonly scenario: Scenario) {
    this.energy = new ImbalanceEnergy(scenario.system.areas);
  }

  add({ frame, imbalances, replanning, executed, overflowMm3, deficitMm3, coldSeries }: StepResults): void {
    const { counts } = this;
    counts.steps += Number(replanning !== undefined);
    counts.fallbacks += Number(replanning?.fallback !== undefined);
    counts.timeouts += Number(replanning?.timedOut ?? false);
    counts.slowestStepSeconds = Math.max(counts.slowestStepSeconds, replanning?.seconds ?? 0);
    counts.filledSamples += frame.measurements.filter((measurement) => measurement?.filled).length;
    counts.missingSamples += frame.measurements.filter((measurement) => !measurement).length;
    counts.overflowMm3 += overflowMm3;
    counts.deficitMm3 += deficitMm3;
    for (const series of coldSeries) this.cold.add(series);
    this.energy.add(imbalances);
    if (!executed) return;
    this.last = executed.piece;
    this.shortfall.add(executed.piece);
    this.operatingCost += operatingCost(this.scenario.system, executed.piece);
  }

  summary(): Omit<RollingSummary, 'scenario' | 'run' | 'backend' | 'seconds'> {
    const { counts, scenario, last } = this;
    const { steps, fallbacks, timeouts, missingSamples, deficitMm3 } = counts;
    const warnings = [
      ...shortfallWarnings(scenario, this.shortfall),
      ...counted(fallbacks, `${fallbacks} of ${steps} steps gave no valid plan and kept the previous one.`),
      ...counted(timeouts, `${timeouts} steps were cut short by the time limit, so another run may differ.`),
      ...counted(
        missingSamples,
        `${missingSamples} samples never came. Missing load is not scored, and missing inflow is taken as forecast.`,
      ),
      ...counted(
        rounded(deficitMm3, 6),
        `The plans drew ${rounded(deficitMm3, 6)} Mm³ from empty reservoirs, because less flowed in than was forecast.`,
      ),
      ...filledWarning(counts.filledSamples),
      ...[...this.cold].map(
        (series) =>
          `${seriesKey(scenario.series[series])} had no history, so its first sample was its own forecast.`,
      ),
    ];
    const cost = last ? this.operatingCost + finalFutureCost(scenario.system, last) : 0;
    return { ...counts, cost, ...shortfallSummary(this.shortfall), ...this.energy, warnings };
  }
}
