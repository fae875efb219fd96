// Batteries through one sample. A plan's power stands as long as there is the charge, or the room, for it.
import { constantPiece, elevate, type Piece } from '../curves/bernstein.js';
import { type BatteryPlan, optionalSection, outputOf, type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { capOver } from '../scenario/outages.js';
import { type Battery, feedersOf, lastingMinutes, type System } from '../scenario/system.js';
import { clamp, total } from '../support/numbers.js';
import { HOUR } from '../support/time.js';
import { rebalanced, withoutReserve } from './cut-output.js';

/** What a plan may overstep by the solver's rounding. */
const ROUNDING_MWH = TOLERANCE / 2;

/** The plan with each farm that charges a battery giving all that is really available. */
export function withRealFeeds(system: System, piece: Plan, availableMw: readonly number[]): Plan {
  if (!system.renewables.some(({ charges }) => charges)) return piece;
  const farms = optionalSection(system, 'renewables', (farm, r) => {
    if (!farm.charges) return unitPlan(piece, 'renewables', farm.id);
    const cap = capOver(piece.outages ?? [], 'renewables', farm, piece.knots[0], piece.knots[1]);
    const mw = [constantPiece(Math.min(cap, availableMw[r]))];
    return { mw, availableMw: mw };
  });
  return { ...piece, ...farms };
}

interface Run {
  /** The coefficients of the energy. */
  readonly energy: Piece;
  /** Per coefficient: the power that it could give, and the feed that it could take. */
  readonly outMw: Piece;
  readonly fedMw: Piece;
}

/** Each coefficient of the power moves the energy's next one by a quarter of the interval. A full battery spills its feed first. */
function run(unit: Battery, openingMwh: number, wantedMw: Piece, feedMw: Piece, hours: number): Run {
  const [floor, share] = [Math.min(unit.minMwh, openingMwh), hours / 4];
  const [energy, outMw, fedMw] = [[openingMwh], [...wantedMw], [...feedMw]];
  for (const [k, out] of wantedMw.entries()) {
    const drawn = out > 0 ? out / unit.dischargeEfficiency : out * unit.chargeEfficiency;
    const next = energy[k] + share * (feedMw[k] - drawn);
    const beyond = next - clamp(next, floor, unit.maxMwh);
    const excessMw = Math.abs(beyond) > ROUNDING_MWH ? beyond / share : 0;
    const spilled = clamp(excessMw, 0, feedMw[k]);
    fedMw[k] -= spilled;
    outMw[k] += (excessMw - spilled) * (out > 0 ? unit.dischargeEfficiency : 1 / unit.chargeEfficiency);
    energy.push(next - share * excessMw);
  }
  return { energy, outMw, fedMw };
}

function backsReserve(
  system: System,
  unit: Battery,
  { reserveUpMw, reserveDownMw }: BatteryPlan,
  energy: Piece,
): boolean {
  if (!reserveUpMw || !reserveDownMw) return true;
  const [up, down] = [reserveUpMw, reserveDownMw].map(([mw]) =>
    elevate(mw).map((own) => (own * lastingMinutes(system)) / 60),
  );
  const floor = Math.min(unit.minMwh, energy[0]);
  return energy.every(
    (mwh, k) =>
      mwh - up[k] / unit.dischargeEfficiency >= floor - ROUNDING_MWH &&
      mwh + down[k] * unit.chargeEfficiency <= unit.maxMwh + ROUNDING_MWH,
  );
}

/** The planned power gives way before what was called. */
function withPowerCut(curves: BatteryPlan, outMw: Piece): BatteryPlan {
  const called = curves.calledMw?.[0] ?? constantPiece(0);
  const mw = curves.mw[0].map((own, k) => clamp(outMw[k] - called[k], Math.min(0, own), Math.max(0, own)));
  return {
    ...withoutReserve(curves),
    mw: [mw],
    ...(curves.calledMw && { calledMw: [outMw.map((out, k) => out - mw[k])] }),
  };
}

/** One interval of a plan, with the energy that it leaves in each battery. */
export function chargeBatteries(system: System, planned: Plan, energyMwh: readonly number[]): Plan {
  const hours = (planned.knots[1] - planned.knots[0]) / HOUR;
  let [piece, cut] = [planned, false];
  for (const [b, unit] of system.batteries.entries()) {
    const curves = unitPlan(planned, 'batteries', unit.id);
    const farms = feedersOf(system, unit).map((r) => system.renewables[r].id);
    const [wantedMw] = outputOf(curves);
    const feedMw = wantedMw.map((_, k) =>
      total(farms.map((id) => unitPlan(planned, 'renewables', id).mw[0][k])),
    );
    const { energy, outMw, fedMw } = run(unit, energyMwh[b], wantedMw, feedMw, hours);
    const backed = backsReserve(system, unit, curves, energy) ? curves : withoutReserve(curves);
    const given = outMw.every((mw, k) => mw === wantedMw[k]) ? backed : withPowerCut(curves, outMw);
    cut ||= given !== curves;
    const left = clamp(energy[4], Math.min(unit.minMwh, energy[0]), unit.maxMwh);
    piece = {
      ...piece,
      batteries: { ...piece.batteries, [unit.id]: { ...given, energyMwh: [energy[0], left] } },
    };
    for (const id of farms) {
      const farm = unitPlan(planned, 'renewables', id);
      const mw = farm.mw[0].map((own, k) => (own > 0 ? (own * fedMw[k]) / feedMw[k] : own));
      piece = { ...piece, renewables: { ...piece.renewables, [id]: { ...farm, mw: [mw] } } };
    }
  }
  return cut ? rebalanced(system, piece) : piece;
}
