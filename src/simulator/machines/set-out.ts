// When a machine leaves its step for the next one.

import { valueAt } from '../../curves/bernstein.js';
import { intervalAt } from '../../curves/spline.js';
import type { MachineList } from '../../plan/delivered.js';
import type { Stretches } from '../../plan/net-flow.js';
import type { Plan } from '../../plan/plan.js';
import { spanOf } from '../../scenario/notices.js';
import { outagesOver, unitKey } from '../../scenario/outages.js';
import type { System } from '../../scenario/system.js';
import { clamp } from '../../support/numbers.js';
import { type Bands, type Order, ROUNDING, travelTime } from './follow.js';
import { nextKnot, planAt, rangeAt, stepAt, type Timetable } from './timetable.js';

interface Machine {
  readonly list: MachineList;
  readonly index: number;
  readonly bands: Bands;
  /** Its output through the sample, if it stays with its present set-point. */
  readonly path: Stretches;
}

/** In milliseconds: how closely the time to leave is found. */
const PRECISION = 1e-4;

function outputAt({ knots, curve }: Stretches, time: number): number {
  const i = intervalAt(knots, time);
  return valueAt(curve[i], (time - knots[i]) / (knots[i + 1] - knots[i]));
}

/** The time in the sample from which the machine needs all that is left to pass `mw` in the direction `sign` by `deadline`. */
function timeToLeave({ bands, path }: Machine, mw: number, sign: number, deadline: number): number {
  function spareAt(time: number): number {
    const fromMw = outputAt(path, time);
    const needed = sign * (mw - fromMw) > 0 ? travelTime(bands, fromMw, mw) : 0;
    return needed > 0 ? deadline - time - needed : Infinity;
  }
  let [early, late] = [path.knots[0], path.knots[path.knots.length - 1]];
  // A machine that has set out already has no time to spare, but for rounding.
  if (spareAt(early) < 1) return early;
  if (spareAt(late) > -1) return Infinity;
  for (let span = late - early; span > PRECISION; span /= 2) {
    const middle = (early + late) / 2;
    [early, late] = spareAt(middle) > 0 ? [middle, late] : [early, middle];
  }
  return late;
}

/**
 * The order to set out for the step that begins at `edge`, if that is due in this sample. The machine is half way at the
 * edge, which misses the two steps least, unless it must leave sooner to be within an outage or a lower capacity in time. A
 * curve jumps only where its machine is tripped, so nothing sets out for that.
 */
export function earlyOrder(
  system: System,
  { piece, timetable }: { readonly piece: Plan; readonly timetable: Timetable },
  machine: Machine,
  edge: number,
): Order | undefined {
  const { list, index } = machine;
  const [[now], { id }] = [piece.knots, system[list][index]];
  const coming = planAt(timetable, edge);
  if (!coming?.steps) return undefined;
  const [fromMw, toMw] = [stepAt(timetable.plans[0], list, id, now), stepAt(coming, list, id, edge)];
  if (Math.abs(toMw - fromMw) <= ROUNDING) return undefined;
  const sign = Math.sign(toMw - fromMw);
  const [least, most] = rangeAt(system, coming, list, index, edge);
  const outages = outagesOver(coming.outages ?? [], unitKey(list, id), edge, nextKnot(timetable, edge));
  const limitedFrom = outages.length > 0 ? Math.min(...outages.map((own) => spanOf(own)[0])) : edge;
  const time = Math.min(
    timeToLeave(machine, (fromMw + toMw) / 2, sign, edge),
    timeToLeave(machine, sign > 0 ? least : most, sign, Math.max(edge, limitedFrom)),
  );
  if (time === Infinity) return undefined;
  const [lowest, highest] = rangeAt(system, piece, list, index, now);
  return { time, mw: clamp(toMw, Math.min(fromMw, lowest), Math.max(fromMw, highest)), by: time };
}
