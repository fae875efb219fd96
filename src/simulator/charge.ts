// Batteries through one sample. A plan's power stands as long as there is the charge, or the room, for it.
import { constantPiece, elevate, type Piece } from '../curves/bernstein.js';
import { type Curve, combineCurves } from '../curves/spline.js';
import { type BatteryPlan, optionalSection, outputOf, type Plan, TOLERANCE, unitPlan } from '../plan/plan.js';
import { capOver } from '../scenario/outages.js';
import {
  type Battery,
  feedersOf,
  floorMwh,
  lastingMinutes,
  leakPerHour,
  rangeOf,
  type System,
} from '../scenario/system.js';
import { clamp, total } from '../support/numbers.js';
import { HOUR } from '../support/time.js';
import { rebalanced } from './cut-output.js';

/** What a plan may overstep by the solver's rounding. */
const ROUNDING_MWH = TOLERANCE / 2;

/** The plan with each farm that charges a battery giving all that is really available. */
export function withRealFeeds(system: System, piece: Plan, availableMw: readonly number[]): Plan {
  if (!system.renewables.some(({ charges }) => charges)) return piece;
  const farms = optionalSection(system, 'renewables', (farm, r) => {
    if (!farm.charges) return unitPlan(piece, 'renewables', farm.id);
    const cap = capOver(piece.outages ?? [], 'renewables', farm, piece.knots[0], piece.knots[1]);
    const mw = [constantPiece(Math.min(cap, availableMw[r]))];
    return { ...unitPlan(piece, 'renewables', farm.id), mw, availableMw: mw };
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
  const [floor, share] = [floorMwh(unit, openingMwh), hours / 4];
  const leakMw = leakPerHour(unit, hours * HOUR) * openingMwh;
  const [energy, outMw, fedMw] = [[openingMwh], [...wantedMw], [...feedMw]];
  const powerOf = (mwh: number): number => (Math.abs(mwh) > ROUNDING_MWH ? mwh / share : 0);
  for (const [k, out] of wantedMw.entries()) {
    const drawn = out > 0 ? out / unit.dischargeEfficiency : out * unit.chargeEfficiency;
    const next = energy[k] + share * (feedMw[k] - drawn - leakMw);
    const beyond = next - clamp(next, floor, unit.maxMwh);
    const spilled = clamp(powerOf(beyond), 0, feedMw[k]);
    const cutMw = powerOf(beyond - share * spilled);
    fedMw[k] -= spilled;
    outMw[k] += cutMw * (out > 0 ? unit.dischargeEfficiency : 1 / unit.chargeEfficiency);
    energy.push(next - share * (spilled + cutMw));
  }
  return { energy, outMw, fedMw };
}

/** The share of what is needed that is there, at the coefficient where that is least. */
function shareMet(needed: Piece, there: Piece): number {
  return Math.min(
    ...needed.map((own, k) => {
      const spare = Math.max(0, there[k]);
      return own > spare + ROUNDING_MWH ? spare / own : 1;
    }),
  );
}

/** In each direction, a battery keeps as much of its reserve as its power and its charge leave room for. */
function withReserveBacked(
  system: System,
  unit: Battery,
  curves: BatteryPlan,
  energy: Piece,
  [leastMw, mostMw]: readonly number[],
): BatteryPlan {
  const { mw, reserveUpMw, reserveDownMw } = curves;
  if (!reserveUpMw || !reserveDownMw) return curves;
  const hours = lastingMinutes(system) / 60;
  const backed = ([held]: Curve, sign: number, mwhPerMw: number, edgeMw: number, edgeMwh: number): number => {
    const [spareMw, spareMwh] = [
      mw[0].map((own) => sign * (edgeMw - own)),
      energy.map((mwh) => sign * (mwh - edgeMwh)),
    ];
    const neededMwh = elevate(held).map((own) => own * mwhPerMw);
    return Math.min(shareMet(held, spareMw), shareMet(neededMwh, spareMwh));
  };
  const up = backed(reserveUpMw, 1, hours / unit.dischargeEfficiency, mostMw, floorMwh(unit, energy[0]));
  const down = backed(reserveDownMw, -1, hours * unit.chargeEfficiency, leastMw, unit.maxMwh);
  if (up === 1 && down === 1) return curves;
  return {
    ...curves,
    reserveUpMw: combineCurves(reserveUpMw, [[up, reserveUpMw]]),
    reserveDownMw: combineCurves(reserveDownMw, [[down, reserveDownMw]]),
  };
}

/** The planned power gives way before what was called. */
function withPowerCut(curves: BatteryPlan, outMw: Piece): BatteryPlan {
  const called = curves.calledMw?.[0] ?? constantPiece(0);
  const mw = curves.mw[0].map((own, k) => clamp(outMw[k] - called[k], Math.min(0, own), Math.max(0, own)));
  return {
    ...curves,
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
    const cap = capOver(planned.outages ?? [], 'batteries', unit, planned.knots[0], planned.knots[1]);
    const range = rangeOf(system, 'batteries', b).map((mw) => clamp(mw, -cap, cap));
    const ran = outMw.every((mw, k) => mw === wantedMw[k]) ? curves : withPowerCut(curves, outMw);
    const given = withReserveBacked(system, unit, ran, energy, range);
    cut ||= given !== curves;
    const left = clamp(energy[4], floorMwh(unit, energy[0]), unit.maxMwh);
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
