import { meanOver } from '../curves/spline.js';
import { resumedFrom } from '../fork/saved-state.js';
import { inputsOf } from '../inputs/by-target.js';
import type { Update } from '../inputs/events.js';
import { withKnown } from '../plan/known.js';
import { readPlan } from '../plan/plan-file.js';
import { type Breach, extendBreaches } from '../results/breaches.js';
import { type Dated, dated } from '../results/findings.js';
import { breachWarnings } from '../results/findings-warnings.js';
import { type FrozenStretch, frozenWarnings } from '../results/frozen-stretches.js';
import type { LongGap, Summary } from '../results/summary.js';
import { systemWarnings } from '../results/system-warnings.js';
import { localTime } from '../scenario/local-time.js';
import { horizonEnd, type Scenario, seriesKey } from '../scenario/scenario.js';
import { isAnnounced, type SeriesKind, unitKind } from '../scenario/series-schema.js';
import { breachesIn } from '../simulator/validator/breaches.js';
import { validationContext } from '../simulator/validator/context.js';
import type { Violation } from '../simulator/validator/rules.js';
import { validatePlan } from '../simulator/validator/validate.js';
import { knownInFiles } from '../streams/files/announcements.js';
import type { Conversion } from '../streams/files/conversion.js';
import { neededAtMost } from '../streams/files/needed.js';
import type { Example } from '../streams/files/readings.js';
import { checkCover, readNamedSeries, readSeries, type Series, samplesOf } from '../streams/files/series.js';
import type { SeriesReport } from '../streams/files/series-report.js';
import { readUpdates } from '../streams/files/source.js';
import type { UpdateFiles } from '../streams/files/updates.js';
import { ceilTo, floorTo, isoTime, SAMPLE, timesBetween } from '../support/time.js';
import { ownUnit } from '../support/units.js';
import { withForecastBeyond } from './common/beyond-data.js';
import { dataWarnings, longGaps, spikesIn } from './common/data-warnings.js';
import { type DataWarning, folded } from './common/fold-warnings.js';
import { frozenIn } from './common/frozen-in-file.js';

/** One value as it stands in a file, and what it became. */
export interface CellRead {
  readonly file: string;
  /** In JSON and XML, the number of the record. */
  readonly line: number;
  readonly timeCell: string;
  readonly valueCell: string;
  /** The interval over which it holds. */
  readonly from: string;
  readonly to: string;
  /** Converted and scaled. */
  readonly value: number;
  readonly unit: string;
}

export interface SeriesSummary extends SeriesReport {
  readonly timezone: string;
  /** Near the start of the run. A sum has one for each of its columns. */
  readonly examples: readonly CellRead[];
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
  /** Of forecasts and volumes. */
  readonly examples?: readonly CellRead[];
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
  /** When a replay would find a series frozen. */
  readonly frozen: readonly Dated<FrozenStretch>[];
  /** Those of one kind are folded into one. */
  readonly warnings: readonly string[];
  /** Each warning about the files on its own. */
  readonly dataWarnings: readonly DataWarning[];
}

function runEnd(scenario: Scenario): number {
  return scenario.end ?? horizonEnd(scenario);
}

/** A plan may reach past the run's end. */
function checkedUntil(scenario: Scenario, plan?: string): number {
  return plan === undefined ? runEnd(scenario) : Math.max(runEnd(scenario), horizonEnd(scenario));
}

function cellsRead({ timezone }: Scenario, examples: readonly Example[], kind: SeriesKind): CellRead[] {
  return examples.map(({ file, line, timeCell, valueCell, from, to, value }) => ({
    file,
    line,
    timeCell,
    valueCell,
    from: localTime(from, timezone),
    to: localTime(kind === 'volume' ? from : to, timezone),
    value,
    unit: ownUnit(kind),
  }));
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
    examples: cellsRead(scenario, series.examples, unitKind(spec)),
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
  updates: readonly Update[],
  files: ReadonlyMap<string, UpdateFiles>,
): Record<string, UpdatesSummary> {
  const { series, system, timezone } = scenario;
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
      const read = files.get(key);
      const examples = read && cellsRead(scenario, read.examples, read.kind);
      const units = read?.units.length ? read.units : undefined;
      return [key, { count: own.size, first, last, ...(units && { units }), ...(examples && { examples }) }];
    }),
  );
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
  }).map((series) => series && withForecastBeyond(scenario, series, checkedUntil(scenario, options.plan)));
  const { violations, breaches = [] } =
    options.plan === undefined ? {} : checkPlan(scenario, all, options.plan);
  const run = { from: scenario.start, to: runEnd(scenario) };
  const series = Object.fromEntries(
    all.map((own, i) => [seriesKey(scenario.series[i]), own ? describeSeries(scenario, own) : null]),
  );
  const updateFiles = new Map<string, UpdateFiles>();
  const updates = readUpdates(scenario, all, undefined, (key, files) => updateFiles.set(key, files));
  const ofData = dataWarnings({ scenario, series: all, updateFiles }, run);
  const frozen = frozenIn(scenario, all, run);
  return {
    scenario: scenario.name,
    valid: !violations?.length,
    series,
    updates: describeUpdates(scenario, updates, updateFiles),
    violations: violations?.map((violation) => ({ ...violation, time: isoTime(violation.time) })),
    breaches: violations && breaches.map(dated),
    frozen: frozen.map(dated),
    warnings: [
      ...breachWarnings(scenario, breaches),
      ...systemWarnings(scenario),
      ...resumedFrom(scenario).warnings,
      ...folded(ofData),
      ...frozenWarnings(scenario, frozen),
    ],
    dataWarnings: ofData,
  };
}
