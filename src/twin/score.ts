import { asDelivered } from '../plan/delivered.js';
import type { Plan } from '../plan/plan.js';
import { supplyCurve, undeliveredMw } from '../plan/supply.js';
import { type Imbalance, imbalanceOf, type RealisedLoad } from '../results/imbalance.js';
import type { AreaPrices, Operation } from '../results/results.js';
import { seriesIndex } from '../scenario/scenario.js';
import { noticeMinutes, type Ruled, schedulesOf } from '../scenario/schedules.js';
import { type Balanced, balanced } from '../simulator/balancing.js';
import type { Calls } from '../simulator/call/call.js';
import { insideSample, movesIn } from '../simulator/inside-sample.js';
import { ordersAt, overFarms } from '../simulator/weather.js';
import { mean } from '../support/numbers.js';
import { HOUR, MINUTE, SAMPLE } from '../support/time.js';
import { frozenMinutes } from './frozen.js';
import type { Observation } from './observe.js';
import type { Outlook } from './prices.js';
import type { ScheduleState, TwinState, UsedForecast } from './state.js';

/** Whether the area's load, or one of its farms, is frozen. Its imbalance is then unknown. */
function hasFrozenMeter({ scenario, samples }: Observation, area: string): boolean {
  const farms = scenario.system.renewables.filter((farm) => farm.area === area);
  return [
    seriesIndex(scenario, 'load', area),
    ...farms.map(({ id }) => seriesIndex(scenario, 'renewable', id)),
  ].some((i) => frozenMinutes(samples[i]?.state.hold) !== undefined);
}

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
  const frozen = hasFrozenMeter(seen, system.areas[a].id);
  if (i < 0) return { value: 0, uncounted: frozen };
  const { measurement, spike, state, gap } = samples[i];
  if (unknownAt[a] === time || gap) return undefined;
  const late = schedulesOf(scenario).map((rule) => noticeMinutes(rule) + rule.replanMinutes);
  const settling = Math.max(Math.max(60, 2 * horizon.commitmentMinutes) + replanMinutes, ...late) * MINUTE;
  const uncounted =
    frozen || time <= unknownAt[a] + settling || state.silent * SAMPLE > series[i].maxGapMinutes * MINUTE;
  return {
    ...(measurement ?? { value: ahead.next().load[a][0], filled: true }),
    spike,
    uncounted,
    smoothed: series[i].smooth,
  };
}

/** One frame under one schedule. An area without a load is not scored. A farm gives what it can, whatever was counted on. */
export function score(
  scenario: Ruled,
  twin: TwinState,
  own: ScheduleState,
  outlook: Outlook,
  prices: readonly AreaPrices[],
  { piece, farms = [], paths, cutMw }: Operation,
  calls?: Calls,
): Balanced {
  const { time } = outlook.seen;
  const { system, rule } = scenario;
  const { from, loadMw, availableMw = [] } = own.usedForecast as UsedForecast;
  const sample = (time - from) / SAMPLE;
  const delivered = asDelivered(piece);
  const orders = ordersAt(system, piece, time);
  const rows = system.areas.flatMap(({ id: area }, a) => {
    const load = realisedLoad(twin, outlook, a);
    if (!load) return [];
    const surplusMw = overFarms(system, area, (r) => farms[r].mw - orders[r].scheduledMw);
    const windfallMw = overFarms(system, area, (r) => farms[r].mw - orders[r].gives(availableMw[r][sample]));
    const [supply] = supplyCurve(system, delivered, area);
    const where = { time, area, schedule: rule.name };
    const row = {
      ...imbalanceOf(where, load, loadMw[a][sample], mean(supply) + surplusMw, windfallMw),
      deliveryMw: delivered === piece && !cutMw ? 0 : undeliveredMw(system, piece, cutMw, area),
    };
    return insideSample(row, load, supply, load.parts && movesIn(system, paths, area));
  });
  return balanced(system, prices, piece, rows, calls);
}

/** The operator's own schedule wherever it came, on the forecast, reserve and flows of the main one, whose `rows` these are. */
export function scoreLive(
  { scenario, samples }: Observation,
  prices: readonly AreaPrices[],
  rows: readonly Imbalance[],
  piece?: Plan,
): Balanced {
  const own = rows.flatMap(({ time, area, loadMw, forecastMw, filled, spike, counted, smoothed, fineMw }) => {
    const mw = samples[seriesIndex(scenario, 'live', area)]?.measurement?.value;
    if (mw === undefined) return [];
    const parts =
      fineMw === undefined ? undefined : samples[seriesIndex(scenario, 'load', area)].measurement?.parts;
    const load = { value: loadMw, filled, spike, uncounted: !counted, smoothed, parts };
    return insideSample(imbalanceOf({ time, area, schedule: 'live' }, load, forecastMw, mw), load, [mw]);
  });
  return balanced(scenario.system, prices, piece, own);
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
