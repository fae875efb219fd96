// When each snapshot begins, how long it lasts, and which of them the scenario covers.
import { LONGEST_WINDOW } from '../../scenario/start-times.js';
import { InputError } from '../../support/errors.js';
import { rounded, total } from '../../support/numbers.js';
import { DAY, floorTo, HOUR, isoTime, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import type { Assume, Unused } from '../common/assumptions.js';
import { dayOf } from '../common/imported.js';
import { type Cell, numberIn, type Source } from './source.js';

export interface Timeline {
  readonly start: number;
  readonly end: number;
  /** The longest time that divides every snapshot, and a day at most. */
  readonly step: number;
  /** The usual length of a snapshot, by which PyPSA counts ramps and least times. */
  readonly length: number;
  readonly isEven: boolean;
  /** The rows of the series: each one's time, and the position of its snapshot. They go on beyond `end`. */
  readonly times: readonly number[];
  readonly positions: readonly number[];
  /** PyPSA's objective weighs an hour's running cost by this, and a start's by 1. */
  readonly costWeight: number;
}

export interface Period {
  readonly date?: string;
  readonly days?: number;
}

/** A network that is longer than the longest plan is cut to its first week. */
const [LONGEST, CUT_TO] = [31 * DAY, 7 * DAY];
const UNDATED = Date.UTC(2000, 0, 3);

function timeOf(label: Cell): number {
  const [, day, clock = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d[\d:.]*))?/.exec(String(label)) ?? [];
  return Date.parse(`${day}T${clock}${/[+-]\d\d:\d\d$/.exec(String(label))?.[0] ?? 'Z'}`);
}

function weightsOf({ path, snapshots }: Source, column: string): number[] {
  const labels = snapshots.get('snapshot') as readonly Cell[];
  return (snapshots.get(column) ?? snapshots.get('weightings') ?? labels.map(() => 1)).map((cell, n) => {
    const weight = numberIn(cell);
    if (weight !== undefined && weight > 0 && weight < Infinity) return weight;
    throw new InputError(
      `${path}: the snapshot ${labels[n]} has the weighting "${cell}" under ${column}; give one above 0`,
    );
  });
}

function divisor(a: number, b: number): number {
  return b === 0 ? a : divisor(b, a % b);
}

/** PyPSA's stores count the hours by their weighting. Without stores, one of over a day stands for many such snapshots. */
function lengthsOf(source: Source, stamps: readonly number[]): number[] {
  const lengths = weightsOf(source, 'stores').map((hours) => Math.round((hours * HOUR) / MINUTE) * MINUTE);
  const hasStores = ['stores', 'storage_units'].some((list) => source.tables.get(list)?.names.length);
  const gap = stamps[1] - stamps[0];
  if (!hasStores && lengths.some((length) => length > DAY))
    return lengths.map(() => (gap > 0 && gap <= DAY ? gap : HOUR));
  const odd = lengths.findIndex((length) => length === 0 || length % SAMPLE !== 0);
  if (odd >= 0)
    throw new InputError(
      `${source.path}: the snapshot ${source.snapshots.get('snapshot')?.[odd]} lasts ${rounded(weightsOf(source, 'stores')[odd] * 60)} minutes by its weighting; resample to a multiple of 5 minutes`,
    );
  return lengths;
}

/** How far beyond its horizon a rolling plan may look: some periods, or as long as a slow unit takes to start. */
function reachOf({ tables }: Source, step: number): number {
  const isCommitted = tables.get('generators')?.columns.get('committable')?.some(numberIn);
  return 4 * Math.max(HOUR, step) + (isCommitted ? LONGEST_WINDOW : 0);
}

/** The first position and the one after the last. */
function chosen({ path }: Source, edges: readonly number[], { date, days }: Period): [number, number] {
  const [first, last] = [edges[0], edges[edges.length - 1]];
  const from = date === undefined ? first : dayOf(date).toMillis();
  if (from >= last || from + DAY <= first)
    throw new InputError(
      `--date: ${path} runs from ${isoTime(first)} to ${isoTime(last)}; choose a day within that`,
    );
  if (days !== undefined && days * DAY > LONGEST)
    throw new InputError(`--days: a plan covers at most ${LONGEST / DAY}`);
  const usual = date === undefined ? (last - first > LONGEST ? CUT_TO : LONGEST) : DAY;
  const begins = Math.max(
    0,
    edges.findLastIndex((edge) => edge <= from),
  );
  const ends = edges.findLastIndex((edge) => edge <= from + (days === undefined ? usual : days * DAY));
  return [begins, Math.max(begins + 1, ends)];
}

export function timelineOf(source: Source, period: Period, assume: Assume, unused: Unused[]): Timeline {
  const stamps = (source.snapshots.get('snapshot') as readonly Cell[]).map(timeOf);
  if (stamps.length === 0) throw new InputError(`${source.path}: has no snapshots`);
  const lengths = lengthsOf(source, stamps);
  const common = lengths.reduce(divisor);
  const step = common > DAY ? divisor(common, DAY) : common;
  const stated = Number.isNaN(stamps[0]) ? UNDATED : stamps[0];
  const edges = [floorTo(stated, step, floorTo(stated, DAY))];
  for (const length of lengths) edges.push(edges[edges.length - 1] + length);
  if (stamps.some((stamp, n) => stamp !== edges[n]))
    assume(
      'snapshots',
      `from ${isoTime(edges[0])} on`,
      'each lasts as long as its weighting says, whatever its label',
    );

  const [first, after] = chosen(source, edges, period);
  const [start, end] = [edges[first], edges[after]];
  if (after - first < lengths.length)
    assume(
      'period',
      `${isoTime(start)} to ${isoTime(end)}`,
      `${after - first} of the ${lengths.length} snapshots (--date, --days)`,
    );
  const whole = lengths.flatMap((length, n) => new Array<number>(length / step).fill(n));
  const times = timesBetween(start, 2 * end - start + reachOf(source, step), step);
  if (times[times.length - 1] >= edges[lengths.length])
    assume('series after the last snapshot', 'begin again', 'a rolling plan looks beyond the end');

  const objective = weightsOf(source, 'objective').slice(first, after);
  const hours = lengths.slice(first, after).map((length) => length / HOUR);
  const costWeight = rounded(total(objective) / total(hours), 4);
  if (costWeight !== 1)
    assume('costs', `PyPSA's objective divided by ${costWeight}`, 'that weighs each hour so many times');
  if (objective.some((weight, n) => Math.abs(weight / hours[n] / costWeight - 1) > 1e-3))
    unused.push({
      ...{ element: 'objective', type: 'snapshots', matters: true },
      reason: 'every hour weighs the same here, so the cost differs, and stores may be used otherwise',
    });
  return {
    ...{ start, end, step, times, costWeight },
    length: (end - start) / hours.length,
    isEven: hours.every((own) => own * HOUR === step),
    positions: times.map((time) => whole[((time - edges[0]) / step) % whole.length]),
  };
}
