// The problem that a schedule solves for one time.

import { TOLERANCE } from '../plan/plan.js';
import type { Trip } from '../results/results.js';
import { unitKey } from '../scenario/outages.js';
import type { Ruled } from '../scenario/schedules.js';
import { fromMachines } from '../scheduler/problem/delivered-opening.js';
import { type Grid, rollingGrid } from '../scheduler/problem/grid.js';
import { type Problem, withMoreKnots } from '../scheduler/problem/problem.js';
import { horizonAt } from '../scheduler/problem/reach.js';
import { stepChanges, stepped, withSpread } from '../scheduler/problem/steps.js';
import { withTrips } from '../scheduler/problem/trips.js';
import { blockPremiums, jumpKnots } from '../scheduler/problem/varying.js';
import {
  continuingProblem,
  heldBackFor,
  inflowComesLate,
  openingProblem,
} from '../scheduler/problem/window.js';
import { ceilTo, floorTo, MINUTE, SAMPLE } from '../support/time.js';
import { type Outlook, trackingFor } from './prices.js';
import { type ScheduleState, storesOf, type UsedForecast } from './state.js';

export interface Window {
  readonly problem: Problem;
  /** The units that an outage has just tripped. */
  readonly trips: readonly Trip[];
  readonly usedForecast: UsedForecast;
}

/** A step that has begun keeps the forecast that it was fixed on. */
function withFixedSteps({ rule, anchor }: Ruled, fresh: UsedForecast, old?: UsedForecast): UsedForecast {
  const step = rule.stepMinutes * MINUTE;
  const until = ceilTo(fresh.from, step, anchor);
  if (!old || old.from + old.loadMw[0].length * SAMPLE < until) return fresh;
  const from = Math.max(old.from, floorTo(fresh.from, step, anchor));
  const joined = (before: UsedForecast['loadMw'] = [], after: UsedForecast['loadMw'] = []): number[][] =>
    after.map((own, i) => [
      ...before[i].slice((from - old.from) / SAMPLE, (until - old.from) / SAMPLE),
      ...own.slice((until - fresh.from) / SAMPLE),
    ]);
  return {
    from,
    loadMw: joined(old.loadMw, fresh.loadMw),
    availableMw: joined(old.availableMw, fresh.availableMw),
  };
}

/** A unit that a call of reserve has run and stopped has to rest, as after any other stop. */
function afterCalls(problem: Problem, runs: ScheduleState['calledRuns']): Problem {
  const { system, opening } = problem;
  if (!runs) return problem;
  const rested = <Own extends { readonly since?: number }>(
    list: 'thermal' | 'hydro',
    i: number,
    own: Own,
    isOff: boolean,
  ): Own => {
    const offAt = runs[unitKey(list, system[list][i].id)]?.offAt ?? -Infinity;
    return isOff && offAt > (own.since ?? Infinity) ? { ...own, since: offAt } : own;
  };
  const thermal = opening.thermal.map((own, j) =>
    rested(
      'thermal',
      j,
      own,
      own.settled.every((on) => on === 0),
    ),
  );
  const hydro = opening.hydro.map((own, m) => rested('hydro', m, own, !own.wasOn && !own.ongoing));
  return { ...problem, opening: { ...opening, thermal, hydro } };
}

/** The window that opens at `now`, on the samples that had ended by `asOf`. */
export function windowAt(
  scenario: Ruled,
  state: ScheduleState,
  now: number,
  asOf: number,
  outlook: Outlook,
): Window {
  const { standing, volumesMm3, executed, outputsMw } = state;
  const { rule, system } = scenario;
  const steps = rule.shape === 'steps';
  const horizon = horizonAt(scenario, now, standing?.plan.knots.at(-1));
  const usual: Grid = {
    ...rollingGrid(horizon, scenario.anchor, now, standing?.grid.nodes[0]),
    degree: steps ? 0 : 3,
  };
  const sight = { asOf, from: now, count: (usual.knots[usual.knots.length - 1] - now) / SAMPLE };
  const expected = outlook.ahead.inputs(sight);
  const fresh = { from: now, loadMw: expected.load, availableMw: expected.renewable };
  const usedForecast = steps ? withFixedSteps(scenario, fresh, state.usedForecast) : fresh;
  const { from, loadMw: load, availableMw: renewable = [] } = usedForecast;
  const samples = steps ? { ...expected, ...stepped(scenario, from, { load, renewable }, now) } : expected;
  const stores = storesOf(system, state);
  const executedUntil = now + scenario.replanMinutes * MINUTE;
  const spread = load.map((own) => own.slice((now - from) / SAMPLE));
  const isRamped = steps && rule.delivery === 'physical';
  const extras = {
    heldBackMm3: heldBackFor(scenario, samples),
    executedUntil,
    madeAt: outlook.seen.time,
    ...blockPremiums(scenario, () => trackingFor(outlook, scenario, state, sight)),
    ...(rule.tracking === 'economic' && {
      tracking: withSpread(rule, trackingFor(outlook, scenario, state, sight), spread),
      ...(isRamped && { changes: stepChanges(rule) }),
    }),
  };
  const sharp = steps ? [] : jumpKnots(scenario, samples.known, now);
  function withKnotsAt(soon: readonly number[]): [Problem, Trip[]] {
    const early = [...soon, ...sharp];
    if (standing) {
      const continuing = continuingProblem(scenario, usual, early, samples, standing, stores);
      const next = { ...afterCalls(continuing, state.calledRuns), ...extras };
      const hasMoved = isRamped && outputsMw && executed;
      return withTrips(
        hasMoved ? fromMachines(next, standing, outputsMw, executed.piece) : next,
        standing.plan,
      );
    }
    const first = withMoreKnots(openingProblem(scenario, usual, samples), early);
    // A plant need not keep its initial state through a whole step, any more than through a whole cubic.
    const hydro = first.opening.hydro.map((own) => (steps ? { ...own, on: undefined, wasOn: own.on } : own));
    return withTrips({ ...first, opening: { ...first.opening, hydro, transit: stores.transit }, ...extras });
  }
  const plain = withKnotsAt([]);
  const low = system.batteries.some(({ minMwh }, b) => stores.batteriesMwh[b] < minMwh - TOLERANCE);
  // To take over from a tripped unit, to charge at once or to wait for late inflow takes a knot soon.
  const hurried = plain[1].length > 0 || low || inflowComesLate(scenario, usual, samples, volumesMm3);
  const [problem, trips] =
    hurried && !steps
      ? withKnotsAt([now + SAMPLE, executedUntil].filter((knot) => knot < usual.knots[1]))
      : plain;
  return { problem, trips, usedForecast };
}
