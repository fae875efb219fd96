// What is valid in a scenario, but seldom meant.

import { UNLIMITED } from '../scenario/fields.js';
import { hasLimit } from '../scenario/market-limits.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { smoothedAreas } from '../scenario/series-schema.js';
import { CHANGES, givenTime, LONGEST_WINDOW, longestTime } from '../scenario/start-times.js';
import { reservoirsOf, type System, travelTime, WATERWAYS } from '../scenario/system.js';
import { MINUTE, spanOfHours } from '../support/time.js';
import { firstWarnings } from './foremost.js';
import { counted } from './warnings.js';

/** Two markets of one area trade with each other at any difference in price, so a limit has to stop that. */
function unlimitedTrade({ markets }: System): string[] {
  return markets.flatMap((one, n) =>
    markets.slice(n + 1).flatMap((other) => {
      const ways = [
        [one, other],
        [other, one],
      ].filter(
        ([from, to]) => from.area === to.area && !hasLimit(from, 'maxBuyMw') && !hasLimit(to, 'maxSellMw'),
      );
      const cures = ways.map(([from, to]) => `maxBuyMw on "${from.id}" or maxSellMw on "${to.id}"`);
      return counted(
        ways.length,
        `Area "${one.area}" can trade between markets "${one.id}" and "${other.id}" without limit, so a plan buys and sells ${UNLIMITED.toLocaleString('en-US')} MW wherever their prices make that pay; set ${cures.join(', and ')}.`,
      );
    }),
  );
}

function smoothing({ series }: Scenario): string[] {
  const areas = smoothedAreas(series);
  const named = areas.length > 3 ? `${areas.length} areas` : areas.map((id) => `"${id}"`).join(', ');
  return counted(
    areas.length,
    `The load of ${named} is smoothed from coarser values, with their means kept. Its course between them is made up and has no noise, which flatters curves and short steps.`,
  );
}

/** What bears on the result of every run, and not only on a `check`. */
export function runWarnings(scenario: Scenario, oneHorizon = true): string[] {
  const { system, horizon, warnings = [] } = scenario;
  const period = horizon.commitmentMinutes * MINUTE;
  const stuck = system.thermal.flatMap((unit) =>
    CHANGES.flatMap((change) => {
      if (unit.mustRun && (change === 'stop' || unit.initial?.on !== false)) return [];
      const time = longestTime(unit, change, period);
      const cure = `raise its ramps, or give it ${change}Minutes`;
      if (time > LONGEST_WINDOW) return `Thermal unit "${unit.id}" is too slow ever to ${change}; ${cure}.`;
      const least = givenTime(unit, change) ?? time;
      if (!oneHorizon || time === period || least + period <= spanOfHours(horizon.hours)) return [];
      return `Thermal unit "${unit.id}" may need ${least / MINUTE} minutes to ${change}, which one plan of solve has no room for; raise horizon.hours.`;
    }),
  );
  return [
    ...warnings,
    ...firstWarnings(stuck, 'they are of other slow units'),
    ...unlimitedTrade(system),
    ...smoothing(scenario),
  ];
}

export function systemWarnings(scenario: Scenario): string[] {
  const { system, series, forecast } = scenario;
  const unloaded = system.areas.filter(
    ({ id }) =>
      !series.some((spec) => spec.kind === 'load' && spec.id === id) &&
      !system.markets.some(({ area }) => area === id) &&
      // A network has many buses without load.
      !system.lines.some(({ from, to }) => from === id || to === id),
  );
  return [
    ...runWarnings(scenario),
    ...firstWarnings(
      unloaded.map(({ id }) => `Area "${id}" has no load series, so its load is 0 MW.`),
      'they are of other areas',
    ),
    ...system.hydro
      .filter(({ startupCost, shutdownCost, minMw }) => (startupCost || shutdownCost) && minMw === 0)
      .map(
        ({ id }) =>
          `Plant "${id}" has no minMw, so it can run at 0 MW and need never pay for a start or stop.`,
      ),
    ...reservoirsOf(system)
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
