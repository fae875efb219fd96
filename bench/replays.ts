// A day's replay of Nea-Nidelva, on fine knots and with a learned forecast.
import { fileURLToPath } from 'node:url';
import { ALONE, dayLoads, dayScenario, PEAKS_MW, ROLLING, WHOLE_FOLDERS } from './cases.js';
import { imbalance, inUnits, money, peak, percent } from './cells.js';
import { replay } from './hydrotwin.js';
import { type Part, row } from './part.js';

const DAYS = ['2019-01-15', '2019-04-20', '2018-07-15'];
/** In L. */
const PATIENCE = 400;

const BUNDLED = fileURLToPath(new URL('../scenarios/synthetic-day.yaml', import.meta.url));

/** What `npm start` runs. */
export const bundled: Part = async function* (bench) {
  yield ['Time', 'Fallbacks', 'Worst gap', 'Memory'];
  const { result, seconds, megabytes } = await replay(BUNDLED, { patience: PATIENCE * bench.unit });
  yield [inUnits(bench, seconds), result.fallbacks, percent(result.worstGap), peak(megabytes)];
};

export const replays: Part = async function* (bench) {
  yield ['Day', 'Schedules', 'Time', 'Cost', 'Imbalance, MWh', 'Fallbacks', 'Worst gap', 'Memory'];
  const variants = { 'with both step schedules': {}, 'curves alone': ALONE };
  for (const [name, keys] of Object.entries(variants)) {
    for (const day of DAYS) {
      yield row([day, name], async () => {
        const scenario = dayScenario(day, { ...ROLLING, ...WHOLE_FOLDERS, ...keys });
        const { result, seconds, megabytes } = await replay(scenario, { patience: PATIENCE * bench.unit });
        return [
          inUnits(bench, seconds),
          money(result.cost),
          imbalance(result),
          result.fallbacks,
          percent(result.worstGap),
          peak(megabytes),
        ];
      });
    }
  }
};

/** The same day under each kind of delivery, in turns, since the machine's speed drifts. */
export const delivery: Part = async function* (bench) {
  yield ['Turn', 'Instant', 'Physical', 'Physical against instant'];
  for (const turn of [1, 2, 3]) {
    yield row([turn], async () => {
      const times: number[] = [];
      for (const kind of ['instant', 'physical']) {
        const scenario = dayScenario(DAYS[0], { ...ROLLING, delivery: kind });
        times.push((await replay(scenario, { patience: PATIENCE * bench.unit })).seconds);
      }
      return [...times.map((seconds) => inUnits(bench, seconds)), (times[1] / times[0]).toFixed(2)];
    });
  }
};

/** The same day as it is, and with peaks that the system cannot meet for hours. */
export const shortage: Part = async function* (bench) {
  yield [
    'Peaks, MW',
    'Time',
    'Against the ordinary day',
    'Shortfall, MWh',
    'Slowest step',
    'Fallbacks',
    'Worst gap',
  ];
  const [day] = DAYS;
  let ordinary: number | undefined;
  for (const peaksMw of [PEAKS_MW, [560, 260]]) {
    yield row([peaksMw.join(' and ')], async () => {
      const scenario = dayScenario(day, { ...ROLLING, ...ALONE, ...dayLoads(day, 1, peaksMw) });
      const { result, seconds } = await replay(scenario, { patience: PATIENCE * bench.unit });
      if (peaksMw === PEAKS_MW) ordinary = seconds;
      return [
        inUnits(bench, seconds),
        ordinary === undefined ? 'not measured' : (seconds / ordinary).toFixed(2),
        result.shortfallMwh.toFixed(1),
        inUnits(bench, result.slowestStepSeconds),
        result.fallbacks,
        percent(result.worstGap),
      ];
    });
  }
};
