// What each plant offers at each of its levels, as tables for a merit order. Costs are counted from the least that the level
// could cost alone, so what a clearing costs is the mismatch between the plants' levels and the demand. It is never negative.
import type { AreaMarket, Moment } from './area-market.js';
import { OFFER_SIZE } from './merit-order.js';

/** The cost of a change that a plant cannot make. It is finite, so that one plant at a time can be mended. */
export const IMPOSSIBLE = 1e9;

/** Where a plant's three offers lie in its row for a knot: for the output that runs on, that stops, and that starts. */
export const [RUNNING, STOPPING, STARTING] = [0, OFFER_SIZE, 2 * OFFER_SIZE];
export const KNOT_ROW_SIZE = 3 * OFFER_SIZE;

export interface Offers {
  /** Per interval: the moments that are not cleared at a knot, with an offer for each plant × `stride` + level. */
  readonly inside: readonly (readonly { moment: Moment; opens: boolean; table: Float64Array }[])[];
  /** Per plant, if output is continuous: a row for each knot, level before and level after. `knotRow` finds it. */
  readonly atKnots: readonly Float64Array[];
  /** For each of those rows: the least that it could cost alone, which its offers are counted from. */
  readonly leastAtKnots: readonly Float64Array[];
}

export function knotRow(levelCount: number, h: number, before: number, after: number): number {
  return (h * levelCount + before) * levelCount + after;
}

function put(table: Float64Array, at: number, mw: number, cost: number, width = 0, price = 0): void {
  table[at] = mw;
  table[at + 1] += cost;
  table[at + 2] = width;
  table[at + 3] = price;
}

/** In the moment that `opens` the window, a plant that runs has the output that it inherits. */
function offersInside(market: AreaMarket, moment: Moment, opens: boolean): Float64Array {
  const { stride, minMw, openingMw, levelCounts } = market;
  const { maxMw, cost, price, least } = moment;
  const table = new Float64Array(minMw.length * OFFER_SIZE);
  for (const [plant, count] of levelCounts.entries()) {
    for (let level = 0, at = plant * stride; level < count; level++, at++) {
      const pinnedMw = opens && level > 0 ? openingMw[plant] : undefined;
      const mw = pinnedMw ?? minMw[at];
      const width = pinnedMw === undefined ? maxMw[at] - mw : 0;
      put(table, at * OFFER_SIZE, mw, cost[at] - least[at] + price[at] * (mw - minMw[at]), width, price[at]);
    }
  }
  return table;
}

/**
 * A plant that runs on has one output on both sides of the knot `h`. So has one that ramps to or from its minimum, at the
 * foot of its lowest zone. Any other that starts or stops has an output on one side alone.
 */
function putAtKnot(
  table: Float64Array,
  { stride, minMw, ramps, moments, switching, levelCounts }: AreaMarket,
  plant: number,
  h: number,
  before: number,
  after: number,
): void {
  const left = moments[h - 1][3];
  const right = moments[h][0];
  const row = knotRow(levelCounts[plant], h, before, after) * KNOT_ROW_SIZE;
  const top = (before === 0) !== (after === 0) ? ramps[plant]?.topMw[after ? 'start' : 'stop'][h] : undefined;
  const from = plant * stride + (top === undefined ? before : before || 1);
  const to = plant * stride + (top === undefined ? after : after || 1);
  const leftCost = (mw: number): number => left.cost[from] + left.price[from] * (mw - minMw[from]);
  const rightCost = (mw: number): number => right.cost[to] + right.price[to] * (mw - minMw[to]);
  table[row + RUNNING + 1] = -left.least[plant * stride + before] - right.least[plant * stride + after];
  if (top === undefined && (before === 0 || after === 0)) {
    const gentle = switching?.gentle[plant];
    const stopWidth = gentle?.stop ? 0 : left.maxMw[from] - minMw[from];
    const startWidth = gentle?.start ? 0 : right.maxMw[to] - minMw[to];
    put(table, row + STOPPING, minMw[from], left.cost[from], stopWidth, left.price[from]);
    put(table, row + STARTING, minMw[to], right.cost[to], startWidth, right.price[to]);
    return;
  }
  const forbiddenMw = top === undefined ? ramps[plant]?.forbiddenMw : undefined;
  const gap = forbiddenMw ? forbiddenMw[after] - forbiddenMw[before] : 0;
  if (Math.abs(gap) > 1e-9) {
    const [leaves, arrives] = gap > 0 ? [left.maxMw[from], minMw[to]] : [minMw[from], right.maxMw[to]];
    const skipsAZone = Math.abs(arrives - leaves - gap) > 1e-9;
    put(table, row + STOPPING, leaves, leftCost(leaves) + (skipsAZone ? IMPOSSIBLE : 0));
    put(table, row + STARTING, arrives, rightCost(arrives));
    return;
  }
  const low = Math.max(minMw[from], minMw[to]);
  const high = Math.min(left.maxMw[from], right.maxMw[to], Math.max(low, top ?? Infinity));
  const skipsAZone = high < low - 1e-9 || (top !== undefined && before + after > 1);
  const cost = leftCost(low) + rightCost(low) + (skipsAZone ? IMPOSSIBLE : 0);
  put(table, row + RUNNING, low, cost, high - low, left.price[from] + right.price[to]);
}

function offersAtKnots(market: AreaMarket, plant: number): Float64Array {
  const count = market.levelCounts[plant];
  const table = new Float64Array(knotRow(count, market.moments.length, 0, 0) * KNOT_ROW_SIZE);
  for (let h = 1; h < market.moments.length; h++)
    for (let before = 0; before < count; before++)
      for (let after = 0; after < count; after++) putAtKnot(table, market, plant, h, before, after);
  return table;
}

/** Takes the least that each row could cost off its offers, and returns it. */
function extractLeast(table: Float64Array): Float64Array {
  const least = new Float64Array(table.length / KNOT_ROW_SIZE);
  for (let row = 0; row < least.length; row++) {
    for (let at = row * KNOT_ROW_SIZE; at < (row + 1) * KNOT_ROW_SIZE; at += OFFER_SIZE) {
      const gain = table[at + 2] > 0 ? Math.max(0, -table[at + 2] * table[at + 3]) : 0;
      least[row] += table[at + 1] - gain;
      table[at + 1] = gain;
    }
  }
  return least;
}

export function offersOf(market: AreaMarket): Offers {
  const { moments, continuous, plants } = market;
  const inside = moments.map((piece, h) =>
    piece.flatMap((moment, k) => {
      const isAtKnot = continuous && ((k === 0 && h > 0) || (k === 3 && h < moments.length - 1));
      const opens = h === 0 && k === 0;
      return isAtKnot ? [] : [{ moment, opens, table: offersInside(market, moment, opens) }];
    }),
  );
  const atKnots = continuous ? plants.map((_, plant) => offersAtKnots(market, plant)) : [];
  return { inside, atKnots, leastAtKnots: atKnots.map(extractLeast) };
}
