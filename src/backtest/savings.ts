// What one schedule saves against another, on one day and as a mean over days.

import type { Saving } from '../results/ledger.js';
import type { RollingSummary } from '../results/summary.js';
import { isWithinGap } from '../results/verdict.js';
import { mean } from '../support/numbers.js';
import { confidenceInterval } from './confidence.js';

/** The saving is that of `schedule`, so it is positive where `against` costs more. */
export interface Pair {
  readonly schedule: string;
  readonly against: string;
}

type MoneySaving = Pick<Saving, 'net' | 'searchTolerance'>;

/** The means over the days. */
export interface DailyMoneySaving extends MoneySaving {
  /** The 95% confidence interval of `net`, which one day does not have. */
  readonly interval: readonly [number, number] | null;
  /** The days on which it saves. */
  readonly daysBetter: number;
  /** A better search could turn its sign. */
  readonly withinGap: boolean;
}

export interface DailySaving extends Saving, DailyMoneySaving {}

/** A figure of the main schedule's saving against a schedule, which is zero against itself. */
function savedByMain(day: RollingSummary, schedule: string, key: keyof Saving): number {
  return schedule === day.mainSchedule ? 0 : day.savings[schedule][key];
}

/** A summary of an earlier release has only the sum of a rival's tolerance and the main schedule's. */
function toleranceOf(day: RollingSummary, schedule: string): number {
  return day.schedules?.[schedule]?.searchTolerance ?? savedByMain(day, schedule, 'searchTolerance');
}

export function hasPair({ mainSchedule, savings }: RollingSummary, { schedule, against }: Pair): boolean {
  return [schedule, against].every((name) => name === mainSchedule || Object.hasOwn(savings, name));
}

export function savingOn(day: RollingSummary, { schedule, against }: Pair): Saving {
  const difference = (key: keyof Saving): number =>
    savedByMain(day, against, key) - savedByMain(day, schedule, key);
  return {
    net: difference('net'),
    searchTolerance: toleranceOf(day, schedule) + toleranceOf(day, against),
    imbalanceMwh: difference('imbalanceMwh'),
    forecastMwh: difference('forecastMwh'),
    shapeMwh: difference('shapeMwh'),
    storedMwh: difference('storedMwh'),
  };
}

/** The main schedule's total cost, which includes its imbalance. */
export function totalCostOf({ schedules, mainSchedule }: RollingSummary): number {
  return schedules[mainSchedule].totalCost;
}

/** What one variant's main schedule saves against another variant's on the same day. */
export function variantSavingOn(day: RollingSummary, other: RollingSummary): MoneySaving {
  return {
    net: totalCostOf(other) - totalCostOf(day),
    searchTolerance: toleranceOf(day, day.mainSchedule) + toleranceOf(other, other.mainSchedule),
  };
}

export function dailyMoneySaving(days: readonly MoneySaving[]): DailyMoneySaving {
  const nets = days.map(({ net }) => net);
  const means = { net: mean(nets), searchTolerance: mean(days.map((day) => day.searchTolerance)) };
  const daysBetter = nets.filter((net) => net > 0).length;
  return { ...means, interval: confidenceInterval(nets), daysBetter, withinGap: isWithinGap(means) };
}

export function dailySaving(days: readonly Saving[]): DailySaving {
  const meanOf = (key: keyof Saving): number => mean(days.map((day) => day[key]));
  return {
    ...dailyMoneySaving(days),
    imbalanceMwh: meanOf('imbalanceMwh'),
    forecastMwh: meanOf('forecastMwh'),
    shapeMwh: meanOf('shapeMwh'),
    storedMwh: meanOf('storedMwh'),
  };
}
