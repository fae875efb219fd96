// Signs that a series was read in the wrong unit.

import { capacityMw, suppliersOf } from '../../plan/supply.js';
import { turbineM3s } from '../../scenario/plants.js';
import { type Scenario, seriesKey } from '../../scenario/scenario.js';
import { reservoirNamed, reservoirsOf } from '../../scenario/system.js';
import type { Gap } from '../../streams/files/gaps.js';
import type { Series } from '../../streams/files/series.js';
import { mean, rounded } from '../../support/numbers.js';
import { DAY, SECOND, timesBetween } from '../../support/time.js';

/** A unit that the file states, but that was not applied and that the scale does not plainly stand for. */
export function unitWarnings({ spec, report, scaleHolds }: Series): string[] {
  const { units, factor } = report;
  const key = seriesKey(spec);
  const foreign = units.find((own) => own.factor === null);
  if (foreign && !scaleHolds)
    return [
      `${key} is in ${foreign.unit} by ${foreign.source}, which is no unit of ${spec.kind}; check the column, or set unit.`,
    ];
  const unused = units.filter((own) => !own.applied && own.factor !== null);
  if (new Set(unused.map((own) => own.factor)).size > 1)
    return [
      `${key} comes in ${unused.map(({ unit }) => unit).join(' and ')}, but one scale is applied to all; set unit, so that each is converted first.`,
    ];
  const [own] = unused;
  if (
    !own ||
    own.factor === 1 ||
    spec.peakMw !== undefined ||
    Math.abs(Math.abs(factor) / Number(own.factor) - 1) < 0.02
  )
    return [];
  return [
    `${key} is in ${own.unit} by ${own.source}, and its scale is taken for the whole conversion; set unit to have it converted first.`,
  ];
}

/** Beyond these multiples of an area's capacity, a load is more likely in kW or in GW. */
const [FAR_ABOVE, FAR_BELOW] = [5, 1 / 300];
/** Few systems have a load of more GW than this. */
const MOST_GW = 50;
/** Cubic feet are 35 times too many, and floods are seldom so many times what a turbine takes. */
const FLOOD = 20;

export function proportionWarnings(
  { system }: Scenario,
  { spec, values }: Series,
  { from, to }: Gap,
): string[] {
  const own = timesBetween(from, to).flatMap((time) => values.get(time) ?? []);
  const warning = (what: string): string[] => [
    `${seriesKey(spec)} is out of all proportion to the system: ${what}; check its unit.`,
  ];
  if (own.length > 0 && spec.kind === 'load') {
    const [peak, capacity] = [
      own.reduce((most, mw) => Math.max(most, Math.abs(mw)), 0),
      capacityMw(system, spec.id),
    ];
    const odd = peak > FAR_ABOVE * capacity || (peak < FAR_BELOW * capacity && peak < MOST_GW);
    // Beside a market's reach or a network's lines, any load is small.
    const isAtBus = peak < capacity && suppliersOf(system, spec.id).some(({ list }) => list === 'lines');
    if (odd && !isAtBus && !system.markets.some(({ area }) => area === spec.id) && peak > 0 && capacity > 0)
      return warning(`it peaks at ${rounded(peak)} MW, and the area can be given ${rounded(capacity)} MW`);
  }
  const plant = reservoirNamed(system, spec.id);
  if (own.length > 0 && spec.kind === 'inflow' && plant) {
    const [flow, turbine] = [mean(own), turbineM3s(system, reservoirsOf(system).indexOf(plant))];
    const fills = (flow * 7 * DAY) / SECOND > plant.maxMm3 * 1e6;
    if (turbine > 0 && flow > FLOOD * turbine && fills)
      return warning(`its mean is ${rounded(flow)} m³/s, and the turbine takes ${rounded(turbine)} m³/s`);
  }
  return [];
}
