import { RHO_G } from '../../scenario/head.js';
import { mean } from '../../support/numbers.js';
import type { SystemEntry } from '../common/imported.js';
import { tidy } from '../common/units.js';
import { capacityOf } from './availability.js';
import type { Context } from './context.js';
import type { Item } from './item.js';
import { noteOrders } from './orders.js';
import { typical } from './plant.js';
import type { Waterways } from './waterways.js';

/** Each at the head that it has at the start, and its mean efficiency. `levelOf` gives a reservoir's opening level. */
export function pumpsOf(
  context: Context,
  ways: Waterways,
  levelOf: (reservoir: Item) => number,
  areaOf: (plant: Item) => string,
): NonNullable<SystemEntry['pumps']> {
  const { shop, assumeFor } = context;
  return shop.all('pump').map((pump) => {
    const [plant] = shop.joined(pump, 'plant');
    const [{ reservoir }, { to: below }] = [ways.intakesOf(plant)[0], ways.courseFrom(plant)];
    const [assume, unit] = [assumeFor(reservoir.name), `pumps.${pump.name}`];
    const headM = levelOf(reservoir) - Math.max(plant.number('outlet_line') ?? 0, below ? levelOf(below) : 0);
    const share = (key: string): number => {
      const all = pump.curves(key).flatMap(({ y }) => y);
      return all.length > 0 ? mean(all) / 100 : 1;
    };
    const mwPerM3s = assume(
      `mwPerM3s of ${pump.name}`,
      tidy((RHO_G * headM) / share('turb_eff_curves') / share('gen_eff_curve')),
      'at the opening head and the mean efficiency, whatever its power',
    );
    const maxMw = capacityOf(context, pump, unit, pump.number('p_max') ?? pump.number('p_nom') ?? 0);
    const minMw = Math.min(maxMw, pump.number('p_min') ?? 0) || undefined;
    noteOrders(context, pump, 'committed_in', 'on', { unit });
    noteOrders(context, pump, 'consumption_schedule', 'fixed', { unit });
    noteOrders(context, pump, 'upflow_schedule', 'fixed', { unit }, mwPerM3s);
    const startupCost = minMw && typical(pump, 'startcost', assume);
    return {
      id: pump.name,
      area: areaOf(plant),
      from: below?.name,
      to: reservoir.name,
      minMw,
      maxMw,
      mwPerM3s,
      startupCost,
    };
  });
}
