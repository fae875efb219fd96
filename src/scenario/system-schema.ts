import { z } from 'zod';
import {
  amount,
  area,
  id,
  initial,
  minutes,
  name,
  optional,
  positive,
  preset,
  required,
  startTimes,
  UNLIMITED,
} from './fields.js';
import { withGenerators } from './generators.js';
import { hydroPlant, pump } from './hydro-schema.js';
import { fixed, varying } from './varying-schema.js';

const loss = amount.lt(1, 'must be a fraction below 1, such as 0.03 for 3%');

// A cubic on five minutes cannot cross its whole range faster than this range per minute, so the default
// ramp limits below never bind.

const cable = z
  .strictObject({
    id,
    from: required(name, 'The area that a positive flow leaves.'),
    to: required(name, 'The area that a positive flow reaches.'),
    maxMw: required(varying(amount), 'The most that it carries, at the end that sends.'),
    rampMwPerMin: optional(amount, 'The fastest change of flow, up or down.', 'no limit'),
    rampUpMwPerMin: optional(amount, 'The fastest rise.', '`rampMwPerMin`'),
    rampDownMwPerMin: optional(amount, 'The fastest fall.', '`rampMwPerMin`'),
    maxReverseMw: optional(varying(amount), 'The most that it carries in reverse.', '`maxMw`'),
    lossFraction: optional(loss, 'The share of the flow that does not arrive, such as 0.03.', 0),
    maxReserveMw: optional(amount, 'The most reserve that may be lent across it, each way.', 'no limit'),
  })
  .transform((keys) => {
    const { rampMwPerMin, ...cable } = fixed(keys, { maxMw: UNLIMITED, maxReverseMw: UNLIMITED });
    const ramp = rampMwPerMin ?? cable.maxMw + (cable.maxReverseMw ?? cable.maxMw);
    return {
      ...cable,
      rampUpMwPerMin: cable.rampUpMwPerMin ?? ramp,
      rampDownMwPerMin: cable.rampDownMwPerMin ?? ramp,
    };
  });

const costStep = z.strictObject({
  aboveMw: required(positive, 'The output above which this cost applies.'),
  costPerMwh: required(z.number(), 'The marginal cost there. It must not fall from step to step.'),
});

const startupStep = z.strictObject({
  afterMinutes: required(positive, 'The time off from which this cost applies.'),
  startupCost: required(amount, 'The whole cost of a start then. It must not fall from step to step.'),
});

const thermalUnit = z
  .strictObject({
    id,
    area,
    minMw: preset(amount, 0, 'The least output while running.'),
    maxMw: required(amount, 'The most output.'),
    costPerMwh: required(
      varying(z.number()),
      'The marginal cost. If it varies, those of `costSteps` are added to it.',
    ),
    startupCost: preset(amount, 0, 'The cost of one start.'),
    shutdownCost: preset(amount, 0, 'The cost of one stop.'),
    rampUpMwPerMin: optional(amount, 'The fastest rise while running.', 'no limit'),
    rampDownMwPerMin: optional(amount, 'The fastest fall while running.', 'no limit'),
    startupExtraRampMwPerMin: preset(amount, 0, 'Added to the ramp limit during a start.'),
    shutdownExtraRampMwPerMin: preset(amount, 0, 'Added to the ramp limit during a stop.'),
    minUpMinutes: preset(amount, 0, 'From the end of a start to the beginning of the next stop.'),
    minDownMinutes: preset(amount, 0, 'From the end of a stop to the beginning of the next start.'),
    initial,
    costSteps: optional(z.array(costStep), 'Higher marginal costs at higher output, from the lowest up.'),
    startupSteps: optional(
      z.array(startupStep),
      'Dearer starts after a longer time off, from the shortest up.',
    ),
    noLoadCostPerHour: optional(amount, 'The cost of running, whatever the output.', 0),
    mustRun: optional(z.boolean(), 'It is on except in outages. If off, it starts as soon as it may.', false),
    ...startTimes('what its ramps need; with neither key, in whole commitment periods'),
  })
  .transform((unit) => ({
    ...fixed(unit, { costPerMwh: 0 }),
    rampUpMwPerMin: unit.rampUpMwPerMin ?? unit.maxMw,
    rampDownMwPerMin: unit.rampDownMwPerMin ?? unit.maxMw,
  }));

const renewable = z.strictObject({
  id,
  area,
  maxMw: required(amount, 'The most output. Its series is cut to lie between 0 and this.'),
  curtailmentCostPerMwh: preset(amount, 0, 'The cost of energy that it could give but does not.'),
  mustTake: optional(z.boolean(), 'It cannot be curtailed.', false),
  charges: optional(name, 'A battery that takes all its output.', 'it supplies its area'),
});

const efficiency = positive.max(1, 'must be a fraction up to 1, such as 0.95 for 95%');

const battery = z
  .strictObject({
    id,
    area,
    maxMw: required(amount, 'The most output.'),
    maxChargeMw: optional(amount, 'The fastest charging.', '`maxMw`'),
    minMwh: preset(amount, 0, 'The least that it holds.'),
    maxMwh: required(amount, 'The most that it holds.'),
    initialMwh: required(z.number(), 'What it holds at `start`.'),
    finalMwh: optional(amount, 'The least that it should hold at the end of each plan.', '`initialMwh`'),
    chargeEfficiency: preset(efficiency, 1, 'The share of the energy taken in that is stored.'),
    dischargeEfficiency: preset(efficiency, 1, 'The share of the energy drawn that reaches the area.'),
    costPerMwh: preset(amount, 0, 'The cost of wear, for each MWh that it gives.'),
  })
  .transform((unit) => ({
    ...unit,
    maxChargeMw: unit.maxChargeMw ?? unit.maxMw,
    finalMwh: unit.finalMwh ?? unit.initialMwh,
  }));

const market = z
  .strictObject({
    id,
    area,
    maxBuyMw: optional(varying(amount), 'The most that is bought.', 'no limit'),
    maxSellMw: optional(varying(amount), 'The most that is sold.', 'no limit'),
    spreadPerMwh: preset(
      varying(amount),
      0,
      'Buying costs half of this above the price, and selling pays half below it.',
    ),
    stepMinutes: optional(
      minutes.max(1440, 'must be at most 1440, a day'),
      'Trade is in flat blocks of this length.',
      'trade follows any curve',
    ),
  })
  .transform((keys) => {
    const own = fixed(keys, { maxBuyMw: UNLIMITED, maxSellMw: UNLIMITED, spreadPerMwh: 0 });
    const { maxBuyMw = UNLIMITED, maxSellMw = UNLIMITED } = own;
    // Every kind of unit has a `maxMw`: the most that it brings its area. A problem sets `topPerMwh`, its largest price.
    return { ...own, maxBuyMw, maxSellMw, maxMw: maxBuyMw, ...({} as { topPerMwh?: number }) };
  });

const areaKeys = z
  .strictObject({
    id,
    reserveUpMw: optional(varying(amount), 'The reserve that the area holds for a rise in load.', 0),
    reserveDownMw: optional(varying(amount), 'The reserve that the area holds for a fall in load.', 0),
  })
  .transform((keys) => fixed(keys, { reserveUpMw: UNLIMITED, reserveDownMw: UNLIMITED }));

const names = z.array(name).min(1, 'must list at least one');

const reserveProduct = z
  .strictObject({
    id,
    direction: required(
      z.enum(['up', 'down'], 'must be up or down'),
      'Which way its units must be able to move.',
    ),
    requiredMw: required(varying(amount), 'What its units hold together.'),
    responseMinutes: optional(positive, 'The time within which it must be delivered.', '`reserveMinutes`'),
    areas: optional(names, 'The areas that share it.', 'all'),
    units: optional(
      names,
      'The units that may hold it.',
      'the thermal units, plants and batteries in its areas',
    ),
  })
  .transform((keys) => fixed(keys, { requiredMw: UNLIMITED }));

export const cut = z.strictObject({
  constant: required(z.number().meta({ unit: 'money' }), 'The future cost with every reservoir empty.'),
  waterValuePerMm3: required(z.record(z.string(), z.number()), 'By module: what its water is worth.'),
});

export const RESERVE_MINUTES = 15;
export const LEAST_SHORTFALL_PER_MWH = 10_000;
const SHORTFALL = `${LEAST_SHORTFALL_PER_MWH}, or more where fuel or water is dear`;
const RIVER = 'a tenth of the shortfall that the water could spare';

const penalties = z.strictObject({
  bypassPerMm3: preset(amount, 0, 'The cost of water through a bypass gate.'),
  spillPerMm3: preset(amount, 0, 'The cost of spilled water.'),
  shortfallPerMwh: optional(positive, 'The price of missing the load curve either way.', SHORTFALL),
  flowPerMm3: optional(positive, 'The price of water by which a flow misses a soft limit.', RIVER),
  volumePerMm3Hour: optional(
    positive,
    'The price of each Mm³ below `minMm3` or above `ceilingMm3`, for an hour.',
    RIVER,
  ),
  rampPerM3s: optional(positive, 'The price of a change of discharge beyond its ramp limit.', RIVER),
  reservePerMwh: optional(positive, 'The price of missing reserve.', 'a tenth of `shortfallPerMwh`'),
});

export const systemSchema = z
  .strictObject({
    name: optional(name, 'Free text.'),
    areas: required(z.array(areaKeys).min(1, 'must list at least one area'), 'Areas that must balance.'),
    penalties: penalties.prefault({}).describe('Costs that steer the plans.'),
    cables: preset(z.array(cable), [], 'HVDC cables between areas.'),
    thermal: preset(z.array(thermalUnit), [], 'Thermal units.'),
    hydro: preset(z.array(hydroPlant), [], 'Hydro modules: each a reservoir and the plant below it.'),
    cuts: preset(z.array(cut), [], 'Lower bounds on the future cost: constant − Σ value × final volume.'),
    pumps: preset(z.array(pump), [], 'Pumps that lift water into a reservoir.'),
    renewables: preset(z.array(renewable), [], 'Wind and solar farms. Each has a series under `renewable`.'),
    batteries: preset(z.array(battery), [], 'Batteries.'),
    markets: preset(z.array(market), [], 'Markets to buy and sell in. Each has a series under `price`.'),
    reserves: preset(z.array(reserveProduct), [], 'Named reserve products.'),
    reserveMinutes: optional(positive, 'The time within which reserve must be delivered.', RESERVE_MINUTES),
  })
  .transform((system, context) => {
    // A reservoir that names no area is listed under the first.
    const { hydro, faults } = withGenerators(
      system.hydro.map((plant) => ({ ...plant, area: plant.area || system.areas[0].id })),
    );
    for (const { path, message } of faults)
      context.issues.push({ code: 'custom', path: [...path], message, input: system });
    return { ...system, hydro };
  });
