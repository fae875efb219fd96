// The span of its series that each kind of run looks at.
import { HISTORY } from '../../inputs/history.js';
import { horizonEnd, type Scenario } from '../../scenario/scenario.js';
import { ruledBy, schedulesOf } from '../../scenario/schedules.js';
import { LONGEST_WINDOW } from '../../scenario/start-times.js';
import { DAY, HOUR, MINUTE, spanOfHours } from '../../support/time.js';
import type { Gap } from './gaps.js';

/** One plan's horizon, and the day before it that spikes are judged against. */
export function neededToSolve(scenario: Scenario): Gap {
  return { from: scenario.start - DAY, to: horizonEnd(scenario) };
}

/** No rolling window ends later than this after its step, even if slow units and outages lengthen it. */
export function furthestSight(scenario: Scenario): number {
  const sights = schedulesOf(scenario).map((rule) => {
    const { hours, commitmentMinutes, coarse } = ruledBy(scenario, rule).horizon;
    const minutes =
      rule.leadMinutes + 2 * rule.replanMinutes + 4 * commitmentMinutes + (coarse?.at(-1)?.stepMinutes ?? 0);
    return Math.max(spanOfHours(hours), LONGEST_WINDOW) + minutes * MINUTE;
  });
  // The reference price looks an hour beyond the horizon.
  return Math.max(...sights) + HOUR;
}

/** The samples that the twin is sent for a run: the run's own, and the history before them. */
export function withHistory({ from, to }: Gap): Gap {
  return { from: from - HISTORY, to };
}

/** The same, and what a perfect forecast sees beyond the end. */
export function neededToReplay(scenario: Scenario, { from, to }: Gap): Gap {
  return withHistory({ from, to: scenario.forecast === 'perfect' ? to + furthestSight(scenario) : to });
}

/** All that any command looks at for the scenario's own run. One with no end may go on for as long as there is data. */
export function neededAtMost(scenario: Scenario): Gap {
  const to =
    scenario.end === undefined
      ? Infinity
      : Math.max(scenario.end, horizonEnd(scenario)) + furthestSight(scenario);
  return withHistory({ from: scenario.start, to });
}
