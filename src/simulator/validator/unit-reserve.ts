// Whether a unit can give the reserve that it holds, and what was called of it.

import { elevate, type Piece } from '../../curves/bernstein.js';
import { addCurves, type Curve, combineCurves } from '../../curves/spline.js';
import { holdingsOf } from '../../plan/holdings.js';
import {
  type Plan,
  RESERVES,
  type ReserveKey,
  type ReservePlan,
  TOLERANCE,
  TOLERANCE_MM3,
  unitPlan,
} from '../../plan/plan.js';
import { machinesOf, ownerOf } from '../../scenario/plants.js';
import { operatingZones, outputRamps, reachOf } from '../../scenario/pq-curve.js';
import { changeRamp } from '../../scenario/start-times.js';
import {
  floorMwh,
  hasStorage,
  lastingMinutes,
  rangeOf,
  reserveMinutes,
  reserveMm3PerMw,
  reservoirsOf,
  type System,
  type UnitList,
} from '../../scenario/system.js';
import { mean, total } from '../../support/numbers.js';
import { obeysOutages, subjectOf } from './outages.js';
import {
  type Context,
  differs,
  outside,
  shown,
  slopes,
  stepSlopes,
  type Violation,
  violation,
} from './rules.js';
import { standingFault } from './standing.js';
import { energyOver } from './units.js';

type Range = readonly [least: number, most: number];

/** Where a unit's power may go in one interval, and how fast, per minute. Nothing if it can hold no reserve there. */
function freedomOf(
  system: System,
  plan: Plan,
  list: UnitList,
  n: number,
  i: number,
): { mw: Range; ramp: Range } | undefined {
  const on = (commitment?: Curve): boolean => !commitment?.[i].some((u) => differs(u, 1));
  if (list === 'cables') {
    const { rampDownMwPerMin, rampUpMwPerMin } = system.cables[n];
    return { mw: rangeOf(system, list, n), ramp: [-rampDownMwPerMin, rampUpMwPerMin] };
  }
  if (list === 'batteries') return { mw: rangeOf(system, list, n), ramp: [-Infinity, Infinity] };
  if (list === 'renewables') {
    const { mustTake, charges } = system.renewables[n];
    return mustTake || charges ? undefined : { mw: rangeOf(system, list, n), ramp: [-Infinity, Infinity] };
  }
  if (list === 'thermal') {
    const { id, minMw, maxMw, rampDownMwPerMin, rampUpMwPerMin } = system.thermal[n];
    return on(plan.thermal[id].commitment)
      ? { mw: [minMw, maxMw], ramp: [-rampDownMwPerMin, rampUpMwPerMin] }
      : undefined;
  }
  if (list !== 'hydro' || !hasStorage(system, system.hydro[n])) return undefined;
  const plant = system.hydro[n];
  const { mw, commitment } = plan.hydro[plant.id];
  const zones = operatingZones(plant);
  const zone = zones.findIndex(({ minMw, maxMw }) => outside(mw[i], minMw, maxMw) === undefined);
  if (zone < 0 || !on(commitment)) return undefined;
  const { minMw, maxMw } = reachOf(zones, zone);
  const { up, down } = outputRamps(plant, Math.min(...zones.map(({ mwPerM3s }) => mwPerM3s)));
  return { mw: [minMw, maxMw], ramp: [-down, up] };
}

/** The ramp limits of the change into the step at `i`. A thermal unit that starts or stops there has its extra ramp. */
function rampInto(system: System, plan: Plan, list: UnitList, n: number, i: number, running: Range): Range {
  const u = list === 'thermal' && plan.thermal[system.thermal[n].id].commitment;
  if (!u || i === 0 || !differs(u[i][0], u[i - 1][0])) return running;
  return u[i][0] > u[i - 1][0]
    ? [running[0], changeRamp(system.thermal[n], 'start')]
    : [-changeRamp(system.thermal[n], 'stop'), running[1]];
}

export function held(curves: ReservePlan, key: ReserveKey, like: Curve): Curve {
  return curves[key] ?? combineCurves(like, []);
}

export function* unitReserve(context: Context, plan: Plan, list: UnitList, n: number): Generator<Violation> {
  const { system } = context;
  const unit = system[list][n];
  const curves = unitPlan(plan, list, unit.id);
  const holdings = RESERVES.map((key) => holdingsOf(system, plan, list, unit.id, key));
  if (holdings.flat().length === 0) return;
  const subject = subjectOf(context, plan, list, unit.id);
  const [up, down] = RESERVES.map((key) => held(curves, key, curves.mw));
  const weights = [[1, 0], [0, -1], ...(list === 'cables' ? [[1, -1]] : [])];
  const callsOf = (raised: Curve, lowered: Curve): Curve[] =>
    weights.map(([raise, lower]) =>
      combineCurves(up, [
        [raise, raised],
        [lower, lowered],
      ]),
    );
  const calls = callsOf(up, down);
  const times = new Set(holdings.flat().map(({ product }) => reserveMinutes(system, product)));
  const deadlines = [...times].map((minutes) => {
    const [raised, lowered] = holdings.map((own) =>
      combineCurves(
        up,
        own.flatMap(({ product, mw }) =>
          reserveMinutes(system, product) <= minutes ? [[1, mw] as const] : [],
        ),
      ),
    );
    return { minutes, due: callsOf(raised, lowered) };
  });
  // A discharge ramp limit is soft, so the plan's own slope takes nothing from it.
  const drift = slopes(subject, curves.mw).map((piece) =>
    elevate(piece).map((slope) => (list === 'hydro' ? 0 : slope)),
  );
  // The change between two steps takes ramp from both.
  const changes = plan.steps && list !== 'hydro' ? stepSlopes(subject, curves.mw) : [];
  const size = list === 'cables' ? (system.cables[n].maxReserveMw ?? Infinity) : Infinity;
  const sum = (a: Piece, b: Piece, weight = 1): Piece => a.map((value, k) => value + weight * b[k]);

  function fault(i: number): string | undefined {
    const amounts = holdings.flat().flatMap(({ mw }) => mw[i]);
    if (amounts.every((mw) => !differs(mw, 0))) return undefined;
    const free = freedomOf(system, plan, list, n, i);
    const amount = outside(amounts, list === 'cables' ? -size : 0, size);
    if (amount !== undefined) return `cannot hold ${shown(amount)} MW in reserve`;
    if (!free) return standingFault(context, plan, list, n, holdings.flat(), i) ?? storeFault(i);
    const reach = outside(
      calls.flatMap((call) => sum(curves.mw[i], call[i])),
      ...free.mw,
    );
    if (reach !== undefined)
      return `its reserve takes it to ${shown(reach)} MW, outside ${free.mw.map(shown).join(' to ')}`;
    for (const { minutes, due } of deadlines) {
      const tooFar = (moves: readonly number[], [fall, rise]: Range): number | undefined =>
        outside(moves, fall * minutes, rise * minutes, TOLERANCE * minutes);
      const atEdge = (edge: number): number | undefined =>
        changes[edge] &&
        tooFar(
          due.flatMap((call) => call[i].map((mw) => mw + minutes * changes[edge][0])),
          rampInto(system, plan, list, n, edge, free.ramp),
        );
      const moves = due.flatMap((call) => [...call[i], ...sum(call[i], drift[i], minutes)]);
      const move = tooFar(moves, free.ramp) ?? atEdge(i) ?? atEdge(i + 1);
      if (move !== undefined)
        return `cannot move ${shown(move)} MW in the ${minutes} minutes that its reserve has`;
    }
    return storeFault(i);
  }

  /** The wind, water or charge behind the reserve. */
  function storeFault(i: number): string | undefined {
    if (list === 'renewables') {
      const lack = outside(
        sum(sum(curves.mw[i], up[i]), unitPlan(plan, list, unit.id).availableMw[i], -1),
        -Infinity,
        0,
      );
      return lack === undefined ? undefined : `its reserve is ${shown(lack)} MW beyond what is available`;
    }
    if (list === 'hydro') {
      const m = ownerOf(system, n);
      const { volumeMm3, correctionMm3 } = plan.hydro[system.hydro[m].id];
      const perMw = reserveMm3PerMw(system, reservoirsOf(system)[m]);
      const all = (k: number): number =>
        total(machinesOf(system, m).map((g) => plan.hydro[system.hydro[g].id].reserveUpMw?.[i][k] ?? 0));
      const lacks = (mm3: number, mw: number): boolean => mm3 < perMw * mw - TOLERANCE_MM3;
      if (lacks(volumeMm3[i] + (correctionMm3?.[i] ?? 0), all(0)) || lacks(volumeMm3[i + 1], all(3)))
        return 'holds reserve, although it lacks the water for it';
    }
    if (list !== 'batteries') return undefined;
    const battery = system.batteries[n];
    const [energy, minutes] = [energyOver(system, plan, battery, i), lastingMinutes(system)];
    const left = [
      ...sum(energy, elevate(up[i]), -minutes / 60 / battery.dischargeEfficiency),
      ...sum(energy, elevate(down[i]), (minutes / 60) * battery.chargeEfficiency),
    ];
    const beyond = outside(
      left,
      floorMwh(battery, unitPlan(plan, list, unit.id).energyMwh[0]),
      battery.maxMwh,
    );
    return beyond === undefined ? undefined : `its reserve takes it to ${shown(beyond)} MWh`;
  }

  for (const i of up.keys()) {
    const message = fault(i);
    if (message) yield violation(subject, i, 'reserve', message);
  }
  for (const call of calls)
    yield* obeysOutages(context, plan, list, unit, 'its reserve', addCurves(curves.mw, 1, call));
}

/** A call leaves a unit's mean output within what it can give. That of a farm depends on the weather, which no plan holds. */
export function* calledReserve(
  { system }: Context,
  plan: Plan,
  list: UnitList,
  n: number,
): Generator<Violation> {
  const { id } = system[list][n];
  const { mw, calledMw = [] } = unitPlan(plan, list, id);
  for (const [i, piece] of list === 'renewables' ? [] : calledMw.entries()) {
    if (outside(piece, 0, 0) === undefined) continue;
    const range = freedomOf(system, plan, list, n, i)?.mw ?? rangeOf(system, list, n);
    const given = outside([mean(mw[i]) + mean(piece)], ...range);
    if (given !== undefined)
      yield violation(
        { name: `${list}.${id}`, knots: plan.knots },
        i,
        'reserve',
        `a call takes it to ${shown(given)} MW, outside ${range.map(shown).join(' to ')}`,
      );
  }
}
