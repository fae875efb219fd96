import { integral, type Piece } from '../curves/bernstein.js';
import { type Curve, intervalAt, pieceOver } from '../curves/spline.js';
import { reservoirsOf, type System, travelTime, WATERWAYS } from '../scenario/system.js';
import { SAMPLE, timesBetween } from '../support/time.js';
import { flowOf, MM3_PER_M3S_MS, type Plan, tunnelFlow, unitPlan } from './plan.js';
import type { Transit } from './transit.js';

/** The water that was on its way at a time. */
export interface UnderWay {
  readonly time: number;
  readonly transit: Transit;
}

/** A curve over one interval of a plan, in as many pieces as water that comes late cuts it into. */
export interface Stretches {
  readonly knots: readonly number[];
  readonly curve: Curve;
}

/** A flow that counts with a weight, `travel` after its own time. */
export interface Stream extends Stretches {
  readonly weight: number;
  readonly travel: number;
  /** The same flow before the plan began. */
  readonly earlier?: Stretches;
}

/** All that flows into and out of the reservoir at position `m`, but for its inflow and creek. */
export function streamsOf(system: System, plan: Plan, m: number, { time, transit }: UnderWay): Stream[] {
  const { knots } = plan;
  const { id } = reservoirsOf(system)[m];
  const streams: Stream[] = [];
  for (let i = 0; i < reservoirsOf(system).length; i++) {
    const other = reservoirsOf(system)[i];
    for (const way of WATERWAYS) {
      const weight = Number(other[way.to] === id) - Number(i === m);
      if (weight === 0) continue;
      const travel = weight > 0 ? travelTime(other, way) : 0;
      const sent = time >= knots[0] && travel > 0 ? transit[i][way.flow] : undefined;
      const earlier = sent && { knots: timesBetween(time - travel, time + SAMPLE), curve: sent };
      streams.push({ weight, travel, knots, curve: flowOf(plan.hydro[other.id], way), earlier });
    }
  }
  const { unmetM3s } = plan.hydro[id];
  if (unmetM3s) streams.push({ weight: 1, travel: 0, knots, curve: unmetM3s });
  for (const pump of system.pumps) {
    const weight = (Number(pump.to === id) - Number(pump.from === id)) / pump.mwPerM3s;
    if (weight !== 0) streams.push({ weight, travel: 0, knots, curve: unitPlan(plan, 'pumps', pump.id).mw });
  }
  for (const tunnel of system.tunnels ?? []) {
    const weight = Number(tunnel.to === id) - Number(tunnel.from === id);
    if (weight !== 0) streams.push({ weight, travel: 0, knots, curve: tunnelFlow(plan, tunnel.id) });
  }
  return streams;
}

function knotsWithin(knots: readonly number[], from: number, to: number): number[] {
  const inside: number[] = [];
  if (knots.length === 0 || from >= knots[knots.length - 1]) return inside;
  for (let i = from < knots[0] ? 0 : intervalAt(knots, from) + 1; knots[i] < to; i++) inside.push(knots[i]);
  return inside;
}

/** The net flow where no water takes time to come, so that the interval stays whole. */
function promptFlow(streams: readonly Stream[], index: number, inflowM3s: number): Piece {
  const net = [inflowM3s, inflowM3s, inflowM3s, inflowM3s];
  for (let s = 0; s < streams.length; s++) {
    const { weight, curve } = streams[s];
    for (let k = 0; k < 4; k++) net[k] += weight * curve[index][k];
  }
  return net;
}

/**
 * All that enters a reservoir less all that leaves it, in m³/s, over the interval at `index`. Nothing
 * if some of it was sent at a time of which nothing is known.
 */
export function netFlow(
  streams: readonly Stream[],
  plan: Plan,
  index: number,
  inflowM3s: number,
): Stretches | undefined {
  const from = plan.knots[index];
  const to = plan.knots[index + 1];
  if (streams.every(({ travel }) => travel === 0))
    return { knots: [from, to], curve: [promptFlow(streams, index, inflowM3s)] };
  if (streams.some(({ travel, earlier }) => from - travel < (earlier ?? plan).knots[0])) return undefined;
  const cuts = streams.flatMap(({ travel, knots, earlier }) =>
    travel === 0
      ? []
      : [knots, earlier?.knots ?? []]
          .flatMap((own) => knotsWithin(own, from - travel, to - travel))
          .map((knot) => knot + travel),
  );
  const knots = cuts.length > 0 ? [from, ...[...new Set(cuts)].sort((a, b) => a - b), to] : [from, to];
  const curve = knots.slice(1).map((right, i) => {
    const net = [0, 0, 0, 0].fill(inflowM3s);
    for (const stream of streams) {
      const { weight, travel, earlier } = stream;
      const source = earlier && knots[i] - travel < plan.knots[0] ? earlier : stream;
      const whole = travel === 0 && knots.length === 2;
      const piece = whole
        ? stream.curve[index]
        : pieceOver(source.knots, source.curve, knots[i] - travel, right - travel);
      for (let k = 0; k < 4; k++) net[k] += weight * piece[k];
    }
    return net;
  });
  return { knots, curve };
}

/** The volume that a net flow leads to, one degree higher. */
export function volumeUnder({ knots, curve }: Stretches, openingMm3: number): Piece[] {
  let volume = openingMm3;
  return curve.map((net, i) => {
    const piece = integral(net, (knots[i + 1] - knots[i]) * MM3_PER_M3S_MS, volume);
    volume = piece[4];
    return piece;
  });
}
