// Production, volumes and income of each schedule, beside those of another tool's plan.

import { type Curve, combineCurves, meanOver } from '../curves/spline.js';
import { outputOf, type Plan, unitPlan } from '../plan/plan.js';
import { interpolate } from '../scenario/head.js';
import type { OtherPlan } from '../scenario/other-plan.js';
import { machinesOf } from '../scenario/plants.js';
import { positionIn } from '../scenario/positions.js';
import type { System } from '../scenario/system.js';
import { futureCost, reservoirsOf } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { HOUR } from '../support/time.js';

export interface PlanFigures {
  /** By plant. */
  readonly productionMwh: Readonly<Record<string, number>>;
  /** By reservoir, as the common time ends. */
  readonly volumeMm3: Readonly<Record<string, number>>;
  /** Of the markets, less what was bought. */
  readonly income?: number;
  /** What the water that was used is worth by the scenario's cuts. Absent unless the other plan has every volume. */
  readonly waterCost?: number;
}

export interface OtherPlanComparison {
  /** The time that all have in common. */
  readonly from: number;
  readonly to: number;
  readonly theirs: PlanFigures;
  readonly schedules: ReadonlyMap<string, PlanFigures>;
}

/** A plant's output, with all its generators. */
export function plantOutput(system: System, plan: Plan, id: string): Curve {
  const outputs = machinesOf(system, positionIn(system.hydro, id)).map((g) =>
    outputOf(plan.hydro[system.hydro[g].id]),
  );
  return combineCurves(
    outputs[0],
    outputs.map((mw) => [1, mw]),
  );
}

/** Nothing if the plans have no time in common. */
export function compareWithOther(
  system: System,
  other: OtherPlan,
  plans: ReadonlyMap<string, Plan>,
): OtherPlanComparison | undefined {
  const all = [other, ...plans.values()];
  const from = Math.max(...all.map(({ knots }) => knots[0]));
  const to = Math.min(...all.map(({ knots }) => knots[knots.length - 1]));
  if (plans.size === 0 || from >= to) return undefined;
  const integral = (knots: readonly number[], curve: Curve): number =>
    (meanOver(knots, curve, from, to) * (to - from)) / HOUR;
  const summed = (knots: readonly number[], amounts: readonly number[]): number =>
    integral(
      knots,
      amounts.map((amount, i) => [(amount * HOUR) / (knots[i + 1] - knots[i])]),
    );
  const each = (ids: object, value: (id: string) => number): Record<string, number> =>
    Object.fromEntries(Object.keys(ids).map((id) => [id, value(id)]));
  const reservoirs = reservoirsOf(system);
  const hasAllVolumes = reservoirs.every(
    ({ id, maxMm3 }) => maxMm3 === 0 || Object.hasOwn(other.volumeMm3, id),
  );
  function figures(
    knots: readonly number[],
    output: (id: string) => Curve,
    volumes: (id: string) => readonly number[],
    income?: number,
  ): PlanFigures {
    const costAt = (time: number): number =>
      futureCost(
        system,
        reservoirs.map(({ id, maxMm3 }) => (maxMm3 === 0 ? 0 : interpolate(knots, volumes(id), time))),
      );
    return {
      productionMwh: each(other.mw, (id) => integral(knots, output(id))),
      volumeMm3: each(other.volumeMm3, (id) => interpolate(knots, volumes(id), to)),
      income,
      waterCost: hasAllVolumes ? costAt(to) - costAt(from) : undefined,
    };
  }
  const ours = (plan: Plan): PlanFigures =>
    figures(
      plan.knots,
      (id) => plantOutput(system, plan, id),
      (id) => plan.hydro[id].volumeMm3,
      other.income &&
        0 -
          total(system.markets.map(({ id }) => summed(plan.knots, unitPlan(plan, 'markets', id).cost ?? []))),
    );
  return {
    ...{ from, to, schedules: new Map([...plans].map(([name, plan]) => [name, ours(plan)])) },
    theirs: figures(
      other.knots,
      (id) => other.mw[id].map((mw) => [mw]),
      (id) => other.volumeMm3[id],
      other.income && summed(other.knots, other.income),
    ),
  };
}
