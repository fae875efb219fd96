// The prices at which every schedule's imbalance is settled, and by which economic tracking plans.

import { knowsAnything } from '../inputs/history.js';
import { givenPrices, type ReferenceSource, referenceSource } from '../inputs/prices.js';
import type { AreaPrices } from '../results/results.js';
import { unitKey } from '../scenario/outages.js';
import type { Ruled } from '../scenario/schedules.js';
import { type Known, varyingName } from '../scenario/varying.js';
import type { AreaTracking } from '../scheduler/problem/problem.js';
import {
  type DerivedPrices,
  derivedPrices,
  marketOf,
  needsDeriving,
  type Reference,
  referenceAt,
  referenceProblem,
} from '../scheduler/problem/reference.js';
import { type Scheduler, scheduleInsisting } from '../scheduler/solver-process.js';
import { floorTo, HOUR, SAMPLE, spanOfHours, timesBetween } from '../support/time.js';
import type { Forecast, Sight } from './forecast.js';
import type { Observation } from './observe.js';
import { openingWith, type ScheduleState, type TwinState } from './state.js';

/** What the stages of one frame share. */
export interface Outlook {
  readonly seen: Observation;
  readonly ahead: Forecast;
  readonly derived?: DerivedPrices;
}

function sourceIn({ scenario, samples }: Observation, area: string): ReferenceSource {
  return referenceSource(scenario, area, (i) => [
    ...samples[i].state.history,
    samples[i].measurement?.value ?? null,
  ]);
}

/** Whether an outage of a market has been announced or withdrawn since the frame before. */
function hasMarketNews({ time, scenario: { system, outages = [] } }: Observation): boolean {
  const isNew = (at = -Infinity): boolean => at > time - SAMPLE && at <= time;
  return outages.some(
    ({ unit, announced, withdrawn }) =>
      (isNew(announced) || isNew(withdrawn)) &&
      system.markets.some(({ id }) => unit === unitKey('markets', id)),
  );
}

/** Once an hour and on news of a market's outage, if an area needs it, derives the reference price anew from the main schedule's stores. */
export async function withReference(
  { scheduler, seconds }: { scheduler: Scheduler; seconds: number },
  state: TwinState,
  seen: Observation,
  ahead: Forecast,
): Promise<TwinState> {
  const { time, scenario } = seen;
  const hour = floorTo(time, HOUR, scenario.anchor);
  if (state.derived && state.derived.knots[0] >= hour && !hasMarketNews(seen)) return state;
  if (!scenario.system.areas.some(({ id }) => needsDeriving(scenario, id, sourceIn(seen, id)))) return state;
  const count = (hour + HOUR + spanOfHours(scenario.horizon.hours) - time) / SAMPLE;
  const samples = ahead.inputs({ asOf: time, from: time, count });
  const problem = referenceProblem(openingWith(scenario, state.schedules[0]), time, samples);
  const result = await scheduleInsisting(scheduler, { problem, goal: 'price', seconds });
  if (result.status === 'planned') return { ...state, derived: derivedPrices(problem, result.plan) };
  return { ...state, derived: { ...(state.derived ?? derivedPrices(problem)), failed: true } };
}

/** `count` samples of the reference price of the area at that position, unless the scenario gives it. */
function referenceOver(
  { seen, ahead, derived }: Outlook,
  source: ReferenceSource,
  a: number,
  sight: Sight,
): Reference[] {
  const { system } = seen.scenario;
  const market = source === 'market' ? marketOf(system, system.areas[a].id) : undefined;
  const prices = market && (ahead.known(sight) as Known)[varyingName('markets', market.id, 'pricePerMwh')];
  return timesBetween(sight.from, sight.from + sight.count * SAMPLE).map((time, n) =>
    referenceAt(seen.scenario, derived, { a, time, source }, prices?.[n] ?? 0),
  );
}

/** Per area: the frame's own prices. A series that is silent keeps its last value, and one that never spoke is zero. */
export function pricesNow(outlook: Outlook): AreaPrices[] {
  const { time, scenario, samples } = outlook.seen;
  const latest = (i: number): number =>
    samples[i].measurement?.value ?? samples[i].state.history.findLast((value) => value !== null) ?? 0;
  return scenario.system.areas.map(({ id: area }, a) => {
    const source = sourceIn(outlook.seen, area);
    const { referencePerMwh = 0, ...premiums } = givenPrices(scenario, area, latest, (price) => price);
    const sight = { asOf: time, from: time, count: 1 };
    const reference =
      source === 'given' ? { source, referencePerMwh } : referenceOver(outlook, source, a, sight)[0];
    return { time, area, ...reference, ...premiums };
  });
}

/** Per area: what a miss is expected to cost a schedule with economic tracking. Prices are forecast as load is. */
export function trackingFor(
  outlook: Outlook,
  scenario: Ruled,
  own: ScheduleState,
  sight: Sight,
): AreaTracking[] {
  const { seen, ahead } = outlook;
  const times = timesBetween(sight.from, sight.from + sight.count * SAMPLE);
  const zeros = times.map(() => 0);
  const expected = (i: number): number[] | undefined =>
    knowsAnything(seen.samples[i].state.history) ? ahead.series(i, sight, 0) : undefined;
  return scenario.system.areas.map(({ id }, a) => {
    const source = sourceIn(seen, id);
    const given = givenPrices(scenario, id, expected, (price) => times.map(() => price));
    return {
      referencePerMwh:
        given.referencePerMwh ?? referenceOver(outlook, source, a, sight).map((own) => own.referencePerMwh),
      upPerMwh: given.upPerMwh ?? zeros,
      downPerMwh: given.downPerMwh ?? zeros,
      errorMw: own.errors?.[a].mw ?? 0,
    };
  });
}
