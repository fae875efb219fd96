// How long a generator takes between zero and its minimum output.
import { ceilTo, DAY, MINUTE, SAMPLE } from '../support/time.js';
import type { HydroMachine, ThermalUnit } from './system.js';

export type Change = 'start' | 'stop';
export const CHANGES = ['start', 'stop'] as const;
type Generator = ThermalUnit | HydroMachine;

/** Whether it starts and stops in a time of its own. A plant with no minimum has nothing to ramp through. */
export function isTimed(unit: Generator): boolean {
  return (unit.startMinutes ?? unit.stopMinutes) !== undefined && !('segments' in unit && unit.minMw === 0);
}

export function hasMinimumTimes({ minUpMinutes, minDownMinutes }: HydroMachine): boolean {
  return Boolean(minUpMinutes || minDownMinutes);
}

/** The time that the scenario gives. For a plant, either key stands in for the other. */
export function givenTime(unit: Generator, change: Change): number | undefined {
  const minutes =
    unit[`${change}Minutes`] ?? ('segments' in unit ? (unit.startMinutes ?? unit.stopMinutes) : undefined);
  return minutes === undefined ? undefined : minutes * MINUTE;
}

/** How long a given time takes on the grid of samples. */
export function wholeSamples(time: number): number {
  return Math.max(SAMPLE, ceilTo(time, SAMPLE));
}

/** The fastest change during a start or stop, in MW per minute. A given time overrules ramps too slow for it. */
export function changeRamp(unit: ThermalUnit, change: Change): number {
  const own =
    change === 'start'
      ? unit.rampUpMwPerMin + unit.startupExtraRampMwPerMin
      : unit.rampDownMwPerMin + unit.shutdownExtraRampMwPerMin;
  const time = givenTime(unit, change);
  // A cubic from rest to rest makes its whole rise between its two middle coefficients.
  return time === undefined ? own : Math.max(own, (3 * unit.minMw * MINUTE) / wholeSamples(time));
}

/** The longest that a start or stop can take on knots at most a `period` apart. Infinity if its ramp is zero. */
export function longestTime(unit: Generator, change: Change, period: number): number {
  const given = givenTime(unit, change);
  if (given !== undefined || 'segments' in unit) return wholeSamples(given ?? 0) + period;
  const steep = unit.minMw && (3 * unit.minMw * MINUTE) / changeRamp(unit, change);
  return steep <= period ? period : ceilTo(Math.max(2 * period, 0.6 * steep), period);
}

/**
 * A start ends at a knot, so it may be stretched over more than its given time. The unit's output may then climb towards
 * this instead of its minimum, and passes the minimum no sooner than it should.
 */
export function stretchedTop(minMw: number, given: number, length: number, steps: boolean): number {
  const t = Math.min(1, given / length);
  return minMw / (steps ? t : t * t * (3 - 2 * t));
}

/** A rolling window is lengthened to hold a slow start or stop, but not beyond this. */
export const LONGEST_WINDOW = 3 * DAY;

/**
 * During a start or stop, a thermal unit's output stays below this × u(t), as well as below its maximum. Over one period
 * that is the paper's rule. A change that its ramps make longer is held by those alone, in effect.
 */
export function thermalTop(
  unit: ThermalUnit,
  change: Change,
  length: number,
  isLong: boolean,
  steps = false,
): number {
  const given = givenTime(unit, change);
  if (unit.minMw === 0 || (given === undefined && !isLong)) return unit.maxMw;
  return Math.min(
    100 * unit.maxMw,
    given === undefined ? Infinity : stretchedTop(unit.minMw, given, length, steps),
  );
}
