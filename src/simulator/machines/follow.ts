// How a machine moves towards its set-point. Nothing here knows the shape of a schedule.

import { derivative, type Piece, valueAt } from '../../curves/bernstein.js';
import type { Stretches } from '../../plan/net-flow.js';
import { clamp, total } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';

/** The fastest rise and fall in MW per minute, at outputs from the band below up to `topMw`. Infinity is a jump. */
export interface Band {
  readonly topMw: number;
  readonly up: number;
  readonly down: number;
}

/** From the lowest output up. The last has no top. */
export type Bands = readonly Band[];

/** From `time` on, the machine heads for `mw`, and gets there no sooner than `by`. */
export interface Order {
  readonly time: number;
  readonly mw: number;
  readonly by: number;
}

/** In MW, and in MW per minute. A plan keeps its limits only as closely as the solver rounds. */
export const ROUNDING = 1e-4;

/** A set-point that moves is followed in straight legs of at most this length. */
const LEG = MINUTE / 2;

/** How much of the way between two outputs lies in the band at position `n`. */
function widthIn(bands: Bands, n: number, one: number, other: number): number {
  const [bottom, top] = [bands[n - 1]?.topMw ?? -Infinity, bands[n].topMw];
  return Math.abs(clamp(one, bottom, top) - clamp(other, bottom, top));
}

/** The least time from one output to another. */
export function travelTime(bands: Bands, fromMw: number, toMw: number): number {
  const minutes = bands.map(({ up, down }, n) => {
    const mw = widthIn(bands, n, fromMw, toMw);
    return mw > ROUNDING ? mw / (toMw > fromMw ? up : down) : 0;
  });
  return total(minutes) * MINUTE;
}

function isWithinRamps(bands: Bands, piece: Piece, length: number): boolean {
  const [least, most] = [Math.min(...piece), Math.max(...piece)];
  const slopes = derivative(piece, length / MINUTE);
  return bands.every(
    ({ up, down }, n) =>
      widthIn(bands, n, least, most) <= ROUNDING ||
      slopes.every((slope) => slope <= up + ROUNDING && slope >= -down - ROUNDING),
  );
}

/** Whether a machine that stands at `mw` can follow a set-point exactly. */
export function canFollow(bands: Bands, { knots, curve }: Stretches, mw: number): boolean {
  return (
    travelTime(bands, mw, curve[0][0]) === 0 &&
    curve.every((piece, i) => isWithinRamps(bands, piece, knots[i + 1] - knots[i]))
  );
}

export function ordersFor({ knots, curve }: Stretches): Order[] {
  const legs = curve.flatMap((piece, i) => {
    const [from, length] = [knots[i], knots[i + 1] - knots[i]];
    if (piece.every((mw) => mw === piece[0])) return [{ time: from, mw: piece[0], by: from }];
    const count = Math.ceil(length / LEG);
    return Array.from({ length: count }, (_, n) => ({
      time: from + (n * length) / count,
      mw: valueAt(piece, (n + 1) / count),
      by: from + ((n + 1) * length) / count,
    }));
  });
  return [{ time: knots[0], mw: curve[0][0], by: knots[0] }, ...legs];
}

/** The output from the first order's time up to `end`, in straight lines, of a machine that stands at `openingMw`. */
export function follow(bands: Bands, orders: readonly Order[], end: number, openingMw: number): Stretches {
  const [knots, curve] = [[orders[0].time], [] as Piece[]];
  let [time, mw] = [orders[0].time, openingMw];
  let lastSpeed = Number.NaN;

  function move(until: number, toMw: number, speed: number): void {
    if (until > time) {
      const goesOn = Math.abs(speed - lastSpeed) < 1e-9 && curve.at(-1)?.[1] === mw;
      if (goesOn) knots.pop();
      curve.push([goesOn ? (curve.pop() as Piece)[0] : mw, toMw]);
      knots.push(until);
      lastSpeed = speed;
    }
    [time, mw] = [until, toMw];
  }

  for (const [i, order] of orders.entries()) {
    const until = orders[i + 1]?.time ?? end;
    while (mw !== order.mw) {
      const rises = order.mw > mw;
      const n = bands.findIndex(({ topMw }) => (rises ? mw < topMw : mw <= topMw));
      const stopMw = clamp(order.mw, bands[n - 1]?.topMw ?? -Infinity, bands[n].topMw);
      const pace = order.by > time ? (Math.abs(order.mw - mw) * MINUTE) / (order.by - time) : Infinity;
      const speed = Math.min(pace, rises ? bands[n].up : bands[n].down) * (rises ? 1 : -1);
      const arrival = time + ((stopMw - mw) / speed) * MINUTE;
      if (arrival <= until + 1e-3) move(Math.min(arrival, until), stopMw, speed);
      else {
        move(until, mw + (speed * (until - time)) / MINUTE, speed);
        break;
      }
    }
    move(until, mw, 0);
  }
  return { knots, curve };
}
