import type { InputError } from '../../errors.js';
import { localTime } from '../../scenario/local-time.js';
import { horizonEnd, type Scenario, seriesKey } from '../../scenario/scenario.js';
import type { SeriesSpec } from '../../scenario/series-schema.js';
import { MINUTE, SAMPLE, timesBetween } from '../../time.js';
import { filesOf, scenarioError } from './locate.js';
import { readFileReadings } from './readings.js';
import { resample } from './resample.js';

/** How a series was read, for `check`. */
export interface SeriesReport {
  readonly files: readonly string[];
  readonly layouts: readonly string[];
  readonly encodings: readonly string[];
  readonly stepMinutes: readonly number[];
  readonly factor: number;
  readonly blankCells: number;
  readonly offGridStamps: number;
  readonly samplesFromOffGridStamps: number;
  readonly overlappingSamples: number;
}

/** Scaled 5-minute samples, by their start. */
export interface Series {
  readonly spec: SeriesSpec;
  readonly values: ReadonlyMap<number, number>;
  /** The samples that were interpolated. */
  readonly filled: ReadonlySet<number>;
  readonly first: number;
  /** The end of the last sample. */
  readonly end: number;
  readonly report: SeriesReport;
}

function seriesError(scenario: Scenario, spec: SeriesSpec, key: string, message: string): InputError {
  return scenarioError(scenario, seriesKey(spec) + key, message);
}

function scaleFactor(scenario: Scenario, spec: SeriesSpec, values: ReadonlyMap<number, number>): number {
  if (spec.peakMw === undefined) return spec.scale;
  const run = timesBetween(scenario.start, scenario.end ?? horizonEnd(scenario));
  const peak = run.reduce((most, time) => Math.max(most, spec.scale * (values.get(time) ?? 0)), 0);
  if (peak > 0) return (spec.scale * spec.peakMw) / peak;
  throw seriesError(
    scenario,
    spec,
    '.peakMw',
    'the series has no positive value from start to end; check those times, or use scale',
  );
}

export function readSeries(scenario: Scenario, spec: SeriesSpec): Series {
  const { file, column } = spec;
  if (file === undefined || column === undefined) {
    throw seriesError(
      scenario,
      spec,
      '',
      'names no file, which only shadow can do without; add file and column',
    );
  }
  const files = filesOf(scenario, seriesKey(spec), file);
  const read = files.map((path) => readFileReadings(path, { ...spec, column }));
  const { values, filled, offGrid, overlaps } = resample(
    read.map(({ readings }) => readings),
    spec.maxGapMinutes * MINUTE,
  );
  if (values.size === 0)
    throw seriesError(scenario, spec, '', `every value of "${column}" in ${files.join(', ')} is blank`);
  const factor = scaleFactor(scenario, spec, values);
  const times = [...values.keys()].sort((a, b) => a - b);
  const distinct = <Value>(all: Value[]): Value[] => [...new Set(all)];
  return {
    spec,
    values: new Map([...values].map(([time, value]) => [time, value * factor])),
    filled,
    first: times[0],
    end: times[times.length - 1] + SAMPLE,
    report: {
      files,
      layouts: distinct(read.map(({ layout }) => layout)),
      encodings: distinct(read.map(({ encoding }) => encoding)),
      stepMinutes: distinct(read.map(({ step }) => step / MINUTE)),
      factor,
      blankCells: read.reduce((count, { blanks }) => count + blanks, 0),
      offGridStamps: read.flatMap(({ readings }) => readings).filter(({ from, to }) => from === to).length,
      samplesFromOffGridStamps: offGrid,
      overlappingSamples: overlaps,
    },
  };
}

/** Every sample of [from, to). A gap that was too long to fill is an error. */
export function samplesOf(scenario: Scenario, series: Series, from: number, to: number): number[] {
  const times = timesBetween(from, to);
  const hole = times.find((time) => !series.values.has(time));
  if (hole === undefined) return times.map((time) => series.values.get(time) as number);
  const at = (time: number): string => localTime(time, scenario.timezone);
  const resumes = times.find((time) => time > hole && series.values.has(time)) ?? to;
  const cure =
    hole < series.first || hole >= series.end
      ? `its values run from ${at(series.first)} to ${at(series.end)}; add files, or change start, end or horizon.hours`
      : `gaps of up to ${series.spec.maxGapMinutes} minutes are interpolated; add the data or raise maxGapMinutes`;
  throw seriesError(scenario, series.spec, '', `no data from ${at(hole)} to ${at(resumes)}; ${cure}`);
}

/** The scenario's series, in its order, with nothing for one that names no file. */
export function readNamedSeries(scenario: Scenario): (Series | undefined)[] {
  const all: (Series | undefined)[] = [];
  for (const spec of scenario.series) {
    const load = all.find((series) => series?.spec.kind === 'load' && series.spec.id === spec.id);
    const scale = spec.scaledAsLoad ? (load?.report.factor ?? 1) : spec.scale;
    all.push(spec.file === undefined ? undefined : readSeries(scenario, { ...spec, scale }));
  }
  return all;
}

/** The same, with all load and inflow checked to cover [from, to). A live schedule may be missing. */
export function readAllSeries(scenario: Scenario, from: number, to: number): (Series | undefined)[] {
  return readNamedSeries(scenario).map((series, i) => {
    const spec = scenario.series[i];
    // Reading a series that names no file reports that.
    if (spec.kind !== 'live') samplesOf(scenario, series ?? readSeries(scenario, spec), from, to);
    return series;
  });
}
