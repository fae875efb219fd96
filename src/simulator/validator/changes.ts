// Starts and stops that take a time of their own, as a plan's commitment curve tells of them.

import type { Curve } from '../../curves/spline.js';
import { TOLERANCE } from '../../plan/plan.js';
import {
  type Change,
  givenTime,
  isTimed,
  longestTime,
  stretchedTop,
  thermalTop,
} from '../../scenario/start-times.js';
import type { HydroMachine, ThermalUnit } from '../../scenario/system.js';
import { MINUTE } from '../../support/time.js';
import {
  type Context,
  differs,
  hasNoBreak,
  outside,
  type Subject,
  staysWithin,
  type Violation,
  violation,
} from './rules.js';

/** A start or stop over the intervals from `first` to `last`. */
export interface Found {
  readonly change: Change;
  readonly first: number;
  readonly last: number;
  /** Its beginning and its end are both in the plan. */
  readonly whole: boolean;
  /** The most output that it may lead to or leave from. */
  readonly topMw: number;
}

const EXACT = 1e-9;

/** For a plan that declares none: off at no output, on from the minimum up, and in proportion between. */
export function impliedCommitment(mw: Curve, minMw: number): Curve {
  return mw.map((piece) =>
    piece.map((value) => (value >= minMw - TOLERANCE ? 1 : differs(value, 0) ? value / minMw : 0)),
  );
}

export function changesIn({ knots, trips }: Subject, unit: ThermalUnit | HydroMachine, u: Curve): Found[] {
  const atRest = (value: number): boolean => !differs(value, Math.round(value), EXACT);
  const moves = (i: number): boolean =>
    i < u.length && u[i].some((value) => !atRest(value) || differs(value, u[i][0]));
  const found: Found[] = [];
  for (let first = 0; first < u.length; first++) {
    if (!moves(first)) continue;
    let last = first;
    while (
      !atRest(u[last][3]) &&
      moves(last + 1) &&
      !(trips?.has(last + 1) && differs(u[last][3], u[last + 1][0]))
    )
      last++;
    const change = u[last][3] > u[first][0] ? 'start' : 'stop';
    const whole = atRest(u[first][0]) && atRest(u[last][3]);
    // Of one that is not whole, the length is unknown.
    const length = whole ? knots[last + 1] - knots[first] : Infinity;
    const topMw =
      'segments' in unit
        ? Math.min(
            unit.maxMw,
            whole ? stretchedTop(unit.minMw, givenTime(unit, change) ?? 0, length, false) : Infinity,
          )
        : thermalTop(unit, change, length, true);
    found.push({ change, first, last, whole, topMw });
    first = last;
  }
  return found;
}

/** The commitment moves without a jump, all the way in one direction, and in the unit's own time. */
export function* checkChanges(
  { commitmentMinutes, anchor }: Context,
  subject: Subject,
  unit: ThermalUnit | HydroMachine,
  u: Curve,
  changes: readonly Found[],
): Generator<Violation> {
  const { knots } = subject;
  const period = commitmentMinutes * MINUTE;
  const isOffPeriod = (i: number): boolean =>
    i > 0 && i < u.length && !subject.trips?.has(i) && (knots[i] - anchor) % period !== 0;
  yield* staysWithin(subject, 'commitment', 'the commitment', u, 0, 1);
  yield* hasNoBreak(subject, 'commitment', 'the commitment', u);
  for (const { change, first, last, whole } of changes) {
    const values = u.slice(first, last + 1).flat();
    const steps = values
      .slice(1)
      .map((value, i) => (change === 'start' ? value - values[i] : values[i] - value));
    const [time, least] = [knots[last + 1] - knots[first], givenTime(unit, change) ?? 0];
    // Where intervals are longer than a period, it begins and ends at their knots.
    const longest = Math.max(...knots.slice(first + 1, last + 2).map((knot, i) => knot - knots[first + i]));
    const slack = longest > period ? 2 * longest : 0;
    const took = `its ${change} takes ${time / MINUTE} minutes`;
    const stalls = u.slice(first, last + 1).some((piece) => !differs(piece[0], piece[3], EXACT));
    if (stalls || outside(steps, 0, Infinity) !== undefined)
      yield violation(subject, first, 'commitment', `its ${change} stalls or turns back`);
    else if (whole && time < least)
      yield violation(subject, first, 'commitment', `${took}, but needs ${least / MINUTE}`);
    else if (!isTimed(unit) && [first, last + 1].some(isOffPeriod))
      yield violation(subject, first, 'commitment', `its ${change} does not keep to the commitment periods`);
    else if (time > longestTime(unit, change, period) + Math.max(period, slack))
      yield violation(subject, first, 'commitment', `${took}, which is too long`);
  }
}
