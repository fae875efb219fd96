// One plan of `solve` against the samples that it was made from.

import { meanOver, pieceOver } from '../../curves/spline.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import { slicePlan } from '../../plan/splice.js';
import { supplyCurve } from '../../plan/supply.js';
import type { GridResults } from '../../results/grid.js';
import { imbalanceOf, type RealisedLoad } from '../../results/imbalance.js';
import type { AreaPrices } from '../../results/results.js';
import type { Scenario } from '../../scenario/scenario.js';
import { longestRampMinutes, type Ruled } from '../../scenario/schedules.js';
import type { System } from '../../scenario/system.js';
import { varyingName } from '../../scenario/varying.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { type Balanced, balanced } from '../../simulator/balancing.js';
import {
  type FrequencyState,
  partsOf,
  type Supplied,
  withFrequency,
} from '../../simulator/grid/frequency.js';
import { insideSample, movesIn } from '../../simulator/inside-sample.js';
import { type Ramped, withOrderedRamps } from '../../simulator/machines/ordered-ramps.js';
import { ordersAt, overFarms } from '../../simulator/weather.js';
import type { Series } from '../../streams/files/series.js';
import { mean, total } from '../../support/numbers.js';
import { SAMPLE, timesBetween } from '../../support/time.js';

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

/** Each sample of a plan with the ramps that its schedule orders, if it orders any. */
function rampedSamples(scenario: Ruled, plan: Plan | undefined): Ramped[] {
  const samples: Ramped[] = [];
  if (!plan || longestRampMinutes(scenario.rule) === 0) return samples;
  const timetable = { plans: [plan], openFrom: Infinity };
  for (const time of timesBetween(plan.knots[0], plan.knots[plan.knots.length - 1]))
    samples.push(
      withOrderedRamps(scenario, slicePlan(plan, time, time + SAMPLE), timetable, samples.at(-1)?.offsetsMw),
    );
  return samples;
}

/** One schedule in one sample. It has what it `supplied` only where the system has lines or a frequency. */
export interface Scored extends Balanced {
  readonly supplied?: Supplied;
}

function gridSample({ lines, frequency }: System, plan: Plan, time: number, before?: Plan): Plan | undefined {
  if (lines.length === 0 && !frequency) return undefined;
  const isSameStep = before && plan.steps && !plan.knots.includes(time);
  return isSameStep ? { ...before, knots: [time, time + SAMPLE] } : slicePlan(plan, time, time + SAMPLE);
}

/** Per sample. Without a plan, a rival supplies its load curve. `held` has the reserve and the flows then. */
export function scorePlan(
  scenario: Ruled,
  problem: Problem,
  { plan, held }: { plan?: Plan; held: Plan },
  { loads, availableMw, prices }: Realised,
): Scored[] {
  const { system, rule } = scenario;
  const { knots } = problem.grid;
  const ramped = rampedSamples(scenario, plan);
  const supplies = system.areas.map(({ id }, a) =>
    plan ? supplyCurve(system, plan, id) : problem.loadMw[a],
  );
  let before: Plan | undefined;
  return loads[0].map((_, i) => {
    const time = knots[0] + i * SAMPLE;
    const { piece, paths }: Pick<Ramped, 'piece' | 'paths'> = ramped[i] ?? {
      piece: gridSample(system, plan ?? held, time, before),
    };
    before = piece;
    const orders = ordersAt(system, piece ?? plan ?? held, time);
    const farms = orders.map(({ gives }, r) => ({
      availableMw: availableMw[r][i],
      mw: gives(availableMw[r][i]),
    }));
    const rows = system.areas.flatMap(({ id: area }, a) => {
      const load = loads[a][i];
      if (!load) return [];
      const surplusMw = overFarms(system, area, (r) => {
        const { scheduledMw, curtailed } = orders[r];
        const counted =
          plan || curtailed ? scheduledMw : meanOver(knots, problem.availableMw[r], time, time + SAMPLE);
        return farms[r].mw - counted;
      });
      const supply = ramped[i]
        ? supplyCurve(system, piece, area)[0]
        : pieceOver(knots, supplies[a], time, time + SAMPLE);
      const supplyMw = mean(supply) + surplusMw + tradeGap(problem, plan, area, i);
      const row = imbalanceOf({ time, area, schedule: rule.name }, load, load.value, supplyMw);
      return insideSample(row, load, supply, movesIn(system, paths, area));
    });
    const now = prices.map((own) => own[i]);
    return {
      ...balanced(system, now, (system.lines.length > 0 && piece) || (plan ?? held), rows),
      supplied: piece && { schedule: rule.name, rows, piece, paths, farms, isFlat: !plan },
    };
  });
}

/** Per sample: the operator's own schedules among the series, wherever they and the load have a value. */
export function scoreLive(
  scenario: Scenario,
  plan: Plan,
  all: readonly Series[],
  { loads, prices }: Realised,
): Scored[] {
  const { system } = scenario;
  if (!all.some(({ spec }) => spec.kind === 'live')) return loads[0].map(() => ({ rows: [] }));
  const lives = system.areas.map(({ id }) => all.find(({ spec }) => spec.kind === 'live' && spec.id === id));
  return loads[0].map((_, i) => {
    const time = plan.knots[0] + i * SAMPLE;
    const rows = system.areas.flatMap(({ id: area }, a) => {
      const [load, mw] = [loads[a][i], lives[a]?.values.get(time)];
      if (!load || mw === undefined) return [];
      return insideSample(imbalanceOf({ time, area, schedule: 'live' }, load, load.value, mw), load, [mw]);
    });
    const piece = rows.length > 0 ? gridSample(system, plan, time) : undefined;
    const now = prices.map((own) => own[i]);
    return {
      ...balanced(system, now, piece ?? plan, rows),
      supplied: piece && { schedule: 'live', rows, piece, isFlat: true },
    };
  });
}

/** `scored` is per schedule and sample. */
export function gridResults(
  scenario: Scenario,
  scored: readonly (readonly Scored[])[],
  { loads, availableMw }: Realised,
): GridResults {
  const { system, start } = scenario;
  const samples = loads[0].map((_, i) => scored.map((own) => own[i]));
  let state: FrequencyState | undefined;
  const frequency = (system.frequency ? samples : []).flatMap((all, i) => {
    const came = {
      time: start + i * SAMPLE,
      loadMw: system.areas.map(({ id }, a) => partsOf(scenario, id, loads[a][i])),
      availableMw: availableMw.map((own) => own[i]),
    };
    const supplied = all.flatMap((own) => own.supplied ?? []);
    const [after, done] = withFrequency(system, state, came, supplied, i === samples.length - 1);
    state = after;
    return done;
  });
  return { flows: samples.flat().flatMap(({ flows }) => flows ?? []), frequency };
}
