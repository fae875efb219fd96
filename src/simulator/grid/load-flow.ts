// The DC load flow: how power that enters and leaves at the areas divides among the lines.
import type { System } from '../../scenario/system.js';
import type { Topology } from '../../scenario/topology.js';
import { solvePositive } from '../../support/linear-system.js';

/** Sends each MW along a tree, and then round the loops as much as makes their voltage drops add up to zero. */
function findShiftFactors({ lines }: System, { toRoot, loops }: Topology): Float64Array[] {
  const n = loops.length;
  const loopsOf = lines.map((): [loop: number, sign: number][] => []);
  for (const [i, loop] of loops.entries()) for (const [l, sign] of loop) loopsOf[l].push([i, sign]);
  const reactances = lines.map(({ reactance = 1 }) => reactance);
  const matrix = new Float64Array(n * n);
  for (const [l, own] of loopsOf.entries())
    for (const [i, one] of own)
      for (const [j, other] of own) matrix[i * n + j] += one * other * reactances[l];
  const circling = toRoot.map((path) => {
    const drops = new Float64Array(n);
    for (const [l, along] of path)
      for (const [i, sign] of loopsOf[l]) drops[i] -= along * sign * reactances[l];
    return drops;
  });
  solvePositive(matrix, circling);
  return toRoot.map((path, a) => {
    const flows = new Float64Array(lines.length);
    for (const [l, along] of path) flows[l] = along;
    for (const [i, loop] of loops.entries()) for (const [l, sign] of loop) flows[l] += sign * circling[a][i];
    return flows;
  });
}

/** What is left of a balance that the solver has met. */
const ROUNDING_MW = 1e-10;

const known = new WeakMap<Topology, Float64Array[]>();

/**
 * Per area and line: the flow when one MW goes from that area to the first of its synchronous area. Lines without a reactance
 * count as equal.
 */
export function shiftFactors(system: System, topology: Topology): readonly Float64Array[] {
  const factors = known.get(topology) ?? findShiftFactors(system, topology);
  known.set(topology, factors);
  return factors;
}

/** Per line. `exportsMw` is per area, and adds up to zero in each synchronous area. */
export function loadFlow(system: System, topology: Topology, exportsMw: readonly number[]): number[] {
  const flows = new Float64Array(system.lines.length);
  for (const [a, mw] of exportsMw.entries()) {
    if (Math.abs(mw) <= ROUNDING_MW) continue;
    const factors = shiftFactors(system, topology)[a];
    for (let l = 0; l < flows.length; l++) flows[l] += factors[l] * mw;
  }
  return Array.from(flows);
}
