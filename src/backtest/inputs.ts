// The files are read once, and each day's job is cut from what they hold.

import type { Update } from '../inputs/events.js';
import { HISTORY } from '../inputs/history.js';
import { localTime } from '../scenario/local-time.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { ruledBy, schedulesOf } from '../scenario/schedules.js';
import { rollingGrid } from '../scheduler/problem/grid.js';
import { horizonAt } from '../scheduler/problem/reach.js';
import type { Gap } from '../streams/files/gaps.js';
import { neededToReplay, withHistory } from '../streams/files/needed.js';
import { covers, type Needed, readAllSeries, type Series } from '../streams/files/series.js';
import { fileEvents, readUpdates } from '../streams/files/source.js';
import type { UpdateFiles } from '../streams/files/updates.js';
import { InputError } from '../support/errors.js';
import { HOUR, SAMPLE, spanOfHours, timesBetween } from '../support/time.js';
import type { Day } from './days.js';
import type { Job } from './job.js';

type AllSeries = readonly (Series | undefined)[];

export interface Inputs {
  readonly scenario: Scenario;
  readonly series: AllSeries;
  readonly updates: readonly Update[];
  readonly updateFiles: ReadonlyMap<string, UpdateFiles>;
}

/** `peakMw` looks at the scenario's own span, so that one factor serves whichever days are asked for. */
function readSpan(scenario: Scenario, { from, to }: Gap, needed: Needed): AllSeries {
  const own = readAllSeries(scenario, from, from, needed);
  if (own.every((series) => !series || series.gaps.length === 0)) return own;
  // Long gaps are bridged around the run alone, so the files are read again with the backtest as the run.
  const series = scenario.series.map((spec, i) => ({
    ...spec,
    peakMw: undefined,
    scale: own[i]?.report.factor ?? spec.scale,
    scaleHolds: own[i]?.scaleHolds,
  }));
  return readAllSeries({ ...scenario, start: from, end: to, series }, from, from, needed);
}

/** A day that lacks data is told what the files cover, which takes all of them. */
function readNeeded(scenario: Scenario, span: Gap, needed: Gap): AllSeries {
  const near = readSpan(scenario, span, needed);
  return near.some((series) => series?.partial && !covers(series, span))
    ? readSpan(scenario, span, { ...needed, allFiles: true })
    : near;
}

/** Reads a variant's files over the span. Variants that read them alike share one reading. */
export function inputReader(span: Gap): (scenario: Scenario) => Inputs {
  const known = new Map<string, AllSeries>();
  return (scenario) => {
    const { series: specs, forecast, horizon, file } = scenario;
    if (forecast === 'given' && specs.every((spec) => spec.forecast?.file === undefined))
      throw new InputError(
        `${file}: forecast: is given, but no series has forecast.file; add it, or use learned`,
      );
    const needed = neededToReplay(scenario, span);
    const key = JSON.stringify([specs, horizon.hours, forecast === 'perfect', needed]);
    const series = known.get(key) ?? readNeeded(scenario, span, needed);
    known.set(key, series);
    const updateFiles = new Map<string, UpdateFiles>();
    const updates = readUpdates(scenario, series, withHistory(span), (own, files) =>
      updateFiles.set(own, files),
    );
    return { scenario, series, updates, updateFiles };
  };
}

/** Why the files do not serve for that day, if they do not. */
export function lackOfData({ scenario, series: all }: Inputs, { start, end }: Day): string | undefined {
  const at = (time: number): string => localTime(time, scenario.timezone);
  const times = timesBetween(start, end);
  for (const series of all) {
    if (!series) continue;
    const { spec, bridged, first } = series;
    if (!covers(series, { from: start, to: end }))
      return `${seriesKey(spec)} does not cover this day; its values run from ${at(first)} to ${at(series.end)}`;
    // Its imbalance would be zero, and would pass for a very good day.
    if (spec.kind === 'load' && times.every((time) => bridged.has(time)))
      return `${seriesKey(spec)} has no data on this day`;
  }
  return undefined;
}

export function scenarioOn(scenario: Scenario, { start, end }: Pick<Day, 'start' | 'end'>): Job['scenario'] {
  return { ...scenario, start, end, anchor: start };
}

/** The day opens in the system's initial state, as a replay of that day alone does. */
export function jobOf(
  { scenario, series, updates }: Inputs,
  { start, end }: Day,
  options: Job['options'],
): Job {
  const knots = schedulesOf(scenario).flatMap((rule) => {
    const horizon = horizonAt(ruledBy({ ...scenario, anchor: start }, rule), end - SAMPLE);
    return rollingGrid(horizon, start, end - SAMPLE).knots.slice(-1);
  });
  // The reference price looks an hour beyond the horizon.
  knots.push(end + spanOfHours(scenario.horizon.hours) + HOUR);
  const seen = scenario.forecast === 'perfect' ? timesBetween(start, Math.max(...knots)) : [];
  const events = [...fileEvents(series, updates, start - HISTORY, end)];
  return {
    // Without its path, a job is the same from wherever the command is given.
    scenario: { ...scenarioOn(scenario, { start, end }), file: 'scenario' },
    options,
    // Such a replay bridges no gap in its history.
    events: events.filter((event) => event.time >= start || !('gap' in event)),
    future: series.map((read) =>
      seen.flatMap((time) => {
        const value = read?.values.get(time);
        return value === undefined ? [] : [[time, value] as const];
      }),
    ),
  };
}
