import { derivative, type Piece, subdivide } from '../../curves/bernstein.js';
import type { Plan, ThermalPlan } from '../../plan/plan.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { floorTo, MINUTE, timesBetween } from '../../time.js';
import {
  type Conditions,
  differs,
  isSmooth,
  outside,
  type Subject,
  shown,
  stepSlopes,
  type Violation,
  violation,
} from './rules.js';

/** A stretch of output that lies within one interval and one commitment period. */
interface Stretch {
  readonly index: number;
  readonly from: number;
  readonly to: number;
  readonly mw: Piece;
  readonly declared?: Piece;
}

interface Period {
  readonly from: number;
  readonly to: number;
  readonly stretches: Stretch[];
}

/** One account of when the unit was on, with what is wrong under it. */
interface Account {
  readonly on: number;
  /** How often it disagrees with the plan's own `commitment`. */
  readonly doubts: number;
  readonly count: number;
  readonly violations: readonly Violation[];
  readonly earlier?: Account;
}

function periodsOf(
  { knots }: Subject,
  curves: ThermalPlan,
  { anchor, commitmentMinutes, start }: Conditions,
): Period[] {
  const length = commitmentMinutes * MINUTE;
  const periods = new Map<number, Period>();
  for (const [index, piece] of curves.mw.entries()) {
    const [left, right] = [knots[index], knots[index + 1]];
    for (const opened of timesBetween(floorTo(left, length, anchor), right, length)) {
      const period = periods.get(opened) ?? {
        from: start > opened && start <= left ? start : opened,
        to: opened + length,
        stretches: [],
      };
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
      periods.set(opened, period);
    }
  }
  return [...periods.values()];
}

function* limitsUnder(
  subject: Subject,
  unit: ThermalUnit,
  index: number,
  mw: Piece,
  ramps: Piece,
  u: Piece,
  change: number,
): Generator<Violation> {
  const k = mw.findIndex((value, i) => outside([value], unit.minMw * u[i], unit.maxMw * u[i]) !== undefined);
  if (k >= 0) {
    const range = `${shown(unit.minMw * u[k])} to ${shown(unit.maxMw * u[k])}`;
    yield violation(subject, index, 'limit', `the output reaches ${shown(mw[k])} MW, outside ${range}`);
  }
  const up = unit.rampUpMwPerMin + (change > 0 ? unit.startupExtraRampMwPerMin : 0);
  const down = unit.rampDownMwPerMin + (change < 0 ? unit.shutdownExtraRampMwPerMin : 0);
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
  for (const { index, from, to, mw, declared } of period.stretches) {
    const share = (time: number): number => (time - period.from) / (period.to - period.from);
    const u = subdivide([earlier.on, earlier.on, on, on], share(from), share(to));
    violations.push(
      ...limitsUnder(subject, unit, index, mw, derivative(mw, (to - from) / MINUTE), u, on - earlier.on),
    );
    if (declared ? declared.some((value, k) => differs(value, u[k])) : on !== earlier.on) doubts++;
  }
  return { on, doubts, count: earlier.count + violations.length, violations, earlier };
}

/** The on and off states that explain the output best, one per period boundary. A plan need not declare them. */
function bestAccount(subject: Subject, unit: ThermalUnit, periods: readonly Period[]): Account[] {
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

function* minimumTimes(
  subject: Subject,
  unit: ThermalUnit,
  periods: readonly Period[],
  path: readonly Account[],
  since: number,
): Generator<Violation> {
  let reached = since;
  for (const [p, period] of periods.entries()) {
    if (path[p].on === path[p + 1].on) continue;
    const minimum = path[p].on ? unit.minUpMinutes : unit.minDownMinutes;
    const minutes = (period.from - reached) / MINUTE;
    if (minutes < minimum) {
      const message = `${path[p].on ? 'stops' : 'starts'} after ${minutes} of at least ${minimum} minutes`;
      yield violation(subject, period.stretches[0].index, 'minimum-time', message);
    }
    reached = period.to;
  }
}

function* checkCurves(
  subject: Subject,
  unit: ThermalUnit,
  curves: ThermalPlan,
  conditions: Conditions,
): Generator<Violation> {
  const periods = periodsOf(subject, curves, conditions);
  const path = bestAccount(subject, unit, periods);
  yield* path.flatMap((account) => account.violations);
  yield* isSmooth(subject, 'the output', curves.mw);
  const doubted = path.findIndex((account) => account.doubts > 0);
  if (curves.commitment && doubted > 0 && path[path.length - 1].count === 0) {
    yield violation(
      subject,
      periods[doubted - 1].stretches[0].index,
      'commitment',
      'the declared commitment does not fit the output',
    );
  }
  const initial = subject.knots[0] === conditions.start ? unit.initial : undefined;
  yield* minimumTimes(
    subject,
    unit,
    periods,
    path,
    conditions.start - (initial?.forMinutes ?? Infinity) * MINUTE,
  );
  const opening = curves.mw[0][0];
  const mayBeOn = unit.minMw === 0 || path[0].on === 1;
  if (initial && (initial.on ? !mayBeOn || differs(opening, initial.mw ?? opening) : differs(opening, 0))) {
    yield violation(subject, 0, 'initial', `opens at ${shown(opening)} MW, which is not its initial state`);
  }
}

function* checkSteps(
  subject: Subject,
  unit: ThermalUnit,
  { mw, commitment }: ThermalPlan,
): Generator<Violation> {
  const u = commitment ?? mw.map((piece) => piece.map((value) => Number(differs(value, 0))));
  for (const [i, ramp] of stepSlopes(subject, mw).entries()) {
    yield* limitsUnder(subject, unit, i, mw[i], ramp, u[i], u[i][0] - (u[i - 1] ?? u[i])[0]);
  }
}

export function* checkThermal(conditions: Conditions, plan: Plan): Generator<Violation> {
  for (const unit of conditions.system.thermal) {
    const subject = { name: `thermal.${unit.id}`, knots: plan.knots };
    yield* (plan.steps ? checkSteps : checkCurves)(subject, unit, plan.thermal[unit.id], conditions);
  }
}
