// What is kept of one sample once the machines and the stores have had their say.

import { addCurves } from '../../curves/spline.js';
import { MACHINE_LISTS, type MachineList, type Paths, withUnit } from '../../plan/delivered.js';
import { byId, type Plan, TOLERANCE, type UnitPlan, unitPlan } from '../../plan/plan.js';
import { supplyCurve } from '../../plan/supply.js';
import { unitKey } from '../../scenario/outages.js';
import type { System } from '../../scenario/system.js';
import { mean } from '../../support/numbers.js';
import type { Outputs } from './deliver.js';

/** One sample, stage by stage. */
export interface Stages {
  /** As the plan has it. */
  readonly planned: Plan;
  /** Within its outages, and with its ramps. */
  readonly set: Plan;
  /** As far as the machines' ramps came. */
  readonly ramped: { readonly piece: Plan; readonly paths: Paths };
  /** Within the turbines' limits. */
  readonly turned: Plan;
  /** Within the water and the charge that there were. */
  readonly delivered: Plan;
}

export interface Recorded {
  /** The set-points, each with how far its machine was from it. */
  readonly piece: Plan;
  readonly paths: Paths;
  /** By unit: what an outage, or a lack of water or charge, took off its set-point in `piece`. */
  readonly cutMw: Readonly<Record<string, number>>;
  /** Of each machine, as the sample ends. */
  readonly outputsMw: Outputs;
}

/** How a machine's entries differ from those that it delivered. A lack of water lowers the set-point itself. */
function machineRecord(
  { planned, set, turned, delivered }: Stages,
  list: MachineList,
  id: string,
): Partial<UnitPlan> | undefined {
  const [plannedMw, setMw, turnedMw, mw] = [planned, set, turned, delivered].map(
    (stage) => unitPlan(stage, list, id).mw,
  );
  if (mw !== turnedMw && mean(mw[0]) <= mean(plannedMw[0])) return { rampMw: undefined };
  return mw === setMw ? undefined : { mw: setMw, deliveryMw: addCurves(setMw, -1, mw) };
}

export function recorded(system: System, stages: Stages): Recorded {
  const { planned, set, ramped, delivered } = stages;
  const paths = { ...ramped.paths };
  const [outputsMw, cutMw]: Record<string, number>[] = [{}, {}];
  function noteCut(key: string, mw: number): void {
    if (Math.abs(mw) > TOLERANCE) cutMw[key] = mw;
  }
  let piece = delivered;
  for (const list of MACHINE_LISTS) {
    for (const { id } of system[list]) {
      const [key, { mw }] = [unitKey(list, id), unitPlan(delivered, list, id)];
      const [pathMw, isCut] = [paths[key]?.curve.at(-1)?.[1], mw !== unitPlan(ramped.piece, list, id).mw];
      outputsMw[key] = isCut ? Math.min(pathMw ?? Infinity, mw[0][3]) : (pathMw ?? mw[0][3]);
      if (isCut) delete paths[key];
      const entries = machineRecord(stages, list, id);
      if (entries) piece = withUnit(piece, list, id, entries);
      const orderedMw =
        mean(unitPlan(planned, list, id).mw[0]) + (unitPlan(set, list, id).rampMw?.[0][0] ?? 0);
      noteCut(key, orderedMw - mean(unitPlan(piece, list, id).mw[0]));
    }
  }
  for (const list of ['batteries', 'pumps'] as const) {
    for (const { id } of system[list]) {
      const key = unitKey(list, id);
      noteCut(key, mean(unitPlan(set, list, id).mw[0]) - mean(unitPlan(piece, list, id).mw[0]));
      if (cutMw[key]) delete paths[key];
    }
  }
  if (piece === delivered) return { piece, paths, cutMw, outputsMw };
  const areas = byId(system.areas, ({ id }) => ({
    ...piece.areas[id],
    shortfallMw: addCurves(piece.areas[id].loadMw, -1, supplyCurve(system, piece, id)),
  }));
  return { piece: { ...piece, areas }, paths, cutMw, outputsMw };
}
