// Figures as the tables show them.
import type { RollingSummary } from '../src/index.js';
import { total } from '../src/support/numbers.js';
import type { Bench } from './part.js';

export function percent(fraction: number | null, digits = 3): string {
  return typeof fraction === 'number' && Number.isFinite(fraction)
    ? `${(100 * fraction).toFixed(digits)}%`
    : 'none';
}

export function inUnits({ unit }: Bench, seconds: number, digits = 1): string {
  return `${(seconds / unit).toFixed(digits)} L`;
}

export function money(amount: number): string {
  return Math.round(amount).toLocaleString('en-US');
}

export function peak(megabytes: readonly number[]): string {
  return megabytes.length > 0
    ? `${megabytes.reduce((a, b) => Math.max(a, b)).toFixed(0)} MB`
    : 'not measured';
}

/** Of the continuous schedule, over all areas. */
export function imbalance({ imbalanceMwh }: RollingSummary): string {
  return total(Object.values(imbalanceMwh.continuous)).toFixed(1);
}
