// The interval that each stamp of a file stands for.
import { DAY, HOUR, MINUTE, SAMPLE } from '../../support/time.js';
import type { StampEdge } from './tables/entry.js';
import { commonest } from './times/commonest.js';

export interface OwnGrid {
  /** The commonest. */
  readonly step: number;
  /** By stamp. One off the grid has none. */
  readonly spans: ReadonlyMap<number, readonly [number, number]>;
}

/** Stamps further apart than this are not a series of means. */
export const LONGEST_STEP = 31 * DAY;
/** This many equal steps in a row are a grid of their own, as where an operator has moved to quarter hours. */
const STEADY = 12;

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** The step of each stamp that lies in a steady run of another step than `usual`. `times` run away from the edge. */
function otherSteps(times: readonly number[], usual: number): Map<number, number> {
  const steps = new Map<number, number>();
  for (let from = 0, to = 0; from < times.length - 1; from = to) {
    const gap = times[from + 1] - times[from];
    while (times[to + 1] - times[to] === gap) to++;
    const step = Math.abs(gap);
    if (
      to - from < STEADY ||
      step === usual ||
      step < MINUTE ||
      HOUR % step !== 0 ||
      times[from] % commonDivisor(step, HOUR / 4) !== 0
    )
      continue;
    for (const time of times.slice(from, to + Number(to === times.length - 1))) steps.set(time, step);
  }
  return steps;
}

/** `times` are distinct and in order. `lengths` are those that the file states. Irregular stamps have no grid. */
export function ownGrid(
  times: readonly number[],
  stamps: StampEdge,
  lengths: ReadonlyMap<number, number>,
): OwnGrid {
  if (stamps === 'middle') {
    const { step, spans } = ownGrid(times, 'start', lengths);
    const centred = [...spans].map(([time, [from, to]]): [number, [number, number]] => {
      // A day or a month varies in length, but has to begin where the one before it ends.
      const half = (step > HOUR ? step : to - from) / 2;
      return [time, [from - half, to - half]];
    });
    return { step, spans: new Map(centred) };
  }
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  const step =
    commonest(lengths.size > 0 ? [...lengths.values()] : gaps.filter((gap) => gap <= LONGEST_STEP)) ?? SAMPLE;
  const away = stamps === 'start' ? times : times.toReversed();
  const own = new Map([...otherSteps(away, step), ...lengths]);
  // Daylight saving moves a daily grid by an hour, and makes a day that much longer.
  const period = commonDivisor(step, HOUR);
  const phase = commonest(times.map((time) => time % period));
  const onGrid = away.filter((time) => own.has(time) || time % period === phase);
  const regular = onGrid.length * 2 > times.length && period >= Math.min(step, SAMPLE / 5);
  const spans = (regular ? onGrid : []).map((time, i): [number, [number, number]] => {
    const [usual, gap] = [own.get(time) ?? step, Math.abs(onGrid[i + 1] - time)];
    const length = gap <= (usual > HOUR ? usual + HOUR : usual) ? gap : usual;
    return [time, stamps === 'start' ? [time, time + length] : [time - length, time]];
  });
  return { step, spans: new Map(spans) };
}
