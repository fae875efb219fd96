// How the system ran, in InfluxDB. Users' queries depend on these names.

import type { Point } from '@influxdata/influxdb-client';
import { meanAbove } from '../curves/bernstein.js';
import { type Curve, meanOver } from '../curves/spline.js';
import { asDelivered } from '../plan/delivered.js';
import { reserveIncome } from '../plan/holdings.js';
import { AREA_KINDS, KINDS } from '../plan/kinds.js';
import { flowRange, valueIn } from '../plan/known.js';
import { type Plan, RESERVES, tunnelFlow, type UnitPlan, unitPlan } from '../plan/plan.js';
import type { Imbalance } from '../results/imbalance.js';
import type { Operation } from '../results/results.js';
import { grossHead } from '../scenario/head.js';
import { hasGenerators, siteOf } from '../scenario/plants.js';
import { hasReserves, reservoirsOf, type System } from '../scenario/system.js';
import { varyingOf } from '../scenario/varying.js';
import { mean } from '../support/numbers.js';
import { SAMPLE, timesBetween } from '../support/time.js';
import { type Fields, point } from './point.js';

/** The mean over a piece of one sample. */
function over(curve: Curve | undefined): number | undefined {
  return curve && mean(curve[0]);
}

function reserveFields({ reserveUpMw, reserveDownMw, calledMw }: UnitPlan): Fields {
  return { reserveUpMw: over(reserveUpMw), reserveDownMw: over(reserveDownMw), calledMw: over(calledMw) };
}

/** The price of power and the value of water, as means over each sample of a plan. */
export function* pricePoints(system: System, { knots, areas, hydro }: Plan): Generator<Point> {
  for (const time of timesBetween(knots[0], knots[knots.length - 1])) {
    const during = (curve: Curve): number => meanOver(knots, curve, time, time + SAMPLE);
    for (const { id: area } of system.areas) {
      const price = areas[area].pricePerMwh;
      if (price) yield point('price', time, { area }, { perMwh: during(price) });
    }
    for (const { id: plant, area } of reservoirsOf(system)) {
      const value = hydro[plant].waterValuePerMm3;
      if (value) yield point('waterValue', time, { area, plant }, { perMm3: during(value) });
    }
  }
}

/** `mw` is what a unit brings its area, so that the kinds add up: negative for a pump, and as realised for a farm. */
function* dispatchPoints(system: System, { piece, farms = [] }: Operation): Generator<Point> {
  for (const list of AREA_KINDS) {
    for (const [i, { id: unit, area }] of system[list].entries()) {
      if (hasGenerators(system, list, i)) continue;
      const curves = unitPlan(piece, list, unit);
      const mw = mean(curves.mw[0]);
      yield point(
        'dispatch',
        piece.knots[0],
        { area, kind: KINDS[list].tag, unit },
        {
          mw: KINDS[list].sign * mw,
          commitment: 'commitment' in curves ? over(curves.commitment) : undefined,
          energyMwh: 'energyMwh' in curves ? curves.energyMwh[0] : undefined,
          ...(list === 'renewables' && {
            ...farms[i],
            scheduledMw: mw,
            curtailedMw: farms[i].availableMw - farms[i].mw,
            ...(system.renewables[i].charges && { mw: 0, storedMw: farms[i].mw }),
          }),
          ...reserveFields(curves),
        },
      );
    }
  }
}

/** The limits are those in force, outages included. */
function* cablePoints(system: System, piece: Plan): Generator<Point> {
  const [time, end] = piece.knots;
  for (const cable of system.cables) {
    const curves = piece.cables[cable.id];
    const mw = mean(curves.mw[0]);
    const [least, most] = flowRange(piece, 'cables', cable, time, end);
    const lossMw = cable.lossFraction && cable.lossFraction * (2 * meanAbove(curves.mw[0], 0) - mw);
    const limits = { maxMw: most, maxReverseMw: 0 - least };
    // No query needs this tag, but users' stored series have it.
    const tags = { cable: cable.id, ...(cable.maxReverseMw !== undefined && { directional: 'true' }) };
    yield point('cable', time, tags, { mw, ...limits, lossMw, ...reserveFields(curves) });
  }
}

function* reservoirPoints(system: System, { piece, inflowM3s }: Operation): Generator<Point> {
  for (const [m, { id, area, maxMm3 }] of reservoirsOf(system).entries()) {
    const curves = piece.hydro[id];
    const site = siteOf(system, m, (own) => over(piece.hydro[system.hydro[own].id].levelM));
    const correctionMm3 = curves.correctionMm3?.[0] ?? 0;
    const volumeMm3 = curves.volumeMm3[0] + correctionMm3;
    yield point(
      'reservoir',
      piece.knots[0],
      { area, plant: id },
      {
        volumeMm3,
        percentFull: maxMm3 > 0 ? (100 * volumeMm3) / maxMm3 : undefined,
        correctionMm3,
        inflowM3s: inflowM3s[m],
        dischargeM3s: over(curves.dischargeM3s),
        bypassM3s: over(curves.bypassM3s),
        spillM3s: over(curves.spillM3s),
        calledM3s: over(curves.calledM3s),
        levelM: over(curves.levelM),
        headM: site && grossHead(site, over(curves.dischargeM3s)),
        curveErrorMm3: curves.curveErrorMm3?.[0],
      },
    );
  }
}

/** Each market's trade, and the value of each limit and cost that varies. */
function* varyingPoints(system: System, piece: Plan): Generator<Point> {
  const [time] = piece.knots;
  for (const { id: market, area } of system.markets) {
    const { mw, pricePerMwh, cost } = unitPlan(piece, 'markets', market);
    yield point(
      'market',
      time,
      { area, market },
      { mw: over(mw), pricePerMwh: over(pricePerMwh), cost: cost?.[0] },
    );
  }
  for (const { section, index, id, key } of varyingOf(system).filter(({ section }) => section !== 'markets'))
    yield point(
      'varying',
      time,
      { subject: `${section}.${id}`, key },
      { value: valueIn(piece, section, system[section][index], key, 0) },
    );
}

export function* operationPoints(
  system: System,
  operation: Operation,
  rows: readonly Imbalance[],
): Generator<Point> {
  const { piece, cost, futureCost, overflowMm3, deficitMm3, breaches = [] } = operation;
  const [time] = piece.knots;
  for (const own of system.areas) {
    const area = own.id;
    const [requiredUpMw, requiredDownMw] = RESERVES.map((key) => valueIn(piece, 'areas', own, key, 0) ?? 0);
    // The main schedule's is the first.
    const row = rows.find((other) => other.area === area);
    const { loadMw, shortfallMw, blockMissMw, reserveUpMw, reserveDownMw } = piece.areas[area];
    const realised = { mw: row?.loadMw, forecastMw: row?.forecastMw, filled: row?.filled };
    yield point(
      'load',
      time,
      { area },
      {
        ...realised,
        fittedMw: over(loadMw),
        shortfallMw: mean(shortfallMw[0]) - (over(blockMissMw) ?? 0),
        blockMissMw: over(blockMissMw),
      },
    );
    if (hasReserves(system))
      yield point(
        'reserve',
        time,
        { area },
        { upMw: over(reserveUpMw), downMw: over(reserveDownMw), requiredUpMw, requiredDownMw },
      );
  }
  for (const product of system.reserves) {
    const fields = {
      mw: over(piece.reserves?.[product.id].mw),
      requiredMw: valueIn(piece, 'reserves', product, 'requiredMw', 0),
      pricePerMwh: over(piece.reserves?.[product.id].pricePerMwh),
      calledMw: over(piece.reserves?.[product.id].calledMw) ?? 0,
      income: product.sellPerMwh === undefined ? undefined : reserveIncome(piece, product),
    };
    yield point('reserveProduct', time, { product: product.id, direction: product.direction }, fields);
  }
  for (const { id } of system.tunnels ?? [])
    yield point('tunnel', time, { tunnel: id }, { m3s: over(tunnelFlow(piece, id)) });
  const delivered = asDelivered(piece);
  yield* dispatchPoints(system, { ...operation, piece: delivered });
  yield* cablePoints(system, delivered);
  yield* reservoirPoints(system, operation);
  yield* pricePoints(system, piece);
  yield* varyingPoints(system, piece);
  for (const { subject, limit, worst } of breaches)
    yield point('breach', time, { subject, limit }, { worst });
  yield point('cost', time, {}, { operating: cost, future: futureCost });
  yield point('water', time, {}, { overflowMm3, deficitMm3 });
}
