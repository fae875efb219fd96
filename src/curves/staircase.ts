// Flat steps on the clock, with or without a straight ramp that is centred on each change.
import { clamp, mean } from '../support/numbers.js';
import { floorTo, SAMPLE } from '../support/time.js';

export interface Stairs {
  readonly anchor: number;
  readonly step: number;
  /** At most a step. */
  readonly ramp: number;
}

/** The mean over [from, to] of a unit step at time zero, once a ramp has taken its place, less that of the step itself. */
function rampEffect(ramp: number, from: number, to: number): number {
  const area = (time: number): number =>
    (ramp / 2 - Math.abs(clamp(time, -ramp / 2, ramp / 2))) ** 2 / (2 * ramp);
  return ramp > 0 ? (area(to) - area(from)) / (to - from) : 0;
}

/** The mean over any part of one step. */
export type Staircase = (from: number, to: number) => number;

/** Each step is the mean of its samples, which begin at `first`. */
export function staircase(
  { anchor, step, ramp }: Stairs,
  first: number,
  samples: readonly number[],
): Staircase {
  const index = (time: number): number => Math.max(0, (time - first) / SAMPLE);
  const stepFrom = (begins: number): number[] => samples.slice(index(begins), index(begins + step));
  return (from, to) => {
    const begins = floorTo(from, step, anchor);
    const [own, ends] = [mean(stepFrom(begins)), begins + step];
    const [before, after] = [begins - step, ends]
      .map(stepFrom)
      .map((part) => (part.length ? mean(part) : own));
    return (
      own +
      (own - before) * rampEffect(ramp, from - begins, to - begins) +
      (after - own) * rampEffect(ramp, from - ends, to - ends)
    );
  };
}
