// The schedules side by side, in InfluxDB. Users' queries depend on these names.

import type { Point } from '@influxdata/influxdb-client';
import { KINDS } from '../plan/kinds.js';
import { energyMwh, type Imbalance, savedCost } from '../results/imbalance.js';
import type { Operation, Results, ScheduleResults } from '../results/results.js';
import { shortfallOf } from '../results/shortfall.js';
import { unitOutputs } from '../results/unit-outputs.js';
import type { System } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { type Fields, point } from './point.js';

/** What the main schedule saves against another row of the same sample and area. */
function savedFields(row: Imbalance, main: Imbalance): Fields {
  const savedMwh = energyMwh(row.mw) - energyMwh(main.mw);
  const savedForecastMwh = energyMwh(row.forecastErrorMw) - energyMwh(main.forecastErrorMw);
  return {
    savedMwh,
    savedCost: savedCost(row, main),
    ...(row.schedule !== 'live' && { savedForecastMwh, savedShapeMwh: savedMwh - savedForecastMwh }),
  };
}

function* imbalancePoints(rows: readonly Imbalance[], main: string): Generator<Point> {
  const ours = new Map(
    rows.filter(({ schedule }) => schedule === main).map((row) => [`${row.time} ${row.area}`, row]),
  );
  for (const row of rows) {
    const { time, area, schedule, counted, cost, energyCost, beyondReserveMw, fineMw, ...fields } = row;
    const own = schedule === main ? undefined : ours.get(`${time} ${area}`);
    const sums = {
      mwh: energyMwh(row.mw),
      deliveryMwh: row.deliveryMw && energyMwh(row.deliveryMw),
      fineMwh: fineMw && energyMwh(fineMw),
      cost,
      energyCost,
      beyondReserveMwh: beyondReserveMw && energyMwh(beyondReserveMw),
      nettedMwh: row.nettedMw && energyMwh(row.nettedMw),
      uncoveredMwh: row.uncoveredMw && energyMwh(row.uncoveredMw),
      ...(own && savedFields(row, own)),
    };
    yield point('imbalance', time, { area, schedule }, { ...fields, counted, ...(counted && sums) });
  }
}

/** Over a whole run, each adds up to the schedule's figure in the summary. */
function costsOf(
  rows: readonly Imbalance[],
  schedule: string,
  { cost, waterCost = 0, storageCost = 0, breachCost = 0, reserveCost = 0 }: Operation,
): Record<string, number> {
  const own = rows.filter((row) => row.counted && row.schedule === schedule);
  const energyCost = total(own.map((row) => row.energyCost ?? 0));
  const balancingCost = total(own.map((row) => row.cost ?? 0));
  return {
    operating: cost,
    waterCost,
    energyCost,
    balancingCost,
    storageCost,
    breachCost,
    reserveCost,
    totalCost: cost + waterCost + energyCost + balancingCost + storageCost + breachCost,
  };
}

function* schedulePoints({ time, imbalances }: Results, all: readonly ScheduleResults[]): Generator<Point> {
  const costs = all.map(({ schedule, operation }) => operation && costsOf(imbalances, schedule, operation));
  for (const [i, { schedule, operation, replanning }] of all.entries()) {
    const [own, main] = [costs[i], costs[0]];
    if (time === undefined || !(operation || replanning)) continue;
    yield point(
      'schedule',
      time,
      { schedule },
      {
        ...own,
        netSaving: i > 0 && own && main ? own.totalCost - main.totalCost : undefined,
        shortfallMwh: operation && shortfallOf(operation.piece),
        fallback: replanning && BigInt(replanning.fallback !== undefined),
      },
    );
  }
}

export function* comparisonPoints(system: System, results: Results): Generator<Point> {
  const { imbalances, prices = [], replanning, operation, rivals, mainSchedule = 'continuous' } = results;
  yield* imbalancePoints(imbalances, mainSchedule);
  if (rivals) yield* schedulePoints(results, [{ schedule: mainSchedule, replanning, operation }, ...rivals]);
  for (const { time, schedule, kind, unit, area, ...fields } of unitOutputs(system, results))
    yield point('unit', time, { area, kind: KINDS[kind].tag, schedule, unit }, fields);
  for (const { time, area, ...fields } of prices) yield point('balancing', time, { area }, fields);
}
