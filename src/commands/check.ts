import { meanOver } from '../curves/spline.js';
import { inputsOf } from '../inputs/by-target.js';
import { withKnown } from '../plan/known.js';
import { readPlan } from '../plan/plan-file.js';
import { capacityMw } from '../plan/supply.js';
import { type Breach, extendBreaches } from '../results/breaches.js';
import { eventSummary, type LongGap, type Summary } from '../results/summary.js';
import { systemWarnings } from '../results/system-warnings.js';
import { eventWarnings } from '../results/warnings.js';
import { localTime } from '../scenario/local-time.js';
import { horizonEnd, type Scenario, seriesKey } from '../scenario/scenario.js';
import { isAnnounced } from '../scenario/series-schema.js';
import { breachesIn } from '../simulator/validator/breaches.js';
import { validationContext } from '../simulator/validator/context.js';
import type { Violation } from '../simulator/validator/rules.js';
import { validatePlan } from '../simulator/validator/validate.js';
import { knownInFiles } from '../streams/files/announcements.js';
import type { Conversion } from '../streams/files/conversion.js';
import { neededAtMost } from '../streams/files/needed.js';
import {
  checkCover,
  readNamedSeries,
  readSeries,
  type Series,
  type SeriesReport,
  samplesOf,
} from '../streams/files/series.js';
import { readUpdates } from '../streams/files/source.js';
import { rounded } from '../support/numbers.js';
import { ceilTo, DAY, floorTo, isoTime, SAMPLE, timesBetween } from '../support/time.js';
import { dataWarnings, longGaps, spikesIn } from './common/data-warnings.js';

export interface SeriesSummary extends SeriesReport {
  readonly timezone: string;

  readonly first: string;
  readonly end: string;
  /** These and the rest cover the run alone. */
  readonly min: number;
  readonly max: number;
  readonly filledSamples: number;
  readonly gaps: readonly Omit<LongGap, 'series'>[];
  readonly spikes: readonly { readonly time: string; readonly value: number }[];
}

/** How many were read, and when the first and the last reach the twin. */
export interface UpdatesSummary {
  readonly count: number;
  readonly first: string;
  readonly last: string;
  /** Where their files state any. */
  readonly units?: readonly Conversion[];
}

export interface CheckSummary {
  readonly scenario: string;
  readonly valid: boolean;
  /** By key, such as `load.north`. Null for a series that only NATS supplies. */
  readonly series: Readonly<Record<string, SeriesSummary | null>>;
  /** The forecasts, volumes and cuts in files, by key, such as `volume.lake`. */
  readonly updates: Readonly<Record<string, UpdatesSummary>>;
  /** Present when a plan was checked. */
  readonly violations?: readonly (Omit<Violation, 'time'> & { time: string })[];
  /** Likewise: the soft limits that it breaks, which do not make it invalid. */
  readonly breaches?: Summary['breaches'];
  readonly warnings: readonly string[];
}

function runEnd(scenario: Scenario): number {
  return scenario.end ?? horizonEnd(scenario);
}

function describeSeries(scenario: Scenario, series: Series): SeriesSummary {
  const { spec, values, filled, bridged } = series;
  const span = { from: scenario.start, to: runEnd(scenario) };
  checkCover(scenario, series, span);
  const samples = [...values].filter(([time]) => time >= span.from && time < span.to && !bridged.has(time));
  const at = (time: number): string => localTime(time, scenario.timezone);
  return {
    ...series.report,
    timezone: spec.timezone,
    first: at(series.first),
    end: at(series.end),
    min: samples.reduce((least, [, value]) => Math.min(least, value), Infinity),
    max: samples.reduce((most, [, value]) => Math.max(most, value), -Infinity),
    filledSamples: samples.filter(([time]) => filled.has(time)).length,
    gaps: longGaps([series], span).map(({ from, to }) => ({
      from: at(Date.parse(from)),
      to: at(Date.parse(to)),
    })),
    spikes: [...spikesIn(scenario, series, span)].map((time) => ({
      time: at(time),
      value: values.get(time) as number,
    })),
  };
}

function describeUpdates(
  scenario: Scenario,
  all: readonly (Series | undefined)[],
): Record<string, UpdatesSummary> {
  const { series, system, timezone } = scenario;
  const units = new Map<string, readonly Conversion[]>();
  const updates = readUpdates(scenario, all, undefined, (key, own) => own.length > 0 && units.set(key, own));
  const times = new Map<string, Set<number>>();
  for (const update of updates) {
    const spec = update.type === 'forecast' ? series[update.series] : undefined;
    // It was always known.
    if (spec?.kind === 'varying' && (spec.published ?? spec.leadHours) === undefined) continue;
    let key = 'cuts';
    if (update.type === 'forecast')
      key = `${seriesKey(series[update.series])}.${isAnnounced(series[update.series]) ? 'published' : 'forecast'}`;
    if (update.type === 'volume') key = `volume.${system.hydro[update.plant].id}`;
    times.set(key, (times.get(key) ?? new Set<number>()).add(update.time));
  }
  return Object.fromEntries(
    [...times].map(([key, own]) => {
      const [first, last] = [0, own.size - 1].map((i) => localTime([...own][i], timezone));
      return [key, { count: own.size, first, last, ...(units.has(key) && { units: units.get(key) }) }];
    }),
  );
}

function seriesWarnings(scenario: Scenario, series: Series): string[] {
  const { system, start, timezone } = scenario;
  const { spec, first } = series;
  const warnings: string[] = [];
  if (spec.kind !== 'load') return warnings;
  if (scenario.forecast === 'learned' && first > start - 2 * DAY) {
    warnings.push(
      `${seriesKey(spec)} has under two days of history, too little for a good learned forecast.`,
    );
  }
  const capacity = capacityMw(system, spec.id);
  const samples = samplesOf(scenario, series, start, runEnd(scenario));
  const peak = samples.reduce((most, mw, i) => (mw > samples[most] ? i : most), 0);
  if (samples[peak] > capacity) {
    const excess = `${rounded(samples[peak] - capacity)} MW above all its generation and cables (${rounded(capacity)} MW)`;
    warnings.push(
      `Area "${spec.id}" cannot meet its load at ${localTime(start + peak * SAMPLE, timezone)}: it is ${excess}.`,
    );
  }
  return warnings;
}

/** Validates a plan file against the scenario's system and its realised inflow. */
function checkPlan(
  scenario: Scenario,
  all: readonly (Series | undefined)[],
  file: string,
): { violations: Violation[]; breaches: Breach[] } {
  const read = readPlan(file, scenario.system);
  const { knots } = read;
  const [from, to] = [floorTo(knots[0], SAMPLE), ceilTo(knots[knots.length - 1], SAMPLE)];
  const sampled = knots.every((knot) => knot % SAMPLE === 0);
  // The limits and trades that count are the scenario's, whatever the plan says of them.
  const plan = sampled ? withKnown(scenario.system, read, knownInFiles(scenario, all, { from, to })) : read;
  function realised(index: number): number[] {
    if (scenario.series[index].kind !== 'inflow') return [];
    // A series that was not read names no file, which reading it reports.
    const series = all[index] ?? readSeries(scenario, scenario.series[index]);
    const steps = samplesOf(scenario, series, from, to).map((m3s) => [m3s]);
    return knots.slice(1).map((knot, i) => {
      const times = timesBetween(floorTo(knots[i], SAMPLE), ceilTo(knot, SAMPLE) + SAMPLE);
      const first = (times[0] - from) / SAMPLE;
      return meanOver(times, steps.slice(first, first + times.length), knots[i], knot);
    });
  }
  const { inflow } = inputsOf(scenario, realised, (constant) => knots.map(() => constant));
  const context = validationContext(scenario, inflow);
  return {
    violations: validatePlan(context, plan),
    breaches: sampled ? extendBreaches([], breachesIn(context, plan)) : [],
  };
}

/** Reads every series and says how. With `plan`, also validates that file. */
export function check(scenario: Scenario, options: { readonly plan?: string } = {}): CheckSummary {
  const all = readNamedSeries(scenario, {
    ...neededAtMost({ ...scenario, end: runEnd(scenario) }),
    allFiles: true,
  });
  const { violations, breaches = [] } =
    options.plan === undefined ? {} : checkPlan(scenario, all, options.plan);
  return {
    scenario: scenario.name,
    valid: !violations?.length,
    series: Object.fromEntries(
      all.map((series, i) => [
        seriesKey(scenario.series[i]),
        series ? describeSeries(scenario, series) : null,
      ]),
    ),
    updates: describeUpdates(scenario, all),
    violations: violations?.map((violation) => ({ ...violation, time: isoTime(violation.time) })),
    breaches: violations && eventSummary(breaches, []).breaches,
    warnings: [
      ...eventWarnings(scenario, breaches, []),
      ...systemWarnings(scenario),
      ...dataWarnings(scenario, all, { from: scenario.start, to: runEnd(scenario) }),
      ...all.flatMap((series) => (series ? seriesWarnings(scenario, series) : [])),
    ],
  };
}
