import type { Operation } from '../metrics/sink.js';
import { mean } from '../numbers.js';
import { supplyCurve } from '../plan/supply.js';
import type { Scenario } from '../scenario/scenario.js';
import { balanced } from '../simulator/balancing.js';
import {
  type Imbalance,
  imbalanceOf,
  type RealisedLoad,
  SCHEDULES,
  STEP_MINUTES,
  STEP_SCHEDULES,
} from '../simulator/imbalance.js';
import { ordersAt, overFarms } from '../simulator/weather.js';
import { floorTo, MINUTE, SAMPLE } from '../time.js';
import type { Inputs } from './inputs.js';
import type { Basis, TwinState } from './state.js';

/** The samples from the frame's start on. */
export type Forecast = (count: number) => Inputs<number[]>;

/** A step is fixed when it begins, from the forecast at that moment. */
export function fixSteps({ anchor }: Scenario, state: TwinState, now: number, forecast: Forecast): TwinState {
  const bases = { ...state.bases };
  for (const schedule of STEP_SCHEDULES) {
    const length = STEP_MINUTES[schedule] * MINUTE;
    const begun = floorTo(now, length, anchor);
    if (begun !== now && bases[schedule]) continue;
    const { load, renewable } = forecast((begun + length - now) / SAMPLE);
    bases[schedule] = { from: now, loadMw: load, availableMw: renewable };
  }
  return { ...state, bases };
}

/**
 * One frame under every schedule. An area without a load is not scored, nor a live schedule that is missing. A farm
 * gives what it can, whatever a schedule counted on. A step counts on its mean forecast, and curtails as the plan does.
 */
export function score(
  scenario: Scenario,
  state: TwinState,
  { piece, farms = [] }: Operation,
  loads: readonly (RealisedLoad | undefined)[],
  liveMw: readonly (number | undefined)[],
): Imbalance[] {
  const { system } = scenario;
  const time = piece.knots[0];
  const orders = ordersAt(system, piece, time);
  return system.areas.flatMap(({ id: area }, a) => {
    const [load, live] = [loads[a], liveMw[a]];
    if (!load) return [];
    const rows = SCHEDULES.map((schedule) => {
      const { from, loadMw, availableMw = [] } = state.bases[schedule] as Basis;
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
