// Within a synchronous area, one area's surplus covers another's lack as far as the lines have room.
import { TOLERANCE } from '../../plan/plan.js';
import { synchronousAreas } from '../../scenario/topology.js';
import { total } from '../../support/numbers.js';
import { bestUse, detours, type Lever } from './best-use.js';
import { type LineState, roomOf, withChanges } from './line-state.js';
import { loadFlow, shiftFactors } from './load-flow.js';

export interface Netted {
  /** Per area: what is left of its imbalance. */
  readonly leftMw: readonly number[];
  /** With the flows that the netting adds. */
  readonly lines: LineState;
}

/** Less than this is rounding. */
const TRIFLE_MW = 1e-9;

/** Per area: the smaller side cancels whole, and each area on the larger side loses the same share. */
function inProportion(members: readonly number[], lackMw: readonly number[]): number[] {
  const [lack, surplus] = [1, -1].map((sign) => total(members.map((a) => Math.max(0, sign * lackMw[a]))));
  const exportsMw = lackMw.map(() => 0);
  const cancelled = Math.min(lack, surplus);
  if (cancelled > 0)
    for (const a of members) exportsMw[a] = (-lackMw[a] * cancelled) / (lackMw[a] > 0 ? lack : surplus);
  return exportsMw;
}

/** Per area and per line: the most that can cancel where some line is in the way. */
function asFarAsThereIsRoom(
  lines: LineState,
  members: readonly number[],
  lackMw: readonly number[],
): [exportsMw: number[], changesMw: number[]] {
  const factors = shiftFactors(lines.system, lines.topology);
  const uneven = members.filter((a) => Math.abs(lackMw[a]) > TRIFLE_MW);
  const levers = uneven.map((a): Lever => {
    const way = -Math.sign(lackMw[a]);
    return { mostMw: Math.abs(lackMw[a]), worth: 1, flows: factors[a].map((mw) => way * mw), exported: way };
  });
  const { amountsMw, changesMw } = bestUse(
    [...levers, ...detours(lines)],
    lines.flowsMw.map((_, l) => roomOf(lines, l)),
  );
  const exportsMw = lackMw.map(() => 0);
  for (const [n, a] of uneven.entries()) exportsMw[a] = -Math.sign(lackMw[a]) * amountsMw[n];
  return [exportsMw, changesMw];
}

/** `lackMw` is per area, and negative for a surplus. */
export function netted(scheduled: LineState, lackMw: readonly number[]): Netted {
  const { system, topology } = scheduled;
  let [leftMw, lines] = [lackMw, scheduled];
  for (const members of synchronousAreas(topology).filter(({ length }) => length > 1)) {
    const even = inProportion(members, lackMw);
    const evenChanges = loadFlow(system, topology, even);
    const fits = evenChanges.every((mw, l) => {
      const [least, most] = roomOf(scheduled, l);
      return mw >= least - TOLERANCE && mw <= most + TOLERANCE;
    });
    const [exportsMw, changesMw] = fits
      ? [even, evenChanges]
      : asFarAsThereIsRoom(scheduled, members, lackMw);
    leftMw = leftMw.map((mw, a) =>
      exportsMw[a] !== 0 && Math.abs(mw + exportsMw[a]) < 1e-7 ? 0 : mw + exportsMw[a],
    );
    lines = withChanges(lines, changesMw);
  }
  return { leftMw, lines };
}
