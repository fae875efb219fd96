// How good the forecasts are. Nothing here is timed, so the replays share the cores.
import { join } from 'node:path';
import { causalForecaster } from '../src/forecast/forecaster.js';
import { addVintage, type Block } from '../src/forecast/given.js';
import { loadScenario, type RollingSummary, type Scenario } from '../src/index.js';
import { HISTORY } from '../src/inputs/history.js';
import { readNamedSeries, type Series } from '../src/streams/files/series.js';
import { readForecast } from '../src/streams/files/updates.js';
import { mean, total } from '../src/support/numbers.js';
import { DAY, HOUR, SAMPLE, timesBetween } from '../src/support/time.js';
import { DATA, dayScenario, FINE } from './cases.js';
import { hydrotwin } from './hydrotwin.js';
import type { Part } from './part.js';

const LEADS = [1, 3, 12, 36, 72, 144, 288];

/** The first week of January with the factors of the paper's day, and NYISO's own forecast for its zone. */
function january(forecast: string): string {
  const [hydro, thermal] = readNamedSeries(loadScenario(dayScenario('2019-01-01'))).map(
    (series) => series?.report.factor,
  );
  const given = { file: join(DATA, 'nyiso/isolf/*.csv'), column: 'Millwd', leadHours: 12 };
  const load = {
    hydro: {
      file: join(DATA, 'nyiso/pal/{201812,201901}*.csv'),
      column: 'MILLWD',
      scale: hydro,
      forecast: given,
    },
    thermal: { file: join(DATA, 'caiso/*-{201812,201901}*.csv'), column: 'Net demand', scale: thermal },
  };
  return dayScenario('2019-01-01', { ...FINE, forecast, load }, 7);
}

/** From every `stride` of the run: the mean absolute error at each lead. */
function errors(
  { start, end = start }: Scenario,
  { values, filled, bridged }: Series,
  stride: number,
  predict: (now: number, history: (number | null)[]) => number[],
): string[] {
  const measured = (time: number): number | null =>
    filled.has(time) || bridged.has(time) ? null : (values.get(time) ?? null);
  const all = timesBetween(start, end, stride).map((now) => ({
    now,
    ahead: predict(now, timesBetween(now - HISTORY, now).map(measured)),
  }));
  return LEADS.map((lead) =>
    mean(
      all.flatMap(({ now, ahead }) => {
        const value = measured(now + (lead - 1) * SAMPLE);
        return value === null ? [] : [Math.abs(value - ahead[lead - 1])];
      }),
    ).toFixed(2),
  );
}

function* errorRows(label: string, scenario: Scenario, index: number, stride: number): Generator<string[]> {
  const series = readNamedSeries(scenario)[index] as Series;
  const vintages = readForecast(scenario, index, series);
  const forecaster = causalForecaster(scenario);
  const issued = (now: number): Block[] => vintages.filter(({ time }) => time <= now).reduce(addVintage, []);
  const last = (history: (number | null)[]): number => history.findLast((value) => value !== null) ?? 0;
  const row = (name: string, predict: Parameters<typeof errors>[3]): string[] => [
    label,
    name,
    ...errors(scenario, series, stride, predict),
  ];
  yield row('`learned`', (now, history) => forecaster(index, history, now, 288));
  if (vintages.length > 0)
    yield row('`given`', (now, history) => forecaster(index, history, now, 288, issued(now)));
  yield row('persistence', (_, history) => new Array(288).fill(last(history)));
  yield row('same time yesterday', (_, history) =>
    history.slice(-DAY / SAMPLE).map((value) => value ?? last(history)),
  );
}

export const leads: Part = async function* () {
  yield ['Series', 'Forecast', '5 min', '15 min', '1 h', '3 h', '6 h', '12 h', '24 h'];
  const week = loadScenario(january('given'));
  yield* errorRows('`MILLWD`, MW', week, 0, SAMPLE);
  yield* errorRows('CAISO, MW', week, 1, SAMPLE);
  const system = {
    areas: [{ id: 'a' }],
    hydro: [{ id: 'p', area: 'a', maxMw: 0, segments: [], maxMm3: 1, initialMm3: 0 }],
  };
  const inflow = { p: { file: join(DATA, 'nve/*.csv'), column: 'Vannføring (m³/s)' } };
  const river = loadScenario(
    dayScenario('2019-01-01', {
      system,
      load: {},
      inflow,
      forecast: 'learned',
      start: '2025-01-01T00:00',
      end: '2025-07-01T00:00',
    }),
  );
  // A stride that shares no factor with the hour meets every phase of the hourly values.
  yield* errorRows('Mestad, m³/s', river, 1, HOUR + SAMPLE);
};

export const learned: Part = async function* () {
  yield [
    'Days',
    'Forecast',
    'Fallbacks',
    'Shortfall',
    'Continuous',
    '15-minute steps',
    'Hourly steps',
    'Against 15-minute steps',
  ];
  const runs = [
    [
      ['2019-04-13 to -22', 'learned', 10, dayScenario('2019-04-13', { ...FINE, forecast: 'learned' }, 10)],
      ['2019-01-01 to -07', 'learned', 7, january('learned')],
    ],
    [
      ['2018-07-08 to -17', 'learned', 10, dayScenario('2018-07-08', { ...FINE, forecast: 'learned' }, 10)],
      ['2019-01-01 to -07', 'given', 7, january('given')],
    ],
  ] as const;
  const lanes = await Promise.all(
    runs.map(async (lane) => {
      const rows: (string | number)[][] = [];
      for (const [days, forecast, count, file] of lane) {
        const { result } = await hydrotwin<RollingSummary>(['replay', file, '--out', `${file}.out`]);
        const [own, quarters, hours] = (['continuous', 'steps15', 'steps60'] as const).map((name) =>
          total(Object.values(result.imbalanceMwh[name])),
        );
        const daily = [result.shortfallMwh, own, quarters, hours].map((mwh) => (mwh / count).toFixed(1));
        rows.push([
          days,
          `\`${forecast}\``,
          result.fallbacks,
          ...daily,
          `${(100 * (own / quarters - 1)).toFixed(1)}%`,
        ]);
      }
      return rows;
    }),
  );
  yield* lanes.flat().sort();
};
