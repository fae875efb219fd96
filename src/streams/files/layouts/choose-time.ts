// Which of the ways to read a table's time is right. The cells decide, and the headers break a tie.
import { DAY, HOUR, MINUTE } from '../../../support/time.js';
import type { Selection, StampEdge } from '../tables/entry.js';
import { type Advice, type Cure, eachOf } from '../tables/refusal.js';
import type { Row } from '../tables/table.js';
import { inWords } from '../tables/words.js';
import { commonest } from '../times/commonest.js';
import { dateOrderOf, midnightOf } from '../times/date-order.js';
import { parseStamp } from '../times/stamp.js';
import { offsetOf, zoneInHeader } from '../times/zones.js';
import { type Cells, FORMS, TIME_HEADER } from './date-cells.js';
import { saysEnd } from './day-columns.js';
import { SAYS_ISSUED } from './names.js';
import { periodIn } from './periods.js';
import { joined, type TimeColumns, timeLayouts } from './time-columns.js';

export interface ChosenTime extends TimeColumns {
  /** All that tell of time, whether they are read or not. */
  readonly columns: readonly number[];
  readonly header: string;
  readonly stamps?: StampEdge;
  /** The end of each interval, where the table gives both. */
  readonly end?: TimeColumns;
  /** The zone in its header, if another column is on local time. */
  readonly ownZone?: string;
  /** Where the columns contradict each other. */
  readonly conflict?: { readonly problem: string; readonly advice: Advice };
  /** The keys that would read each of the other times in the rows. */
  readonly alternatives: readonly Cure[];
}

/** How one layout does on the first rows. */
interface Trial {
  readonly layout: TimeColumns;
  readonly header: string;
  /** Per row, on the column's own clock, less any offset that it is marked with. */
  readonly times: readonly number[];
  readonly count: number;
  /** The step that most of its times keep, if they keep one. */
  readonly step?: number;
  readonly isTimed: boolean;
  /** Its cells or its header give the zone. */
  readonly isAbsolute: boolean;
  readonly isEnd: boolean;
}

const SAYS_START =
  /(?<![a-z])(start|begin|beginning|from|von|fra|början|début)(?![a-z])|(interval|period)start/i;
const SAYS_MIDDLE = /(?<![a-z])(mid|middle|midpoint|cent(re|er)d?|mitte)(?![a-z])/i;

function trialOf(heads: Cells, rows: readonly Row[], layout: TimeColumns): Trial {
  const { source, day } = layout;
  const stamps = rows.map(({ cells }) => parseStamp(layout.date(cells) + layout.time(cells)));
  const order = dateOrderOf(
    '',
    stamps.filter((stamp) => stamp !== undefined),
    true,
  );
  const times = stamps.map((stamp, i) => {
    const [own, within] = [day?.period?.column, day?.period?.part].map((k) =>
      periodIn(rows[i].cells[k ?? -1] ?? ''),
    );
    // The periods' length is not known yet. Any serves that keeps them in order within their day.
    const period = (own?.number ?? 0) * 4 * MINUTE + ((within?.number ?? own?.part ?? 0) * MINUTE) / 4;
    return stamp
      ? midnightOf(stamp, order) + (stamp.clock ?? 0) - (offsetOf(stamp.mark ?? '') ?? 0) + period
      : Number.NaN;
  });
  const distinct = [...new Set(times.filter(Number.isFinite))].sort((a, b) => a - b);
  const gaps = distinct.slice(1).map((time, i) => time - distinct[i]);
  const step = commonest(gaps) ?? 0;
  const isSteady =
    gaps.length >= 2 &&
    (day?.period !== undefined || step % MINUTE === 0) &&
    gaps.filter((gap) => Math.abs(gap - step) <= (step >= DAY ? step / 8 : 0)).length > gaps.length / 2;
  const last = day?.columns.at(-1) ?? source.columns[0];
  const header = [...new Set([source.columns[0], last])]
    .map((i) => heads[i] ?? '')
    .join(' ')
    .trim();
  return {
    layout,
    header,
    times,
    count: distinct.length,
    step: isSteady ? step : undefined,
    isTimed: rows.some(({ cells }) => parseStamp(source.read(cells))?.clock),
    isAbsolute: stamps[0]?.mark !== undefined || zoneInHeader(header) === 'UTC',
    isEnd: saysEnd(heads[last] ?? ''),
  };
}

/** Lower is better, and the first figure that differs decides. */
function rankOf(trial: Trial, all: readonly Trial[]): number[] {
  const { layout, header, step, count } = trial;
  const steady = all.filter((other) => other.step !== undefined);
  return [
    step === undefined && steady.length > 0,
    steady.some(
      (other) =>
        other.count >= 2 * count && !SAYS_ISSUED.test(other.header) && !other.layout.source.isUnlabelled,
    ),
    layout.source.isUnlabelled ?? false,
    SAYS_ISSUED.test(inWords(header)) || SAYS_ISSUED.test(header),
    FORMS.indexOf(layout.source.form),
    !trial.isTimed,
    !trial.isAbsolute,
    trial.isEnd,
    !TIME_HEADER.test(header) && !SAYS_START.test(inWords(header)),
  ].map(Number);
}

function compareRanks(one: readonly number[], other: readonly number[]): number {
  return one.map((own, i) => own - other[i]).find(Boolean) ?? 0;
}

/** Per row: how much later the other's time is. Two times of day are less than a day apart. */
function lagsOf(one: Trial, other: Trial): number[] {
  const lags = one.times.map((time, i) => other.times[i] - time).filter(Number.isFinite);
  return one.layout.source === other.layout.source ? lags.map((lag) => (lag + DAY) % DAY) : lags;
}

/** Whether the other's times end the intervals that this one's begin. */
function endsIntervals(one: Trial, other: Trial): boolean {
  const starts = [...new Set(one.times)].sort((a, b) => a - b);
  const nextStart = new Map(starts.map((time, i) => [time, starts[i + 1] ?? Infinity]));
  const lags = lagsOf(one, other);
  const fitting = lags.filter(
    (lag, i) => lag > 0 && one.times[i] + lag <= (nextStart.get(one.times[i]) ?? Infinity),
  );
  return fitting.length > 0.8 * lags.length && other.count * 2 > one.count;
}

function edgeSaidBy({ isEnd, header }: Trial): StampEdge | undefined {
  if (isEnd) return 'end';
  if (SAYS_MIDDLE.test(inWords(header))) return 'middle';
  return SAYS_START.test(inWords(header)) ? 'start' : undefined;
}

function keyFor(heads: Cells, { layout: { source, day } }: Trial): Cure {
  const names = source.columns.map((i) => heads[i] ?? '');
  return { [day || names.length > 1 ? 'dateColumn' : 'timeColumn']: names.length > 1 ? names : names[0] };
}

/** What the other columns say of the chosen one's edge, or against it. */
function besideOthers(
  heads: Cells,
  chosen: Trial,
  others: readonly Trial[],
  tied: readonly Trial[],
  keys: Selection,
): Partial<ChosenTime> {
  const comparable = others.filter(
    ({ isAbsolute, header }) => isAbsolute === chosen.isAbsolute && !SAYS_ISSUED.test(header),
  );
  const isSame = (other: Trial): boolean =>
    lagsOf(chosen, other).filter((lag) => lag === 0).length > 0.8 * lagsOf(chosen, other).length;
  const ends = chosen.isEnd ? [] : comparable.filter((other) => other.isEnd);
  const isOnTheHour = (other: Trial): boolean => lagsOf(chosen, other).every((lag) => lag % HOUR === 0);
  // Two unnamed columns a whole hour apart are as likely to be two zones as two ends.
  const end = [...ends, ...tied.filter((other) => !isOnTheHour(other))].find((other) =>
    endsIntervals(chosen, other),
  );
  if (end) return { end: end.layout };
  const twin = ends.find(isSame);
  if (twin && !SAYS_START.test(inWords(chosen.header))) return { stamps: 'end' };
  if (twin && !keys.stamps && keys.kind !== 'volume') {
    const problem = `"${chosen.header}" equals "${twin.header}", so the stamps may begin or end their interval`;
    return { conflict: { problem, advice: { cures: eachOf('stamps', ['start', 'middle', 'end']) } } };
  }
  const rival = tied.find((other) => !isSame(other));
  if (!rival) return {};
  const problem = `"${chosen.header}" and "${rival.header}" both run as the time does, but differ`;
  return { conflict: { problem, advice: { cures: [chosen, rival].map((own) => keyFor(heads, own)) } } };
}

/** How the time is laid out, judged by the header and the first rows. Nothing if the first of those has no time. */
export function chooseTime(
  heads: Cells,
  rows: readonly Row[],
  keys: Selection,
  undated = false,
): ChosenTime | undefined {
  const trials = timeLayouts(heads, rows, keys, undated)
    .map((layout) => trialOf(heads, rows, layout))
    .filter(({ layout, step }) => step !== undefined || !layout.source.isUnlabelled);
  const ranks = new Map(trials.map((trial) => [trial, rankOf(trial, trials)]));
  const compare = (a: Trial, b: Trial): number => compareRanks(ranks.get(a) ?? [], ranks.get(b) ?? []);
  const [chosen, ...rest] = trials.toSorted(compare);
  if (!chosen) return undefined;
  const { layout, header } = chosen;
  const { source, day, zone } = layout;
  const otherClocks = (day?.clocks ?? [])
    .filter((i) => !day?.columns.includes(i))
    .map((i) =>
      trialOf(heads, rows, joined(source, { columns: [i], clock: (cells) => cells[i] ?? '' }, zone)),
    );
  const kin = rest.filter(
    (other) => other.layout.source.form === source.form && !other.layout.source.isUnlabelled,
  );
  const tied = rest.filter((other) => compare(chosen, other) === 0);
  return {
    ...layout,
    columns: [chosen, ...kin]
      .flatMap((own) => own.layout.source.columns)
      .concat(day?.columns ?? [], day?.clocks ?? [], zone),
    header,
    stamps: edgeSaidBy(chosen),
    ownZone: rest.some(
      (other) => !other.isAbsolute && other.count * 2 > chosen.count && !SAYS_ISSUED.test(other.header),
    )
      ? zoneInHeader(header)
      : undefined,
    alternatives: rest.map((other) => keyFor(heads, other)),
    ...besideOthers(heads, chosen, [...otherClocks, ...rest], tied, keys),
  };
}
