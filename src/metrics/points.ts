// What each result is in InfluxDB. Users' queries depend on these names.
import { Point } from '@influxdata/influxdb-client';
import { type Curve, meanOver } from '../curves/spline.js';
import { mean } from '../numbers.js';
import type { Plan } from '../plan/plan.js';
import type { System } from '../scenario/system.js';
import { energyMwh, type Imbalance } from '../simulator/imbalance.js';
import { ceilTo, HOUR, MINUTE, timesBetween } from '../time.js';
import type { Operation, Results } from './sink.js';

/** Numbers are floats, and counts are bigints. A field that is undefined is left out. */
type Fields = Record<string, number | bigint | boolean | string | undefined>;

const LOOK_AHEAD_STEP = 15 * MINUTE;

function point(measurement: string, time: number, tags: Record<string, string>, fields: Fields): Point {
  const made = new Point(measurement).timestamp(new Date(time));
  for (const [key, value] of Object.entries(tags)) made.tag(key, value);
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value === 'number') made.floatField(key, value);
    else if (typeof value === 'bigint') made.intField(key, Number(value));
    else if (typeof value === 'boolean') made.booleanField(key, value);
    else if (value !== undefined) made.stringField(key, value);
  }
  return made;
}

function* imbalancePoints(rows: readonly Imbalance[]): Generator<Point> {
  const ours = new Map(
    rows
      .filter(({ schedule }) => schedule === 'continuous')
      .map(({ time, area, mw }) => [`${time} ${area}`, mw]),
  );
  for (const { time, area, schedule, counted, ...fields } of rows) {
    const mwh = energyMwh(fields.mw);
    const savedMwh =
      schedule === 'continuous' ? undefined : mwh - energyMwh(ours.get(`${time} ${area}`) as number);
    yield point(
      'imbalance',
      time,
      { area, schedule },
      { ...fields, counted, ...(counted && { mwh, savedMwh }) },
    );
  }
}

function* operationPoints(
  system: System,
  operation: Operation,
  rows: readonly Imbalance[],
): Generator<Point> {
  const { piece, inflowM3s, cost, futureCost, overflowMm3, deficitMm3 } = operation;
  const [time] = piece.knots;
  const over = (curve: Curve): number => mean(curve[0]);
  for (const { id: area } of system.areas) {
    const row = rows.find((other) => other.area === area && other.schedule === 'continuous');
    const { loadMw, shortfallMw } = piece.areas[area];
    const realised = { mw: row?.loadMw, forecastMw: row?.forecastMw, filled: row?.filled };
    yield point(
      'load',
      time,
      { area },
      { ...realised, fittedMw: over(loadMw), shortfallMw: over(shortfallMw) },
    );
  }
  for (const { id: unit, area } of system.thermal) {
    const { mw, commitment } = piece.thermal[unit];
    yield point(
      'dispatch',
      time,
      { area, kind: 'thermal', unit },
      { mw: over(mw), commitment: commitment && over(commitment) },
    );
  }
  for (const { id: cable, maxMw } of system.cables)
    yield point('cable', time, { cable }, { mw: over(piece.cables[cable].mw), maxMw });
  for (const [m, { id, area, maxMm3 }] of system.hydro.entries()) {
    const curves = piece.hydro[id];
    const correctionMm3 = curves.correctionMm3?.[0] ?? 0;
    const volumeMm3 = curves.volumeMm3[0] + correctionMm3;
    yield point('dispatch', time, { area, kind: 'hydro', unit: id }, { mw: over(curves.mw) });
    yield point(
      'reservoir',
      time,
      { area, plant: id },
      {
        volumeMm3,
        percentFull: maxMm3 > 0 ? (100 * volumeMm3) / maxMm3 : undefined,
        correctionMm3,
        inflowM3s: inflowM3s[m],
        dischargeM3s: over(curves.dischargeM3s),
        bypassM3s: over(curves.bypassM3s),
        spillM3s: over(curves.spillM3s),
      },
    );
  }
  yield point('cost', time, {}, { operating: cost, future: futureCost });
  yield point('water', time, {}, { overflowMm3, deficitMm3 });
}

/** Each hour's plan has its own `lead` for a given time, so no plan overwrites another's points. */
function* lookAheadPoints(system: System, now: number, hour: number, plan: Plan): Generator<Point> {
  const { knots } = plan;
  const curves = [
    ...system.areas.map(({ id }) => ({ tags: { kind: 'load', id, area: id }, curve: plan.areas[id].loadMw })),
    ...system.cables.map(({ id }) => ({ tags: { kind: 'cable', id }, curve: plan.cables[id].mw })),
    ...(['thermal', 'hydro'] as const).flatMap((kind) =>
      system[kind].map(({ id, area }) => ({ tags: { kind, id, area }, curve: plan[kind][id].mw })),
    ),
  ];
  const lastStart = knots[knots.length - 1] - LOOK_AHEAD_STEP;
  for (const time of timesBetween(ceilTo(now, LOOK_AHEAD_STEP), lastStart + 1, LOOK_AHEAD_STEP)) {
    const leadHours = Math.floor((time - hour) / HOUR);
    for (const { tags, curve } of curves) {
      const mw = meanOver(knots, curve, time, time + LOOK_AHEAD_STEP);
      yield point('plan', time, { ...tags, lead: String(leadHours) }, { mw, leadHours: BigInt(leadHours) });
    }
  }
}

export function* pointsOf(system: System, results: Results): Generator<Point> {
  const { time, imbalances, operation, lookAhead, replanning, quality = [], intake } = results;
  yield* imbalancePoints(imbalances);
  if (operation) yield* operationPoints(system, operation, imbalances);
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
