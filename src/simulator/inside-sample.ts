// Imbalance at the resolution of a load that comes finer than every five minutes.
import { type Piece, subdivide } from '../curves/bernstein.js';
import { meanOver } from '../curves/spline.js';
import type { Paths } from '../plan/delivered.js';
import type { Stretches } from '../plan/net-flow.js';
import { suppliersOf } from '../plan/supply.js';
import type { Imbalance, RealisedLoad } from '../results/imbalance.js';
import { unitKey } from '../scenario/outages.js';
import type { System } from '../scenario/system.js';
import { mean, total } from '../support/numbers.js';
import { SAMPLE } from '../support/time.js';

/** The path of one unit, and the sign with which it supplies an area. */
type Move = readonly [sign: number, path: Stretches];

export function movesIn(system: System, paths: Paths | undefined, area: string): Move[] {
  return (paths ? suppliersOf(system, area) : []).flatMap(({ list, index, sign }): Move[] => {
    const path = paths?.[unitKey(list, system[list][index].id)];
    return path ? [[sign, path]] : [];
  });
}

/** Around its mean, the row's supply moves as the piece `supply` does, and as the units do that are between two set-points. */
export function insideSample(
  row: Imbalance,
  { parts }: RealisedLoad,
  supply: Piece,
  moves: readonly Move[] = [],
): Imbalance {
  if (!parts) return row;
  const shape = parts.map((_, i) => {
    const [from, to] = [i, i + 1].map((n) => n / parts.length);
    const moved = moves.map(
      ([sign, { knots, curve }]) =>
        sign * meanOver(knots, curve, row.time + from * SAMPLE, row.time + to * SAMPLE),
    );
    return mean(subdivide(supply, from, to)) + total(moved);
  });
  const level = row.supplyMw - mean(shape);
  return { ...row, fineMw: mean(parts.map((mw, i) => Math.abs(mw - level - shape[i]))) };
}
