// What a problem makes of limits, costs and prices that vary in time.
import { UNLIMITED } from '../../scenario/fields.js';
import type { Scenario } from '../../scenario/scenario.js';
import type { Market, System } from '../../scenario/system.js';
import {
  type Known,
  REDUCTIONS,
  type Varying,
  type VaryingSection,
  varyingName,
  varyingOf,
} from '../../scenario/varying.js';
import { mean } from '../../support/numbers.js';
import { ceilTo, floorTo, MINUTE, SAMPLE, spanOfHours, timesBetween } from '../../support/time.js';
import { joinedAreas, moversIn } from './movers.js';
import type { AreaTracking, Opening, Problem } from './problem.js';

/** A limit that changes more often in a window gets no knots, and counts at its strictest in each interval. */
const FEW_CHANGES = 8;

/** Knots at the edges of blocks and of trades, up to where intervals grow long, and where a limit changes. */
export function knownKnots(
  { system, horizon, anchor }: Scenario,
  known: Known = {},
  from: number,
  to: number,
): number[] {
  const near = Math.min(to, from + spanOfHours(horizon.coarse?.[0]?.afterHours ?? Infinity));
  const edges = system.markets.flatMap(({ stepMinutes }) =>
    stepMinutes ? timesBetween(ceilTo(from, stepMinutes * MINUTE, anchor), near, stepMinutes * MINUTE) : [],
  );
  const changes = varyingOf(system).flatMap(({ section, id, key }) => {
    const samples = known[varyingName(section, id, key)];
    const times = samples.flatMap((value, n) =>
      n > 0 && !Object.is(value, samples[n - 1]) ? from + n * SAMPLE : [],
    );
    if (key === 'tradedMw') return times.filter((time) => time < near);
    return REDUCTIONS[key] !== 'mean' && times.length <= FEW_CHANGES ? times : [];
  });
  return [...edges, ...changes];
}

/** The edges of blocks that fall inside a step which is no longer than they are. Such a step cannot keep to both blocks. */
export function edgesInSteps({ system, anchor }: Scenario, knots: readonly number[]): number[] {
  return system.markets.flatMap(({ stepMinutes = 0 }) =>
    knots
      .slice(1)
      .flatMap((to, h) =>
        to - knots[h] <= stepMinutes * MINUTE ? floorTo(to, stepMinutes * MINUTE, anchor) : [],
      ),
  );
}

/** Further knots of steps, each with the edges of the blocks that it lies in. A trade cannot change at a knot inside a block. */
export function withBlockEdges({ system, anchor }: Scenario, knots: readonly number[]): number[] {
  const blocks = system.markets.flatMap(({ stepMinutes }) => (stepMinutes ? stepMinutes * MINUTE : []));
  return knots.flatMap((knot) => [
    knot,
    ...blocks.flatMap((block) => [floorTo(knot, block, anchor), ceilTo(knot, block, anchor)]),
  ]);
}

/**
 * The end of each block that has begun as a window opens. An interval that is longer than a market's blocks cannot hold
 * that block's trade, so it needs a knot there.
 */
export function begunBlockEnds({ system, anchor }: Scenario, [from, next]: readonly number[]): number[] {
  return system.markets.flatMap(({ stepMinutes }) =>
    stepMinutes && next - from > stepMinutes * MINUTE ? ceilTo(from, stepMinutes * MINUTE, anchor) : [],
  );
}

/** So many jumps of a trade ahead, a rolling plan has the short intervals that let plants follow. */
const SHARP_JUMPS = 2;

/** The longest that a machine needs to follow a jump of a market's blocks, among those that need less than half a block. */
function followingTime(system: System, { area, stepMinutes = 0 }: Market): number {
  const minutes = moversIn(system, joinedAreas(system, area))
    .flatMap(({ mw, mwPerMin, switchMinutes = 0 }) => [mw / mwPerMin, switchMinutes])
    .filter((own) => own < stepMinutes / 2);
  return Math.max(SAMPLE, ceilTo(Math.max(0, ...minutes) * MINUTE, SAMPLE));
}

/**
 * Knots a sample before and after the next jumps of each market's blocks or trades, and where the plants have followed a
 * block's. Without those, a miss that is allowed near an edge would spread over the long interval beside it.
 */
export function jumpKnots({ system, anchor }: Scenario, known: Known = {}, from: number): number[] {
  return system.markets.flatMap((market) => {
    const { id, stepMinutes } = market;
    const traded = known[varyingName('markets', id, 'tradedMw')];
    const jumps = traded.flatMap((mw, n) => {
      const time = from + n * SAMPLE;
      const opens = stepMinutes !== undefined && (time - anchor) % (stepMinutes * MINUTE) === 0;
      return opens || (n > 0 && !Object.is(mw, traded[n - 1])) ? time : [];
    });
    const near = jumps.filter((_, n) => n < SHARP_JUMPS + Number(jumps[0] === from));
    const following = followingTime(system, market);
    return near.flatMap((time) => [time - following, time - SAMPLE, time + SAMPLE, time + following]);
  });
}

/** What a key's number is replaced with: for a cost its mean, and for a limit one that holds throughout. */
function standIn(
  system: System,
  { section, index, key }: Varying,
  samples: readonly number[],
  opening: Opening,
): object {
  const [least, most] = [Math.min, Math.max].map((pick) => samples.reduce((a, b) => pick(a, b)));
  if (key === 'pricePerMwh') return { topPerMwh: Math.max(most, -least) };
  if (key === 'reverseCostPerMwh' || key === 'sellPerMwh' || (key === 'costPerMwh' && section !== 'thermal'))
    return { [key]: mean(samples) };
  if (key === 'costPerMwh') {
    const costPerMwh = mean(samples);
    const steps = system.thermal[index].costSteps;
    return {
      costPerMwh,
      costSteps: steps?.map((step) => ({ ...step, costPerMwh: step.costPerMwh + costPerMwh })),
    };
  }
  // A cable that learns of a lower capacity too late needs room to come down in.
  if (section === 'cables')
    return { [key]: Math.min(UNLIMITED, 2 * Math.max(most, Math.abs(opening.cables[index].value ?? 0))) };
  return section === 'hydro' || section === 'lines'
    ? { [key]: REDUCTIONS[key] === 'lowest' ? most : least }
    : {};
}

/** The system with a number of the right size in each key that varies, for the search and the penalties to go by. */
export function nominalSystem(system: System, known: Known | undefined, opening: Opening): System {
  const lists: Partial<Record<VaryingSection, object[]>> = {};
  for (const one of varyingOf(system)) {
    const { section, index, id, key } = one;
    const change = standIn(system, one, known?.[varyingName(section, id, key)] as number[], opening);
    const list = lists[section] ?? [...system[section]];
    list[index] = { ...list[index], ...change };
    lists[section] = list;
  }
  return varyingOf(system).length > 0 ? ({ ...system, ...lists } as System) : system;
}

/** Per area, where a market has blocks and `balancing` prices: what a MWh beside a block costs, either way. */
export function blockPremiums(
  { system, balancing }: Scenario,
  prices: () => readonly Pick<AreaTracking, 'upPerMwh' | 'downPerMwh'>[],
): Pick<Problem, 'premiumPerMwh'> {
  if (!balancing || !system.markets.some(({ stepMinutes }) => stepMinutes)) return {};
  return {
    premiumPerMwh: prices().map(({ upPerMwh, downPerMwh }) => (mean(upPerMwh) + mean(downPerMwh)) / 2),
  };
}
