import type { Horizon } from '../../scenario/scenario.js';
import { ceilTo, floorTo, MINUTE, spanOfHours, timesBetween } from '../../support/time.js';

export interface Grid {
  /** 3 for the continuous-time model, 0 for the discrete-time one. */
  readonly degree: 0 | 3;
  readonly knots: readonly number[];
  /**
   * The times at which a thermal unit is on or off; between two of them it may start or stop. The first lies
   * before the first knot when the window opens inside such a period.
   */
  readonly nodes: readonly number[];
}

/** `from`, `to`, and the times on the clock between them. */
function clockTimes(from: number, to: number, step: number, anchor: number): number[] {
  return [from, ...timesBetween(floorTo(from, step, anchor) + step, to, step), to];
}

/** The grid of a plan over [from, to] that inherits no start or stop. */
export function cubicGrid(horizon: Horizon, anchor: number, from: number, to: number): Grid {
  const step = horizon.stepMinutes * MINUTE;
  const knots = new Set(clockTimes(from, to, step, anchor));
  if (horizon.fine) {
    // Fine knots cover whole steps.
    const end = Math.min(to, ceilTo(from + spanOfHours(horizon.fine.hours), step, anchor));
    for (const knot of clockTimes(from, end, horizon.fine.stepMinutes * MINUTE, anchor)) knots.add(knot);
  }
  const ends = new Set([from, to]);
  const stages = (horizon.coarse ?? []).map(({ afterHours, stepMinutes }) => ({
    from: ceilTo(from + spanOfHours(afterHours), stepMinutes * MINUTE, anchor),
    step: stepMinutes * MINUTE,
  }));
  const stays = (time: number): boolean =>
    ends.has(time) || stages.every((stage) => time <= stage.from || (time - anchor) % stage.step === 0);
  return {
    degree: 3,
    knots: [...knots].filter(stays).sort((a, b) => a - b),
    nodes: clockTimes(from, to, horizon.commitmentMinutes * MINUTE, anchor).filter(stays),
  };
}

/** The length of a plan's last intervals, or of a commitment period if that is longer. */
export function longestPeriod({ hours, commitmentMinutes, coarse = [] }: Horizon): number {
  return (coarse.findLast(({ afterHours }) => afterHours < hours)?.stepMinutes ?? commitmentMinutes) * MINUTE;
}

/**
 * The grid of a rolling step. Its knots stay on the clock, so it refines every earlier window, and its end
 * moves only when a commitment period begins, so that new hours arrive when the commitment is revised.
 * `inheritedNode` is the previous window's first node, which is off the clock if the run began inside a period.
 */
export function rollingGrid(horizon: Horizon, anchor: number, now: number, inheritedNode = now): Grid {
  const period = horizon.commitmentMinutes * MINUTE;
  const opened = floorTo(now, period, anchor);
  const grid = cubicGrid(
    horizon,
    anchor,
    now,
    ceilTo(opened + period + spanOfHours(horizon.hours), longestPeriod(horizon), anchor),
  );
  return { ...grid, nodes: grid.nodes.with(0, Math.max(opened, inheritedNode)) };
}

/** The grid of the discrete-time model. A start or stop takes `commitmentMinutes`, which are whole steps. */
export function stepGrid(
  stepMinutes: number,
  anchor: number,
  from: number,
  to: number,
  { commitmentMinutes, coarse }: Pick<Horizon, 'commitmentMinutes' | 'coarse'> = {
    commitmentMinutes: ceilTo(60, stepMinutes),
  },
): Grid {
  return { ...cubicGrid({ hours: 0, stepMinutes, commitmentMinutes, coarse }, anchor, from, to), degree: 0 };
}

/** The length of each interval, counted in `unit`. */
export function lengths(grid: Grid, unit: number): number[] {
  return grid.knots.slice(1).map((knot, h) => (knot - grid.knots[h]) / unit);
}

/** The grid with knots added. */
export function withKnots(grid: Grid, more: readonly number[]): Grid {
  const inside = more.filter((knot) => knot > grid.knots[0] && knot < grid.knots[grid.knots.length - 1]);
  return { ...grid, knots: [...new Set([...grid.knots, ...inside])].sort((a, b) => a - b) };
}
