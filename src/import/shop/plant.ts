// A plant and its generators, as keys of a module.

import { mean, total } from '../../support/numbers.js';
import type { Assume } from '../common/assumptions.js';
import type { PlantEntry } from '../common/imported.js';
import { tidy } from '../common/units.js';
import { capacityOf } from './availability.js';
import type { Context } from './context.js';
import { type Item, orElse, type Xy } from './item.js';
import { noteOrders } from './orders.js';

type GeneratorEntry = NonNullable<PlantEntry['generators']>[number];

const START_MINUTES = 5;
const EFFICIENCY = 0.9;
/** Stands in for the capacity of a waterway that has none. */
export const NO_LIMIT_M3S = 1000;

/** Percentages as fractions, without the points at no flow or no efficiency. */
function fractions({ x, y }: Xy): { x: number[]; fraction: number[] } {
  const kept = [...x.keys()].filter((i) => y[i] > 0 && x[i] !== x[i - 1]);
  return { x: kept.map((i) => x[i]), fraction: kept.map((i) => tidy(y[i] / 100)) };
}

/** A series as one number. */
export function typical(item: Item, key: string, assume: Assume): number | undefined {
  const values = item.series(key)?.filter((value) => !Number.isNaN(value));
  if (!values?.length) return undefined;
  if (values.every((value) => value === values[0])) return tidy(values[0]);
  return assume(
    `${key} of ${item.name}`,
    tidy(mean(values)),
    'the mean of a series, where the model takes one number',
  );
}

/** A limit on the change in an hour, times `factor`. The model takes one number, so that is the strictest of a series. */
export function rampOf(item: Item, key: string, factor = 1): number | undefined {
  const limits = item.series(key)?.map(Math.abs) ?? [];
  const given = limits.filter((limit) => !Number.isNaN(limit));
  if (given.length === 0) return undefined;
  if (limits.some((limit) => tidy(limit) !== tidy(given[0])))
    item.omit('it varies, and its strictest value holds throughout', key);
  return tidy(factor * given.reduce((a, b) => Math.min(a, b)));
}

/** The least that a generator gives while it runs. The model takes one number, so that is the lowest of a series. */
function leastOutput(generator: Item): number {
  const limits = orElse(generator.series('min_p_constr') ?? [0], 0);
  const lowest = limits.reduce((a, b) => Math.min(a, b));
  if (limits.some((mw) => mw !== lowest))
    generator.omit('it varies, and its lowest value holds throughout', 'min_p_constr');
  return tidy(lowest);
}

/** The most that a generator may ever take. The times at which it may take less become orders, or outages if that is nothing. */
function mostDischarge(context: Context, generator: Item, unit: string): number {
  const limits = orElse(generator.series('max_q_constr') ?? [], Infinity).filter((m3s) => m3s > 0);
  const highest = limits.reduce((a, b) => Math.max(a, b), limits[0] ?? Infinity);
  if (limits.some((m3s) => m3s !== highest))
    noteOrders(context, generator, 'max_q_constr', 'most', { unit, isDischarge: true });
  return highest < Infinity ? tidy(highest) : highest;
}

function efficiencyOf(generator: Item, assume: Assume): GeneratorEntry['efficiency'] {
  const curves = generator
    .curves('turb_eff_curves')
    .sort((a, b) => a.ref - b.ref)
    .map((curve) => {
      const { x, fraction } = fractions({
        ...curve,
        y: curve.y.map((share, i) => (curve.x[i] > 0 ? share : 0)),
      });
      return { headM: curve.ref > 0 ? curve.ref : undefined, m3s: x, fraction };
    });
  if (curves.length > 0) return curves.every(({ m3s }) => m3s.length > 1) ? curves : curves[0].fraction[0];
  return assume(`efficiency of ${generator.name}`, EFFICIENCY, 'it has no turb_eff_curves of its own');
}

function generatorEntry(
  context: Context,
  module: string,
  generator: Item,
  penstocks: number,
): GeneratorEntry {
  const assume = context.assumeFor(module);
  const { name } = generator;
  const sizeMw = generator.number('p_max') ?? generator.number('p_nom');
  if (!sizeMw) throw generator.error('p_max', 'is missing; add it');
  const unit = `hydro.${module}.${name}`;
  const maxMw = capacityOf(context, generator, unit, sizeMw);
  const minMw = Math.max(generator.number('p_min') ?? 0, leastOutput(generator));
  const maxM3s = mostDischarge(context, generator, unit);
  noteOrders(context, generator, 'committed_in', 'on', { unit });
  noteOrders(context, generator, 'production_schedule', 'fixed', { unit });
  noteOrders(context, generator, 'discharge_schedule', 'fixed', { unit, isDischarge: true });
  const startupCost = typical(generator, 'startcost', assume);
  const stopsAsItStarts = context.shop.setting('stop_cost_from_start_cost') === 1;
  const [own] = generator.curves('gen_eff_curve').map(fractions);
  const penstock = generator.number('penstock') ?? 1;
  const state = generator.number('initial_state') ?? -1;
  if (penstock > penstocks && penstocks > 0)
    throw generator.error('penstock', `is ${penstock}, but its plant has ${penstocks} in penstock_loss`);
  return {
    id: name,
    minMw: Math.min(minMw, maxMw),
    maxMw,
    maxM3s: maxM3s < Infinity ? maxM3s : undefined,
    efficiency: efficiencyOf(generator, assume),
    generatorEfficiency: own && { mw: own.x, fraction: own.fraction },
    penstock: penstocks > 0 ? String(Math.max(1, penstock)) : undefined,
    startupCost,
    shutdownCost: typical(generator, 'stopcost', assume) ?? (stopsAsItStarts ? startupCost : undefined),
    minUpMinutes: typical(generator, 'min_uptime', assume),
    minDownMinutes: typical(generator, 'min_downtime', assume),
    ...(minMw > 0 && { startMinutes: START_MINUTES, stopMinutes: START_MINUTES }),
    initial: state < 0 ? undefined : { on: state > 0 },
  };
}

function tailwaterOf(plant: Item, assume: Assume): Pick<PlantEntry, 'tailwaterM' | 'tailraceLoss'> {
  const tailwaterM = plant.number('outlet_line') ?? assume('tailwaterM', 0, 'the plant has no outlet_line');
  const [loss, ...others] = plant.curves('tailrace_loss');
  if (others.length > 0) plant.omit('all curves but the first', 'tailrace_loss');
  return { tailwaterM, tailraceLoss: loss && { m3s: loss.x, m: loss.y } };
}

/** The least and the most flow of a plant or a gate. Where the most is switched off, it is far above any that is given. */
export function flowLimits(
  { series }: Context,
  module: string,
  item: Item,
  [min, max]: readonly [string, string],
  way: string,
): [PlantEntry['minFlowM3s'], PlantEntry['minFlowM3s']] {
  const least = orElse(item.series(min) ?? [], 0);
  const limits = item.series(max) ?? [];
  const given = limits.filter((m3s) => !Number.isNaN(m3s));
  const most = orElse(
    limits,
    given.reduce((free, m3s) => Math.max(free, 10 * m3s), 10 * NO_LIMIT_M3S),
  );
  return [
    least.some((m3s) => m3s > 0) ? series.varying(`least ${way} ${module}`, least) : undefined,
    given.length > 0 ? series.varying(`most ${way} ${module}`, most) : undefined,
  ];
}

export function rampsOf(item: Item, prefix = ''): Partial<PlantEntry> {
  const [up, down] = ['up', 'down'].map((way) => rampOf(item, `${prefix}ramping_${way}`, 1 / 60));
  return { dischargeRampUpM3sPerMin: up, dischargeRampDownM3sPerMin: down };
}

/** `intakeLoss` is that of the tunnels above the plant's own. */
export function plantKeys(
  context: Context,
  module: string,
  plant: Item,
  intakeLoss: number,
): Partial<PlantEntry> {
  const assume = context.assumeFor(module);
  const losses = plant.numbers('penstock_loss');
  const generators = context.shop
    .joined(plant, 'generator')
    .map((own) => generatorEntry(context, module, own, losses.length));
  const sizeMw = total(generators.map(({ maxMw = 0 }) => maxMw));
  const unit = `hydro.${module}`;
  const maxMw = capacityOf(context, plant, unit, sizeMw);
  noteOrders(context, plant, 'production_schedule', 'fixed', { unit });
  noteOrders(context, plant, 'min_p_constr', 'least', { unit });
  noteOrders(context, plant, 'discharge_schedule', 'fixed', { unit, waterway: 'discharge' });
  const [minDischargeM3s, maxDischargeM3s] = flowLimits(
    context,
    module,
    plant,
    ['min_q_constr', 'max_q_constr'],
    'discharge',
  );
  if (generators.some(({ startMinutes }) => startMinutes))
    assume('startMinutes and stopMinutes', START_MINUTES, 'usual for a hydro unit');
  if (intakeLoss > 0)
    assume(
      'tunnelLoss',
      `main_loss + ${tidy(intakeLoss)}`,
      'the tunnels above the plant that carry all of its water',
    );
  if ((plant.number('ownership') ?? 100) !== 100) plant.omit('the whole plant is scheduled', 'ownership');
  return {
    maxMw: maxMw < sizeMw ? maxMw : undefined,
    ...tailwaterOf(plant, assume),
    tunnelLoss: Number((total(plant.numbers('main_loss')) + intakeLoss).toPrecision(10)),
    penstocks: losses.length > 0 ? losses.map((loss, i) => ({ id: String(i + 1), loss })) : undefined,
    generators,
    minDischargeM3s,
    maxDischargeM3s,
    ...rampsOf(plant, 'discharge_'),
    rampUpMwPerMin: rampOf(plant, 'power_ramping_up', 1 / 60),
    rampDownMwPerMin: rampOf(plant, 'power_ramping_down', 1 / 60),
  };
}
