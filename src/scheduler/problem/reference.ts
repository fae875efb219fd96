// The price of energy where a scenario gives none: the marginal cost of a plan that belongs to no schedule.

import type { Samples } from '../../inputs/by-target.js';
import type { ReferenceSource } from '../../inputs/prices.js';
import { tradeRanges } from '../../plan/known.js';
import { type Plan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { hasLimit, TRADE_LIMITS } from '../../scenario/market-limits.js';
import { spanOf } from '../../scenario/notices.js';
import { unitKey } from '../../scenario/outages.js';
import { operatingZones } from '../../scenario/pq-curve.js';
import type { Scenario } from '../../scenario/scenario.js';
import { type Market, reservoirNamed, reservoirOf, type System, waterValue } from '../../scenario/system.js';
import { type Known, varyingName } from '../../scenario/varying.js';
import { clamp } from '../../support/numbers.js';
import { ceilTo, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { stepGrid, withKnots } from './grid.js';
import { MM3_PER_M3S_HOUR, type Problem } from './problem.js';
import { openingProblem } from './window.js';

/** Per area and interval. It is part of the checkpoint's format. */
export interface DerivedPrices {
  readonly knots: readonly number[];
  readonly perMwh: readonly (readonly number[])[];
  /** The limits that the area's market is at. Absent if no market is at any. */
  readonly atLimit?: readonly (readonly (readonly TradeSide[])[])[];
  /** The solver gave no plan, so these prices are older ones or a stand-in. */
  readonly failed?: boolean;
}

type TradeSide = 'buy' | 'sell';

/** The market whose price is an area's reference. */
export function marketOf({ markets }: System, area: string): Market | undefined {
  return markets.find((market) => market.area === area);
}

/** Whether limits or outages can cut an area off from its market's price. */
function mayBeCutOff({ system, outages = [] }: Scenario, area: string): boolean {
  const market = marketOf(system, area);
  if (!market) return false;
  const isOut = outages.some(({ unit }) => unit === unitKey('markets', market.id));
  return isOut || TRADE_LIMITS.some((key) => hasLimit(market, key));
}

/** Whether an area whose reference price has that source needs the reference problem solved. */
export function needsDeriving(scenario: Scenario, area: string, source: ReferenceSource): boolean {
  return source === 'derived' || (source === 'market' && mayBeCutOff(scenario, area));
}

const QUARTER = 15 * MINUTE;

/**
 * Where a market may come to a limit or leave it within an hour: at the ends of its outages, and at each quarter of an hour,
 * or block, that has a new price or limit.
 */
function marketKnots(scenario: Scenario, from: number, to: number, known: Known = {}): number[] {
  const { system, anchor, outages = [] } = scenario;
  return system.areas.flatMap(({ id: area }) => {
    if (!mayBeCutOff(scenario, area)) return [];
    const { id, stepMinutes = 0 } = marketOf(system, area) as Market;
    const step = Math.max(QUARTER, stepMinutes * MINUTE);
    const series = (['pricePerMwh', ...TRADE_LIMITS] as const).map(
      (key) => known[varyingName('markets', id, key)],
    );
    const changes = timesBetween(ceilTo(from, step, anchor), to, step).filter((time) => {
      const [before, now] = [Math.max(from, time - step), time].map((own) => (own - from) / SAMPLE);
      return series.some((values) => values && values[before] !== values[now]);
    });
    return [...changes, ...outages.filter(({ unit }) => unit === unitKey('markets', id)).flatMap(spanOf)];
  });
}

/** Hourly steps over the samples from `now` on, with every unit free to be on or off as they open. */
export function referenceProblem(scenario: Scenario, now: number, samples: Samples): Problem {
  const { system, anchor } = scenario;
  const free = <Unit>(units: readonly Unit[]): Unit[] =>
    units.map((unit) => ({ ...unit, initial: undefined }));
  const opened = { ...system, thermal: free(system.thermal), hydro: free(system.hydro) };
  const end = now + samples.load[0].length * SAMPLE;
  const grid = withKnots(stepGrid(60, anchor, now, end), marketKnots(scenario, now, end, samples.known));
  return { ...openingProblem({ ...scenario, system: opened }, grid, samples), pricing: true };
}

/** What a MWh can cost in fuel, water, wear or curtailment. A price beyond these is a penalty's. */
function ordinaryRange(system: System): [number, number] {
  const fuel = system.thermal.flatMap((unit) =>
    [unit, ...(unit.costSteps ?? [])].map(
      ({ costPerMwh }) => costPerMwh + (unit.noLoadCostPerHour ?? 0) / Math.max(1, unit.maxMw),
    ),
  );
  const water = system.hydro.flatMap((machine) => {
    const plant = reservoirOf(system, machine);
    const below = reservoirNamed(system, plant.dischargeTo);
    return system.cuts.flatMap((cut) => {
      const lost = waterValue(system, cut, plant) - (below ? waterValue(system, cut, below) : 0);
      return operatingZones(machine).map(({ mwPerM3s }) => (lost * MM3_PER_M3S_HOUR) / mwPerM3s);
    });
  });
  const costs = [
    ...[0, ...fuel, ...water],
    ...system.renewables.map(
      ({ costPerMwh = 0, curtailmentCostPerMwh }) => costPerMwh - curtailmentCostPerMwh,
    ),
    ...system.markets.flatMap(({ topPerMwh = 0 }) => [topPerMwh, -topPerMwh]),
    ...system.batteries.map(({ costPerMwh }) => costPerMwh),
  ];
  return [costs.reduce((a, b) => Math.min(a, b)), costs.reduce((a, b) => Math.max(a, b))];
}

/** Per interval: the limits at which a plan has the market of the area at position `a`. A trade that is made is no limit. */
function limitsMet(
  { system, grid, samples, outages, loadMw }: Problem,
  plan: Plan,
  a: number,
): TradeSide[][] {
  const market = marketOf(system, system.areas[a].id);
  if (!market) return [];
  const { mw } = unitPlan(plan, 'markets', market.id);
  return tradeRanges(grid.knots, samples.known as Known, market, outages).map(({ least, most, made }, h) => {
    const [bought] = mw[h];
    // A producer that may only sell, and stands idle, is not held back by the limit on buying.
    const isIdle = least < most && Math.abs(bought) <= TOLERANCE && loadMw[a][h][0] === 0;
    if (made) return [];
    const sides: TradeSide[] = bought <= least + TOLERANCE ? ['sell'] : [];
    return bought >= most - TOLERANCE && !isIdle ? [...sides, 'buy'] : sides;
  });
}

/** From the plan of the relaxed problem. Without one, energy is worth what the dearest source costs. */
export function derivedPrices(problem: Problem, plan?: Plan): DerivedPrices {
  const { system, grid } = problem;
  const [least, most] = ordinaryRange(system);
  const perMwh = system.areas.map(({ id }) =>
    grid.knots.slice(1).map((_, h) => clamp(plan?.areas[id].pricePerMwh?.[h][0] ?? most, least, most)),
  );
  if (!plan) return { knots: grid.knots, perMwh, failed: true };
  const atLimit = system.areas.map((_, a) => limitsMet(problem, plan, a));
  return { knots: grid.knots, perMwh, ...(atLimit.flat(2).length > 0 && { atLimit }) };
}

/** Beyond either end, the nearest interval holds. */
function intervalOf({ knots }: DerivedPrices, time: number): number {
  return clamp(
    knots.findLastIndex((knot) => knot <= time),
    0,
    knots.length - 2,
  );
}

/** One sample's reference price, and where it came from. */
export interface Reference {
  readonly source: ReferenceSource;
  readonly referencePerMwh: number;
  readonly marketAtLimit?: boolean;
  readonly notDerived?: boolean;
}

/**
 * The reference of the area at position `a`. `statedPerMwh` is the price that its source states, unless that is `derived`.
 * A market's price gives way to a lower derived one where the area cannot sell more, and to a higher one where it cannot
 * buy more.
 */
export function referenceAt(
  scenario: Scenario,
  derived: DerivedPrices | undefined,
  { a, time, source }: { a: number; time: number; source: ReferenceSource },
  statedPerMwh: number,
): Reference {
  const stated = { source, referencePerMwh: statedPerMwh };
  if (!derived || !needsDeriving(scenario, scenario.system.areas[a].id, source)) return stated;
  const h = intervalOf(derived, time);
  const referencePerMwh = derived.perMwh[a][h];
  const failure = derived.failed && { notDerived: true };
  if (source === 'derived') return { source, referencePerMwh, ...failure };
  const isCutOff =
    Math.abs(referencePerMwh - statedPerMwh) > TOLERANCE &&
    derived.atLimit?.[a][h]?.includes(referencePerMwh < statedPerMwh ? 'sell' : 'buy');
  return { ...(isCutOff ? { source: 'derived', referencePerMwh, marketAtLimit: true } : stated), ...failure };
}
