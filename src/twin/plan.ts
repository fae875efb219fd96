import { hasOutageNews } from '../plan/outage-news.js';
import type { Plan } from '../plan/plan.js';
import { STEP_MINUTES, STEP_SCHEDULES } from '../results/imbalance.js';
import type { Results } from '../results/results.js';
import type { Scenario } from '../scenario/scenario.js';
import { floorTo, HOUR, MINUTE, SAMPLE } from '../support/time.js';
import type { Forecast } from './forecast.js';
import type { Observation } from './observe.js';
import { type Planner, replan } from './replan.js';
import type { TwinState } from './state.js';

/** A step is fixed when it begins, from the forecast at that moment. */
function fixSteps({ anchor }: Scenario, state: TwinState, now: number, forecast: Forecast): TwinState {
  const usedForecasts = { ...state.usedForecasts };
  for (const schedule of STEP_SCHEDULES) {
    const length = STEP_MINUTES[schedule] * MINUTE;
    const begun = floorTo(now, length, anchor);
    if (begun !== now && usedForecasts[schedule]) continue;
    const { load, renewable } = forecast((begun + length - now) / SAMPLE);
    usedForecasts[schedule] = { from: now, loadMw: load, availableMw: renewable };
  }
  return { ...state, usedForecasts };
}

function isDue(scenario: Scenario, { standing, openedAt }: TwinState, now: number): boolean {
  return (
    !standing ||
    (now - (openedAt ?? now)) % (scenario.replanMinutes * MINUTE) === 0 ||
    now >= (standing.plan.knots.at(-1) ?? now) ||
    hasOutageNews(scenario, standing.plan, now)
  );
}

/** Plans each schedule that is due. Once an hour, and when it is the first, the plan in force is a result. */
export async function plan(
  planner: Planner,
  before: TwinState,
  { time, scenario }: Observation,
  ahead: Forecast,
): Promise<[TwinState, Pick<Results, 'replanning' | 'lookAhead'>]> {
  const [state, replanning] = isDue(scenario, before, time)
    ? await replan({ ...planner, scenario }, before, time, ahead)
    : [before];
  const hour = floorTo(time, HOUR, scenario.anchor);
  const lookAhead =
    !before.standing || hour === time ? { hour, plan: state.standing?.plan as Plan } : undefined;
  return [fixSteps(scenario, state, time, ahead), { replanning, lookAhead }];
}
