// What is valid in a scenario, but seldom meant.
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import { travelTime, WATERWAYS } from '../scenario/system.js';
import { counted } from './warnings.js';

export function systemWarnings({ system, series, horizon, forecast }: Scenario): string[] {
  const unloaded = system.areas.filter(
    ({ id }) => !series.some((spec) => spec.kind === 'load' && spec.id === id),
  );
  // A start's cubic has its whole rise in the middle third of its coefficients.
  const stuck = system.thermal.filter(
    (unit) =>
      ((unit.rampUpMwPerMin + unit.startupExtraRampMwPerMin) * horizon.commitmentMinutes) / 3 <
      unit.minMw - 1e-9,
  );
  return [
    ...unloaded.map(({ id }) => `Area "${id}" has no load series, so its load is 0 MW.`),
    ...stuck.map(
      ({ id }) =>
        `Thermal unit "${id}" cannot reach its minimum in a start of ${horizon.commitmentMinutes} minutes; raise its ramps or horizon.commitmentMinutes.`,
    ),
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
