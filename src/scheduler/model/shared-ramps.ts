// Cables that share one ramp limit: the sizes of their slopes, with the reserve that they lend, add up to no more.
import { derivative } from '../../curves/bernstein.js';
import { positionIn } from '../../scenario/positions.js';
import { hasAreaReserves, reserveMinutes } from '../../scenario/system.js';
import { constant, type Expression, isConstant, minus, sum, times, ZERO } from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import { lengths } from '../problem/grid.js';
import type { CableModel } from './cables.js';
import { type Context, mapped } from './context.js';
import { type Reserve, whenCalled } from './unit-reserve.js';

/** At least the size of each of these. */
function sizeOf({ builder }: Context, values: readonly Expression[]): Expression {
  if (values.every(isConstant)) return constant(Math.max(0, ...values.map((own) => Math.abs(own.constant))));
  const size = builder.variable(0, Infinity);
  for (const value of values) builder.sandwich(times(-1, size), value, size);
  return size;
}

/**
 * Per cable: what its first step is reached from. That is its set-point, and also where it stands, unless the cables are so far
 * from their set-points that no step is within reach of both.
 */
function originsOf({ opening }: Context, members: readonly number[], reachMw: number): number[][] {
  const both = members.map((l) =>
    [opening.cables[l].value, opening.cables[l].deliveredMw].flatMap((mw) => mw ?? []),
  );
  const apart = total(both.map(([set = 0, delivered = set]) => Math.abs(set - delivered)));
  return apart <= reachMw ? both : both.map((own) => own.slice(0, 1));
}

export function sharedRamps(
  context: Context,
  cables: readonly CableModel[],
  reserves?: readonly (Reserve | undefined)[],
): void {
  const { builder, system, grid } = context;
  const minutes = lengths(grid, MINUTE);
  for (const group of system.cableGroups ?? []) {
    const members = group.cables.map((id) => positionIn(system.cables, id));
    const origins = originsOf(context, members, group.rampMwPerMin * minutes[0]);
    const lent = members.flatMap((l) => {
      const reserve = hasAreaReserves(system) && reserves?.[l];
      return reserve
        ? [
            whenCalled(
              cables[l].mw.map((piece) => piece.map(() => ZERO)),
              reserve,
              true,
            ),
          ]
        : [];
    });
    builder.part('shared ramp', members[0]);
    for (const [h, length] of minutes.entries()) {
      builder.at(h);
      const forReserve = lent.map((calls) =>
        times(
          1 / reserveMinutes(system),
          sizeOf(
            context,
            calls.flatMap((own) => own[h]),
          ),
        ),
      );
      // Per cable and coefficient of its slope: the values that this may have.
      const slopes = members.map((l, n): Expression[][] => {
        const { mw } = cables[l];
        if (grid.degree === 3)
          return mapped(mw[h], (basis) => derivative(basis, length)).map((slope) => [slope]);
        return [
          (mw[h - 1] ?? origins[n].map(constant)).map((before) => times(1 / length, minus(mw[h][0], before))),
        ];
      });
      for (const k of slopes[0].keys()) {
        builder.at(h, k + 1);
        const sizes = slopes.map((own) => sizeOf(context, own[k]));
        builder.within(-Infinity, sum([...sizes, ...forReserve]), group.rampMwPerMin);
      }
    }
  }
}
