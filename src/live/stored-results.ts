import type { Results, StepResults } from '../results/results.js';

/** Stored results in the form that totals take, with these schedules, which the scenario may have changed since. */
export function withSchedules(stored: Results, [main, ...rivals]: readonly string[]): StepResults {
  const names = new Set([main, ...rivals, 'live']);
  return {
    ...stored,
    time: stored.time as number,
    quality: stored.quality ?? [],
    coldSeries: [],
    imbalances: stored.imbalances.filter(({ schedule }) => names.has(schedule)),
    flows: stored.flows?.filter(({ schedule }) => names.has(schedule)),
    frequency: stored.frequency?.filter(({ schedule }) => names.has(schedule)),
    rivals: rivals.map((schedule) => stored.rivals?.find((own) => own.schedule === schedule) ?? { schedule }),
  };
}
