// The best use of the room on the lines in one sample, as a small linear programme.
import { TOLERANCE } from '../../plan/plan.js';
import { hasReactances } from '../../scenario/topology.js';
import type { LineState } from './line-state.js';
import { Tableau } from './tableau.js';

/** Something of which any amount from zero to `mostMw` may be used. The other figures are per MW. */
export interface Lever {
  readonly mostMw: number;
  readonly worth: number;
  /** Per line: the change of its flow. */
  readonly flows: ArrayLike<number>;
  /** Together, the levers export nothing. */
  readonly exported?: number;
}

/** Enough to keep power from going round a loop for nothing. */
const DETOUR_COST = 1e-4;

/** Power may go either way round a loop of lines without reactances. */
export function detours({ system, topology }: LineState): Lever[] {
  return topology.loops
    .filter((loop) => !hasReactances(system, loop))
    .flatMap((loop) =>
      [1, -1].map((way) => {
        const flows = new Float64Array(system.lines.length);
        for (const [l, sign] of loop) flows[l] = way * sign;
        return { mostMw: Infinity, worth: -DETOUR_COST, flows };
      }),
    );
}

type Rooms = readonly (readonly [least: number, most: number])[];

/** Levers of equal worth are told apart by up to this share, which keeps the simplex from going in circles. */
const TIE_BREAK = 1e-8;
/** Mending the worst few lines mends many others too. */
const LINES_AT_ONCE = 8;

function changesOf(levers: readonly Lever[], amountsMw: readonly number[], count: number): number[] {
  const changesMw = new Float64Array(count);
  for (const [n, { flows }] of levers.entries()) {
    const mw = amountsMw[n];
    if (mw !== 0) for (let l = 0; l < count; l++) changesMw[l] += flows[l] * mw;
  }
  return [...changesMw];
}

/**
 * The amounts that are worth most while each line's change stays within its room, or pays `excessCost` per MW beyond it. Few
 * lines bind, so each enters the programme only once it is broken.
 */
export function bestUse(
  levers: readonly Lever[],
  rooms: Rooms,
  excessCost?: number,
): { amountsMw: number[]; changesMw: number[] } {
  const programme = new Tableau();
  for (const [n, { mostMw, worth }] of levers.entries())
    programme.addAmount(mostMw, worth * (1 + (TIE_BREAK * n) / levers.length));
  programme.addRow(
    0,
    levers.map(({ exported = 0 }) => exported),
    0,
  );
  const watched = new Set<number>();
  for (;;) {
    const amountsMw = programme.solve().slice(0, levers.length);
    const changesMw = changesOf(levers, amountsMw, rooms.length);
    const excessMw = rooms.map(([least, most], l) => Math.max(least - changesMw[l], changesMw[l] - most));
    const broken = [...rooms.keys()].filter((l) => excessMw[l] > TOLERANCE && !watched.has(l));
    if (broken.length === 0) return { amountsMw, changesMw };
    for (const l of broken.sort((a, b) => excessMw[b] - excessMw[a]).slice(0, LINES_AT_ONCE)) {
      const weights = levers.map(({ flows }) => flows[l]);
      if (excessCost !== undefined) {
        for (const _ of [1, -1]) programme.addAmount(Infinity, -excessCost);
        weights.push(...new Array(2 * watched.size).fill(0), 1, -1);
      }
      programme.addRow(rooms[l][0], weights, rooms[l][1]);
      watched.add(l);
    }
  }
}
