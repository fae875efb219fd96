// One plan of `solve` against the samples that it was made from.

import { meanOver, pieceOver } from '../../curves/spline.js';
import { type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { supplyCurve } from '../../plan/supply.js';
import { type Breach, extendBreaches } from '../../results/breaches.js';
import { type CurveError, withCurveError } from '../../results/curve-error.js';
import { type Imbalance, imbalanceOf, type RealisedLoad } from '../../results/imbalance.js';
import type { AreaPrices } from '../../results/results.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Ruled } from '../../scenario/schedules.js';
import { varyingName } from '../../scenario/varying.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { balanced } from '../../simulator/balancing.js';
import { insideSample, rampShape } from '../../simulator/inside-sample.js';
import { rampMissMw } from '../../simulator/trade.js';
import { trueSamples } from '../../simulator/true-curves.js';
import { breachesIn } from '../../simulator/validator/breaches.js';
import { validationContext } from '../../simulator/validator/context.js';
import { ordersAt, overFarms } from '../../simulator/weather.js';
import type { Series } from '../../streams/files/series.js';
import { total } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';

export interface Realised {
  /** Per area and sample. */
  readonly loads: readonly (RealisedLoad | undefined)[][];
  /** Per farm and sample. */
  readonly availableMw: readonly (readonly number[])[];
  /** Per area and sample. */
  readonly prices: readonly (readonly AreaPrices[])[];
}

/** What was traded in the sample at position `n` beyond a plan's step, which holds only the mean of finer trades. */
function tradeGap({ system, samples }: Problem, plan: Plan | undefined, area: string, n: number): number {
  if (!plan?.steps) return 0;
  const time = plan.knots[0] + n * SAMPLE;
  const gaps = system.markets
    .filter((market) => market.area === area)
    .map(({ id }) => {
      const traded = samples.known?.[varyingName('markets', id, 'tradedMw')][n] as number;
      return Number.isNaN(traded)
        ? 0
        : traded - meanOver(plan.knots, unitPlan(plan, 'markets', id).mw, time, time + SAMPLE);
    });
  return total(gaps);
}

/** Without a plan, a rival supplies its load curve. `held` has the reserve then. */
export function scorePlan(
  scenario: Ruled,
  problem: Problem,
  { plan, held }: { plan?: Plan; held: Plan },
  { loads, availableMw, prices }: Realised,
): Imbalance[] {
  const { system, rule } = scenario;
  const { knots } = problem.grid;
  return system.areas.flatMap(({ id: area }, a) => {
    const supply = plan ? supplyCurve(system, plan, area) : problem.loadMw[a];
    const ramps = rampShape(
      scenario,
      knots[0],
      loads[a].map((load, i) => load?.value ?? problem.samples.load[a][i]),
    );
    return loads[a].flatMap((load, i) => {
      if (!load) return [];
      const time = knots[0] + i * SAMPLE;
      const orders = ordersAt(system, plan ?? held, time);
      const surplusMw = overFarms(system, area, (r) => {
        const { scheduledMw, curtailed, gives } = orders[r];
        const counted =
          plan || curtailed ? scheduledMw : meanOver(knots, problem.availableMw[r], time, time + SAMPLE);
        return gives(availableMw[r][i]) - counted;
      });
      const supplyMw =
        meanOver(knots, supply, time, time + SAMPLE) +
        surplusMw +
        tradeGap(problem, plan, area, i) +
        (plan ? rampMissMw(scenario, [plan], area, time) : 0);
      const row = imbalanceOf({ time, area, schedule: rule.name }, load, load.value, supplyMw);
      const piece = pieceOver(knots, supply, time, time + SAMPLE);
      return balanced(prices[a][i], plan ?? held, insideSample(row, load, piece, ramps));
    });
  });
}

/** The operator's own schedules among the series, wherever they and the load have a sample. */
export function scoreLive(
  scenario: Scenario,
  plan: Plan,
  all: readonly Series[],
  { loads, prices }: Realised,
): Imbalance[] {
  return scenario.system.areas.flatMap(({ id: area }, a) => {
    const live = all.find(({ spec }) => spec.kind === 'live' && spec.id === area);
    return loads[a].flatMap((load, i) => {
      const time = plan.knots[0] + i * SAMPLE;
      const mw = live?.values.get(time);
      if (!load || mw === undefined) return [];
      const row = imbalanceOf({ time, area, schedule: 'live' }, load, load.value, mw);
      return balanced(prices[a][i], plan, insideSample(row, load, [mw]));
    });
  });
}

/** The soft limits that the plan breaks, a battery's final energy among them. */
export function planBreaches(scenario: Scenario, { inflowM3s }: Problem, plan: Plan): Breach[] {
  const to = plan.knots[plan.knots.length - 1];
  const drained = scenario.system.batteries.flatMap(({ id, finalMwh }) => {
    const worst = finalMwh - unitPlan(plan, 'batteries', id).energyMwh[plan.knots.length - 1];
    return worst > TOLERANCE
      ? { subject: `batteries.${id}`, limit: 'finalMwh', from: to - SAMPLE, to, worst }
      : [];
  });
  return [...extendBreaches([], breachesIn(validationContext(scenario, inflowM3s), plan)), ...drained];
}

export function planCurveError({ system }: Scenario, plan: Plan): CurveError | undefined {
  return trueSamples(system, plan).reduce<CurveError | undefined>(
    (sum, piece) => withCurveError(system, sum, piece),
    undefined,
  );
}
