// When a thermal unit was on, as far as its output tells.

import { derivative, type Piece, subdivide } from '../../curves/bernstein.js';
import type { ThermalPlan } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import { changeRamp } from '../../scenario/start-times.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { floorTo, MINUTE, timesBetween } from '../../support/time.js';
import { type Context, differs, outside, type Subject, shown, type Violation, violation } from './rules.js';

/** A stretch of output that lies within one interval and one commitment period. */
interface Stretch {
  readonly index: number;
  readonly from: number;
  readonly to: number;
  readonly mw: Piece;
  readonly declared?: Piece;
}

export interface Period {
  readonly from: number;
  readonly to: number;
  readonly stretches: Stretch[];
  /** It is the rest of a period in which the unit was tripped, and so opens with the unit off. */
  readonly tripped?: boolean;
}

/** One account of when the unit was on, with what is wrong under it. */
export interface Account {
  readonly on: number;
  /** How often it disagrees with the plan's own `commitment`. */
  readonly doubts: number;
  readonly count: number;
  readonly violations: readonly Violation[];
  readonly earlier?: Account;
}

export function periodsOf(
  { knots, trips }: Subject,
  unit: ThermalUnit,
  curves: ThermalPlan,
  { anchor, commitmentMinutes, start, outages }: Context,
): Period[] {
  const length = commitmentMinutes * MINUTE;
  const periods: Period[] = [];
  for (const [index, piece] of curves.mw.entries()) {
    const [left, right] = [knots[index], knots[index + 1]];
    for (const opened of timesBetween(floorTo(left, length, anchor), right, length)) {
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
      const [from, to] = [Math.max(left, opened), Math.min(right, period.to)];
      const part = (whole: Piece): Piece =>
        subdivide(whole, (from - left) / (right - left), (to - left) / (right - left));
      period.stretches.push({
        index,
        from,
        to,
        mw: part(piece),
        declared: curves.commitment && part(curves.commitment[index]),
      });
    }
  }
  return periods;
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
  const most = u.map((share) => Math.min(unit.maxMw, topMw * share));
  const k = mw.findIndex((value, i) => outside([value], unit.minMw * u[i], most[i]) !== undefined);
  if (k >= 0) {
    const range = `${shown(unit.minMw * u[k])} to ${shown(most[k])}`;
    yield violation(subject, index, 'limit', `the output reaches ${shown(mw[k])} MW, outside ${range}`);
  }
  const up = change > 0 ? changeRamp(unit, 'start') : unit.rampUpMwPerMin;
  const down = change < 0 ? changeRamp(unit, 'stop') : unit.rampDownMwPerMin;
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

function extend(subject: Subject, unit: ThermalUnit, period: Period, earlier: Account, on: number): Account {
  const violations: Violation[] = [];
  let doubts = earlier.doubts;
  const was = period.tripped ? 0 : earlier.on;
  for (const { index, from, to, mw, declared } of period.stretches) {
    const share = (time: number): number => (time - period.from) / (period.to - period.from);
    const u = subdivide([was, was, on, on], share(from), share(to));
    violations.push(
      ...limitsUnder(subject, unit, index, mw, derivative(mw, (to - from) / MINUTE), u, on - was),
    );
    if (declared ? declared.some((value, k) => differs(value, u[k])) : on !== was) doubts++;
  }
  return { on, doubts, count: earlier.count + violations.length, violations, earlier };
}

/** The on and off states that explain the output best, one per period boundary. A plan need not declare them. */
export function bestAccount(subject: Subject, unit: ThermalUnit, periods: readonly Period[]): Account[] {
  const better = (a: Account, b: Account): Account =>
    (b.count - a.count || b.doubts - a.doubts) < 0 ? b : a;
  let accounts: Account[] = [0, 1].map((on) => ({ on, doubts: 0, count: 0, violations: [] }));
  for (const period of periods) {
    const earlier = accounts;
    accounts = [0, 1].map((on) =>
      earlier.map((account) => extend(subject, unit, period, account, on)).reduce(better),
    );
  }
  const path: Account[] = [];
  for (let account: Account | undefined = accounts.reduce(better); account; account = account.earlier)
    path.push(account);
  return path.reverse();
}
