import { meanAbove } from '../curves/bernstein.js';
import { addCurves, areaUnder, type Curve } from '../curves/spline.js';
import { reserveIncome } from '../plan/holdings.js';
import { valueIn } from '../plan/known.js';
import { commitmentOf, MM3_PER_M3S_MS, outputOf, type Plan, unitPlan } from '../plan/plan.js';
import { initialTransit, transitAfter, transitMm3 } from '../plan/transit.js';
import { capOver } from '../scenario/outages.js';
import { positionIn } from '../scenario/positions.js';
import type { PerKind, Pump } from '../scenario/system.js';
import {
  flowPrices,
  futureCost,
  type HydroMachine,
  reservoirsOf,
  type System,
  type ThermalUnit,
} from '../scenario/system.js';
import { mean, total } from '../support/numbers.js';
import { HOUR, MINUTE, SAMPLE } from '../support/time.js';

/**
 * The intervals in which u(t) leaves `state`. A start or stop thus counts once, where it begins. A step leaves from
 * the one before it, the first from `opening`. A trip costs nothing.
 */
function departures(plan: Plan, unit: ThermalUnit, state: 0 | 1, opening?: number): number[] {
  const { knots, steps, outages = [] } = plan;
  const commitment = commitmentOf(plan.thermal[unit.id]);
  const at = (u: number): boolean => Math.abs(u - state) < 1e-9;
  const tripped = (i: number): boolean => {
    const sudden = outages.filter(({ announced }) => announced === knots[i]);
    return capOver(sudden, 'thermal', unit, knots[i], knots[i] + 1) === 0;
  };
  return commitment.flatMap((piece, i) => {
    const from = steps && !tripped(i) ? (commitment[i - 1]?.[3] ?? opening ?? piece[0]) : piece[0];
    return at(from) && !at(piece[3]) ? i : [];
  });
}

/** When a unit was last not off, up to `time`. `earlier` is the answer as the plan opens. */
export function offSince({ knots, thermal }: Plan, unit: ThermalUnit, time: number, earlier: number): number {
  const i = commitmentOf(thermal[unit.id]).findLastIndex(
    (piece, own) => knots[own] < time && Math.max(...piece) > 1e-9,
  );
  return i < 0 ? earlier : Math.min(time, knots[i + 1]);
}

function startCost(plan: Plan, unit: ThermalUnit, time: number, stoppedAt?: number): number {
  const { startupSteps, startupCost, initial } = unit;
  if (!startupSteps) return startupCost;
  const opening = stoppedAt ?? plan.knots[0] - (initial?.on ? 0 : (initial?.forMinutes ?? Infinity)) * MINUTE;
  const off = time - offSince(plan, unit, time, opening);
  return (
    startupSteps.findLast(({ afterMinutes }) => off >= afterMinutes * MINUTE)?.startupCost ?? startupCost
  );
}

function mwhAbove({ knots }: Plan, mw: Curve, level: number): number {
  return areaUnder(
    knots,
    mw.map((piece) => [meanAbove(piece, level)]),
    HOUR,
  );
}

function thermalCost(plan: Plan, unit: ThermalUnit, before?: Plan, stoppedAt?: number): number {
  const { fuelCost = [], mw: setMw } = plan.thermal[unit.id];
  const mw = outputOf(plan.thermal[unit.id]);
  // `fuelCost` is that of the set-point.
  const otherFuel = (unit.varying ? addCurves(mw, -1, setMw) : []).map((piece, i) => [
    mean(piece) * (valueIn(plan, 'thermal', unit, 'costPerMwh', i) as number),
  ]);
  const opening = before
    ? commitmentOf(before.thermal[unit.id]).at(-1)?.[3]
    : unit.initial && Number(unit.initial.on);
  const { costPerMwh, costSteps = [], noLoadCostPerHour = 0 } = unit;
  const changes =
    total(departures(plan, unit, 0, opening).map((i) => startCost(plan, unit, plan.knots[i], stoppedAt))) +
    unit.shutdownCost * departures(plan, unit, 1, opening).length;
  const steps = costSteps.map(
    (step, n) =>
      (step.costPerMwh - (costSteps[n - 1]?.costPerMwh ?? costPerMwh)) * mwhAbove(plan, mw, step.aboveMw),
  );
  return (
    costPerMwh * areaUnder(plan.knots, mw, HOUR) +
    total(fuelCost) +
    areaUnder(plan.knots, otherFuel, HOUR) +
    changes +
    total(steps) +
    noLoadCostPerHour * areaUnder(plan.knots, commitmentOf(plan.thermal[unit.id]), HOUR)
  );
}

/** A plant starts or stops at a knot, and that counts in the interval which the knot opens. */
function switchingCost(
  plan: Plan,
  { id, initial, startupCost = 0, shutdownCost = 0 }: HydroMachine,
  before?: Plan,
): number {
  const opening = plan.steps && initial ? [[Number(initial.on)]] : [];
  const states = [
    ...(before ? commitmentOf(before.hydro[id]).slice(-1) : opening),
    ...commitmentOf(plan.hydro[id]),
  ];
  const changes = states.slice(1).map(([on], i) => on - states[i][0]);
  return total(changes.map((change) => (change > 0 ? change * startupCost : -change * shutdownCost)));
}

function pumpStartCost(plan: Plan, { id, minMw = 0, startupCost = 0 }: Pump, before?: Plan): number {
  const pieces = [
    ...(before ? unitPlan(before, 'pumps', id).mw.slice(-1) : []),
    ...unitPlan(plan, 'pumps', id).mw,
  ];
  const runs = pieces.map(([mw]) => mw > minMw / 2);
  return startupCost * runs.filter((on, i) => on && runs[i - 1] === false).length;
}

/** The cost of a flow whose two ways each have a price in each interval. */
function flowCost({ knots }: Plan, mw: Curve, pricesIn: (i: number) => readonly [number, number]): number {
  const perHour = mw.map((piece, i) => {
    const [forward, back] = pricesIn(i);
    return [(forward + back) * meanAbove(piece, 0) - back * mean(piece)];
  });
  return areaUnder(knots, perHour, HOUR);
}

/** In the sample that `piece` covers: what the farms cost by giving `mw`, and not their schedule. */
export function weatherCost(system: System, piece: Plan, farms: readonly { readonly mw: number }[]): number {
  const costs = system.renewables.map((farm, r) => {
    const price = valueIn(piece, 'renewables', farm, 'costPerMwh', 0);
    return price && !farm.charges
      ? price * (farms[r].mw - mean(unitPlan(piece, 'renewables', farm.id).mw[0]))
      : 0;
  });
  return (total(costs) * SAMPLE) / HOUR;
}

/**
 * All that a plan costs but its water: fuel, trade, starts, stops, bypass, spill, curtailment, flows and wear, less what reserve earns. It follows `before`.
 * `stoppedAt` says when each thermal unit last ran before it, unless `initial` does.
 */
export function operatingCost(
  system: System,
  plan: Plan,
  before?: Plan,
  stoppedAt?: readonly number[],
): number {
  const mwh = (mw: Curve): number => areaUnder(plan.knots, mw, HOUR);
  const mm3 = (flow: Curve): number => areaUnder(plan.knots, flow, 1 / MM3_PER_M3S_MS);
  const { bypassPerMm3, spillPerMm3 } = system.penalties;
  const ofUnits: PerKind<readonly number[]> = {
    thermal: system.thermal.map((unit, j) => thermalCost(plan, unit, before, stoppedAt?.[j])),
    hydro: system.hydro.map((plant) => switchingCost(plan, plant, before)),
    renewables: system.renewables.map((farm) => {
      const curves = unitPlan(plan, 'renewables', farm.id);
      const mw = outputOf(curves);
      const given = flowCost(plan, farm.costPerMwh === undefined ? [] : mw, (i) =>
        flowPrices(valueIn(plan, 'renewables', farm, 'costPerMwh', i)),
      );
      return given + farm.curtailmentCostPerMwh * (mwh(curves.availableMw) - mwh(mw));
    }),
    cables: system.cables.map((cable) =>
      flowCost(
        plan,
        (cable.costPerMwh ?? cable.reverseCostPerMwh) === undefined ? [] : outputOf(plan.cables[cable.id]),
        (i) =>
          flowPrices(
            valueIn(plan, 'cables', cable, 'costPerMwh', i),
            valueIn(plan, 'cables', cable, 'reverseCostPerMwh', i),
          ),
      ),
    ),
    markets: system.markets.flatMap(({ id }) => unitPlan(plan, 'markets', id).cost ?? []),
    batteries: system.batteries.map(({ id, costPerMwh, chargeCostPerMwh = 0 }) =>
      flowCost(plan, outputOf(unitPlan(plan, 'batteries', id)), () => [costPerMwh, chargeCostPerMwh]),
    ),
    pumps: system.pumps.map((pump) => pumpStartCost(plan, pump, before)),
    lines: [],
  };
  const ofGates = Object.values(plan.hydro).map(
    ({ bypassM3s, spillM3s }) => bypassPerMm3 * mm3(bypassM3s) + spillPerMm3 * mm3(spillM3s),
  );
  const earned = system.reserves.map((product) => reserveIncome(plan, product));
  return total([...Object.values(ofUnits), ofGates].map(total)) - total(earned);
}

/** The future cost of the water that the plan leaves in the reservoirs and on its way to them. */
export function finalFutureCost(system: System, plan: Plan, opening = initialTransit(system)): number {
  const underWay = transitMm3(system, transitAfter(system, opening, plan));
  return futureCost(
    system,
    reservoirsOf(system).map(({ id }, m) => plan.hydro[id].volumeMm3[plan.knots.length - 1] + underWay[m]),
  );
}

/** The worth of the energy that the batteries have lost since they held `openingMwh`, at a price per area. */
export function storageCost(
  system: System,
  batteriesMwh: readonly number[],
  perMwh: readonly number[],
  openingMwh = system.batteries.map(({ initialMwh }) => initialMwh),
): number {
  const costs = system.batteries.map(({ area, dischargeEfficiency }, b) => {
    const price = perMwh[positionIn(system.areas, area)];
    return (openingMwh[b] - batteriesMwh[b]) * dischargeEfficiency * price;
  });
  return total(costs);
}
