import { z } from 'zod';
import { battery } from './battery-schema.js';
import {
  amount,
  area,
  carrier,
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
import { cableGroup, frequencyControl, line, withinGroups } from './grid-schema.js';
import type { HydroMachine } from './hydro-schema.js';
import { hydroPlant, pump, tunnel } from './hydro-schema.js';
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
    maxChangeMwPerHour: optional(
      positive,
      'The most that its schedule may change from one hourly step to the next. Other steps and curves keep the same pace.',
      'no limit',
    ),
    maxReverseMw: optional(varying(amount), 'The most that it carries in reverse.', '`maxMw`'),
    lossFraction: optional(loss, 'The share of the flow that does not arrive, such as 0.03.', 0),
    costPerMwh: optional(varying(z.number()), 'The cost of each MWh that it sends.', 0),
    reverseCostPerMwh: optional(varying(z.number()), 'The same in reverse.', '`costPerMwh`'),
    maxReserveMw: optional(amount, 'The most reserve that may be lent across it, each way.', 'no limit'),
  })
  .transform((keys) => {
    const { rampMwPerMin, ...cable } = fixed(keys, {
      maxMw: UNLIMITED,
      maxReverseMw: UNLIMITED,
      costPerMwh: 0,
      reverseCostPerMwh: 0,
    });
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
    startupExtraRampMwPerMin: preset(
      z.number(),
      0,
      'Added to the ramp limit during a start. Below zero, a start is slower.',
    ),
    shutdownExtraRampMwPerMin: preset(z.number(), 0, 'The same during a stop.'),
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
    carrier,
  })
  .transform((unit) => ({
    ...fixed(unit, { costPerMwh: 0 }),
    rampUpMwPerMin: unit.rampUpMwPerMin ?? unit.maxMw,
    rampDownMwPerMin: unit.rampDownMwPerMin ?? unit.maxMw,
  }));

const renewable = z
  .strictObject({
    id,
    area,
    maxMw: required(amount, 'The most output. Its series is cut to lie between 0 and this.'),
    costPerMwh: optional(varying(z.number()), 'The cost of energy that it gives.', 0),
    curtailmentCostPerMwh: preset(amount, 0, 'The cost of energy that it could give but does not.'),
    mustTake: optional(z.boolean(), 'It cannot be curtailed.', false),
    charges: optional(name, 'A battery that takes all its output.', 'it supplies its area'),
    carrier,
  })
  .transform((keys) => fixed(keys, { costPerMwh: 0 }));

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
    gateClosureMinutes: optional(
      minutes,
      'For how long before a block begins its trade is fixed.',
      'it is open until it begins',
    ),
    closedMw: optional(
      z.array(z.number()),
      'The trade that is fixed as the run opens: a value for each five minutes from `start`, positive when buying.',
    ),
    carrier,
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
    requiredMw: optional(
      varying(amount),
      'What its units must hold together.',
      'required without `sellPerMwh`',
    ),
    sellPerMwh: optional(
      varying(amount),
      'What each further MW earns for being held an hour.',
      'none is sold',
    ),
    maxSellMw: optional(varying(amount), 'The most that is sold at that price.', 'no limit'),
    responseMinutes: optional(positive, 'The time within which it must be delivered.', '`reserveMinutes`'),
    areas: optional(names, 'The areas that share it.', 'all'),
    units: optional(
      names,
      'The units that may hold it.',
      'the thermal units, plants and batteries in its areas',
    ),
    standing: optional(z.boolean(), 'A unit that is off may hold it too, if it can start in time.', false),
    recoveryMinutes: optional(
      minutes,
      'For how long after a trip the product may lack the capacity that was lost.',
      0,
    ),
  })
  .transform((keys, context) => {
    const { requiredMw, sellPerMwh, maxSellMw } = keys;
    const fault = (key: string, message: string): unknown =>
      context.issues.push({ code: 'custom', path: [key], message, input: keys });
    if (sellPerMwh === undefined && requiredMw === undefined)
      fault('requiredMw', 'is missing; add it, or sellPerMwh');
    if (sellPerMwh === undefined && maxSellMw !== undefined)
      fault('maxSellMw', 'has no use without sellPerMwh; add that, or remove this');
    return fixed(
      { ...keys, requiredMw: requiredMw ?? 0 },
      { requiredMw: UNLIMITED, sellPerMwh: 0, maxSellMw: UNLIMITED },
    );
  });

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
    cableGroups: optional(z.array(cableGroup), 'Cables that share one ramp limit.'),
    lines: preset(z.array(line), [], 'AC lines. The areas that they join are one synchronous area.'),
    frequency: optional(z.array(frequencyControl), 'The synchronous areas whose frequency is simulated.'),
    thermal: preset(z.array(thermalUnit), [], 'Thermal units.'),
    hydro: preset(z.array(hydroPlant), [], 'Hydro modules: each a reservoir and the plant below it.'),
    cuts: preset(z.array(cut), [], 'Lower bounds on the future cost: constant − Σ value × final volume.'),
    pumps: preset(z.array(pump), [], 'Pumps that lift water into a reservoir.'),
    tunnels: optional(
      z.array(tunnel),
      'Tunnels that carry water either way between two reservoirs, by their levels.',
    ),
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
    const machines: HydroMachine[] = hydro;
    return {
      ...system,
      hydro: machines,
      cables: system.cables.map((own) => withinGroups(own, system.cableGroups)),
    };
  });
