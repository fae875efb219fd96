import { type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { type Breach, extendBreaches } from '../../results/breaches.js';
import { type CurveError, withCurveError } from '../../results/curve-error.js';
import type { Findings } from '../../results/findings.js';
import type { EnergyTables, Imbalance } from '../../results/imbalance.js';
import { type Account, type Comparison, Ledger, storedAfter } from '../../results/ledger.js';
import type { AreaPrices } from '../../results/results.js';
import { shortfallOf } from '../../results/shortfall.js';
import { extendTradeMisses } from '../../results/undelivered.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { System } from '../../scenario/system.js';
import { breachCosts } from '../../scheduler/problem/breach-cost.js';
import { finalFutureCost, operatingCost, storageCost } from '../../simulator/cost.js';
import { trueSamples } from '../../simulator/true-curves.js';
import { breachesIn } from '../../simulator/validator/breaches.js';
import { validationContext } from '../../simulator/validator/context.js';
import { mean } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';
import type { Timed } from './solve-all.js';

/** The batteries that end below their `finalMwh`. What they lack is paid for as energy. */
function drained({ batteries }: System, finalMwh: readonly number[], to: number): Breach[] {
  return batteries.flatMap((unit, b) => {
    const worst = unit.opensFreely ? 0 : unit.finalMwh - finalMwh[b];
    return worst > TOLERANCE
      ? { subject: `batteries.${unit.id}`, limit: 'finalMwh', from: to - SAMPLE, to, worst }
      : [];
  });
}

function curveErrorOf(system: System, plan: Plan): CurveError | undefined {
  return trueSamples(system, plan).reduce<CurveError | undefined>(
    (sum, piece) => withCurveError(system, sum, piece),
    undefined,
  );
}

/**
 * The bottom line of the schedules that have a plan, the main one first, and what was found in each plan. Each is as exact
 * as its proven bound. `prices` are per area and sample.
 */
export function comparePlans(
  scenario: Scenario,
  solved: ReadonlyMap<string, Timed>,
  rows: readonly Imbalance[],
  prices: readonly (readonly AreaPrices[])[],
  tables: EnergyTables,
): [Comparison, ReadonlyMap<string, Findings>] {
  const { system } = scenario;
  const ledger = new Ledger([...solved.keys()]);
  const findings = new Map<string, Findings>();
  const meanPrices = prices.map((area) => mean(area.map(({ referencePerMwh }) => referencePerMwh)));
  for (const [name, { plan, problem, timedOut }] of solved) {
    const last = plan.knots.length - 1;
    const [openingMwh, finalMwh] = [0, last].map((i) =>
      system.batteries.map(({ id }) => unitPlan(plan, 'batteries', id).energyMwh[i]),
    );
    const breaches = breachesIn(validationContext(scenario, problem.inflowM3s), plan);
    Object.assign(ledger.accounts.get(name) as Account, breachCosts(system, plan, breaches), {
      operating: operatingCost(system, plan),
      future: finalFutureCost(system, plan),
      storageCost: storageCost(system, finalMwh, meanPrices, openingMwh),
      shortfallMwh: shortfallOf(plan),
      storedMwh: storedAfter(plan),
      steps: 1,
      timeouts: Number(timedOut),
    });
    findings.set(name, {
      breaches: [...extendBreaches([], breaches), ...drained(system, finalMwh, plan.knots[last])],
      tradeMisses: extendTradeMisses(system, [], plan),
      curveError: curveErrorOf(system, plan),
    });
  }
  ledger.settle(rows, prices.flat());
  const tolerance = (name: string, cost: number): number => {
    const { objective, bound } = solved.get(name) as Timed;
    return Number.isFinite(bound) ? objective - bound : Math.abs(cost);
  };
  return [ledger.comparison(tables, tolerance, findings), findings];
}
