import { derivative } from '../../curves/bernstein.js';
import type { Curve } from '../../curves/spline.js';
import type { UnderWay } from '../../plan/net-flow.js';
import { TOLERANCE } from '../../plan/plan.js';
import type { Order } from '../../scenario/orders.js';
import type { Outage } from '../../scenario/outages.js';
import type { System } from '../../scenario/system.js';
import { rounded } from '../../support/numbers.js';
import { isoTime, MINUTE } from '../../support/time.js';

export type Rule =
  | 'balance'
  | 'limit'
  | 'ramp'
  | 'jump'
  | 'kink'
  | 'commitment'
  | 'minimum-time'
  | 'initial'
  | 'production'
  | 'creek'
  | 'volume'
  | 'water'
  | 'outage'
  | 'must-run'
  | 'direction'
  | 'energy'
  | 'reserve'
  | 'block'
  | 'kirchhoff';

export interface Violation {
  readonly rule: Rule;
  /** Such as `thermal.coal`. */
  readonly subject: string;
  /** The knot, the start of the interval, or that of an outage inside it. */
  readonly time: number;
  readonly message: string;
}

/** All that the validator knows beside the plan. */
export interface Context {
  readonly system: System;
  /** When the system was in its initial state. */
  readonly start: number;
  /** Thermal units start and stop over the periods of this length that pass through `anchor`. */
  readonly commitmentMinutes: number;
  readonly anchor: number;
  readonly hydroContinuity: boolean;
  /** The mean natural inflow of the plant at that position in `system.hydro`, over the interval at `index`. */
  readonly inflowM3s: (plant: number, index: number) => number;
  /** Whether measurements may correct that plant's volume. */
  readonly measured: (plant: number) => boolean;
  readonly underWay: UnderWay;
  readonly outages: readonly Outage[];
  readonly orders?: readonly Order[];
  /** The turbines of a dispatch in steps moved at their own pace, and did not jump. */
  readonly isPhysical?: boolean;
}

/** Something that has curves in a plan. */
export interface Subject {
  readonly name: string;
  readonly knots: readonly number[];
  /** The plan's own. */
  readonly stepMinutes?: number;
  /** The knots at which an outage, or an empty reservoir, may have broken its curve. */
  readonly trips?: ReadonlySet<number>;
}

export function violation(subject: Subject, index: number, rule: Rule, message: string): Violation {
  return { rule, subject: subject.name, time: subject.knots[index], message };
}

export function shown(value: number): number {
  return rounded(value, 6);
}

/** NaN is outside. */
export function isOutside(value: number, lower: number, upper: number, tolerance = TOLERANCE): boolean {
  return !(value >= lower - tolerance && value <= upper + tolerance);
}

/** The first value outside [lower, upper]. */
export function outside(
  values: readonly number[],
  lower: number,
  upper: number,
  tolerance = TOLERANCE,
): number | undefined {
  for (let i = 0; i < values.length; i++) if (isOutside(values[i], lower, upper, tolerance)) return values[i];
  return undefined;
}

export function differs(a: number, b: number, tolerance = TOLERANCE): boolean {
  return !(Math.abs(a - b) <= tolerance);
}

export function slopes({ knots }: Subject, curve: Curve): Curve {
  return curve.map((piece, i) => derivative(piece, (knots[i + 1] - knots[i]) / MINUTE));
}

/**
 * For a plan of steps: the change into each step, over its length. A trip takes no time. A dispatch of steps has no slopes,
 * since each of its plans began from what was delivered, and not from the set-point before.
 */
export function stepSlopes({ knots, stepMinutes, trips }: Subject, curve: Curve): Curve {
  return curve.map((piece, i) => [
    i === 0 || stepMinutes || trips?.has(i)
      ? 0
      : ((piece[0] - curve[i - 1][0]) * MINUTE) / (knots[i + 1] - knots[i]),
  ]);
}

/** The curve stays within its limits at all times, as its coefficients show. */
export function* staysWithin(
  subject: Subject,
  rule: Rule,
  what: string,
  curve: Curve,
  lower: number,
  upper: number,
): Generator<Violation> {
  for (let i = 0; i < curve.length; i++) {
    const value = outside(curve[i], lower, upper);
    if (value !== undefined)
      yield violation(subject, i, rule, `${what} reaches ${shown(value)}, outside ${lower} to ${upper}`);
  }
}

export function* hasNoBreak(
  subject: Subject,
  rule: 'jump' | 'kink' | 'commitment',
  what: string,
  curve: Curve,
): Generator<Violation> {
  for (let i = 1; i < curve.length; i++) {
    const before = curve[i - 1][curve[i - 1].length - 1];
    const after = curve[i][0];
    if (differs(before, after) && !subject.trips?.has(i))
      yield violation(subject, i, rule, `${what} jumps from ${shown(before)} to ${shown(after)}`);
  }
}

export function* isSmooth(subject: Subject, what: string, curve: Curve): Generator<Violation> {
  yield* hasNoBreak(subject, 'jump', what, curve);
  yield* hasNoBreak(subject, 'kink', `the slope of ${what}`, slopes(subject, curve));
}

/** A flow with losses turns only at a knot. */
export function* keepsDirection(subject: Subject, curve: Curve): Generator<Violation> {
  for (const [i, piece] of curve.entries()) {
    if (Math.min(...piece) < -TOLERANCE && Math.max(...piece) > TOLERANCE)
      yield violation(subject, i, 'direction', 'the power changes direction inside an interval');
  }
}

export function describeViolation({ subject, time, rule, message }: Violation): string {
  return `${subject} at ${isoTime(time)}: ${message} (${rule})`;
}
