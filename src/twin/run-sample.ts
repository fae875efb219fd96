// One schedule through five minutes: from its plans to set-points, machines and stores.

import { withKnown } from '../plan/known.js';
import { unitPlan } from '../plan/plan.js';
import { slicePlan, withCorrections } from '../plan/splice.js';
import { transitAfter } from '../plan/transit.js';
import type { Ruled } from '../scenario/schedules.js';
import { reservoirsOf } from '../scenario/system.js';
import type { Standing } from '../scheduler/problem/seam.js';
import { withCalls } from '../simulator/call/called-plan.js';
import type { CallsWithStarts } from '../simulator/call/starts.js';
import { chargeBatteries, withRealFeeds } from '../simulator/charge.js';
import { withinOutages } from '../simulator/cut-output.js';
import { deliver, initialOutputs } from '../simulator/machines/deliver.js';
import { withOrderedRamps } from '../simulator/machines/ordered-ramps.js';
import { type Recorded, recorded } from '../simulator/machines/record.js';
import type { Timetable } from '../simulator/machines/timetable.js';
import { withTurbineWater } from '../simulator/machines/turbine-water.js';
import { type Moved, moveWater } from '../simulator/move-water.js';
import { asTraded } from '../simulator/trade.js';
import { onTrueCurves } from '../simulator/true-curves.js';
import { SAMPLE } from '../support/time.js';
import type { Outlook } from './prices.js';
import { type ScheduleState, storesOf } from './state.js';

interface Extras {
  /** These two are what really came. A sample that is only foreseen has neither. */
  readonly availableMw?: readonly number[];
  readonly calls?: CallsWithStarts;
  /** A plan for this time is being made, so no machine sets out for the old one's step there. */
  readonly openFrom?: number;
}

/** The plans that a schedule has made for the time from `now` on. */
function timetableOf({ standing, waiting = [] }: ScheduleState, now: number, openFrom: number): Timetable {
  const coming = waiting
    .flatMap(({ made }) => made?.standing.plan ?? [])
    .filter(({ knots }) => knots[0] > now);
  const { plan, opening } = standing as Standing;
  return {
    plans: [plan, ...coming],
    opensOff: opening.thermal.map(({ settled }) => settled[0] === 0),
    openFrom,
  };
}

/**
 * The plan in force through one sample with this inflow. It gives set-points, the machines follow those, and the stores give
 * what they can. Returns how the schedule then stands, and what happened on the way.
 */
export function runSample(
  scenario: Ruled,
  state: ScheduleState,
  now: number,
  inflowM3s: readonly number[],
  { seen, ahead }: Outlook,
  { availableMw, calls, openFrom = Infinity }: Extras,
): [ScheduleState, Moved & Recorded] {
  const { system, rule, outages = [], orders } = scenario;
  const { volumesMm3, transit, batteriesMwh } = storesOf(system, state);
  const isPhysical = rule.delivery === 'physical';
  const timetable = timetableOf(state, now, openFrom);
  const known = ahead.known({ asOf: seen.time, from: now, count: 1 });
  const clock = rule.shape === 'steps' && { stepMinutes: rule.stepMinutes };
  const planned = slicePlan({ ...timetable.plans[0], ...clock, outages, orders }, now, now + SAMPLE);
  const flat = onTrueCurves(system, withinOutages(system, asTraded(system, planned, known)), volumesMm3);
  const ordered = withOrderedRamps(scenario, flat, timetable, state.rampOffsetsMw);
  const set = ordered.piece === flat ? flat : withKnown(system, ordered.piece, known);

  const outputsMw = state.outputsMw ?? (state.executed ? {} : initialOutputs(system, set));
  const sample = { piece: set, paths: ordered.paths, timetable, outputsMw, volumesMm3 };
  const ramped = isPhysical ? deliver(system, sample) : sample;
  const turned = withTurbineWater(system, flat, ramped, volumesMm3, isPhysical);

  const fed = availableMw ? withRealFeeds(system, turned, availableMw) : turned;
  const called = calls ? withCalls(system, fed, calls, volumesMm3) : fed;
  const moved = moveWater(
    system,
    chargeBatteries(system, called, batteriesMwh),
    volumesMm3,
    inflowM3s,
    transit,
  );
  const record = recorded(system, { planned, set, ramped, turned, delivered: moved.piece });
  const piece = withCorrections(system, record.piece, state.executed?.piece);
  const after = {
    ...state,
    executed: { piece, inflowM3s },
    outputsMw: record.outputsMw,
    ...(calls?.runs && { calledRuns: calls.runs }),
    rampOffsetsMw: ordered.offsetsMw,
    volumesMm3: reservoirsOf(system).map(({ id }) => piece.hydro[id].volumeMm3[1]),
    transit: transitAfter(system, transit, piece),
    batteriesMwh: system.batteries.map(({ id }) => unitPlan(piece, 'batteries', id).energyMwh[1]),
  };
  return [after, { ...moved, ...record }];
}
