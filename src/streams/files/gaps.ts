import { SAMPLE, timesBetween } from '../../support/time.js';

export interface Gap {
  readonly from: number;
  readonly to: number;
}

/** The shortest span that holds them all. */
export function hull(spans: readonly Gap[]): Gap {
  return { from: Math.min(...spans.map(({ from }) => from)), to: Math.max(...spans.map(({ to }) => to)) };
}

/** The stretches of [from, to) that have no sample. `times` are in order. */
export function gapsIn(times: readonly number[], from: number, to: number): Gap[] {
  const edges = [from - SAMPLE, ...times, to];
  return edges
    .slice(1)
    .flatMap((time, i) => (time > edges[i] + SAMPLE ? [{ from: edges[i] + SAMPLE, to: time }] : []));
}

/**
 * Stand-ins for the part of a gap within `wanted`: a line between its neighbours, or the one that it has. `held` takes
 * the value before it, which unlike a line knows nothing of what comes after.
 */
export function standIns(
  values: ReadonlyMap<number, number>,
  gap: Gap,
  wanted: Gap,
  held: boolean,
): [number, number][] {
  const [before, after] = [values.get(gap.from - SAMPLE), values.get(gap.to)];
  const low = (before ?? after) as number;
  const high = held ? low : (after ?? low);
  return timesBetween(Math.max(gap.from, wanted.from), Math.min(gap.to, wanted.to)).map((time) => [
    time,
    low + ((high - low) * (time - gap.from + SAMPLE)) / (gap.to - gap.from + SAMPLE),
  ]);
}
