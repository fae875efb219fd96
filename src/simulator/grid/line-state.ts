import { flowRange } from '../../plan/known.js';
import { type Plan, unitPlan } from '../../plan/plan.js';
import { positionIn } from '../../scenario/positions.js';
import type { System } from '../../scenario/system.js';
import { isOpenAt, type Topology, topologyOf } from '../../scenario/topology.js';
import { mean } from '../../support/numbers.js';
import { loadFlow } from './load-flow.js';

/** The lines of one schedule in one sample. */
export interface LineState {
  readonly system: System;
  readonly topology: Topology;
  /** These two are per line. */
  readonly rangesMw: readonly (readonly [least: number, most: number])[];
  readonly flowsMw: readonly number[];
}

/**
 * The flows if no area had any imbalance. Where an outage has come that the plan did not know, the same exports divide anew among
 * the lines with a reactance.
 */
export function scheduledLines(system: System, piece: Plan): LineState {
  const [from, to] = piece.knots;
  const rangesMw = system.lines.map((line) => flowRange(piece, 'lines', line, from, to));
  const topology = topologyOf(system, rangesMw.map(isOpenAt));
  const exportsMw = system.areas.map(() => 0);
  const scheduled = system.lines.map((line, l) => {
    const mw = topology.isOpen[l] ? 0 : mean(unitPlan(piece, 'lines', line.id).mw[0]);
    exportsMw[positionIn(system.areas, line.from)] += mw;
    exportsMw[positionIn(system.areas, line.to)] -= mw;
    return mw;
  });
  const isAsPlanned = !piece.outages?.length && !system.lines.some(({ varying }) => varying);
  if (isAsPlanned) return { system, topology, rangesMw, flowsMw: scheduled };
  const flowsMw = loadFlow(system, topology, exportsMw).map((mw, l) =>
    system.lines[l].reactance === undefined ? scheduled[l] : mw,
  );
  return { system, topology, rangesMw, flowsMw };
}

/** The least and the most change of a line's flow. One that is beyond its limit may not go further. */
export function roomOf({ rangesMw, flowsMw }: LineState, l: number): [number, number] {
  return [Math.min(0, rangesMw[l][0] - flowsMw[l]), Math.max(0, rangesMw[l][1] - flowsMw[l])];
}

export function withChanges(state: LineState, changesMw: readonly number[]): LineState {
  return { ...state, flowsMw: state.flowsMw.map((mw, l) => mw + changesMw[l]) };
}

/** Per line: how far its flow is beyond its limit. */
export function overloadsOf({ rangesMw, flowsMw }: LineState): number[] {
  return flowsMw.map((mw, l) => Math.max(0, rangesMw[l][0] - mw, mw - rangesMw[l][1]));
}
