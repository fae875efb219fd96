// The on and off states of a thermal unit, from its output or from its commitment curve.

import type { Curve } from '../../curves/spline.js';
import type { ThermalPlan } from '../../plan/plan.js';
import { isTimed } from '../../scenario/start-times.js';
import type { ThermalUnit } from '../../scenario/system.js';
import { changesIn, checkChanges, type Found, impliedCommitment } from './changes.js';
import { type Context, type Subject, slopes, type Violation, violation } from './rules.js';
import { bestAccount, limitsUnder, type Period, periodsOf, violationsUnder } from './thermal-account.js';

export interface History {
  readonly periods: readonly Period[];
  /** At the beginning of the first period, and at the end of each. */
  readonly on: readonly number[];
  readonly violations: readonly Violation[];
}

/** Where each start and stop takes one commitment period, the output alone tells of them. */
function byPeriods(context: Context, subject: Subject, unit: ThermalUnit, curves: ThermalPlan): History {
  const periods = periodsOf(subject, unit, curves, context);
  const path = bestAccount(unit, periods);
  const violations = [...violationsUnder(subject, unit, periods, path)];
  const doubted = path.findIndex((account) => account.doubts > 0);
  if (curves.commitment && doubted > 0 && violations.length === 0) {
    const [{ index }] = periods[doubted - 1].stretches;
    violations.push(
      violation(subject, index, 'commitment', 'the declared commitment does not fit the output'),
    );
  }
  return { periods, on: path.map(({ on }) => on), violations };
}

/** Each start or stop is one period, however long. The time between them keeps its commitment periods. */
function byChanges(
  context: Context,
  subject: Subject,
  unit: ThermalUnit,
  curves: ThermalPlan,
  u: Curve,
): History {
  const { knots } = subject;
  const changes = changesIn(subject, unit, u);
  const violations = [...checkChanges(context, subject, unit, u, changes)];
  const changeAt = u.map((): Found | undefined => undefined);
  for (const found of changes) changeAt.fill(found, found.first, found.last + 1);
  for (const [i, ramps] of slopes(subject, curves.mw).entries()) {
    const sign = changeAt[i] ? (changeAt[i].change === 'start' ? 1 : -1) : 0;
    violations.push(...limitsUnder(subject, unit, i, curves.mw[i], ramps, u[i], sign, changeAt[i]?.topMw));
  }
  const stateAfter = (i: number): number =>
    changeAt[i] ? Number(changeAt[i].change === 'start') : Math.round(u[i][3]);
  const periods: Period[] = [];
  const on = [changeAt[0] ? 1 - stateAfter(0) : stateAfter(0)];
  for (const own of periodsOf(subject, unit, { ...curves, commitment: u }, context)) {
    for (const [n, stretch] of own.stretches.entries()) {
      const { index, from, to } = stretch;
      const found = changeAt[index];
      if (found ? index > found.first : n > 0 && !changeAt[index - 1]) continue;
      const ends = found
        ? knots[found.last + 1]
        : (own.stretches.slice(n).find((later) => changeAt[later.index])?.from ?? own.to);
      // One that began before the plan did is judged with the plan that it began in.
      const begins = found && !found.whole && index === 0 ? Infinity : n === 0 && !found ? own.from : from;
      periods.push({
        from: begins,
        to: Math.max(to, ends),
        stretches: [stretch],
        tripped: n === 0 && own.tripped,
      });
      on.push(stateAfter(index));
    }
  }
  return { periods, on, violations };
}

/** A unit with no times of its own takes one period for a start or stop where it can, and more where it must. */
export function historyOf(
  context: Context,
  subject: Subject,
  unit: ThermalUnit,
  curves: ThermalPlan,
): History {
  const u = curves.commitment ?? impliedCommitment(curves.mw, unit.minMw);
  if (isTimed(unit)) return byChanges(context, subject, unit, curves, u);
  const usual = byPeriods(context, subject, unit, curves);
  const longer = usual.violations.length > 0 ? byChanges(context, subject, unit, curves, u) : undefined;
  return longer?.violations.length === 0 ? longer : usual;
}
