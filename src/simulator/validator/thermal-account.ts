// When a thermal unit was on, as far as its output tells.

import { constantPiece, derivative, type Piece, subdivide } from '../../curves/bernstein.js';
import type { ThermalPlan } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import { changeRamp } from '../../scenario/start-times.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { floorTo, MINUTE } from '../../support/time.js';
import {
  type Context,
  differs,
  isOutside,
  outside,
  type Subject,
  shown,
  type Violation,
  violation,
} from './rules.js';

/** A stretch of output that lies within one interval and one commitment period. */
interface Stretch {
  readonly index: number;
  readonly from: number;
  readonly to: number;
  readonly mw: Piece;
  /** In MW per minute. */
  readonly ramps: Piece;
  readonly declared?: Piece;
}

export interface Period {
  readonly from: number;
  readonly to: number;
  readonly stretches: Stretch[];
  /** It is the rest of a period in which the unit was tripped, and so opens with the unit off. */
  readonly tripped?: boolean;
}

/** One account of when the unit was on, with how much is wrong under it. */
export interface Account {
  readonly on: number;
  /** How often it disagrees with the plan's own `commitment`. */
  readonly doubts: number;
  /** How many limits it breaks. */
  readonly count: number;
  readonly earlier?: Account;
}

/** The commitment while off, and while on. */
const AT_REST = [constantPiece(0), constantPiece(1)];

export function periodsOf(
  { knots, trips }: Subject,
  unit: ThermalUnit,
  curves: ThermalPlan,
  { anchor, commitmentMinutes, start, outages }: Context,
): Period[] {
  const length = commitmentMinutes * MINUTE;
  const periods: Period[] = [];
  for (let index = 0; index < curves.mw.length; index++) {
    const left = knots[index];
    const right = knots[index + 1];
    for (let opened = floorTo(left, length, anchor); opened < right; opened += length) {
      const tripped =
        opened <= left &&
        trips?.has(index) &&
        [curves.mw, curves.commitment].some(
          (curve) => curve && differs(curve[index - 1][3], 0) && !differs(curve[index][0], 0),
        ) &&
        capOver(outages, 'thermal', unit, left, left + 1) === 0;
      if (tripped || periods.at(-1)?.to !== opened + length)
        periods.push({
          from: start > opened && start <= left ? start : opened,
          to: opened + length,
          stretches: [],
          tripped,
        });
      const period = periods[periods.length - 1];
      const from = Math.max(left, opened);
      const to = Math.min(right, period.to);
      const part = (whole: Piece): Piece =>
        subdivide(whole, (from - left) / (right - left), (to - left) / (right - left));
      const mw = part(curves.mw[index]);
      period.stretches.push({
        index,
        from,
        to,
        mw,
        ramps: derivative(mw, (to - from) / MINUTE),
        declared: curves.commitment && part(curves.commitment[index]),
      });
    }
  }
  return periods;
}

/** The first coefficient of the output that lies outside what the commitment `u` allows, or −1. */
function beyondLimits(unit: ThermalUnit, mw: Piece, u: Piece, topMw: number): number {
  for (let k = 0; k < mw.length; k++)
    if (isOutside(mw[k], unit.minMw * u[k], Math.min(unit.maxMw, topMw * u[k]))) return k;
  return -1;
}

function fastestUp(unit: ThermalUnit, change: number): number {
  return change > 0 ? changeRamp(unit, 'start') : unit.rampUpMwPerMin;
}

function fastestDown(unit: ThermalUnit, change: number): number {
  return change < 0 ? changeRamp(unit, 'stop') : unit.rampDownMwPerMin;
}

export function* limitsUnder(
  subject: Subject,
  unit: ThermalUnit,
  index: number,
  mw: Piece,
  ramps: Piece,
  u: Piece,
  change: number,
  topMw = unit.maxMw,
): Generator<Violation> {
  const k = beyondLimits(unit, mw, u, topMw);
  if (k >= 0) {
    const range = `${shown(unit.minMw * u[k])} to ${shown(Math.min(unit.maxMw, topMw * u[k]))}`;
    yield violation(subject, index, 'limit', `the output reaches ${shown(mw[k])} MW, outside ${range}`);
  }
  const up = fastestUp(unit, change);
  const down = fastestDown(unit, change);
  const ramp = outside(ramps, -down, up);
  if (ramp !== undefined) {
    yield violation(
      subject,
      index,
      'ramp',
      `the ramp reaches ${shown(ramp)} MW/min, outside ${shown(-down)} to ${shown(up)}`,
    );
  }
}

/** The state in which a period opens, after one that closed `on`. */
function opening(period: Period, on: number): number {
  return period.tripped ? 0 : on;
}

/** The commitment over a stretch of a period in which it goes from `was` to `on`. */
function commitmentOver({ from, to }: Stretch, period: Period, was: number, on: number): Piece {
  if (was === on) return AT_REST[on];
  const length = period.to - period.from;
  return subdivide([was, was, on, on], (from - period.from) / length, (to - period.from) / length);
}

/** Most accounts are dropped, so what they break is only counted. */
function extend(unit: ThermalUnit, period: Period, earlier: Account, on: number): Account {
  let { doubts, count } = earlier;
  const was = opening(period, earlier.on);
  const up = fastestUp(unit, on - was);
  const down = fastestDown(unit, on - was);
  for (const stretch of period.stretches) {
    const { mw, ramps, declared } = stretch;
    const u = commitmentOver(stretch, period, was, on);
    if (beyondLimits(unit, mw, u, unit.maxMw) >= 0) count++;
    if (outside(ramps, -down, up) !== undefined) count++;
    if (declared ? declared.some((value, k) => differs(value, u[k])) : on !== was) doubts++;
  }
  return { on, doubts, count, earlier };
}

function better(a: Account, b: Account): Account {
  return (b.count - a.count || b.doubts - a.doubts) < 0 ? b : a;
}

/** The on and off states that explain the output best, one per period boundary. A plan need not declare them. */
export function bestAccount(unit: ThermalUnit, periods: readonly Period[]): Account[] {
  let off: Account = { on: 0, doubts: 0, count: 0, earlier: undefined };
  let on: Account = { on: 1, doubts: 0, count: 0, earlier: undefined };
  for (const period of periods) {
    const stopped = better(extend(unit, period, off, 0), extend(unit, period, on, 0));
    on = better(extend(unit, period, off, 1), extend(unit, period, on, 1));
    off = stopped;
  }
  const path: Account[] = [];
  for (let account: Account | undefined = better(off, on); account; account = account.earlier)
    path.push(account);
  return path.reverse();
}

/** The limits that the output breaks under a path of accounts. */
export function* violationsUnder(
  subject: Subject,
  unit: ThermalUnit,
  periods: readonly Period[],
  path: readonly Account[],
): Generator<Violation> {
  for (let p = 0; p < periods.length; p++) {
    if (path[p + 1].count === path[p].count) continue;
    const [was, { on }] = [opening(periods[p], path[p].on), path[p + 1]];
    for (const stretch of periods[p].stretches) {
      const u = commitmentOver(stretch, periods[p], was, on);
      yield* limitsUnder(subject, unit, stretch.index, stretch.mw, stretch.ramps, u, on - was);
    }
  }
}
