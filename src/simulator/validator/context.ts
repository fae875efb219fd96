import { initialTransit } from '../../plan/transit.js';
import { onGenerators } from '../../scenario/outages.js';
import type { Scenario } from '../../scenario/scenario.js';
import { reservoirsOf } from '../../scenario/system.js';
import type { Context } from './rules.js';

/** What the validator needs of a scenario. `inflowM3s` holds a value per plant and interval. */
export function validationContext(
  scenario: Scenario,
  inflowM3s: readonly (readonly number[])[],
  start = scenario.origin ?? scenario.start,
): Context {
  const { system, anchor, hydroContinuity, horizon } = scenario;
  return {
    system,
    start,
    underWay: { time: start, transit: initialTransit(system) },
    outages: onGenerators(system, scenario.outages ?? []),
    orders: scenario.orders,
    anchor,
    hydroContinuity,
    commitmentMinutes: horizon.commitmentMinutes,
    inflowM3s: (m, i) => inflowM3s[m][i],
    measured: (m) => scenario.volumes?.some(({ id }) => id === reservoirsOf(system)[m].id) ?? false,
  };
}
