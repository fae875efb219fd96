import { intervalAt, meanOver } from '../curves/spline.js';
import type { Stream } from '../plan/net-flow.js';

/** A reservoir or a battery, as a plan has it. */
export interface Store {
  readonly knots: readonly number[];
  readonly atKnots: readonly number[];
  /** Per interval: what a measurement added as it began. */
  readonly corrections?: readonly number[];
  readonly streams: readonly Stream[];
  /** What one unit of flow stores in a millisecond. */
  readonly perFlow: number;
}

/** What a stream brought over [from, to]. Before the plan, it is taken to have run as the plan opens. */
function brought({ knots, curve, weight, travel }: Stream, from: number, to: number): number {
  const [left, right] = [from, to].map((time) => Math.max(knots[0], time - travel));
  const planned = right > left ? meanOver(knots, curve, left, right) * (right - left) : 0;
  return weight * (planned + curve[0][0] * (to - from - (right - left)));
}

/** What it holds at any time. What its streams do not account for, such as inflow and losses, is even over an interval. */
export function storedAt({ knots, atKnots, corrections, streams, perFlow }: Store, time: number): number {
  const i = intervalAt(knots, time);
  if (time === knots[i]) return atKnots[i];
  const opening = atKnots[i] + (corrections?.[i] ?? 0);
  const [soFar, whole] = [time, knots[i + 1]].map(
    (to) => perFlow * streams.reduce((sum, stream) => sum + brought(stream, knots[i], to), 0),
  );
  const share = (time - knots[i]) / (knots[i + 1] - knots[i]);
  return Math.max(0, opening + soFar + share * (atKnots[i + 1] - opening - whole));
}
