import { derivative, type Piece, readings } from '../../curves/bernstein.js';
import { intervalAt, pieceOver } from '../../curves/spline.js';
import { netFlow, streamsOf, volumeUnder } from '../../plan/net-flow.js';
import { type HydroPlan, type Plan, RESERVES, TOLERANCE, TOLERANCE_MM3, unitPlan } from '../../plan/plan.js';
import type { Breach } from '../../results/breaches.js';
import { operatingZones } from '../../scenario/pq-curve.js';
import { dischargeRamps, type HydroPlant } from '../../scenario/system.js';
import { MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { type Context, minutesToChange } from './rules.js';
import { energyOver } from './units.js';

type Miss = readonly [limit: string, amount: number];

function below(limit: string, least: number | undefined, piece: () => Piece): Miss[] {
  return least ? [[limit, least - Math.min(...readings(piece()))]] : [];
}

function isIdle(piece: Piece): boolean {
  return piece.every((m3s) => m3s <= TOLERANCE);
}

/** A start or a stop may jump by the least discharge at which the plant runs. Steps ramp over their whole length. */
function rampMisses(plant: HydroPlant, now: Piece, before: Piece | undefined, stepMinutes?: number): Miss[] {
  const { up, down } = dischargeRamps(plant);
  if (up === Infinity && down === Infinity) return [];
  const free = before && isIdle(before) !== isIdle(now) ? (operatingZones(plant)[0]?.minM3s ?? 0) : 0;
  const change = before ? now[0] - before[3] : 0;
  const jump = Math.sign(change) * Math.max(0, Math.abs(change) - free);
  const slopes = stepMinutes ? [jump / stepMinutes] : readings(derivative(now, SAMPLE / MINUTE));
  return [
    ['dischargeRampUpM3sPerMin', Math.max(...slopes) - up],
    ['dischargeRampDownM3sPerMin', -Math.min(...slopes) - down],
    ['dischargeJumpM3s', stepMinutes || (jump > 0 ? up : down) === Infinity ? 0 : Math.abs(jump)],
  ];
}

/** The volume of the plant at position `m` over the sample from `time`. */
function volumeAt({ system, inflowM3s, underWay }: Context, plan: Plan, m: number, time: number): Piece {
  const i = intervalAt(plan.knots, time);
  const { volumeMm3, correctionMm3 } = plan.hydro[system.hydro[m].id];
  const net = netFlow(
    streamsOf(system, plan, m, underWay),
    plan,
    i,
    inflowM3s(m, i) + system.hydro[m].creekInflowM3s,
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
  const plant = context.system.hydro[m];
  const { knots } = plan;
  const flow = (key: keyof HydroPlan & `${string}M3s`, from = time): Piece =>
    pieceOver(knots, plan.hydro[plant.id][key] ?? [], from, from + SAMPLE);
  const river = (): Piece => {
    const parts = [flow('dischargeM3s'), flow('bypassM3s'), flow('spillM3s')];
    return parts[0].map((m3s, k) => m3s + parts[1][k] + parts[2][k]);
  };
  const discharge = flow('dischargeM3s');
  const before =
    time > knots[0] ? flow('dischargeM3s', time - SAMPLE) : earlier?.hydro[plant.id].dischargeM3s.at(-1);
  return [
    ...below('minFlowM3s', plant.minFlowM3s, river),
    ...below('minDischargeM3s', plant.minDischargeM3s, () => discharge),
    ...below('minBypassM3s', plant.minBypassM3s, () => flow('bypassM3s')),
    ...below('minMm3', plant.minMm3, () => volumeAt(context, plan, m, time)),
    ['maxDischargeM3s', Math.max(...readings(discharge)) - (plant.maxDischargeM3s ?? Infinity)],
    ['maxSpillM3s', Math.max(...readings(flow('spillM3s'))) - (plant.maxSpillM3s ?? Infinity)],
    ...rampMisses(
      plant,
      discharge,
      before,
      plan.steps && minutesToChange(context, plan, intervalAt(knots, time)),
    ),
  ];
}

function hasSoftLimits(plant: HydroPlant): boolean {
  const { up, down } = dischargeRamps(plant);
  const least = plant.minFlowM3s || plant.minDischargeM3s || plant.minBypassM3s || plant.minMm3;
  return (
    Boolean(least) ||
    Math.min(up, down, plant.maxDischargeM3s ?? Infinity, plant.maxSpillM3s ?? Infinity) < Infinity
  );
}

/** The soft limits that a plan breaks, sample by sample. Its knots lie on the 5-minute grid, and it follows `earlier`. */
export function breachesIn(context: Context, plan: Plan, earlier?: Plan): Breach[] {
  const { system } = context;
  const { knots } = plan;
  return timesBetween(knots[0], knots[knots.length - 1]).flatMap((from) => {
    const to = from + SAMPLE;
    const dated = (subject: string, misses: readonly Miss[]): Breach[] =>
      misses
        .filter(([limit, worst]) => worst > (limit === 'minMm3' ? TOLERANCE_MM3 : TOLERANCE))
        .map(([limit, worst]) => ({ subject, limit, from, to, worst }));
    const held = (area: string, key: (typeof RESERVES)[number]): Piece => {
      const curve = plan.areas[area][key];
      return curve ? pieceOver(knots, curve, from, to) : [0];
    };
    return [
      ...system.hydro.flatMap((plant, m) =>
        hasSoftLimits(plant) ? dated(`hydro.${plant.id}`, plantMisses(context, plan, m, from, earlier)) : [],
      ),
      ...system.batteries.flatMap((unit) => {
        const i = intervalAt(knots, from);
        const energy = (): Piece =>
          pieceOver(
            knots.slice(i, i + 2),
            [energyOver(plan, unit, unitPlan(plan, 'batteries', unit.id), i)],
            from,
            to,
          );
        return dated(`batteries.${unit.id}`, below('minMwh', unit.minMwh, energy));
      }),
      ...system.areas.flatMap((area) =>
        dated(
          `areas.${area.id}`,
          RESERVES.flatMap((key) => below(key, area[key], () => held(area.id, key))),
        ),
      ),
    ];
  });
}
