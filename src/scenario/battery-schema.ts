// The keys of a battery, which stands for any store of energy.
import { z } from 'zod';
import { SAMPLE } from '../support/time.js';
import { amount, area, carrier, id, optional, positive, preset, required } from './fields.js';

const efficiency = positive.max(1, 'must be a fraction up to 1, such as 0.95 for 95%');

/** A system file has no zone of its own. */
const instant = z
  .string()
  .refine(
    (text) => /(Z|[+-]\d\d:\d\d)$/.test(text) && Date.parse(text) % SAMPLE === 0,
    'must be a time on the 5-minute grid with its offset, such as 2024-01-15T07:00+01:00',
  );

const target = z
  .strictObject({
    time: required(instant, 'When it holds, with an offset or `Z`.'),
    minMwh: optional(amount, 'The least that the battery should hold then.', 'no limit'),
    maxMwh: optional(amount, 'The most that it should hold then.', 'no limit'),
  })
  .transform((own) => ({ ...own, time: Date.parse(own.time) }));

export const battery = z
  .strictObject({
    id,
    area,
    maxMw: required(amount, 'The most output.'),
    maxChargeMw: optional(amount, 'The fastest charging.', '`maxMw`'),
    minMwh: preset(amount, 0, 'The least that it holds.'),
    maxMwh: required(amount, 'The most that it holds.'),
    initialMwh: optional(z.number(), 'What it holds at `start`.', 'required unless `cyclic`'),
    finalMwh: optional(amount, 'The least that it should hold at the end of each plan.', '`initialMwh`'),
    cyclic: optional(
      z.boolean(),
      'Each plan ends with exactly `finalMwh`, which is by default what it held at `start`. Without `initialMwh`, `solve` chooses that, and a rolling run opens half full.',
      false,
    ),
    targets: optional(z.array(target), 'Soft limits on what it holds at given times.'),
    chargeEfficiency: preset(efficiency, 1, 'The share of the energy taken in that is stored.'),
    dischargeEfficiency: preset(efficiency, 1, 'The share of the energy drawn that reaches the area.'),
    standingLossPerHour: optional(
      amount.lt(1, 'must be a fraction below 1, such as 0.01 for 1%').meta({ unit: 'fraction' }),
      'The share of what it holds that is lost in an hour.',
      0,
    ),
    costPerMwh: preset(z.number(), 0, 'The cost of wear, for each MWh that it gives.'),
    chargeCostPerMwh: optional(z.number(), 'The same for each MWh that it takes.', 0),
    carrier,
  })
  .transform((unit, context) => {
    const refuse = (key: string, message: string): number =>
      context.issues.push({ code: 'custom', path: [key], message, input: unit });
    if (unit.initialMwh === undefined && !unit.cyclic)
      refuse('initialMwh', 'is missing; give it, or cyclic: true');
    if (unit.finalMwh !== undefined && unit.cyclic && unit.initialMwh === undefined)
      refuse('finalMwh', 'has no use with cyclic; remove one, or give initialMwh');
    const initialMwh = unit.initialMwh ?? (unit.minMwh + unit.maxMwh) / 2;
    return {
      ...unit,
      initialMwh,
      maxChargeMw: unit.maxChargeMw ?? unit.maxMw,
      finalMwh: unit.finalMwh ?? initialMwh,
      ...(unit.initialMwh === undefined && { opensFreely: true }),
    };
  });
