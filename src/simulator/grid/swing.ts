// The frequency of one synchronous area, second by second. With the deviation Δf, the energy E in what rotates, the containment K
// and the restoration R with its time T:
//   2E/f₀ · dΔf/dt = R − lack − K Δf,   dR/dt = −K Δf / T.
import type { FrequencyControl } from '../../scenario/system.js';

/** It is part of the checkpoint's format. */
export interface Swing {
  readonly hz: number;
  readonly restorationMw: number;
}

export const AT_REST: Swing = { hz: 0, restorationMw: 0 };

/** Row by row. */
type Matrix = readonly [number, number, number, number];

function product([a, b, c, d]: Matrix, [e, f, g, h]: Matrix): Matrix {
  return [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h];
}

/** The series of a matrix that is small enough, squared until it is whole again. */
function exponential(matrix: Matrix): Matrix {
  const halvings = Math.max(0, Math.ceil(Math.log2(Math.max(...matrix.map(Math.abs))))) + 4;
  let result: Matrix = [1, 0, 0, 1];
  for (let order = 10; order > 0; order--) {
    const [a, b, c, d] = product(matrix, result).map((value) => value / 2 ** halvings / order);
    result = [1 + a, b, c, 1 + d];
  }
  for (let i = 0; i < halvings; i++) result = product(result, result);
  return result;
}

/** Inertia that holds the frequency back for less than this many seconds is as none. */
const INSTANT = 1e-3;

/** What one second with a steady lack makes of K Δf and of R − lack. */
function oneSecond(control: FrequencyControl): Matrix {
  const { inertiaMws = 0, nominalHz, containmentMwPerHz, restorationMinutes = Infinity } = control;
  const [inertia, restoration] = [(2 * inertiaMws) / nominalHz / containmentMwPerHz, 60 * restorationMinutes];
  if (inertia >= INSTANT) return exponential([-1 / inertia, 1 / inertia, -1 / restoration, 0]);
  return [0, Math.exp(-0.5 / restoration), 0, Math.exp(-1 / restoration)];
}

/** The deviation in each second of `lackMw`, and the state after the last. */
export function swing(control: FrequencyControl, from: Swing, lackMw: readonly number[]): [number[], Swing] {
  const [a, b, c, d] = oneSecond(control);
  const { containmentMwPerHz } = control;
  let { hz, restorationMw } = from;
  const deviations = lackMw.map((lack) => {
    const [contained, surplus] = [containmentMwPerHz * hz, restorationMw - lack];
    hz = (a * contained + b * surplus) / containmentMwPerHz;
    restorationMw = c * contained + d * surplus + lack;
    return hz;
  });
  return [deviations, { hz, restorationMw }];
}
