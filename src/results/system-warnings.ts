// What is valid in a scenario, but seldom meant.

import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { CHANGES, givenTime, LONGEST_WINDOW, longestTime } from '../scenario/start-times.js';
import { travelTime, WATERWAYS } from '../scenario/system.js';
import { MINUTE, spanOfHours } from '../support/time.js';
import { counted } from './warnings.js';

/** Plain steps are scored as if plants jumped, which flatters them where the trade does. */
function jumpWarning(scenario: Scenario): string[] {
  const blocks =
    scenario.system.markets.some(({ stepMinutes }) => stepMinutes) ||
    scenario.series.some(({ kind }) => kind === 'trades');
  const rules = schedulesOf(scenario);
  const [plain, ramped] = [false, true].map((ramps) =>
    rules
      .filter(({ shape, rampMinutes }) => shape === 'steps' && rampMinutes > 0 === ramps)
      .map(({ name }) => name),
  );
  const fair = ramped.length > 0 ? `Compare with ${ramped.join(' or ')}` : 'Add a schedule with rampMinutes';
  return counted(
    Number(blocks) * plain.length,
    `Under ${plain.join(' and ')}, plants are scored as if they could jump as the trade does. ${fair}, which pays for its ramps.`,
  );
}

/** What bears on the result of every run, and not only on a `check`. */
export function runWarnings(scenario: Scenario, oneHorizon = true): string[] {
  const { system, horizon, warnings = [] } = scenario;
  const period = horizon.commitmentMinutes * MINUTE;
  const stuck = system.thermal.flatMap((unit) =>
    CHANGES.flatMap((change) => {
      const time = longestTime(unit, change, period);
      const cure = `raise its ramps, or give it ${change}Minutes`;
      if (time > LONGEST_WINDOW) return `Thermal unit "${unit.id}" is too slow ever to ${change}; ${cure}.`;
      const least = givenTime(unit, change) ?? time;
      if (!oneHorizon || time === period || least + period <= spanOfHours(horizon.hours)) return [];
      return `Thermal unit "${unit.id}" may need ${least / MINUTE} minutes to ${change}, which one plan of solve has no room for; raise horizon.hours.`;
    }),
  );
  return [...warnings, ...stuck, ...jumpWarning(scenario)];
}

export function systemWarnings(scenario: Scenario): string[] {
  const { system, series, forecast } = scenario;
  const unloaded = system.areas.filter(
    ({ id }) =>
      !series.some((spec) => spec.kind === 'load' && spec.id === id) &&
      !system.markets.some(({ area }) => area === id),
  );
  return [
    ...runWarnings(scenario),
    ...unloaded.map(({ id }) => `Area "${id}" has no load series, so its load is 0 MW.`),
    ...system.hydro
      .filter(({ startupCost, shutdownCost, minMw }) => (startupCost || shutdownCost) && minMw === 0)
      .map(
        ({ id }) =>
          `Plant "${id}" has no minMw, so it can run at 0 MW and need never pay for a start or stop.`,
      ),
    ...system.hydro
      .filter((plant) => !plant.priorM3s && WATERWAYS.some((way) => travelTime(plant, way) > 0))
      .map(({ id }) => `Plant "${id}" has a travel time but no priorM3s, so the river below it starts dry.`),
    ...counted(
      Number(system.hydro.length > 0 && system.cuts.length === 0),
      'The system has no cuts, so water is free.',
    ),
    ...series
      .filter((spec) => spec.forecast && forecast !== 'given')
      .map(
        (spec) =>
          `${seriesKey(spec)}.forecast is not used, since forecast is ${forecast}; set forecast: given.`,
      ),
  ];
}
