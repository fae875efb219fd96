// What `solve` gives each schedule: the realised samples, and the prices of balancing.

import type { Samples } from '../../inputs/by-target.js';
import { givenPrices, referenceSource } from '../../inputs/prices.js';
import type { AreaPrices, Trip } from '../../results/results.js';
import { horizonEnd, type Scenario } from '../../scenario/scenario.js';
import { type Ruled, runMinutes } from '../../scenario/schedules.js';
import { varyingName } from '../../scenario/varying.js';
import { cubicGrid, stepGrid } from '../../scheduler/problem/grid.js';
import type { Problem } from '../../scheduler/problem/problem.js';
import { derivedAt, derivedPrices, referenceProblem } from '../../scheduler/problem/reference.js';
import { stepped, withSpread } from '../../scheduler/problem/steps.js';
import { withTrips } from '../../scheduler/problem/trips.js';
import { blockPremiums } from '../../scheduler/problem/varying.js';
import { openingProblem } from '../../scheduler/problem/window.js';
import { type Scheduler, scheduleInsisting } from '../../scheduler/solver-process.js';
import { type Series, samplesOf } from '../../streams/files/series.js';
import { timesBetween } from '../../support/time.js';

/** Per area and sample. `read` has each series of the scenario. */
export async function pricesOver(
  scenario: Scenario,
  read: readonly (Series | undefined)[],
  samples: Samples,
  scheduler: Scheduler,
  seconds: number,
): Promise<AreaPrices[][]> {
  const { system, start } = scenario;
  const end = horizonEnd(scenario);
  const times = timesBetween(start, end);
  const values = (i: number): number[] => samplesOf(scenario, read[i] as Series, start, end);
  const sources = system.areas.map(({ id }) => referenceSource(scenario, id, values));
  const problem = referenceProblem(scenario, start, samples);
  const result =
    sources.includes('derived') && (await scheduleInsisting(scheduler, { problem, goal: 'price', seconds }));
  const derived = derivedPrices(problem, result && result.status === 'planned' ? result.plan : undefined);
  return system.areas.map(({ id: area }, a) => {
    const market = sources[a] === 'market' ? system.markets.find((own) => own.area === area) : undefined;
    const traded = market && samples.known?.[varyingName('markets', market.id, 'pricePerMwh')];
    const given = givenPrices(scenario, area, values, (price) => times.map(() => price));
    return times.map((time, n) => ({
      ...{ time, area, source: sources[a] },
      referencePerMwh:
        given.referencePerMwh?.[n] ??
        traded?.[n] ??
        (sources[a] === 'derived' ? derivedAt(derived, a, time) : 0),
      upPerMwh: given.upPerMwh?.[n],
      downPerMwh: given.downPerMwh?.[n],
    }));
  });
}

/** One plan over the horizon, and the units that are tripped as it opens. Pace and lead time mean nothing here. */
export function problemFor(
  scenario: Ruled,
  samples: Samples,
  prices: readonly (readonly AreaPrices[])[],
): [Problem, Trip[]] {
  const { rule, horizon, anchor, start } = scenario;
  const end = horizonEnd(scenario);
  const grid =
    rule.shape === 'curves'
      ? cubicGrid(horizon, anchor, start, end)
      : stepGrid(runMinutes(scenario, rule), anchor, start, end, horizon);
  const own = rule.rampMinutes > 0 ? { ...samples, ...stepped(scenario, start, samples, start) } : samples;
  const tracking = prices.map((area) => ({
    referencePerMwh: area.map(({ referencePerMwh }) => referencePerMwh),
    upPerMwh: area.map(({ upPerMwh = 0 }) => upPerMwh),
    downPerMwh: area.map(({ downPerMwh = 0 }) => downPerMwh),
    errorMw: 0,
  }));
  const problem = { ...openingProblem(scenario, grid, own), ...blockPremiums(scenario, () => tracking) };
  if (rule.tracking === 'exact') return withTrips(problem);
  return withTrips({ ...problem, tracking: withSpread(rule, tracking, samples.load) });
}
