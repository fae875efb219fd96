// Runs every machine towards its set-point through one sample.

import { constantPiece } from '../../curves/bernstein.js';
import { areaUnder, intervalAt } from '../../curves/spline.js';
import { MACHINE_LISTS, type MachineList, type Paths, withUnit } from '../../plan/delivered.js';
import type { Stretches } from '../../plan/net-flow.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import { RAMP_KEYS } from '../../scenario/hydro-schema.js';
import { capOver, unitKey } from '../../scenario/outages.js';
import { machinesOf, ownerOf } from '../../scenario/plants.js';
import { reservoirsOf, type System } from '../../scenario/system.js';
import { clamp, total } from '../../support/numbers.js';
import { SAMPLE } from '../../support/time.js';
import { bandsOf, cableBands, type Phase, type RiverShare } from './bands.js';
import { canFollow, follow, ordersFor, ROUNDING } from './follow.js';
import { earlyOrder } from './set-out.js';
import { sharedRamp } from './shared-ramp.js';
import { nextKnot, planAt, stepAt, type Timetable } from './timetable.js';

/** By the key of a machine: its output at one moment. One that is absent stands at its set-point. */
export type Outputs = Readonly<Record<string, number>>;

/** The set-points of one sample, and how the system stands as it begins. */
export interface Sample {
  readonly piece: Plan;
  /** Of the set-points that the piece holds only the mean of. */
  readonly paths: Paths;
  readonly timetable: Timetable;
  readonly outputsMw: Outputs;
  readonly volumesMm3: readonly number[];
}

/** The outputs that the system's `initial` keys give. A unit that is on gives at least its minimum. */
export function initialOutputs(system: System, piece: Plan): Outputs {
  const outputs = (['thermal', 'hydro'] as const).flatMap((list) =>
    system[list].flatMap(({ id, initial, minMw }) => {
      if (!initial) return [];
      const mw = initial.mw ?? Math.max(minMw, unitPlan(piece, list, id).mw[0][0]);
      return [[unitKey(list, id), initial.on ? mw : 0]];
    }),
  );
  return Object.fromEntries(outputs);
}

function phaseOf(system: System, { piece, timetable }: Sample, list: MachineList, index: number): Phase {
  const [plan] = timetable.plans;
  const { id } = system[list][index];
  const [[u], all] = [piece, plan].map((own) => (list !== 'cables' && own[list][id].commitment) || [[1]]);
  const i = intervalAt(plan.knots, piece.knots[0]);
  const before = i > 0 ? (all[i - 1]?.[3] ?? 1) : Number(!timetable.opensOff?.[index]);
  const isLaidOut = u.some((share) => share !== u[0]);
  return {
    isLaidOut,
    isStarting: Boolean(piece.steps) && u[0] > 0 && Math.min(before, u[0]) < 1,
    isStopping: u[0] < 1,
  };
}

/**
 * A plant's ramp limits, shared among its machines by how far each has to go. They are a soft limit, which a curve
 * keeps or breaks as it was planned to. A step does not say how it is to be reached, so the plant keeps them.
 */
function riverShare(system: System, sample: Sample, g: number, edge: number): RiverShare | undefined {
  const { piece, timetable, outputsMw, volumesMm3 } = sample;
  const m = ownerOf(system, g);
  const plant = reservoirsOf(system)[m];
  if (!piece.steps || RAMP_KEYS.every((key) => plant[key] === undefined)) return undefined;
  const coming = planAt(timetable, edge);
  const wayOf = (machine: number, sign: number): number => {
    const { id } = system.hydro[machine];
    const [[setMw]] = piece.hydro[id].mw;
    const mw = outputsMw[unitKey('hydro', id)] ?? setMw;
    const nextMw = coming ? stepAt(coming, 'hydro', id, edge) : setMw;
    return Math.max(ROUNDING, sign * (setMw - mw), sign * (nextMw - mw), sign * (nextMw - setMw));
  };
  const [up, down] = [1, -1].map(
    (sign) => wayOf(g, sign) / total(machinesOf(system, m).map((machine) => wayOf(machine, sign))),
  );
  return { plant, up, down, volumesMm3 };
}

/** What one machine delivers, unless that is its set-point. An outage cuts it at once. */
function pathOf(
  system: System,
  sample: Sample,
  list: MachineList,
  index: number,
  edge: number,
): Stretches | undefined {
  const { piece, paths, outputsMw } = sample;
  const [now, end] = piece.knots;
  const unit = system[list][index];
  const curves = unitPlan(piece, list, unit.id);
  const river = list === 'hydro' ? riverShare(system, sample, index, edge) : undefined;
  const shared = list === 'cables' ? sharedRamp(system, sample, index, edge) : undefined;
  const bands =
    shared === undefined
      ? bandsOf(system, list, index, phaseOf(system, sample, list, index), river)
      : cableBands(system.cables[index], shared);
  if (!bands) return undefined;
  const key = unitKey(list, unit.id);
  const setPoint = paths[key] ?? { knots: piece.knots, curve: curves.mw };
  const cap = capOver(piece.outages ?? [], list, unit, now, end);
  const mw = clamp(outputsMw[key] ?? setPoint.curve[0][0], -cap, cap);
  const usual = canFollow(bands, setPoint, mw) ? undefined : follow(bands, ordersFor(setPoint), end, mw);
  const early = earlyOrder(system, sample, { list, index, bands, path: usual ?? setPoint }, edge);
  if (!early) return usual;
  return follow(bands, [...ordersFor(setPoint).filter(({ time }) => time < early.time), early], end, mw);
}

/** The sample with each machine's delivered output in place of its set-point. */
export function deliver(system: System, sample: Sample): Pick<Sample, 'piece' | 'paths'> {
  let { piece, paths } = sample;
  const edge = nextKnot(sample.timetable, piece.knots[0]);
  for (const list of MACHINE_LISTS) {
    for (const [index, { id }] of system[list].entries()) {
      const path = pathOf(system, sample, list, index, edge);
      if (!path) continue;
      paths = { ...paths, [unitKey(list, id)]: path };
      piece = withUnit(piece, list, id, { mw: [constantPiece(areaUnder(path.knots, path.curve, SAMPLE))] });
    }
  }
  return { piece, paths };
}
