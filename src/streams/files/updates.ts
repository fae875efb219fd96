// The operator's forecasts, measured volumes and new cuts, from files.

import { DateTime } from 'luxon';
import { z } from 'zod';
import type { CutsEvent, ForecastEvent, VolumeEvent } from '../../inputs/events.js';
import { SourceDocument } from '../../scenario/document.js';
import { firstFaults } from '../../scenario/faults.js';
import { localTime, parseRunTime } from '../../scenario/local-time.js';
import { type Scenario, seriesKey } from '../../scenario/scenario.js';
import { type SeriesKind, unitKind } from '../../scenario/series-schema.js';
import { reservoirsOf } from '../../scenario/system.js';
import { cutFaults, volumeFault } from '../../scenario/system-checks.js';
import { cut } from '../../scenario/system-schema.js';
import { DAY, HOUR, SAMPLE, spanOfHours } from '../../support/time.js';
import { type Conversion, heldByScale } from './conversion.js';
import type { Gap } from './gaps.js';
import { filesOf, scenarioError } from './locate.js';
import { readTouching } from './read-around.js';
import { type FileKeys, type FilesRead, readFiles } from './read-files.js';
import type { Reading } from './readings.js';
import { resample } from './resample.js';
import { type Series, scaleOf } from './series.js';
import { distinctUnits, doubtsOf, examplesOf } from './series-report.js';
import { sumOfColumns } from './sum-columns.js';

/** How the files of a forecast or of measured volumes were read. */
export interface UpdateFiles extends Pick<Series, 'doubts' | 'examples'> {
  readonly kind: SeriesKind;
  readonly units: readonly Conversion[];
}

/** Hears of the files under a key, such as `volume.lake`. */
export type OnFiles = (key: string, files: UpdateFiles) => void;

function described({ start }: Scenario, kind: SeriesKind, { tables }: FilesRead, scale: number): UpdateFiles {
  return {
    kind,
    units: distinctUnits(tables),
    doubts: doubtsOf(tables),
    examples: examplesOf(tables, start, scale),
  };
}

/** The tables of a column, or of a sum of them. With `span`, only those that touch it. */
function readTables(
  files: readonly string[],
  column: string | readonly string[],
  keys: Omit<FileKeys, 'column'>,
  span?: Gap,
): FilesRead {
  return sumOfColumns(column, (own) =>
    span ? readTouching(files, { ...keys, column: own }, span) : readFiles(files, { ...keys, column: own }),
  );
}

/** Readings that are not whole samples become 5-minute means. */
function asBlocks(readings: readonly Reading[]): Reading[] {
  const own = readings.filter(({ spare }) => !spare);
  const whole = own.filter(({ from, to }) => to > from);
  const blocks =
    whole.length > 0 && whole.every(({ from, to }) => from % SAMPLE === 0 && to % SAMPLE === 0)
      ? whole
      : [...resample([own]).values].map(([from, value]) => ({ from, to: from + SAMPLE, value }));
  return blocks.sort((a, b) => a.from - b.from);
}

/** Splits wherever `apart` holds between a run's first reading, its last and the next. */
function runsOf(
  blocks: readonly Reading[],
  apart: (first: Reading, last: Reading, next: Reading) => boolean,
): Reading[][] {
  const runs: Reading[][] = [];
  for (const block of blocks) {
    const run = runs.at(-1);
    if (run && !apart(run[0], run[run.length - 1], block)) run.push(block);
    else runs.push([block]);
  }
  return runs;
}

/**
 * The vintages of one series' forecast, in pieces of up to a day. A piece that lies beyond what the twin looks at
 * is held back until it does not, so that a file of a year need not be carried whole.
 */
export function readForecast(
  scenario: Scenario,
  series: number,
  measured: Series,
  sent?: Gap,
  onFiles?: OnFiles,
): ForecastEvent[] {
  const { spec } = measured;
  const { forecast } = spec;
  if (forecast?.file === undefined) return [];
  const { column = '', vintages, leadHours, timezone = spec.timezone } = forecast;
  const { scale, scaleHolds } =
    forecast.scale === undefined
      ? scaleOf(measured)
      : { scale: forecast.scale * (spec.factor ?? 1), scaleHolds: heldByScale(forecast) };
  const reach = spanOfHours(scenario.horizon.hours) + 2 * DAY;
  const dayEnd = ({ from }: Reading): number =>
    DateTime.fromMillis(from, { zone: timezone }).endOf('day').toMillis();
  const keys = {
    ...forecast,
    kind: unitKind(spec),
    scaleHolds,
    near: scenario.start,
    timezone,
    zoneInherited: spec.zoneInherited && forecast.timezone === undefined,
  };
  const files = filesOf(scenario, `${seriesKey(spec)}.forecast`, forecast.file);
  // An issue is dated by its first value, so a file is read whole or not at all.
  const read = readTables(files, column, keys, sent && { from: sent.from, to: sent.to + reach + DAY });
  onFiles?.(`${seriesKey(spec)}.forecast`, described(scenario, keys.kind, read, scale));
  const issues = read.tables
    .map(({ readings }) => asBlocks(readings))
    .flatMap((blocks) => runsOf(blocks, (first, _, next) => vintages === 'day' && next.from > dayEnd(first)))
    .sort((a, b) => a[0].from - b[0].from);
  const length = ({ from, to }: Reading): number => to - from;
  return issues.flatMap((issue) =>
    runsOf(
      issue,
      (first, last, next) =>
        next.from !== last.to || length(next) !== length(first) || next.to > first.from + DAY,
    ).map(
      (piece): ForecastEvent => ({
        type: 'forecast',
        series,
        time: Math.max(
          Math.round(issue[0].from - leadHours * HOUR),
          Math.floor((piece[0].from - reach) / DAY) * DAY,
        ),
        from: piece[0].from,
        step: length(piece[0]),
        values: piece.map(({ value }) => value * scale),
      }),
    ),
  );
}

/** Each reading is the volume at its stamp. */
export function readVolumes(scenario: Scenario, sent?: Gap, onFiles?: OnFiles): VolumeEvent[] {
  return (scenario.volumes ?? []).flatMap((spec) => {
    const { file, column = '', factor = 1 } = spec;
    const scale = spec.scale * factor;
    if (file === undefined) return [];
    const plant = scenario.system.hydro.findIndex(({ id }) => id === spec.id);
    const files = filesOf(scenario, seriesKey(spec), file);
    const read = readTables(
      files,
      column,
      { ...spec, kind: 'volume', scaleHolds: heldByScale(spec), near: scenario.start },
      sent,
    );
    onFiles?.(seriesKey(spec), described(scenario, 'volume', read, scale));
    return read.tables.flatMap(({ file: path, readings }) =>
      readings.map(({ from, value }): VolumeEvent => {
        const fault = volumeFault(reservoirsOf(scenario.system)[plant], value * scale);
        if (!fault) return { type: 'volume', plant, time: from, value: value * scale };
        const where = `${path} at ${localTime(from, scenario.timezone)}`;
        throw scenarioError(scenario, seriesKey(spec), `${where}: ${fault}; correct it, or set unit`);
      }),
    );
  });
}

const cutsFile = z.array(
  z.strictObject({ time: z.string(), cuts: z.array(cut).min(1, 'must list at least one cut') }),
);

export function readCuts(scenario: Scenario): CutsEvent[] {
  if (scenario.cuts?.file === undefined) return [];
  return filesOf(scenario, 'cuts', scenario.cuts.file).flatMap((file) => {
    const document = new SourceDocument(file);
    return document.parse(cutsFile, document.value).map(({ time: text, cuts }, i): CutsEvent => {
      const time = parseRunTime(text, scenario.timezone);
      if (typeof time === 'string') throw document.error([{ path: [i, 'time'], message: time }]);
      const faults = firstFaults(cutFaults(cuts, scenario.system));
      if (faults.length > 0) throw document.error(faults, [i]);
      return { type: 'cuts', time, cuts };
    });
  });
}
