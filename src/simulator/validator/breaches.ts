import { derivative, type Piece, readings } from '../../curves/bernstein.js';
import { intervalAt, pieceOver } from '../../curves/spline.js';
import { isMoving } from '../../plan/delivered.js';
import { ownReserve } from '../../plan/holdings.js';
import { capacityIn, creekIn, valueIn } from '../../plan/known.js';
import { netFlow, streamsOf, volumeUnder } from '../../plan/net-flow.js';
import {
  deliveredOf,
  type HydroPlan,
  type Plan,
  RESERVES,
  TOLERANCE,
  TOLERANCE_MM3,
  unitPlan,
} from '../../plan/plan.js';
import type { SampleBreach } from '../../results/breaches.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { curveJumpM3s, jumpM3s, machinesOf, turbineM3s } from '../../scenario/plants.js';
import { excusedMw, recoveriesOf } from '../../scenario/recovery.js';
import { dischargeRamps, reservoirsOf, TIE_LISTS } from '../../scenario/system.js';
import type { VaryingKey } from '../../scenario/varying.js';
import { mean, total } from '../../support/numbers.js';
import { MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { orderMisses } from './orders.js';
import type { Context } from './rules.js';
import { energyOver } from './units.js';

/** By how much a limit is passed at instants spread over a sample. A value below zero keeps it. */
type Miss = readonly [limit: string, amounts: readonly number[]];

function below(limit: string, least: number | undefined, piece: () => Piece): Miss[] {
  return least ? [[limit, readings(piece()).map((value) => least - value)]] : [];
}

function above(limit: string, most: number | undefined, piece: () => Piece): Miss[] {
  return most === undefined ? [] : [[limit, readings(piece()).map((value) => value - most)]];
}

/** The mean of the part above zero, from readings at both ends and evenly between. */
function meanExcess(amounts: readonly number[]): number {
  const excess = amounts.map((amount) => Math.max(0, amount));
  return excess.length === 1 ? excess[0] : mean(excess.slice(1).map((amount, i) => (amount + excess[i]) / 2));
}

function isIdle(piece: Piece): boolean {
  return piece.every((m3s) => m3s <= TOLERANCE);
}

/** A start or a stop may jump by the least discharge at which the plant runs. Flat values have `stepMinutes` for their change. */
function rampMisses(
  plant: Reservoir,
  now: Piece,
  before: Piece | undefined,
  free: () => number,
  stepMinutes?: number,
): Miss[] {
  const { up, down } = dischargeRamps(plant);
  if (up === Infinity && down === Infinity) return [];
  const change = before ? now[0] - before[3] : 0;
  const jump = Math.sign(change) * Math.max(0, Math.abs(change) - free());
  const slopes = stepMinutes ? [jump / stepMinutes] : readings(derivative(now, SAMPLE / MINUTE));
  return [
    ['dischargeRampUpM3sPerMin', slopes.map((slope) => slope - up)],
    ['dischargeRampDownM3sPerMin', slopes.map((slope) => -slope - down)],
    ['dischargeJumpM3s', [stepMinutes || (jump > 0 ? up : down) === Infinity ? 0 : Math.abs(jump)]],
  ];
}

/** The volume of the plant at position `m` over the sample from `time`. */
function volumeAt({ system, inflowM3s, underWay }: Context, plan: Plan, m: number, time: number): Piece {
  const i = intervalAt(plan.knots, time);
  const { volumeMm3, correctionMm3 } = plan.hydro[reservoirsOf(system)[m].id];
  const net = netFlow(
    streamsOf(system, plan, m, underWay),
    plan,
    i,
    inflowM3s(m, i) + creekIn(plan, reservoirsOf(system)[m], i),
  );
  if (!net) return [volumeMm3[i], volumeMm3[i + 1]];
  return pieceOver(
    net.knots,
    volumeUnder(net, volumeMm3[i] + (correctionMm3?.[i] ?? 0)),
    time,
    time + SAMPLE,
  );
}

function plantMisses(context: Context, plan: Plan, m: number, time: number, earlier?: Plan): Miss[] {
  const plant = reservoirsOf(context.system)[m];
  const { knots } = plan;
  const flow = (key: keyof HydroPlan & `${string}M3s`, from = time): Piece =>
    pieceOver(knots, plan.hydro[plant.id][key] ?? [], from, from + SAMPLE);
  const river = (): Piece => {
    const parts = [flow('dischargeM3s'), flow('bypassM3s'), flow('spillM3s')];
    return parts[0].map((m3s, k) => m3s + parts[1][k] + parts[2][k]);
  };
  const discharge = flow('dischargeM3s');
  const { system } = context;
  const over = (id: string, from: number): Piece | undefined =>
    from >= knots[0]
      ? pieceOver(knots, plan.hydro[id].dischargeM3s, from, from + SAMPLE)
      : earlier?.hydro[id].dischargeM3s.at(-1);
  const switches = (g: number): boolean => {
    const [was, is] = [time - SAMPLE, time].map((from) => over(system.hydro[g].id, from));
    const { id } = system.hydro[g];
    // A machine between two set-points may start or stop inside a sample, and that shows in two means.
    const isBetween =
      isMoving(plan.hydro[id], intervalAt(knots, time)) || (earlier && isMoving(earlier.hydro[id], 0));
    return was !== undefined && (isIdle(was) !== isIdle(is as Piece) || Boolean(isBetween));
  };
  const free = (): number =>
    curveJumpM3s(system, m) +
    total(
      machinesOf(system, m)
        .filter(switches)
        .map((g) => jumpM3s(system, g)),
    );
  const limit = (key: VaryingKey): number | undefined =>
    valueIn(plan, 'hydro', plant, key, intervalAt(knots, time));
  const i = intervalAt(knots, time);
  // A turbine that moves at its own pace is judged sample by sample. A gate has the whole step.
  const stepMinutes = context.isPhysical && turbineM3s(system, m) > 0 ? undefined : plan.stepMinutes;
  const minutesToChange = stepMinutes ?? (knots[i + 1] - knots[i]) / MINUTE;
  const tunnel = (): Piece => flow('bypassM3s').map((m3s, k) => m3s + discharge[k]);
  return [
    ...below('minFlowM3s', limit('minFlowM3s'), river),
    ...below('minDischargeM3s', limit('minDischargeM3s'), () => discharge),
    ...below('minBypassM3s', limit('minBypassM3s'), () => flow('bypassM3s')),
    ...below('creekInflowM3s', plant.varying?.creekInflowM3s && limit('creekInflowM3s'), tunnel),
    ...below('minMm3', limit('minMm3'), () => volumeAt(context, plan, m, time)),
    ...above('ceilingMm3', limit('ceilingMm3'), () => volumeAt(context, plan, m, time)),
    ...above('maxDischargeM3s', limit('maxDischargeM3s'), () => discharge),
    ...above('maxSpillM3s', plant.maxSpillM3s, () => flow('spillM3s')),
    ...rampMisses(plant, discharge, over(plant.id, time - SAMPLE), free, plan.steps && minutesToChange),
  ];
}

function hasSoftLimits(plant: Reservoir): boolean {
  const { up, down } = dischargeRamps(plant);
  const least = plant.minFlowM3s || plant.minDischargeM3s || plant.minBypassM3s || plant.minMm3;
  return (
    Boolean(least || plant.varying) ||
    Math.min(
      up,
      down,
      plant.ceilingMm3 ?? Infinity,
      plant.maxDischargeM3s ?? Infinity,
      plant.maxSpillM3s ?? Infinity,
    ) < Infinity
  );
}

/** The soft limits that a plan breaks, sample by sample. Its knots lie on the 5-minute grid, and it follows `earlier`. */
export function breachesIn(context: Context, plan: Plan, earlier?: Plan): SampleBreach[] {
  const { system } = context;
  const { knots } = plan;
  const missedOrders = orderMisses(context, plan);
  return timesBetween(knots[0], knots[knots.length - 1]).flatMap((from) => {
    const to = from + SAMPLE;
    const dated = (subject: string, misses: readonly Miss[]): SampleBreach[] =>
      misses.flatMap(([limit, amounts]) => {
        const worst = Math.max(...amounts);
        const isBroken = worst > (limit.endsWith('Mm3') ? TOLERANCE_MM3 : TOLERANCE);
        return isBroken ? { subject, limit, from, to, worst, meanMiss: meanExcess(amounts) } : [];
      });
    const held = (area: string, key: (typeof RESERVES)[number]): Piece => {
      const curve = ownReserve(system, plan, area, key);
      return curve ? pieceOver(knots, curve, from, to) : [0];
    };
    return [
      ...missedOrders(from).flatMap(({ subject, limit, amounts, isLate }) =>
        dated(subject, [[limit, amounts]]).map((breach) => (isLate ? { ...breach, meanMiss: 0 } : breach)),
      ),
      ...reservoirsOf(system).flatMap((plant, m) =>
        hasSoftLimits(plant) ? dated(`hydro.${plant.id}`, plantMisses(context, plan, m, from, earlier)) : [],
      ),
      ...system.batteries.flatMap((unit) => {
        const i = intervalAt(knots, from);
        const energy = (): Piece =>
          pieceOver(knots.slice(i, i + 2), [energyOver(system, plan, unit, i)], from, to);
        const targets = (unit.targets ?? [])
          .filter(({ time }) => time === to)
          .map(({ minMwh = 0, maxMwh = Infinity }): Miss => {
            const mwh = energy().at(-1) as number;
            return ['targets', [Math.max(minMwh - mwh, mwh - maxMwh)]];
          });
        return dated(`batteries.${unit.id}`, [...below('minMwh', unit.minMwh, energy), ...targets]);
      }),
      ...TIE_LISTS.flatMap((list) =>
        system[list].flatMap((tie) => {
          if (!tie.varying) return [];
          const [least, most] = capacityIn(plan, list, tie, intervalAt(knots, from));
          const flow = readings(pieceOver(knots, deliveredOf(unitPlan(plan, list, tie.id)), from, to));
          return dated(`${list}.${tie.id}`, [
            ['maxMw', flow.map((mw) => mw - most)],
            ['maxReverseMw', flow.map((mw) => least - mw)],
          ]);
        }),
      ),
      ...system.reserves.flatMap((product) => {
        const requiredMw = valueIn(
          plan,
          'reserves',
          product,
          'requiredMw',
          intervalAt(knots, from),
        ) as number;
        const mayLackMw = excusedMw(recoveriesOf(system, product, plan.outages), from, to);
        return dated(
          `reserves.${product.id}`,
          below('requiredMw', requiredMw - mayLackMw, () =>
            pieceOver(knots, plan.reserves?.[product.id].mw ?? [], from, to),
          ),
        );
      }),
      ...system.areas.flatMap((area) =>
        dated(
          `areas.${area.id}`,
          RESERVES.flatMap((key) =>
            below(key, valueIn(plan, 'areas', area, key, intervalAt(knots, from)), () => held(area.id, key)),
          ),
        ),
      ),
    ];
  });
}
