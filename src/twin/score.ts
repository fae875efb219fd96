import { supplyCurve } from '../plan/supply.js';
import { type Imbalance, imbalanceOf, type RealisedLoad, SCHEDULES } from '../results/imbalance.js';
import type { Operation } from '../results/results.js';
import { seriesIndex } from '../scenario/scenario.js';
import { balanced } from '../simulator/balancing.js';
import { ordersAt, overFarms } from '../simulator/weather.js';
import { mean } from '../support/numbers.js';
import { MINUTE, SAMPLE } from '../support/time.js';
import type { Forecast } from './forecast.js';
import type { Observation } from './observe.js';
import type { TwinState, UsedForecast } from './state.js';

/**
 * An area's load, with the forecast standing in for one that is missing. An area that was planned without a load does
 * not count until every schedule has had the time to come up from zero.
 */
function realisedLoad(
  { unknownAt }: TwinState,
  { time, scenario, samples }: Observation,
  ahead: Forecast,
  a: number,
): RealisedLoad | undefined {
  const { system, series, horizon, replanMinutes } = scenario;
  const i = seriesIndex(scenario, 'load', system.areas[a].id);
  if (i < 0) return { value: 0 };
  const { measurement, spike, state, gap } = samples[i];
  if (unknownAt[a] === time || gap) return undefined;
  const settling = (Math.max(60, 2 * horizon.commitmentMinutes) + replanMinutes) * MINUTE;
  const uncounted =
    time <= unknownAt[a] + settling || state.silent * SAMPLE > series[i].maxGapMinutes * MINUTE;
  return { ...(measurement ?? { value: ahead(1).load[a][0], filled: true }), spike, uncounted };
}

/**
 * One frame under every schedule. An area without a load is not scored, nor a live schedule that is missing. A farm
 * gives what it can, whatever a schedule counted on. A step counts on its mean forecast, and curtails as the plan does.
 */
export function score(
  state: TwinState,
  seen: Observation,
  ahead: Forecast,
  { piece, farms = [] }: Operation,
): Imbalance[] {
  const { time, scenario, samples } = seen;
  const { system } = scenario;
  const orders = ordersAt(system, piece, time);
  return system.areas.flatMap(({ id: area }, a) => {
    const load = realisedLoad(state, seen, ahead, a);
    const live = samples[seriesIndex(scenario, 'live', area)]?.measurement?.value;
    if (!load) return [];
    const rows = SCHEDULES.map((schedule) => {
      const { from, loadMw, availableMw = [] } = state.usedForecasts[schedule] as UsedForecast;
      const sample = (time - from) / SAMPLE;
      const continuous = schedule === 'continuous';
      const surplusMw = overFarms(system, area, (r) => {
        const { scheduledMw, curtailed, gives } = orders[r];
        return farms[r].mw - (continuous || curtailed ? scheduledMw : gives(mean(availableMw[r])));
      });
      const windfallMw = overFarms(
        system,
        area,
        (r) => farms[r].mw - orders[r].gives(availableMw[r][sample]),
      );
      const supplyMw = mean(continuous ? supplyCurve(system, piece, area)[0] : loadMw[a]) + surplusMw;
      return imbalanceOf({ time, area, schedule }, load, loadMw[a][sample], supplyMw, windfallMw);
    });
    if (live !== undefined)
      rows.push(imbalanceOf({ time, area, schedule: 'live' }, load, rows[0].forecastMw, live));
    return rows.map((row) => balanced(scenario, piece, row));
  });
}
