import { InputError } from '../../support/errors.js';
import { readText } from '../../support/text-file.js';
import { DAY, isoTime, timesBetween } from '../../support/time.js';
import { type Assume, type Assumption, assumer, type Unused } from '../common/assumptions.js';
import { dayOf, type Imported, type ScenarioEntry, type SystemEntry } from '../common/imported.js';
import { SeriesFile } from '../common/series-file.js';
import { type Context, Fleet } from './fleet.js';
import { Buses } from './network.js';
import { Profiles } from './profiles.js';
import { LEAD_HOURS, SeriesWriter, scaled } from './series.js';
import { findPath, type Row, readTable } from './source.js';

export interface RtsSettings {
  /** The first day, such as 2020-07-15. */
  readonly date?: string;
  /** How many the scenario covers: 1 unless given. */
  readonly days?: number;
  /** The day-ahead values are what happens. */
  readonly dayAhead?: boolean;
  /** Each bus is an area, and each branch a line. */
  readonly network?: boolean;
}

/** Of series before the run, for the forecast to learn from, and after it, for the last plans. */
const [DAYS_BEFORE, DAYS_AFTER] = [16, 3];
const PREMIUM_PER_MWH = 50;

function productOf(
  row: Row,
  { series, buses }: Context,
  { controlled }: Fleet,
): NonNullable<SystemEntry['reserves']>[number] {
  const [id, direction] = [row.text('Reserve Product'), row.text('Direction').toLowerCase()];
  if (direction !== 'up' && direction !== 'down') throw row.fault('Direction', 'must be Up or Down');
  const [areas, categories] = [
    row.list('Eligible Regions').flatMap((region) => buses.areasIn(region)),
    row.list('Eligible Device SubCategories'),
  ];
  return {
    id,
    direction,
    requiredMw: series.requirement(id, row.number('Requirement (MW)')),
    responseMinutes: row.number('Timeframe (sec)') / 60,
    areas,
    units: controlled
      .filter(({ area, category }) => areas.includes(area) && categories.includes(category))
      .map((unit) => unit.id),
  };
}

/** The run's own span, and the times that its series cover. */
function timesOf(
  folder: string,
  profiles: Profiles,
  region: string,
  { date, days = 1 }: RtsSettings,
): { start: number; end: number; times: number[] } {
  const load = profiles.find('DAY_AHEAD', region, 'MW Load');
  if (!load)
    throw new InputError(`${folder}: timeseries_pointers.csv leads to no day-ahead load of area ${region}`);
  const [first, last] = load.span;
  const choice = `choose days from ${isoTime(first).slice(0, 10)} to ${isoTime(last - DAY).slice(0, 10)}`;
  if (date === undefined)
    throw new InputError(`--date is missing; RTS-GMLC needs the day to run, so ${choice}`);
  const start = dayOf(date).toMillis();
  const end = start + days * DAY;
  if (start < first || end > last)
    throw new InputError(
      `--date: the series do not cover ${days > 1 ? `${days} days from ` : ''}${date}; ${choice}`,
    );
  return {
    start,
    end,
    times: timesBetween(Math.max(first, start - DAYS_BEFORE * DAY), Math.min(last, end + DAYS_AFTER * DAY)),
  };
}

function settingsOf(assume: Assume, { hourly }: SeriesWriter, dayAhead: boolean): Partial<ScenarioEntry> {
  assume(
    'farms',
    'one for each kind and area',
    'their series add up; those whose least output is a series too must be taken',
  );
  assume(
    'starts and stops',
    'one hour',
    'the data gives no time for them, so slow units get the extra ramp that this needs',
  );
  assume('start costs', 'hot until the warm time, and warm until the cold one', 'of the hours off');
  assume('initial', 'none', 'the first plan chooses which units run');
  const premium = assume(
    'balancing',
    PREMIUM_PER_MWH,
    'per MWh of imbalance that the reserve leaves, either way: about twice the price of energy',
  );
  const common = {
    currency: 'USD',
    balancing: { upPerMwh: premium, downPerMwh: premium },
    timezone: assume('timezone', 'UTC', 'the series have no zone and no clock change'),
  };
  if (dayAhead)
    return {
      ...common,
      forecast: assume(
        'forecast',
        'perfect',
        'the day-ahead values are what happens, each through its hour (--day-ahead)',
      ),
    };
  if (hourly.length > 0)
    assume(
      'interpolated',
      hourly.map((name) => name.replace(/^output /, '')).join(', '),
      'these have no REAL_TIME file here, so their hourly forecast, joined by straight lines, is also what happens; that flatters curves',
    );
  const forecast = assume(
    'forecast',
    'given',
    `the day-ahead series, joined by straight lines; each day's is known ${LEAD_HOURS} hours before it begins`,
  );
  return {
    ...common,
    forecast,
    horizon: { hours: 24, fine: { stepMinutes: 15, hours: 2 } },
    callReserve: true,
  };
}

/** The data's terms ask that its notice goes with every copy. */
function noticeOf(folder: string): [string, string][] {
  const file = findPath(folder, '../README.md');
  const text = file ? readText(file).text : '';
  const from = text.search(/^#+ *DATA USE DISCLAIMER/m);
  return from < 0 ? [] : [['NOTICE.md', text.slice(from)]];
}

/** The Reliability Test System of the Grid Modernization Lab Consortium. `folder` holds its `SourceData`. */
export function fromRts(folder: string, settings: RtsSettings): Imported {
  const buses = new Buses(folder, settings.network ?? false);
  const { regions } = buses;
  const profiles = new Profiles(folder);
  const { start, end, times } = timesOf(folder, profiles, regions[0], settings);
  const [assumptions, unused]: [Assumption[], Unused[]] = [[], []];
  const [assume, file, dayAhead] = [
    assumer(assumptions),
    new SeriesFile('series.csv', times),
    settings.dayAhead ?? false,
  ];
  const series = new SeriesWriter(profiles, file, assume, dayAhead);
  const context = { profiles, series, assume, unused, buses };
  const load = regions.flatMap((region) => {
    const whole = series.load(`load area${region}`, region, buses.peakMw(region));
    return buses.loadShares(region).map(([area, share]) => [area, scaled(whole, share)]);
  });
  const fleet = new Fleet(context, readTable(folder, 'gen'), readTable(folder, 'storage'));
  const reserves = readTable(folder, 'reserves').map((row) => productOf(row, context, fleet));
  const name = 'rts-gmlc';
  const system = {
    name,
    areas: regions.flatMap((region) => buses.areasIn(region)).map((id) => ({ id })),
    ...buses.ties(assume, unused),
    ...fleet.lists,
    reserves,
  };
  unused.push({
    element: 'FOR, MTTF, MTTR and the emissions',
    type: 'gen',
    reason: 'no unit fails, and emissions have no price',
    matters: false,
  });
  const [from, to] = [start, end].map((time) => isoTime(time).slice(0, 16));
  return {
    name,
    format: 'RTS-GMLC',
    system,
    scenario: {
      start: from,
      end: to,
      ...settingsOf(assume, series, dayAhead),
      load: Object.fromEntries(load),
      renewable: fleet.series,
    },
    files: new Map([file.entry, ...noticeOf(folder)]),
    assumptions,
    unused,
  };
}
