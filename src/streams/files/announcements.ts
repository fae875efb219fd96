// Prices, trades, and limits and costs that vary, from files: each value with the time from which it is known.
import { DateTime } from 'luxon';
import type { ForecastEvent } from '../../inputs/events.js';
import { type Scenario, seriesIndex } from '../../scenario/scenario.js';
import { type Known, knownOver } from '../../scenario/varying.js';
import { DAY, floorTo, HOUR, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import type { Gap } from './gaps.js';
import { furthestSight } from './needed.js';
import { readSeries, type Series, samplesOf } from './series.js';

/** Europe's day-ahead results are out by then. */
const PUBLISHED = '13:00';
/** A stream takes nothing that is issued over a month ahead. */
const LONGEST_NOTICE = 29 * DAY;

type Piece = Pick<ForecastEvent, 'from' | 'step'> & { readonly values: number[] };

/** The samples in order, split where one is missing and where `endOf` a piece's first says so. */
function piecesOf(values: readonly (readonly [number, number])[], endOf: (from: number) => number): Piece[] {
  const pieces: Piece[] = [];
  let [next, end] = [Number.NaN, -Infinity];
  for (const [time, value] of values) {
    if (time !== next || time >= end) {
      pieces.push({ from: time, step: SAMPLE, values: [] });
      end = endOf(time);
    }
    pieces[pieces.length - 1].values.push(value);
    next = time + SAMPLE;
  }
  return pieces;
}

/** The same in the longest steps that lose nothing. */
function compact({ from, values }: Piece): Piece {
  const fits = (count: number): boolean =>
    values.length % count === 0 && values.every((value, i) => value === values[i - (i % count)]);
  const count = [288, 12, 6, 3].find(fits) ?? 1;
  return { from, step: count * SAMPLE, values: values.filter((_, i) => i % count === 0) };
}

/** What a run from `start` on is told of the series at that position in `scenario.series`. */
export function readAnnouncements(
  scenario: Scenario,
  series: number,
  { spec, values, bridged, report }: Series,
  start: number,
): ForecastEvent[] {
  const { kind, id, timezone: zone } = spec;
  const lead = spec.leadHours ?? (id.endsWith('.creekInflowM3s') && !spec.published ? 0 : undefined);
  const published = spec.published ?? (kind === 'varying' ? undefined : PUBLISHED);
  const dayOf = (time: number): DateTime => DateTime.fromMillis(time, { zone }).startOf('day');
  const sees = scenario.forecast === 'perfect';
  const notice = Math.min(furthestSight(scenario) + DAY, LONGEST_NOTICE);
  function issued(from: number): number {
    const earliest = floorTo(from - notice, DAY);
    if (sees || (lead ?? published) === undefined) return earliest;
    if (lead !== undefined) return Math.max(earliest, Math.round(from - lead * HOUR));
    const [hour, minute] = (published as string).split(':').map(Number);
    return dayOf(from).minus({ days: 1 }).set({ hour, minute }).toMillis();
  }
  const step = Math.max(SAMPLE, floorTo(Math.min(...report.stepMinutes) * MINUTE, SAMPLE));
  const endOf = (from: number): number =>
    Math.min(dayOf(from).plus({ days: 1 }).toMillis(), lead === undefined || sees ? Infinity : from + step);
  const all = [...values]
    .filter(([time]) => kind === 'varying' || !bridged.has(time))
    .sort(([a], [b]) => a - b);
  // The forecast of a price repeats the latest day, and a limit holds since its latest value, however old.
  const first = Math.max(
    0,
    all.findLastIndex(([time]) => time <= start - 2 * DAY),
  );
  return piecesOf(all.slice(first), endOf).map((piece) => ({
    type: 'forecast',
    series,
    time: issued(piece.from),
    ...compact(piece),
  }));
}

/** All that varies over the span, as it came to be. `all` has the series that were read. */
export function knownInFiles(
  scenario: Scenario,
  all: readonly (Series | undefined)[],
  { from, to }: Gap,
): Known | undefined {
  const times = timesBetween(from, to);
  return knownOver(scenario, from, times.length, ({ series: { kind, id } }) => {
    const index = seriesIndex(scenario, kind, id);
    if (index < 0) return undefined;
    // A series that was not read names no file, which reading it reports.
    const series = all[index] ?? readSeries(scenario, scenario.series[index]);
    if (kind === 'price') return samplesOf(scenario, series, from, to);
    if (kind === 'trades') return times.map((time) => series.values.get(time) ?? Number.NaN);
    const latest = [...series.values.keys()].reduce(
      (last, time) => (time <= from ? Math.max(last, time) : last),
      -Infinity,
    );
    let held = series.values.get(latest) ?? samplesOf(scenario, series, from, to)[0];
    return times.map((time) => {
      held = series.values.get(time) ?? held;
      return held;
    });
  });
}
