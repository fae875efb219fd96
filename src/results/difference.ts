// What differs between two runs of nearly the same scenario.

import { areaUnder } from '../curves/spline.js';
import { KINDS } from '../plan/kinds.js';
import { outputOf, type Plan, type UnitPlan } from '../plan/plan.js';
import { unitKey } from '../scenario/outages.js';
import type { UnitList } from '../scenario/system.js';
import { HOUR } from '../support/time.js';
import { sumOf } from './ledger.js';
import type { Summary } from './summary.js';

/** A run, with each schedule's plan or dispatch. */
export interface Outcome<Own extends Summary = Summary> {
  readonly summary: Own;
  readonly plans: ReadonlyMap<string, Plan>;
}

/** One schedule's figures in the changed run, less those in the other. */
export interface Difference {
  readonly totalCost: number;
  /** By how much a better search in either run could move that. */
  readonly searchTolerance: number;
  readonly imbalanceMwh: number;
  readonly shortfallMwh: number;
  /** By unit, such as `thermal.coal`, with the largest first. Those that give the same are left out. */
  readonly energyMwh: Readonly<Record<string, number>>;
  /** The soft limits that the changed run alone breaks then, or breaks by more. */
  readonly breaches: NonNullable<Summary['breaches']>;
  readonly undeliveredTrades: NonNullable<Summary['undeliveredTrades']>;
}

/** Less than this is the solver's rounding, in MWh and in a limit's own unit. */
const LEAST = 1e-3;

function energies(plan?: Plan): Map<string, number> {
  if (!plan) return new Map();
  const lists = Object.keys(KINDS) as UnitList[];
  return new Map(
    lists.flatMap((list) =>
      Object.entries<UnitPlan>(plan[list] ?? {}).map(([id, curves]) => [
        unitKey(list, id),
        areaUnder(plan.knots, outputOf(curves), HOUR),
      ]),
    ),
  );
}

function covers(outer: { from: string; to: string }, inner: { from: string; to: string }): boolean {
  return outer.from <= inner.from && outer.to >= inner.to;
}

function differenceOf(schedule: string, base: Outcome, changed: Outcome): Difference {
  const [was, is] = [base, changed].map(({ summary }) => summary.schedules[schedule]);
  const [before, after] = [base, changed].map(({ plans }) => energies(plans.get(schedule)));
  const [wasOff, isOff] = [base, changed].map(({ summary }) => sumOf(summary.imbalanceMwh, schedule) ?? 0);
  const moved = [...new Set([...before.keys(), ...after.keys()])]
    .map((unit): [string, number] => [unit, (after.get(unit) ?? 0) - (before.get(unit) ?? 0)])
    .filter(([, mwh]) => Math.abs(mwh) >= LEAST)
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  return {
    totalCost: is.totalCost - was.totalCost,
    searchTolerance: is.searchTolerance + was.searchTolerance,
    imbalanceMwh: isOff - wasOff,
    shortfallMwh: is.shortfallMwh - was.shortfallMwh,
    energyMwh: Object.fromEntries(moved),
    breaches: (is.breaches ?? []).filter(
      (own) =>
        !was.breaches?.some(
          (old) =>
            old.subject === own.subject &&
            old.limit === own.limit &&
            covers(old, own) &&
            old.worst > own.worst - LEAST,
        ),
    ),
    undeliveredTrades: (is.undeliveredTrades ?? []).filter(
      (own) =>
        !was.undeliveredTrades?.some(
          (old) =>
            old.market === own.market && covers(old, own) && Math.abs(old.mwh) > Math.abs(own.mwh) - LEAST,
        ),
    ),
  };
}

/** By schedule, for those that both runs have. */
export function differencesOf(base: Outcome, changed: Outcome): Record<string, Difference> {
  const shared = Object.keys(changed.summary.schedules).filter((name) =>
    Object.hasOwn(base.summary.schedules, name),
  );
  return Object.fromEntries(shared.map((name) => [name, differenceOf(name, base, changed)]));
}
