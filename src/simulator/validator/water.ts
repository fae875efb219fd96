import { refine } from '../../curves/spline.js';
import { creekIn } from '../../plan/known.js';
import { isNearlyEmpty } from '../../plan/nearly-empty.js';
import { netFlow, type Stream, streamsOf, volumeUnder } from '../../plan/net-flow.js';
import { MM3_PER_M3S_MS, type Plan, TOLERANCE, TOLERANCE_MM3, unitPlan } from '../../plan/plan.js';
import { mostDrawnM3s, ownerOf } from '../../scenario/plants.js';
import { type HydroMachine, isRunOfRiver, reservoirsOf } from '../../scenario/system.js';
import { total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import { type Context, differs, outside, shown, type Violation, violation } from './rules.js';

type Fault = readonly [rule: 'water' | 'volume', message: string];

/** What is wrong with the reservoir at position `m` in the interval at `i`. */
function intervalFaults(
  context: Context,
  plan: Plan,
  streams: readonly Stream[],
  m: number,
  i: number,
): Fault[] {
  const faults: Fault[] = [];
  const { system, inflowM3s, measured } = context;
  const plant = reservoirsOf(system)[m];
  const { volumeMm3, spillM3s, overflowM3s, correctionMm3, unmetM3s, deficitMm3 } = plan.hydro[plant.id];
  const correction = correctionMm3?.[i] ?? 0;
  if (correction !== 0 && !measured(m))
    faults.push(['water', `is corrected by ${shown(correction)} Mm³, but its volume is not measured`]);
  const net = netFlow(streams, plan, i, inflowM3s(m, i) + creekIn(plan, plant, i));
  if (!net) return faults;
  const volume = volumeUnder(net, volumeMm3[i] + correction);
  const closing = volume[volume.length - 1][4];
  if (differs(closing, volumeMm3[i + 1], TOLERANCE_MM3))
    faults.push([
      'water',
      `the flows lead to ${shown(closing)} Mm³, but the plan says ${shown(volumeMm3[i + 1])}`,
    ]);
  const unmet = unmetM3s && outside(unmetM3s[i], 0, Math.max(0, -inflowM3s(m, i)));
  if (unmet !== undefined)
    faults.push([
      'water',
      `${shown(unmet)} m³/s of its inflow is said to be unmet, which no negative inflow covers`,
    ]);
  const cut = volume.length > 1;
  const levels = cut ? volume.flat() : volume[0];
  const lacked = deficitMm3?.[i] ?? 0;
  const lacks = lacked > 0 || unmetM3s?.[i].some((m3s) => m3s > TOLERANCE);
  if (lacks && Math.min(...levels) > lacked + TOLERANCE_MM3)
    faults.push(['water', `is said to lack water, but holds ${shown(Math.min(...levels))} Mm³`]);
  const isUneven = cut || (plan.steps && net.curve[0].some((m3s) => differs(m3s, net.curve[0][0])));
  if (isUneven && isRunOfRiver(plant)) {
    // Its spill is only the mean of what is left over.
    const spill = refine(plan.knots, spillM3s, net.knots);
    const lack = outside(
      net.curve.flatMap((piece, n) => piece.map((m3s, k) => m3s + spill[n][k])),
      0,
      Infinity,
    );
    if (lack !== undefined)
      faults.push(['volume', `takes ${shown(-lack)} m³/s more than comes, and has no storage`]);
    return faults;
  }
  const beyond = outside(levels, 0, plant.maxMm3, TOLERANCE_MM3);
  if (beyond !== undefined)
    faults.push(['volume', `the volume reaches ${shown(beyond)} Mm³, outside 0 to ${plant.maxMm3}`]);
  // A step spills evenly, also while it fills the last of the reservoir.
  const fills = plan.steps && plant.weir && !differs(Math.max(...levels), plant.maxMm3, TOLERANCE_MM3);
  if (
    !cut &&
    !fills &&
    overflowM3s?.[i].some(
      (m3s, k) => m3s > TOLERANCE && differs(volume[0][k + 1], plant.maxMm3, TOLERANCE_MM3),
    )
  )
    faults.push(['water', 'overflows while the reservoir is not full']);
  // No cubic can follow late water exactly, so a weir may spill in an interval that is full at some time, or could have been.
  if (cut && plant.weir && spillM3s[i].some((m3s) => m3s > TOLERANCE)) {
    const drawnM3s = mostDrawnM3s(system, m) + Math.max(0, -inflowM3s(m, i));
    const drawnMm3 = drawnM3s * (plan.knots[i + 1] - plan.knots[i]) * MM3_PER_M3S_MS;
    if (Math.max(...levels) + drawnMm3 < plant.maxMm3 - TOLERANCE_MM3)
      faults.push(['water', 'overflows while the reservoir is not full']);
  }
  return faults;
}

/** No water appears or vanishes, and every reservoir stays within its limits at all times. */
export function* checkWater(context: Context, plan: Plan): Generator<Violation> {
  const { knots } = plan;
  for (const [m, plant] of reservoirsOf(context.system).entries()) {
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

/** The knots at which what leaves a reservoir may break: around a cut, and where it falls because the water is running out. */
export function dryKnots(
  { system, inflowM3s, commitmentMinutes }: Context,
  plan: Plan,
  machine: HydroMachine,
): Set<number> {
  const m = ownerOf(system, system.hydro.indexOf(machine));
  const plant = system.hydro[m];
  const { commitment, dischargeM3s } = plan.hydro[machine.id];
  const curves = plan.hydro[plant.id];
  const { volumeMm3, correctionMm3, deficitMm3 } = curves;
  const pumped = system.pumps
    .filter(({ from }) => from === plant.id)
    .map(({ id, mwPerM3s }) =>
      unitPlan(plan, 'pumps', id).mw.map((piece) => piece.map((mw) => mw / mwPerM3s)),
    );
  const outlets = [curves.dischargeM3s, curves.bypassM3s, curves.spillM3s, ...pumped];
  function runsOut(i: number): boolean {
    const falls = [dischargeM3s, ...outlets].some((flow) => flow[i][0] < flow[i - 1][3] - TOLERANCE);
    const eases = falls || (commitment && commitment[i][0] < commitment[i - 1][3]);
    if (!eases) return false;
    const outflow = total(outlets.map((flow) => flow[i - 1][3])) + Math.max(0, -inflowM3s(m, i));
    return isNearlyEmpty(
      system,
      m,
      volumeMm3[i] + (correctionMm3?.[i] ?? 0),
      outflow,
      commitmentMinutes * MINUTE,
    );
  }
  const dry = new Set<number>();
  for (let i = 1; i < curves.mw.length; i++)
    if (deficitMm3?.[i - 1] || deficitMm3?.[i] || runsOut(i)) dry.add(i);
  return dry;
}
