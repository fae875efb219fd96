// What each result is in InfluxDB. Users' queries depend on these names.

import type { Point } from '@influxdata/influxdb-client';
import { type Curve, meanOver } from '../curves/spline.js';
import { KINDS } from '../plan/kinds.js';
import { type Plan, unitPlan } from '../plan/plan.js';
import type { Results } from '../results/results.js';
import { hasGenerators } from '../scenario/plants.js';
import { type System, UNIT_LISTS } from '../scenario/system.js';
import { ceilTo, HOUR, MINUTE, timesBetween } from '../support/time.js';
import { comparisonPoints } from './comparison-points.js';
import { operationPoints, pricePoints } from './operation-points.js';
import { point } from './point.js';

const LOOK_AHEAD_STEP = 15 * MINUTE;

/** Each hour's plan has its own `lead` for a given time, so no plan overwrites another's points. */
function* lookAheadPoints(system: System, now: number, hour: number, plan: Plan): Generator<Point> {
  const { knots } = plan;
  const curves: { tags: Record<string, string>; curve: Curve; price?: Curve; sign?: number }[] = [
    ...system.areas.map(({ id }) => ({
      tags: { kind: 'load', id, area: id },
      curve: plan.areas[id].loadMw,
      price: plan.areas[id].pricePerMwh,
    })),
    ...UNIT_LISTS.flatMap((list) =>
      system[list]
        .filter((_, i) => !hasGenerators(system, list, i))
        .map((unit) => ({
          tags: { kind: KINDS[list].tag, id: unit.id, ...('area' in unit && { area: unit.area }) },
          curve: unitPlan(plan, list, unit.id).mw,
          sign: KINDS[list].sign,
        })),
    ),
  ];
  const lastStart = knots[knots.length - 1] - LOOK_AHEAD_STEP;
  for (const time of timesBetween(ceilTo(now, LOOK_AHEAD_STEP), lastStart + 1, LOOK_AHEAD_STEP)) {
    const leadHours = Math.floor((time - hour) / HOUR);
    const during = (curve: Curve): number => meanOver(knots, curve, time, time + LOOK_AHEAD_STEP);
    for (const { tags, curve, price, sign = 1 } of curves) {
      const fields = {
        mw: sign * during(curve),
        leadHours: BigInt(leadHours),
        pricePerMwh: price && during(price),
      };
      yield point('plan', time, { ...tags, lead: String(leadHours) }, fields);
    }
  }
}

export function* pointsOf(system: System, results: Results): Generator<Point> {
  const { time, imbalances, operation, lookAhead, replanning, quality = [], intake, solved } = results;
  yield* comparisonPoints(system, results);
  if (operation) yield* operationPoints(system, operation, imbalances);
  if (solved) yield* pricePoints(system, solved);
  for (const { time, unit, ...fields } of replanning?.trips ?? [])
    yield point('trip', time, { unit }, fields);
  if (replanning) {
    const { fallback, timedOut, seconds } = replanning;
    yield point(
      'step',
      replanning.time,
      {},
      {
        fallback: BigInt(fallback !== undefined),
        timedOut: BigInt(timedOut),
        reason: fallback?.replace(/\s+/g, ' '),
      },
    );
    yield point('timing', replanning.time, {}, { seconds });
  }
  if (time === undefined) return;
  if (results.lagSeconds !== undefined) yield point('timing', time, {}, { lagSeconds: results.lagSeconds });
  if (lookAhead) yield* lookAheadPoints(system, time, lookAhead.hour, lookAhead.plan);
  for (const { series, ageMinutes, ...flags } of quality) {
    const counts = Object.entries(flags).map(([key, flag]) => [key, BigInt(flag)]);
    yield point('quality', time, { series }, { ageMinutes, ...Object.fromEntries(counts) });
  }
  if (intake && Object.values(intake).some((count) => count > 0))
    yield point(
      'intake',
      time,
      {},
      Object.fromEntries(Object.entries(intake).map(([key, count]) => [key, BigInt(count)])),
    );
}
