import { total } from '../../support/numbers.js';
import { curveAt, directionsAt } from '../model/solution.js';
import type { Domain } from '../problem/domain.js';
import type { Solved } from './solved.js';

const ROUNDS = 4;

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

/**
 * From an LP with open directions to one in which no flow goes both ways. Each round fixes the intervals in which one
 * does, and the last fixes all. If a cable cannot turn that fast, every flow keeps its first direction.
 */
export async function settleDirections(
  open: Solved,
  solve: (directions: Domain['directions']) => Promise<Solved | undefined>,
): Promise<Solved | undefined> {
  let solved: Solved | undefined = open;
  let fixed: (number | undefined)[][] = [];
  for (let round = 1; solved && !solved.commitment.directions && round <= ROUNDS; round++) {
    const found = directionsAt(solved.model, solved.values);
    fixed = leanings(solved).map((leaning, n) =>
      leaning.map(
        (way, h) => fixed[n]?.[h] ?? (round === ROUNDS || found[n][h] === undefined ? way : undefined),
      ),
    );
    solved = await solve(fixed);
  }
  return solved ?? solve(leanings(open).map((leaning) => leaning.map(() => leaning[0])));
}
