// What a live run knows of its inputs, as a scenario's files and keys: history, the present forecast, outages and orders.

import { stringify } from 'csv-stringify/sync';
import { noop } from 'rxjs';
import { causalForecaster } from '../forecast/forecaster.js';
import { inputsOf } from '../inputs/by-target.js';
import { knowsAnything } from '../inputs/history.js';
import { localTime } from '../scenario/local-time.js';
import { asWithdrawn, type Lasting, type Notice, spanOf } from '../scenario/notices.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { isAnnounced, isMeasured, type SeriesSpec } from '../scenario/series-schema.js';
import { varyingName, varyingOf } from '../scenario/varying.js';
import { DAY, isoTime, SAMPLE, spanOfHours } from '../support/time.js';
import { forecast } from '../twin/forecast.js';
import type { KeptNotice } from '../twin/known-notices.js';
import { observe } from '../twin/observe.js';
import type { TwinState } from '../twin/state.js';
import type { Setting } from './opening-keys.js';

const [HISTORY_FILE, FORECAST_FILE] = ['history.csv', 'forecast.csv'];
/** The longest notice that a series may state, so that all in the files is known as the fork opens. */
const KNOWN_AT_ONCE = { leadHours: 744 };

type Column = readonly (number | null)[];

function csvOf(from: number, columns: ReadonlyMap<string, Column>): string {
  const all = [...columns.values()];
  const rows = Array.from({ length: Math.max(...all.map(({ length }) => length)) }, (_, n) => [
    isoTime(from + n * SAMPLE),
    ...all.map((values) => values[n]),
  ]);
  return stringify([['time', ...columns.keys()], ...rows]);
}

/** Where a series stands in a scenario. */
function pathOf({ system }: Scenario, { kind, id }: SeriesSpec): string[] {
  const varies = varyingOf(system).find(({ series }) => kind === 'varying' && series.id === id);
  if (varies) return ['system', varies.section, varies.id, varies.key];
  const [, area, key] = (kind === 'balancing' && /^areas\.(.*)\.(\w+)$/s.exec(id)) || [];
  return area === undefined ? [kind, id] : [kind, 'areas', area, key];
}

/** Per series: the samples from `time` on, as the twin expects them. Null where it expects nothing. */
function expected(scenario: Scenario, twin: TwinState, time: number): Column[] {
  const [, seen] = observe(scenario, twin, { time, measurements: [], updates: [], late: [] });
  const ahead = forecast(causalForecaster(scenario), seen);
  // The last plan of a replay over one horizon looks a further one ahead.
  const sight = { asOf: time, from: time, count: (2 * spanOfHours(scenario.horizon.hours)) / SAMPLE };
  const known = ahead.known(sight) ?? {};
  const measured = new Map<number, number[]>();
  inputsOf<unknown>(scenario, (i, constant) => measured.set(i, ahead.series(i, sight, constant)), noop);
  return scenario.series.map((spec, i) => {
    const { kind, id } = spec;
    if (!isAnnounced(spec)) return measured.get(i) ?? [];
    const name =
      kind === 'varying' ? id : varyingName('markets', id, kind === 'price' ? 'pricePerMwh' : 'tradedMw');
    return known[name].map((value) => (Number.isNaN(value) ? null : value));
  });
}

/** The series of a live run as two files, and the keys that read them. */
export function liveSeries(
  scenario: Scenario,
  twin: TwinState,
  time: number,
): { settings: Setting[]; files: Map<string, string> } {
  const ahead = expected(scenario, twin, time);
  const length = Math.max(
    1,
    ...twin.series.map(({ history }) => history.length - history.findIndex((value) => value !== null)),
  );
  const [past, coming] = [new Map<string, Column>(), new Map<string, Column>()];
  const settings = scenario.series.map((spec, i): Setting => {
    const [column, { history }, path] = [seriesKey(spec), twin.series[i], pathOf(scenario, spec)];
    const [hasPast, hasAhead] = [knowsAnything(history), knowsAnything(ahead[i])];
    // A premium that never came counts as zero, and any other such series is left out.
    if (!hasPast && !hasAhead) return [path, /\.(up|down)PerMwh$/.test(column) ? 0 : null];
    if (hasAhead) coming.set(column, ahead[i]);
    if (isAnnounced(spec)) return [path, { file: FORECAST_FILE, column, ...KNOWN_AT_ONCE }];
    // A file needs a value, so a series that never came has the one that the twin assumed.
    const own = hasPast ? history : [ahead[i][0]];
    past.set(column, [...new Array(length).fill(null), ...own].slice(-length));
    const given = hasAhead && { forecast: { file: FORECAST_FILE, column } };
    return [path, { file: HISTORY_FILE, column, ...given }];
  });
  const files = new Map([
    ...(past.size > 0 ? [[HISTORY_FILE, csvOf(time - length * SAMPLE, past)] as const] : []),
    ...(coming.size > 0 ? [[FORECAST_FILE, csvOf(time, coming)] as const] : []),
  ]);
  const source = scenario.series.some(isMeasured) ? 'given' : 'learned';
  return { settings: [...settings, [['forecast'], source], [['volume'], null], [['cuts'], null]], files };
}

/** Those of the scenario and of the stream that stand at `time`, and those that ran their course in the day before. */
function standing(
  listed: readonly Lasting[] = [],
  notices: readonly KeptNotice<Lasting>[] = [],
  time: number,
  zone: string,
): object[] | null {
  const all = [
    ...listed.map(({ withdrawn: _, ...own }) => own),
    ...notices.map(({ issued: _, ...own }) => own),
  ];
  const text = (when?: number): string | undefined => (when === undefined ? when : localTime(when, zone));
  const kept = asWithdrawn(all as Notice[])
    .filter((own) => spanOf(own)[1] > (own.withdrawn === undefined ? time - DAY : time))
    .map(({ withdrawn: _, ...own }) => ({
      ...own,
      from: text(own.from),
      to: text(own.to),
      announced: text(own.announced),
    }));
  return kept.length > 0 ? kept : null;
}

export function liveNotices(
  { outages, orders, timezone }: Scenario,
  twin: TwinState,
  time: number,
): Setting[] {
  return [
    [['outages'], standing(outages, twin.notices, time, timezone)],
    [['orders'], standing(orders, twin.orderNotices, time, timezone)],
  ];
}
