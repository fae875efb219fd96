// A watercourse's modules as a system, with all that has to be assumed for it.
import type { z } from 'zod';
import { rounded, total } from '../numbers.js';
import type { systemSchema } from '../scenario/system-schema.js';
import { type Assumption, assumer, type Settings } from './assumptions.js';
import { PlantBuilder, type PlantEntry } from './plant.js';
import type { Module } from './watercourse.js';

export type SystemEntry = z.input<typeof systemSchema> & { hydro: PlantEntry[] };

/** 1 Mm³ at 1 kWh/m³. */
const MWH_PER_MM3 = 1000;
/** What a Mm³ through each gate costs, in MWh at the power price. */
const PENALTY_MWH = { bypassPerMm3: 2, spillPerMm3: 4 };

/** The file's figure, or else what the turbines give along the releases. */
function globalKwhPerM3(modules: ReadonlyMap<string | undefined, Module>, first: Module): number {
  const passed = new Set<Module>();
  let sum = 0;
  for (let at: Module | undefined = first; at && !passed.has(at); at = modules.get(at.release?.to)) {
    if (at.globalKwhPerM3 !== undefined) return sum + at.globalKwhPerM3;
    sum += Math.max(0, ...(at.release?.turbine?.segments.map(({ kwhPerM3 }) => kwhPerM3.value) ?? []));
    passed.add(at);
  }
  return sum;
}

export function buildSystem(
  name: string,
  modules: readonly Module[],
  settings: Settings,
): { system: SystemEntry; assumptions: Assumption[] } {
  const { price, date } = settings;
  const assumptions: Assumption[] = [];
  const assume = assumer(assumptions);
  const areas = [...new Set(modules.flatMap(({ release }) => release?.turbine?.area ?? []))];
  if (areas.length === 0)
    areas.push(assume('areas', 'river', 'no module has a turbine, so the file names no area'));
  if (areas.length > 1) assume('cables', 'none', `the file has none between ${areas.join(' and ')}`);
  assume('date', date, 'seasonal values are those of this day, for the whole run (--date)');
  assume('price', price, 'per MWh; the file has no water values (--price)');
  assume('travel time', 0, 'the file gives none');
  assume('head', 'constant', "a plant's output depends on its discharge alone");
  const penalties = Object.fromEntries(
    Object.entries(PENALTY_MWH).map(([key, mwh]) => [
      key,
      assume(
        `penalties.${key}`,
        rounded(mwh * price, 6),
        `the price of ${mwh} MWh, so that no gate opens idly`,
      ),
    ]),
  );

  const byId = new Map(modules.map((module) => [module.id, module]));
  const values: number[] = [];
  const hydro = modules.map((module) => {
    const own = assumer(assumptions, module.id);
    const plant = new PlantBuilder(module, settings, own).build(areas[0]);
    const kwhPerM3 = globalKwhPerM3(byId, module);
    const source = module.globalKwhPerM3 === undefined ? 'from the turbines below' : 'its GlobalEneq';
    const reason = `${rounded(kwhPerM3, 6)} kWh/m³, ${source}, at ${price} per MWh (--price)`;
    values.push(own('waterValuePerMm3', rounded(kwhPerM3 * MWH_PER_MM3 * price, 6), reason));
    return plant;
  });
  const full = rounded(total(hydro.map(({ maxMm3 }, m) => maxMm3 * values[m])));
  const cut = {
    constant: assume('cuts[0].constant', full, 'so that full reservoirs have no future cost'),
    waterValuePerMm3: Object.fromEntries(hydro.map(({ id }, m) => [id, values[m]])),
  };
  return { system: { name, areas: areas.map((id) => ({ id })), penalties, hydro, cuts: [cut] }, assumptions };
}
