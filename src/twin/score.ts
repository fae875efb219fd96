import type { Plan } from '../plan/plan.js';
import { supplyCurve } from '../plan/supply.js';
import { type Imbalance, imbalanceOf, type RealisedLoad } from '../results/imbalance.js';
import type { AreaPrices, Operation } from '../results/results.js';
import { seriesIndex } from '../scenario/scenario.js';
import { type Ruled, schedulesOf } from '../scenario/schedules.js';
import { balanced } from '../simulator/balancing.js';
import { insideSample, rampShape } from '../simulator/inside-sample.js';
import { rampMissMw } from '../simulator/trade.js';
import { ordersAt, overFarms } from '../simulator/weather.js';
import { mean } from '../support/numbers.js';
import { HOUR, MINUTE, SAMPLE } from '../support/time.js';
import type { Observation } from './observe.js';
import type { Outlook } from './prices.js';
import type { ScheduleState, TwinState, UsedForecast } from './state.js';

/**
 * An area's load, with the forecast standing in for one that is missing. An area that was planned without a load does
 * not count until every schedule has had the time to come up from zero.
 */
function realisedLoad(
  { unknownAt }: TwinState,
  { seen, ahead }: Outlook,
  a: number,
): RealisedLoad | undefined {
  const { time, scenario, samples } = seen;
  const { system, series, horizon, replanMinutes } = scenario;
  const i = seriesIndex(scenario, 'load', system.areas[a].id);
  if (i < 0) return { value: 0 };
  const { measurement, spike, state, gap } = samples[i];
  if (unknownAt[a] === time || gap) return undefined;
  const late = schedulesOf(scenario).map((rule) => rule.leadMinutes + rule.replanMinutes);
  const settling = Math.max(Math.max(60, 2 * horizon.commitmentMinutes) + replanMinutes, ...late) * MINUTE;
  const uncounted =
    time <= unknownAt[a] + settling || state.silent * SAMPLE > series[i].maxGapMinutes * MINUTE;
  return { ...(measurement ?? { value: ahead.next().load[a][0], filled: true }), spike, uncounted };
}

/** One frame under one schedule. An area without a load is not scored. A farm gives what it can, whatever was counted on. */
export function score(
  scenario: Ruled,
  twin: TwinState,
  own: ScheduleState,
  outlook: Outlook,
  prices: readonly AreaPrices[],
  { piece, farms = [] }: Operation,
  coveredMw?: ReadonlyMap<string, number>,
): Imbalance[] {
  const { time } = outlook.seen;
  const { system, rule } = scenario;
  const { from, loadMw, availableMw = [] } = own.usedForecast as UsedForecast;
  const sample = (time - from) / SAMPLE;
  const orders = ordersAt(system, piece, time);
  return system.areas.flatMap(({ id: area }, a) => {
    const load = realisedLoad(twin, outlook, a);
    if (!load) return [];
    const surplusMw = overFarms(system, area, (r) => farms[r].mw - orders[r].scheduledMw);
    const windfallMw = overFarms(system, area, (r) => farms[r].mw - orders[r].gives(availableMw[r][sample]));
    const [supply] = supplyCurve(system, piece, area);
    const where = { time, area, schedule: rule.name };
    const lateMw =
      own.traded && own.standing ? rampMissMw(scenario, [...own.traded, own.standing.plan], area, time) : 0;
    const row = imbalanceOf(where, load, loadMw[a][sample], mean(supply) + surplusMw + lateMw, windfallMw);
    return balanced(
      prices[a],
      piece,
      insideSample(row, load, supply, rampShape(scenario, from, loadMw[a])),
      coveredMw?.get(area),
    );
  });
}

/** The operator's own schedule wherever it came, on the forecast and the reserve of the main one, whose `rows` these are. */
export function scoreLive(
  { scenario, samples }: Observation,
  prices: readonly AreaPrices[],
  rows: readonly Imbalance[],
  piece?: Plan,
): Imbalance[] {
  return rows.flatMap(({ time, area, loadMw, forecastMw, filled, spike, counted, fineMw }) => {
    const mw = samples[seriesIndex(scenario, 'live', area)]?.measurement?.value;
    if (mw === undefined) return [];
    const parts =
      fineMw === undefined ? undefined : samples[seriesIndex(scenario, 'load', area)].measurement?.parts;
    const load = { value: loadMw, filled, spike, uncounted: !counted, parts };
    const row = insideSample(imbalanceOf({ time, area, schedule: 'live' }, load, forecastMw, mw), load, [mw]);
    return balanced(prices[scenario.system.areas.findIndex(({ id }) => id === area)], piece, row);
  });
}

/** Over about this many samples, the size of the forecast's error is averaged. */
const MEMORY = (6 * HOUR) / SAMPLE;

/** Economic tracking plans for errors as large as the schedule's latest. */
export function withErrors(
  { rule, system }: Ruled,
  own: ScheduleState,
  rows: readonly Imbalance[],
): ScheduleState {
  if (rule.tracking !== 'economic') return own;
  const errors = system.areas.map(({ id }, a) => {
    const known = own.errors?.[a] ?? { mw: 0, count: 0 };
    const row = rows.find(({ area, counted, filled, spike }) => area === id && counted && !filled && !spike);
    const count = Math.min(MEMORY, known.count + 1);
    return row ? { mw: known.mw + (Math.abs(row.forecastErrorMw) - known.mw) / count, count } : known;
  });
  return { ...own, errors };
}
