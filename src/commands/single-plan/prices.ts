// The prices at which `solve` settles every schedule's imbalance.

import type { Samples } from '../../inputs/by-target.js';
import { givenPrices, referenceSource } from '../../inputs/prices.js';
import type { AreaPrices } from '../../results/results.js';
import { horizonEnd, type Scenario } from '../../scenario/scenario.js';
import { varyingName } from '../../scenario/varying.js';
import {
  derivedPrices,
  marketOf,
  needsDeriving,
  referenceAt,
  referenceProblem,
} from '../../scheduler/problem/reference.js';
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
  const isNeeded = system.areas.some(({ id }, a) => needsDeriving(scenario, id, sources[a]));
  const result = isNeeded && (await scheduleInsisting(scheduler, { problem, goal: 'price', seconds }));
  const derived = derivedPrices(problem, result && result.status === 'planned' ? result.plan : undefined);
  return system.areas.map(({ id: area }, a) => {
    const market = sources[a] === 'market' ? marketOf(system, area) : undefined;
    const traded = market && samples.known?.[varyingName('markets', market.id, 'pricePerMwh')];
    const given = givenPrices(scenario, area, values, (price) => times.map(() => price));
    return times.map((time, n) => ({
      time,
      area,
      ...referenceAt(
        scenario,
        derived,
        { a, time, source: sources[a] },
        given.referencePerMwh?.[n] ?? traded?.[n] ?? 0,
      ),
      upPerMwh: given.upPerMwh?.[n],
      downPerMwh: given.downPerMwh?.[n],
    }));
  });
}
