// The rules that delivered output keeps under every schedule. They know of machines, and nothing of steps or curves.

import { derivative, type Piece, valueAt } from '../../curves/bernstein.js';
import { MACHINE_LISTS, type MachineList, type Paths } from '../../plan/delivered.js';
import { deliveredOf, type Plan, unitPlan } from '../../plan/plan.js';
import type { Turbine } from '../../scenario/generator-schema.js';
import { capOver, unitKey } from '../../scenario/outages.js';
import { positionIn } from '../../scenario/positions.js';
import { operatingZones } from '../../scenario/pq-curve.js';
import { changeRamp, givenTime, isTimed } from '../../scenario/start-times.js';
import { type CableGroup, rangeOf, reservoirOf, type System, statedRamps } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import { outside, type Rule, shown, type Violation } from './rules.js';

/** One sample of a dispatch, with the path of each machine that was between two set-points. */
export interface Delivered {
  readonly piece: Plan;
  readonly paths?: Paths;
}

/** A machine takes a set-point within a tenth of this as reached. */
const TOLERANCE_MW = 1e-3;

/** A part of one machine's output that is a single polynomial. */
interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly mw: Piece;
  /** What its outages leave. */
  readonly capMw: number;
  /** Its commitment says that it is starting or stopping. In steps, a start ends with the first step in which it is on. */
  readonly isChanging: boolean;
  /** A lack of water or of head has cut it. */
  readonly isCut: boolean;
}

/** The most by which rounding shortens a move, in milliseconds. It makes a very short move look faster than it was. */
const CLOCK_ROUNDING = 2e-3;

/** In MW per minute, over the longest time that the move can have taken before its times were rounded. */
function slopeOf({ from, to, mw }: Pick<Stretch, 'from' | 'to' | 'mw'>): Piece {
  return derivative(mw, (to - from + CLOCK_ROUNDING) / MINUTE);
}

type Fault = readonly [time: number, rule: Rule, message: string];

function stretchesOf(
  system: System,
  samples: readonly Delivered[],
  list: MachineList,
  index: number,
): Stretch[] {
  const unit = system[list][index];
  const reservoir = list === 'hydro' ? reservoirOf(system, system.hydro[index]) : undefined;
  let lastOff = samples[0]?.piece.knots[0];
  return samples.flatMap(({ piece, paths }) => {
    const curves = unitPlan(piece, list, unit.id);
    const path = paths?.[unitKey(list, unit.id)];
    const { knots, curve } = path ?? { knots: piece.knots, curve: deliveredOf(curves) };
    const [u = [1]] = ('commitment' in curves && curves.commitment) || [];
    const mayLack =
      reservoir && (reservoir.maxMm3 === 0 || piece.hydro[reservoir.id].deficitMm3 || curves.deliveryMw);
    if (u.some((share) => share < 1)) lastOff = piece.knots[1];
    const common = {
      capMw: capOver(piece.outages ?? [], list, unit, piece.knots[0], piece.knots[1]),
      isChanging: piece.knots[0] < lastOff + (piece.stepMinutes ?? 0) * MINUTE,
      isCut: !path && Boolean(mayLack),
    };
    return curve.map((mw, i) => ({ ...common, from: knots[i], to: knots[i + 1], mw }));
  });
}

function* rangeFaults([least, most]: readonly number[], stretches: readonly Stretch[]): Generator<Fault> {
  for (const { from, mw, capMw } of stretches) {
    const [beyond, out] = [outside(mw, least, most, TOLERANCE_MW), outside(mw, -capMw, capMw, TOLERANCE_MW)];
    if (beyond !== undefined)
      yield [from, 'limit', `delivers ${shown(beyond)} MW, outside ${least} to ${most}`];
    if (out !== undefined) yield [from, 'outage', `delivers ${shown(out)} MW, but an outage leaves ${capMw}`];
  }
}

/** A thermal unit has its extra ramps below its minimum, and while it starts or stops. Only an outage makes a limited machine jump. */
function* rampFaults(
  unit: System['thermal' | 'cables'][number],
  stretches: readonly Stretch[],
): Generator<Fault> {
  const running = statedRamps(unit);
  for (const [i, { from, to, mw, capMw, isChanging }] of stretches.entries()) {
    let { up, down } = running;
    if ('minMw' in unit && (isChanging || Math.min(...mw) < unit.minMw - TOLERANCE_MW)) {
      const timed = (change: 'start' | 'stop'): number =>
        (unit.minMw * MINUTE) / (givenTime(unit, change) ?? Infinity) || 0;
      up = Math.max(up, changeRamp(unit, 'start'), timed('start'));
      down = Math.max(down, changeRamp(unit, 'stop'), timed('stop'));
    }
    const slope = to - from < 1 ? undefined : outside(slopeOf({ from, to, mw }), -down, up, TOLERANCE_MW);
    if (slope !== undefined)
      yield [from, 'ramp', `moves at ${shown(slope)} MW/min, outside ${shown(-down)} to ${shown(up)}`];
    const before = stretches[i - 1]?.mw.at(-1) ?? mw[0];
    const jump = mw[0] - Math.min(capMw, Math.max(-capMw, before));
    const isInstant =
      'minMw' in unit &&
      Math.max(before, mw[0]) <= unit.minMw + TOLERANCE_MW &&
      givenTime(unit, jump > 0 ? 'start' : 'stop') === 0;
    if (Math.abs(jump) > TOLERANCE_MW && (jump > 0 ? running.up : running.down) < Infinity && !isInstant)
      yield [from, 'jump', `jumps from ${shown(before)} to ${shown(mw[0])} MW`];
  }
}

/** From zero to the minimum, and back, takes the unit's own time, unless something cuts it. */
function* timeFaults(
  unit: System['thermal' | 'hydro'][number],
  stretches: readonly Stretch[],
): Generator<Fault> {
  const minMw = 'segments' in unit ? operatingZones(unit)[0].minMw : unit.minMw;
  const stateAt = (mw: number): 'start' | 'stop' | undefined => {
    if (mw >= minMw - 1e-7) return 'start';
    return mw <= 1e-7 ? 'stop' : undefined;
  };
  let last: { readonly state: 'start' | 'stop'; readonly time: number } | undefined;
  for (const { from, to, mw, capMw, isCut } of minMw > TOLERANCE_MW ? stretches : []) {
    if (isCut || capMw < minMw) last = undefined;
    for (const [time, state] of [
      [from, stateAt(mw[0])],
      [to, stateAt(mw[mw.length - 1])],
    ] as const) {
      if (!state || isCut) continue;
      const [took, needs] = [time - (last?.time ?? -Infinity), givenTime(unit, state) ?? 0];
      if (last?.state !== state && took < 0.999 * needs)
        yield [
          time,
          'commitment',
          `its ${state} takes ${shown(took / MINUTE)} minutes, but needs ${needs / MINUTE}`,
        ];
      last = { state, time };
    }
  }
}

function* turbineFaults(
  { efficiency, maxM3s = Infinity }: Turbine,
  id: string,
  samples: readonly Delivered[],
): Generator<Fault> {
  const curves =
    typeof efficiency === 'number' ? Infinity : Math.max(...efficiency.flatMap(({ m3s }) => m3s));
  const most = Math.min(maxM3s, curves);
  for (const { piece } of samples) {
    const beyond = outside(piece.hydro[id].dischargeM3s[0], -Infinity, most, TOLERANCE_MW);
    if (beyond !== undefined)
      yield [piece.knots[0], 'limit', `takes ${shown(beyond)} m³/s through a turbine of ${most}`];
  }
}

function* faultsOf(
  system: System,
  samples: readonly Delivered[],
  list: MachineList,
  index: number,
): Generator<Fault> {
  const stretches = stretchesOf(system, samples, list, index);
  yield* rangeFaults(rangeOf(system, list, index), stretches);
  if (list !== 'hydro') yield* rampFaults(system[list][index], stretches);
  if (list !== 'cables' && isTimed(system[list][index])) yield* timeFaults(system[list][index], stretches);
  const { turbine, id } = list === 'hydro' ? system.hydro[index] : { turbine: undefined, id: '' };
  if (turbine) yield* turbineFaults(turbine, id, samples);
}

/** The cables of a group together, at the middle of each time in which none of them changes its pace. */
function* groupFaults(
  system: System,
  { cables, rampMwPerMin }: CableGroup,
  samples: readonly Delivered[],
): Generator<Fault> {
  for (const sample of samples) {
    const all = cables.map((id) => stretchesOf(system, [sample], 'cables', positionIn(system.cables, id)));
    const times = [...new Set(all.flat().flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
    for (const [i, time] of times.slice(0, -1).entries()) {
      const middle = (time + times[i + 1]) / 2;
      const slopes = all.map((stretches) => {
        const { from, to, mw } = stretches.findLast((own) => own.from <= middle) as Stretch;
        return Math.abs(valueAt(slopeOf({ from, to, mw }), (middle - from) / (to - from)));
      });
      if (times[i + 1] - time >= 1 && total(slopes) > rampMwPerMin + TOLERANCE_MW)
        yield [
          time,
          'ramp',
          `its cables move at ${shown(total(slopes))} MW/min together, above ${rampMwPerMin}`,
        ];
    }
  }
}

/** Every way in which the output delivered over unbroken samples breaks a machine's limits. */
export function validateDelivery(system: System, samples: readonly Delivered[]): Violation[] {
  const named = (subject: string, faults: Iterable<Fault>): Violation[] =>
    [...faults].map(([time, rule, message]) => ({ subject, time: Math.round(time), rule, message }));
  return [
    ...MACHINE_LISTS.flatMap((list) =>
      system[list].flatMap(({ id }, index) =>
        named(unitKey(list, id), faultsOf(system, samples, list, index)),
      ),
    ),
    ...(system.cableGroups ?? []).flatMap((group) =>
      named(`cableGroups.${group.id}`, groupFaults(system, group, samples)),
    ),
  ];
}
