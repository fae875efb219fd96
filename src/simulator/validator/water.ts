import { type Curve, refine } from '../../curves/spline.js';
import { netFlow, type Stream, streamsOf, volumeUnder } from '../../plan/net-flow.js';
import { type HydroPlan, type Plan, TOLERANCE, TOLERANCE_MM3 } from '../../plan/plan.js';
import { isRunOfRiver } from '../../scenario/system.js';
import { type Context, differs, outside, shown, type Violation, violation } from './rules.js';

/** What is wrong with the reservoir at position `m` in the interval at `i`. */
function* intervalFaults(
  context: Context,
  plan: Plan,
  streams: readonly Stream[],
  m: number,
  i: number,
): Generator<['water' | 'volume', string]> {
  const { system, inflowM3s, measured } = context;
  const plant = system.hydro[m];
  const { volumeMm3, spillM3s, overflowM3s, correctionMm3 } = plan.hydro[plant.id];
  const correction = correctionMm3?.[i] ?? 0;
  if (correction !== 0 && !measured(m))
    yield ['water', `is corrected by ${shown(correction)} Mm³, but its volume is not measured`];
  const net = netFlow(streams, plan, i, inflowM3s(m, i) + plant.creekInflowM3s);
  if (!net) return;
  const volume = volumeUnder(net, volumeMm3[i] + correction);
  const closing = volume[volume.length - 1][4];
  if (differs(closing, volumeMm3[i + 1], TOLERANCE_MM3))
    yield ['water', `the flows lead to ${shown(closing)} Mm³, but the plan says ${shown(volumeMm3[i + 1])}`];
  const cut = volume.length > 1;
  if (cut && isRunOfRiver(plant)) {
    // Its spill is only the mean of what is left over.
    const spill = refine(plan.knots, spillM3s, net.knots);
    const lack = outside(
      net.curve.flatMap((piece, n) => piece.map((m3s, k) => m3s + spill[n][k])),
      0,
      Infinity,
    );
    if (lack !== undefined)
      yield ['volume', `takes ${shown(-lack)} m³/s more than comes, and has no storage`];
    return;
  }
  const beyond = outside(cut ? volume.flat() : volume[0], 0, plant.maxMm3, TOLERANCE_MM3);
  if (beyond !== undefined)
    yield ['volume', `the volume reaches ${shown(beyond)} Mm³, outside 0 to ${plant.maxMm3}`];
  if (
    !cut &&
    overflowM3s?.[i].some(
      (m3s, k) => m3s > TOLERANCE && differs(volume[0][k + 1], plant.maxMm3, TOLERANCE_MM3),
    )
  )
    yield ['water', 'overflows while the reservoir is not full'];
}

/** No water appears or vanishes, and every reservoir stays within its limits at all times. */
export function* checkWater(context: Context, plan: Plan): Generator<Violation> {
  const { knots } = plan;
  for (const [m, plant] of context.system.hydro.entries()) {
    const subject = { name: `hydro.${plant.id}`, knots };
    const [opening] = plan.hydro[plant.id].volumeMm3;
    if (knots[0] === context.start && differs(opening, plant.initialMm3, TOLERANCE_MM3))
      yield violation(subject, 0, 'initial', `opens at ${shown(opening)} Mm³, not at ${plant.initialMm3}`);
    const streams = streamsOf(context.system, plan, m, context.underWay);
    for (let i = 0; i < knots.length - 1; i++)
      for (const [rule, message] of intervalFaults(context, plan, streams, m, i))
        yield violation(subject, i, rule, message);
  }
}

/** The knots at which a flow out of a reservoir falls because that is empty. */
export function dryKnots({ volumeMm3, correctionMm3 }: HydroPlan, flow: Curve): number[] {
  const empty = (i: number): boolean => volumeMm3[i] + (correctionMm3?.[i] ?? 0) <= TOLERANCE_MM3;
  return [...flow.keys()].filter((i) => i > 0 && empty(i) && flow[i][0] < flow[i - 1][3]);
}
