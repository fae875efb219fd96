// By how much a sample misses the soft limits of a plant, its reservoir or a tunnel.

import type { Piece } from '../../curves/bernstein.js';
import { derivative, readings } from '../../curves/bernstein.js';
import { intervalAt, pieceOver } from '../../curves/spline.js';
import { asPlanned, isMoving } from '../../plan/delivered.js';
import { creekIn, valueIn } from '../../plan/known.js';
import { netFlow, streamsOf, volumeUnder } from '../../plan/net-flow.js';
import type { HydroPlan, Plan } from '../../plan/plan.js';
import { MM3_PER_M3S_MS, TOLERANCE, tunnelFlow } from '../../plan/plan.js';
import { aboveMinimum } from '../../plan/plant-sum.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { dropAt, fillLimits, mouthsOf, slopesOver } from '../../scenario/levels.js';
import { curveJumpM3s, jumpM3s, machinesOf, turbineM3s } from '../../scenario/plants.js';
import { hasOutputRamps } from '../../scenario/pq-curve.js';
import type { Tunnel } from '../../scenario/system.js';
import { dischargeRamps, reservoirsOf } from '../../scenario/system.js';
import type { VaryingKey } from '../../scenario/varying.js';
import { mean, total } from '../../support/numbers.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import { above, below, type Miss } from './misses.js';
import type { Context } from './rules.js';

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

/** Turbines that move at their own pace between steps keep these limits by themselves. */
function outputRampMisses(
  { system, isPhysical }: Context,
  plan: Plan,
  m: number,
  time: number,
  earlier?: Plan,
): Miss[] {
  const plant = reservoirsOf(system)[m];
  if (!hasOutputRamps(plant) || (plan.steps && isPhysical)) return [];
  const { rampUpMwPerMin: up = Infinity, rampDownMwPerMin: down = Infinity } = plant;
  const [{ knots }, curve] = [plan, aboveMinimum(system, asPlanned(plan), m)];
  const now = pieceOver(knots, curve, time, time + SAMPLE);
  const before =
    time > knots[0]
      ? pieceOver(knots, curve, time - SAMPLE, time)
      : earlier && aboveMinimum(system, asPlanned(earlier), m).at(-1);
  const [i, jump] = [intervalAt(knots, time), now[0] - (before?.[3] ?? now[0])];
  // A curve that jumps counts as having done so within the sample.
  const minutes = plan.steps ? (plan.stepMinutes ?? (knots[i + 1] - knots[i]) / MINUTE) : SAMPLE / MINUTE;
  const slopes = readings(derivative(now, SAMPLE / MINUTE)).map((slope) => slope + jump / minutes);
  return [
    ['rampUpMwPerMin', slopes.map((slope) => slope - up)],
    ['rampDownMwPerMin', slopes.map((slope) => -slope - down)],
  ];
}

/** By the mean over the sample. The turbines that draw on the reservoir or feed it may be off by the error of their curves. */
function fillMisses(context: Context, plan: Plan, m: number, time: number): Miss[] {
  const { system } = context;
  const plant = reservoirsOf(system)[m];
  if (fillLimits(plant, 1).length === 0) return [];
  const volume = volumeAt(context, plan, m, time);
  const [opening, closing] = [volume[0], volume[volume.length - 1]];
  const netM3s = (closing - opening) / (SAMPLE * MM3_PER_M3S_MS);
  const marginM3s = total(
    reservoirsOf(system).map(({ dischargeTo }, n) =>
      n === m || dischargeTo === plant.id ? curveJumpM3s(system, n) : 0,
    ),
  );
  const slope = Math.min(...slopesOver(plant, Math.min(opening, closing), Math.max(opening, closing)));
  return fillLimits(plant, slope).map(({ key, sign, m3s, m3sPerUnit }) => [
    key,
    [(sign * netM3s - m3s - marginM3s) / m3sPerUnit],
  ]);
}

/** A plan's levels are those of a linear model, so its tunnels may lose this much more or less head: in m, and as a share. */
const TUNNEL_MARGIN = { m: 0.05, share: 0.1 };

/** By how many metres the loss of a tunnel's flow lies outside the drops that its interval has. */
export function tunnelMisses({ system }: Context, plan: Plan, tunnel: Tunnel, time: number): Miss[] {
  const [i, mouths] = [intervalAt(plan.knots, time), mouthsOf(system, tunnel)];
  const volumes = [i, i + 1].map((knot) =>
    mouths.map(({ reservoir }) => {
      const { volumeMm3, correctionMm3 } = plan.hydro[reservoir.id];
      return volumeMm3[knot] + (knot === i ? (correctionMm3?.[i] ?? 0) : 0);
    }),
  );
  const drops = [...volumes.map((own) => dropAt(mouths, own)), ...(tunnel.gated ? [0] : [])];
  const m3s = mean(tunnelFlow(plan, tunnel.id)[i]);
  const lostM = tunnel.loss * m3s * Math.abs(m3s);
  const margin = TUNNEL_MARGIN.m + TUNNEL_MARGIN.share * Math.max(...drops.map(Math.abs));
  return [['loss', [Math.max(lostM - Math.max(...drops), Math.min(...drops) - lostM) - margin]]];
}

export function plantMisses(context: Context, plan: Plan, m: number, time: number, earlier?: Plan): Miss[] {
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
    ...outputRampMisses(context, plan, m, time, earlier),
    ...fillMisses(context, plan, m, time),
  ];
}

export function hasSoftLimits(plant: Reservoir): boolean {
  const { up, down } = dischargeRamps(plant);
  const least = plant.minFlowM3s || plant.minDischargeM3s || plant.minBypassM3s || plant.minMm3;
  return (
    Boolean(least || plant.varying) ||
    hasOutputRamps(plant) ||
    fillLimits(plant, 1).length > 0 ||
    Math.min(
      up,
      down,
      plant.ceilingMm3 ?? Infinity,
      plant.maxDischargeM3s ?? Infinity,
      plant.maxSpillM3s ?? Infinity,
    ) < Infinity
  );
}
