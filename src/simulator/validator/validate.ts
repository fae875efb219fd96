import { asDelivered, asPlanned } from '../../plan/delivered.js';
import type { Plan } from '../../plan/plan.js';
import { mergeOutages } from '../../scenario/outages.js';
import type { PerKind } from '../../scenario/system.js';
import { checkGates } from './gates.js';
import { checkGenerators } from './generators.js';
import { checkHydro } from './hydro.js';
import { checkLines } from './lines.js';
import { checkMarkets } from './markets.js';
import { checkAreas, checkCables } from './network.js';
import { checkOutages } from './outages.js';
import { checkReserves } from './reserves.js';
import type { Context, Violation } from './rules.js';
import { checkThermal } from './thermal.js';
import { checkBatteries, checkFarms, checkPumps } from './units.js';
import { checkWater } from './water.js';

/**
 * Every way in which a plan breaks the system's limits, in time order. It shares no constraint code with the model.
 * Outages that only the plan knows of, from a stream, count too.
 */
export function validatePlan(given: Context, plan: Plan): Violation[] {
  const context = { ...given, outages: mergeOutages([given.outages, plan.outages ?? []]) };
  // The rules for set-points hold before a schedule's ramps, and those for water of what was delivered.
  const [planned, delivered] = [asPlanned(plan), asDelivered(plan)];
  const ofUnits: PerKind<Iterable<Violation>> = {
    cables: checkCables(context, planned),
    lines: checkLines(context, planned),
    thermal: checkThermal(context, planned),
    hydro: [...checkHydro(context, planned), ...checkGenerators(context, delivered)],
    markets: checkMarkets(context, plan),
    renewables: checkFarms(context, plan),
    batteries: checkBatteries(context, plan),
    pumps: checkPumps(context, plan),
  };
  return [
    ...checkAreas(context.system, plan),
    ...Object.values(ofUnits).flatMap((own) => [...own]),
    ...checkGates(context, planned),
    ...checkWater(context, plan),
    ...checkOutages(context, plan),
    ...checkReserves(context, planned),
  ].sort((a, b) => a.time - b.time);
}
