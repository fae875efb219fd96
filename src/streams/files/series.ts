import { localTime } from '../../scenario/local-time.js';
import { horizonEnd, type Scenario, seriesIndex, seriesKey } from '../../scenario/scenario.js';
import { isAnnounced, mayLack, type SeriesSpec, unitKind } from '../../scenario/series-schema.js';
import type { InputError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { mean } from '../../support/numbers.js';
import { ceilTo, DAY, floorTo, MINUTE, SAMPLE, spanOfHours, timesBetween } from '../../support/time.js';
import { following, heldByScale } from './conversion.js';
import { type Gap, gapsIn, hull, standIns } from './gaps.js';
import { filesOf, scenarioError } from './locate.js';
import { keptAround, samplesIn } from './long-record.js';
import { furthestSight, neededAtMost } from './needed.js';
import { readAround } from './read-around.js';
import { readFiles } from './read-files.js';
import type { Example } from './readings.js';
import { partsOf, resample } from './resample.js';
import { describe, doubtsOf, examplesOf, type SeriesReport } from './series-report.js';
import { smooth } from './smooth.js';
import { sumOfColumns } from './sum-columns.js';
import type { Notice } from './tables/entry.js';
import { type Opener, sharingOpener } from './wide-files.js';

/** Scaled 5-minute samples, by their start. If it was read for a span, it says nothing of the files beyond that. */
export interface Series {
  readonly spec: SeriesSpec;
  readonly values: ReadonlyMap<number, number>;
  /** Of load that comes finer: the values within each sample. */
  readonly parts: ReadonlyMap<number, readonly number[]>;
  /** The samples that stand in across a short gap. */
  readonly filled: ReadonlySet<number>;
  /** Those that stand in across a long one, so that there is something to plan with. They exist around the run alone. */
  readonly bridged: ReadonlySet<number>;
  /** The long gaps. */
  readonly gaps: readonly Gap[];
  /** The start of the first sample that has a value, and the end of the last. */
  readonly first: number;
  readonly end: number;
  /** How long each stretch of the files' values lasts, where that is longer than a sample. */
  readonly coarse: readonly (Gap & { readonly step: number })[];
  /** What the files leave open and how to settle it, each with its file's span. */
  readonly doubts: readonly (Gap & Notice)[];
  /** A value near the start of the run, scaled. A sum has one for each of its columns. */
  readonly examples: readonly Example[];
  /** Set if the factor was applied to the files' own numbers. */
  readonly scaleHolds?: 'all';
  /** From when its forecast stands in for data that the files lack. */
  readonly forecastFrom?: number;
  /** Files or rows were left out. */
  readonly partial: boolean;
  readonly report: SeriesReport;
}

function seriesError(scenario: Scenario, spec: SeriesSpec, key: string, message: string): InputError {
  return scenarioError(scenario, seriesKey(spec) + key, message);
}

/** The span in which `peakMw` looks for the peak. */
function peakSpan(scenario: Scenario): Gap {
  return { from: scenario.start, to: scenario.end ?? horizonEnd(scenario) };
}

function scaleFactor(scenario: Scenario, spec: SeriesSpec, values: ReadonlyMap<number, number>): number {
  if (spec.peakMw === undefined) return spec.scale;
  const { from, to } = peakSpan(scenario);
  let peak = 0;
  for (const [time, value] of values)
    if (time >= from && time < to) peak = Math.max(peak, spec.scale * value);
  if (peak > 0) return (spec.scale * spec.peakMw) / peak;
  throw seriesError(
    scenario,
    spec,
    '.peakMw',
    'the series has no positive value from start to end; check those times, or use scale',
  );
}

/** Fills the short gaps, and bridges the long ones where a plan of the run can reach. */
function closeGaps(
  scenario: Scenario,
  spec: SeriesSpec,
  values: Map<number, number>,
  all: readonly Gap[],
): Pick<Series, 'filled' | 'bridged' | 'gaps'> {
  const isLong = ({ from, to }: Gap): boolean => to - from > spec.maxGapMinutes * MINUTE;
  const run = { from: scenario.start, to: Math.max(scenario.end ?? 0, horizonEnd(scenario)) };
  const reach = { ...run, to: run.to + spanOfHours(scenario.horizon.hours) + DAY };
  // Inflow and wind move the dispatch, so a line towards a later value would carry that value into earlier plans.
  // A price holds until the next.
  const held =
    spec.kind === 'balancing' ||
    isAnnounced(spec) ||
    (spec.kind !== 'load' && spec.kind !== 'live' && scenario.forecast !== 'perfect');
  const short = all.filter((gap) => !isLong(gap)).flatMap((gap) => standIns(values, gap, gap, held));
  const gaps = all.filter(isLong);
  const long =
    spec.kind === 'live' || spec.kind === 'trades'
      ? []
      : gaps.flatMap((gap) => standIns(values, gap, values.has(gap.to) ? reach : run, held));
  for (const [time, value] of [...short, ...long]) values.set(time, value);
  return { filled: new Set(short.map(([time]) => time)), bridged: new Set(long.map(([time]) => time)), gaps };
}

/** The span whose samples must be right. With `allFiles`, no file or row is left unread. */
export interface Needed extends Gap {
  readonly allFiles?: boolean;
}

/** With `needed`, it leaves out files and rows that cannot change the samples of that span. */
export function readSeries(scenario: Scenario, spec: SeriesSpec, needed?: Needed, open?: Opener): Series {
  const { file, column } = spec;
  if (file === undefined || column === undefined)
    throw seriesError(
      scenario,
      spec,
      '',
      'names no file, which only shadow can do without; add file and column',
    );
  const files = filesOf(scenario, seriesKey(spec), file);
  const own = needed ?? neededAtMost(scenario);
  const around = spec.smooth ? DAY : 0;
  const wanted = {
    from: own.from - around,
    to: own.to + (isAnnounced(spec) ? furthestSight(scenario) : around),
  };
  const span = spec.peakMw === undefined ? wanted : hull([wanted, peakSpan(scenario)]);
  const scaleHolds = spec.scaleHolds ?? (spec.scaledAsLoad ? undefined : heldByScale(spec));
  const read = sumOfColumns(column, (one) => {
    const keys = { ...spec, kind: unitKind(spec), column: one, scaleHolds, near: scenario.start, open };
    return needed && !needed.allFiles ? readAround(files, keys, span) : readFiles(files, keys);
  });
  const { tables } = read;
  const all = tables.map(({ readings }) => readings);
  const kept = keptAround(all, span);
  const near = all.map((readings) => readings.filter(({ from, to }) => from >= kept.from && to <= kept.to));
  if (samplesIn(near) > LIMITS.seriesSamples)
    throw seriesError(
      scenario,
      spec,
      '',
      `its files hold more than ${LIMITS.seriesSamples} 5-minute samples, which is the limit; name fewer`,
    );
  const { values, offGrid, overlaps } = resample(near);
  if (values.size === 0)
    throw seriesError(scenario, spec, '', `every value of "${column}" in ${files.join(', ')} is blank`);
  const coarse = near.flatMap((readings) =>
    readings
      .filter((reading) => reading.to - reading.from > SAMPLE)
      .map((reading) => ({ from: reading.from, to: reading.to, step: reading.to - reading.from })),
  );
  const factor = scaleFactor(scenario, spec, values) * (spec.factor ?? 1);
  if (spec.smooth) smooth(values, coarse);
  for (const [time, value] of values) values.set(time, value * factor);
  const parts = new Map<number, number[]>();
  for (const [time, own] of spec.kind === 'load' ? partsOf(near) : []) {
    const scaled = own.map((value) => value * factor);
    // A later file with coarser values may have replaced the sample.
    if (Math.abs(mean(scaled) - (values.get(time) as number)) < 1e-6) parts.set(time, scaled);
  }

  const times = [...values.keys()].sort((a, b) => a - b);
  let [first, end] = [times[0], times[times.length - 1] + SAMPLE];
  for (const { from, to } of kept.from > -Infinity || kept.to < Infinity ? all.flat() : [])
    [first, end] = [Math.min(first, floorTo(from, SAMPLE)), Math.max(end, ceilTo(to, SAMPLE))];
  const from = tables.reduce((least, { span }) => Math.min(least, floorTo(span[0], SAMPLE)), first);
  const to = tables.reduce((most, { span }) => Math.max(most, ceilTo(span[1], SAMPLE)), end);
  return {
    spec,
    values,
    parts,
    ...closeGaps(
      scenario,
      spec,
      values,
      gapsIn(
        times,
        kept.from > -Infinity ? times[0] : from,
        kept.to < Infinity ? times[times.length - 1] + SAMPLE : to,
      ),
    ),
    first,
    end,
    coarse,
    doubts: doubtsOf(tables),
    examples: examplesOf(tables, scenario.start, factor),
    ...(scaleHolds === 'all' && { scaleHolds }),
    partial: read.partial ?? false,
    report: {
      ...describe(files, read),
      factor,
      samplesFromOffGridStamps: offGrid,
      overlappingSamples: overlaps,
    },
  };
}

/** Every sample of [from, to), stand-ins included. A time that the files do not reach is an error. */
export function samplesOf(scenario: Scenario, series: Series, from: number, to: number): number[] {
  const samples: number[] = [];
  for (let time = from; time < to; time += SAMPLE) {
    const value = series.values.get(time);
    if (value === undefined) {
      const at = (when: number): string => localTime(when, scenario.timezone);
      const lacking = `no data from ${at(time)} to ${at(time < series.first ? Math.min(to, series.first) : to)}`;
      const cure = `its values run from ${at(series.first)} to ${at(series.end)}; add files, or change start, end or horizon.hours`;
      const page = series.doubts.find(({ kind }) => kind === 'page');
      throw seriesError(scenario, series.spec, '', `${lacking}; ${cure}${page ? `. ${page.text}` : ''}`);
    }
    samples.push(value);
  }
  return samples;
}

/** What a series must have of a run. A limit or a cost holds until its next value, and a schedule or a trade may be missing. */
function dueOf({ spec, end }: Series, { from, to }: Gap): Gap {
  if (spec.kind !== 'varying') return { from, to: mayLack(spec) ? from : to };
  return { from, to: end <= from ? from : Math.min(to, from + SAMPLE) };
}

/** Whether it has every sample of the span that it must have. */
export function covers(series: Series, span: Gap): boolean {
  const { from, to } = dueOf(series, span);
  return timesBetween(from, to).every((time) => series.values.has(time));
}

/** Throws an error that says what the files cover, unless that is enough. */
export function checkCover(scenario: Scenario, series: Series, span: Gap): void {
  const { from, to } = dueOf(series, span);
  samplesOf(scenario, series, from, to);
}

/** The keys by which a forecast or a live schedule is scaled as this series was. */
export function scaleOf({ report, scaleHolds }: Series): Pick<SeriesSpec, 'scale' | 'scaleHolds'> {
  return { scale: report.factor, scaleHolds: following({ scaleHolds, units: report.units }) };
}

/** The scenario's series, in its order, with nothing for one that names no file. */
export function readNamedSeries(scenario: Scenario, needed?: Needed): (Series | undefined)[] {
  const all: (Series | undefined)[] = [];
  const open = sharingOpener(scenario.series);
  for (const spec of scenario.series) {
    const load = all[seriesIndex(scenario, 'load', spec.id)];
    const own = spec.scaledAsLoad ? { ...spec, scale: 1, ...(load && scaleOf(load)) } : spec;
    all.push(spec.file === undefined ? undefined : readSeries(scenario, own, needed, open));
  }
  return all;
}

/** The same, each checked to cover [from, to) as far as it must. `extend` may add to each before that. */
export function readAllSeries(
  scenario: Scenario,
  from: number,
  to: number,
  needed?: Needed,
  extend = (series: Series): Series => series,
): (Series | undefined)[] {
  return readNamedSeries(scenario, needed).map((read, i) => {
    const series = read && extend(read);
    const spec = scenario.series[i];
    // The error says what the files cover, which takes all of them.
    if (series?.partial && !covers(series, { from, to }))
      checkCover(scenario, readSeries(scenario, series.spec, { from, to, allFiles: true }), { from, to });
    // Reading a series that names no file reports that.
    if (spec.kind !== 'live') checkCover(scenario, series ?? readSeries(scenario, spec), { from, to });
    return series;
  });
}
