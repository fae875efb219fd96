// What a reader of a run's numbers should know of the files behind them.

import { HISTORY, PER_DAY } from '../../inputs/history.js';
import { capacityMw } from '../../plan/supply.js';
import type { LongGap } from '../../results/summary.js';
import { counted } from '../../results/warnings.js';
import { localTime } from '../../scenario/local-time.js';
import { type Scenario, seriesIndex, seriesKey } from '../../scenario/scenario.js';
import { mayLack, unitKind } from '../../scenario/series-schema.js';
import type { Gap } from '../../streams/files/gaps.js';
import type { Series } from '../../streams/files/series.js';
import type { UpdateFiles } from '../../streams/files/updates.js';
import { rounded } from '../../support/numbers.js';
import { plural } from '../../support/plural.js';
import { HOUR, isoTime, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { EMPTY_SERIES, screenSample } from '../../twin/screen-sample.js';
import type { DataWarning } from './fold-warnings.js';
import { proportionWarnings, unitWarnings } from './unit-warnings.js';

/** Per series. */
const SHOWN = 3;

function within<Span extends Gap>(spans: readonly Span[], { from, to }: Gap): Span[] {
  return spans
    .filter((span) => span.to > from && span.from < to)
    .map((span) => ({ ...span, from: Math.max(span.from, from), to: Math.min(span.to, to) }));
}

export function longGaps(all: readonly (Series | undefined)[], run: Gap): LongGap[] {
  return all.flatMap((series) =>
    series && !mayLack(series.spec)
      ? within(series.gaps, run).map(({ from, to }) => ({
          series: seriesKey(series.spec),
          from: isoTime(from),
          to: isoTime(to),
        }))
      : [],
  );
}

/** The samples of the run that the rolling twin would flag. */
export function spikesIn(
  scenario: Scenario,
  { spec, values, filled, bridged, first }: Series,
  run: Gap,
): Set<number> {
  const index = seriesIndex(scenario, spec.kind, spec.id);
  const spikes = new Set<number>();
  let state = EMPTY_SERIES;
  for (let time = Math.max(first, run.from - PER_DAY * SAMPLE); time < run.to; time += SAMPLE) {
    const value = filled.has(time) || bridged.has(time) ? undefined : values.get(time);
    const seen = screenSample(scenario, index, state, value === undefined ? undefined : { value });
    if (seen.spike && time >= run.from) spikes.add(time);
    const { history } = seen.state;
    state = history.length > PER_DAY ? { ...seen.state, history: history.slice(-PER_DAY) } : seen.state;
  }
  return spikes;
}

function gapWarnings({ timezone }: Scenario, { spec, gaps }: Series, run: Gap): string[] {
  const own = within(gaps, run);
  const listed = own
    .slice(0, SHOWN)
    .map(({ from, to }) => `from ${localTime(from, timezone)} to ${localTime(to, timezone)}`);
  const more = own.length > SHOWN ? `, and in ${own.length - SHOWN} more gaps that --json lists` : '';
  const effect =
    spec.kind === 'load'
      ? 'That time is left out of the imbalance'
      : `The ${unitKind(spec) === 'balancing' ? 'price' : 'flow'} there is a stand-in`;
  return counted(
    own.length,
    `${seriesKey(spec)} has no data ${listed.join(', ')}${more}. ${effect}, since a gap of over ${spec.maxGapMinutes} minutes is not filled.`,
  );
}

function beyondWarnings({ timezone }: Scenario, { spec, forecastFrom }: Series): string[] {
  return forecastFrom === undefined
    ? []
    : [
        `${seriesKey(spec)} has no data from ${localTime(forecastFrom, timezone)}, so its forecast stands in. That is smoother than the real thing, and has no error.`,
      ];
}

function coarseWarnings({ spec, coarse }: Series, run: Gap): string[] {
  const step = within(coarse, run).reduce((most, span) => Math.max(most, span.step), 0);
  const void60 = step >= HOUR ? 'hourly and ' : '';
  const effect =
    step >= 15 * MINUTE
      ? `the comparison with ${void60}15-minute steps means nothing`
      : 'the steps look better than they are';
  return counted(
    step,
    `${seriesKey(spec)} is too coarse: it has a value every ${rounded(step / MINUTE)} minutes, and so is itself a staircase that hides how the load moves in between. Thus ${effect}; that takes 5-minute load, or else smooth: true.`,
  );
}

function farmWarnings({ system }: Scenario, { spec, values }: Series, run: Gap): string[] {
  const size = system.renewables.find(({ id }) => id === spec.id)?.maxMw ?? Infinity;
  const above = timesBetween(run.from, run.to).filter(
    (time) => (values.get(time) ?? 0) > size * (1 + 1e-9),
  ).length;
  return counted(
    above,
    `${seriesKey(spec)} is above the farm's maxMw (${size}) in ${plural(above, 'sample')}, and is cut there; check its scale.`,
  );
}

function historyWarnings({ forecast }: Scenario, { spec, values, bridged }: Series, run: Gap): string[] {
  if (spec.kind !== 'load' || forecast !== 'learned') return [];
  const known = timesBetween(run.from - HISTORY, run.from).filter(
    (time) => values.has(time) && !bridged.has(time),
  );
  return known.length < 2 * PER_DAY
    ? [`${seriesKey(spec)} has under two days of history, too little for a good learned forecast.`]
    : [];
}

function capacityWarnings({ system, timezone }: Scenario, { spec, values }: Series, run: Gap): string[] {
  if (spec.kind !== 'load') return [];
  const capacity = capacityMw(system, spec.id);
  const loadAt = (time: number): number => values.get(time) ?? -Infinity;
  const peak = timesBetween(run.from, run.to).reduce(
    (most, time) => (loadAt(time) > loadAt(most) ? time : most),
    run.from,
  );
  if (!(loadAt(peak) > capacity)) return [];
  const excess = `${rounded(loadAt(peak) - capacity)} MW above all its generation and ${system.lines.length > 0 ? 'ties' : 'cables'} (${rounded(capacity)} MW)`;
  return [`Area "${spec.id}" cannot meet its load at ${localTime(peak, timezone)}: it is ${excess}.`];
}

/** What the files under a key leave in doubt. A page that is missing matters wherever it lies. */
function doubtWarnings(series: string, doubts: Series['doubts'], span: Gap): DataWarning[] {
  return doubts
    .filter(({ kind, from, to }) => kind === 'page' || (to > span.from && from < span.to))
    .map(({ kind, text }) => ({ kind: `file ${kind}`, series, text: `${series}: ${text}.` }));
}

/** A scenario's files as they were read. */
export interface DataRead {
  readonly scenario: Scenario;
  readonly series: readonly (Series | undefined)[];
  /** Those of forecasts and volumes, by key. */
  readonly updateFiles?: ReadonlyMap<string, UpdateFiles>;
}

/** Each warning on its own. A `rolling` run also gets those that bear on its forecasts and on the samples that it scores. */
export function dataWarnings(
  { scenario, series: all, updateFiles = new Map() }: DataRead,
  run: Gap,
  rolling = true,
): DataWarning[] {
  const ofSeries = all.flatMap((series) => {
    if (!series) return [];
    const { spec, report } = series;
    const key = seriesKey(spec);
    const byKind = {
      overlap: counted(
        report.overlappingSamples,
        `${key}: files disagree on ${plural(report.overlappingSamples, 'sample')}; the later file or revision counts.`,
      ),
      unit: unitWarnings(series),
      proportion: proportionWarnings(scenario, series, run),
      gap: mayLack(spec) ? [] : gapWarnings(scenario, series, run),
      beyond: beyondWarnings(scenario, series),
      farm: spec.kind === 'renewable' ? farmWarnings(scenario, series, run) : [],
      coarse: spec.kind === 'load' && !spec.smooth ? coarseWarnings(series, run) : [],
      history: rolling ? historyWarnings(scenario, series, run) : [],
      capacity: rolling ? capacityWarnings(scenario, series, run) : [],
    };
    return [
      ...doubtWarnings(key, series.doubts, run),
      ...Object.entries(byKind).flatMap(([kind, texts]) =>
        texts.map((text) => ({ kind, series: key, text })),
      ),
    ];
  });
  return [...ofSeries, ...[...updateFiles].flatMap(([key, { doubts }]) => doubtWarnings(key, doubts, run))];
}
