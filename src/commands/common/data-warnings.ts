// What a reader of a run's numbers should know of the files behind them.

import { PER_DAY } from '../../inputs/history.js';
import type { LongGap } from '../../results/summary.js';
import { counted } from '../../results/warnings.js';
import { localTime } from '../../scenario/local-time.js';
import { type Scenario, seriesIndex, seriesKey } from '../../scenario/scenario.js';
import { mayLack, unitKind } from '../../scenario/series-schema.js';
import type { Gap } from '../../streams/files/gaps.js';
import type { Series } from '../../streams/files/series.js';
import { rounded } from '../../support/numbers.js';
import { HOUR, isoTime, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { EMPTY_SERIES, screenSample } from '../../twin/screen-sample.js';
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
  { spec, values, filled, bridged }: Series,
  run: Gap,
): Set<number> {
  const index = seriesIndex(scenario, spec.kind, spec.id);
  const spikes = new Set<number>();
  let state = EMPTY_SERIES;
  for (let time = run.from - PER_DAY * SAMPLE; time < run.to; time += SAMPLE) {
    const value = filled.has(time) || bridged.has(time) ? undefined : values.get(time);
    const seen = screenSample(scenario, index, state, value === undefined ? undefined : { value });
    if (seen.spike && time >= run.from) spikes.add(time);
    state = { ...seen.state, history: seen.state.history.slice(-PER_DAY) };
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

function coarseWarnings({ spec, coarse }: Series, run: Gap): string[] {
  const step = within(coarse, run).reduce((most, span) => Math.max(most, span.step), 0);
  const void60 = step >= HOUR ? 'hourly and ' : '';
  const effect =
    step >= 15 * MINUTE
      ? `the comparison with ${void60}15-minute steps means nothing`
      : 'the steps look better than they are';
  return counted(
    step,
    `${seriesKey(spec)} is too coarse: it has a value every ${rounded(step / MINUTE)} minutes, and so is itself a staircase that hides how the load moves in between. Thus ${effect}; that takes 5-minute load.`,
  );
}

function farmWarnings({ system }: Scenario, { spec, values }: Series, run: Gap): string[] {
  const size = system.renewables.find(({ id }) => id === spec.id)?.maxMw ?? Infinity;
  const above = timesBetween(run.from, run.to).filter(
    (time) => (values.get(time) ?? 0) > size * (1 + 1e-9),
  ).length;
  return counted(
    above,
    `${seriesKey(spec)} is above the farm's maxMw (${size}) in ${above} samples, and is cut there; check its scale.`,
  );
}

export function dataWarnings(scenario: Scenario, all: readonly (Series | undefined)[], run: Gap): string[] {
  return all.flatMap((series) => {
    if (!series) return [];
    const { spec, report } = series;
    return [
      ...counted(
        report.overlappingSamples,
        `${seriesKey(spec)}: files disagree on ${report.overlappingSamples} samples; the later file counts.`,
      ),
      ...within(series.doubts, run)
        .slice(0, 1)
        .map(({ text }) => `${seriesKey(spec)}: ${text}.`),
      ...unitWarnings(series),
      ...proportionWarnings(scenario, series, run),
      ...(mayLack(spec) ? [] : gapWarnings(scenario, series, run)),
      ...(spec.kind === 'renewable' ? farmWarnings(scenario, series, run) : []),
      ...(spec.kind === 'load' ? coarseWarnings(series, run) : []),
    ];
  });
}
