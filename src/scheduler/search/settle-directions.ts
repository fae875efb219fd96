import { total } from '../../support/numbers.js';
import { circlingIntervals, curveAt, directionsAt, waysToCloseAt } from '../model/solution.js';
import type { Domain } from '../problem/domain.js';
import { SOLVING } from './policy.js';
import type { Solved } from './solved.js';

type Ways = Pick<Domain, 'directions' | 'closedWays'>;

/** Per two-way flow and interval: where most of it goes. The first interval leaves as an inherited flow does. */
export function leanings({ model, values }: Solved): number[][] {
  return model.twoWays.map(({ forward, back }, n) => {
    const [ahead, behind] = [forward, back].map((part) => curveAt(part, values));
    const inherits =
      model.problem.continues &&
      model.cables.some(({ parts }) => parts?.forward === model.twoWays[n].forward);
    return ahead.map((piece, h) => {
      const net = piece.map((mw, k) => mw - behind[h][k]);
      const opening = h === 0 && inherits ? net.slice(0, 2).find((mw) => Math.abs(mw) > 1e-6) : undefined;
      return Number((opening ?? total(net)) >= 0);
    });
  });
}

/** Adds to a solution's fixed ways where its flows go both ways or round a ring, or with `everywhere` in all intervals. */
function narrowed(solved: Solved, everywhere: boolean): Ways {
  const { model, values } = solved;
  const { directions, closedWays } = model.context.domain;
  const fixed = directions === 'integer' ? undefined : directions;
  const [found, circling] = [directionsAt(model, values), circlingIntervals(model, values)];
  const closing = (_: number, h: number): readonly number[] | undefined =>
    closedWays?.[h] ?? (everywhere || circling.includes(h) ? waysToCloseAt(model, values, h) : undefined);
  return {
    directions: leanings(solved).map((leaning, n) =>
      leaning.map((way, h) => fixed?.[n][h] ?? (everywhere || found[n][h] === undefined ? way : undefined)),
    ),
    closedWays:
      closedWays || circling.length > 0 ? model.problem.grid.knots.slice(1).map(closing) : undefined,
  };
}

/**
 * From an LP with open directions to one in which no flow goes both ways or round a ring. If a cable cannot turn as fast as
 * that takes, or a pump lacks the water, every flow keeps its first direction and the pumps rest.
 */
export async function settleDirections(
  open: Solved,
  solve: (ways: Ways) => Promise<Solved | undefined>,
): Promise<Solved | undefined> {
  const { directionRounds } = SOLVING;
  async function settled(first: Solved | undefined): Promise<Solved | undefined> {
    let solved = first;
    // Fixing every direction can still send power round a ring, which one more round then closes.
    for (let round = 1; solved && !solved.commitment.directions && round <= directionRounds + 2; round++)
      solved = await solve(narrowed(solved, round > directionRounds));
    return solved;
  }
  const steady = (): Ways => ({
    directions: leanings(open).map((ways, n) =>
      ways.map(() => (open.model.twoWays[n].canRest ? 0 : ways[0])),
    ),
  });
  return (await settled(open)) ?? settled(await solve(steady()));
}
