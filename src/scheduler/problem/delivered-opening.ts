// A window of steps opens where the machines stand, which may be short of their set-points or on the way to the next.

import type { Plan } from '../../plan/plan.js';
import { unitKey } from '../../scenario/outages.js';
import { dischargeRamps, statedRamps } from '../../scenario/system.js';
import { clamp, mean } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import type { ReservoirOpening } from './problem.js';
import { capIn, type Departure, type Problem, type ThermalOpening } from './problem.js';
import { type Standing, thermalOpening } from './seam.js';

/** Less than this from its set-point, a machine stands at it. */
const ROUNDING_MW = 1e-3;

/** The set-point is moved to within one step's reach of the machine, so that some step can be reached from both. */
function fromDelivered<Own extends Departure>(
  { system, grid }: Problem,
  list: 'thermal' | 'cables',
  index: number,
  own: Own,
  deliveredMw: number,
): Own {
  const { up, down } = statedRamps(system[list][index]);
  const reach = (Math.min(up, down) * (grid.knots[1] - grid.knots[0])) / MINUTE;
  return { ...own, value: clamp(own.value as number, deliveredMw - reach, deliveredMw + reach), deliveredMw };
}

/** A start or stop for which the unit has already set out cannot be taken back. */
function thermalFrom(problem: Problem, standing: Standing, j: number, mw: number): ThermalOpening {
  const { system, grid, opening } = problem;
  const [own, [now]] = [opening.thermal[j], grid.knots];
  const isRunning = mw >= system.thermal[j].minMw - ROUNDING_MW;
  if (own.ongoing || own.settled.some((state) => state !== own.settled[0])) return own;
  if (own.settled[0] === 1 && isRunning) return fromDelivered(problem, 'thermal', j, own, mw);
  return thermalOpening(standing, system, j, now, now + 1);
}

/** A plant that has fallen behind goes on from the discharge that it has reached. */
function riverFrom(
  { system, grid }: Problem,
  m: number,
  own: ReservoirOpening,
  last: Plan,
): ReservoirOpening {
  const { up, down } = dischargeRamps(system.hydro[m]);
  if (Math.min(up, down) === Infinity || own.dischargeM3s === undefined) return own;
  // A centred ramp that is on time is at most half a step away.
  const reach = (Math.min(up, down) * (grid.knots[1] - grid.knots[0])) / MINUTE / 2;
  const m3s = mean(last.hydro[system.hydro[m].id].dischargeM3s[0]);
  return { ...own, dischargeM3s: clamp(own.dischargeM3s, m3s - reach, m3s + reach) };
}

/**
 * `outputsMw` has each machine's output by its key, and `last` is the sample before. A unit that an outage limits in the
 * first step is left to the rules for trips.
 */
export function fromMachines(
  problem: Problem,
  standing: Standing,
  outputsMw: Readonly<Record<string, number>>,
  last: Plan,
): Problem {
  const { system, opening } = problem;
  function offSetPoint(list: 'thermal' | 'cables', index: number): number | undefined {
    const [mw, { value }] = [outputsMw[unitKey(list, system[list][index].id)], opening[list][index]];
    const isOff = Math.abs(mw - (value as number)) > ROUNDING_MW;
    return isOff && capIn(problem, list, index, 0) === Infinity ? mw : undefined;
  }
  const thermal = opening.thermal.map((own, j) => {
    const mw = offSetPoint('thermal', j);
    return mw === undefined ? own : thermalFrom(problem, standing, j, mw);
  });
  const cables = opening.cables.map((own, l) => {
    const mw = offSetPoint('cables', l);
    return mw === undefined ? own : fromDelivered(problem, 'cables', l, own, mw);
  });
  const reservoirs = opening.reservoirs.map((own, m) => riverFrom(problem, m, own, last));
  return { ...problem, opening: { ...opening, thermal, cables, reservoirs } };
}
