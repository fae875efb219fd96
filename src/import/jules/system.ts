// A watercourse's modules as a system, with all that has to be assumed for it.

import { rounded, total } from '../../support/numbers.js';
import { type Assume, type Assumption, assumer, onDate, type Settings } from '../common/assumptions.js';
import type { SystemEntry } from '../common/imported.js';
import { MW_PER_M3S, MWH_PER_MM3, tidy } from '../common/units.js';
import { capacityOf, flowPenalties, isCapacity } from './bounds.js';
import { PlantBuilder } from './plant.js';
import type { Module, Pump, Watercourse } from './watercourse.js';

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

function pumpEntry(
  pump: Pump,
  settings: Settings,
  assume: Assume,
): NonNullable<SystemEntry['pumps']>[number] {
  const { element, area, from, to, kwhPerM3, bounds } = pump;
  const m3s = capacityOf(pump, `the m³/s of ${element.name}`, settings, assume);
  if (m3s === undefined) throw element.error('is a pump with no upper Capacity; give it one');
  for (const bound of bounds.filter((one) => !isCapacity(one)))
    bound.element.omit("the model's pumps have no such limit");
  const mwPerM3s = tidy(MW_PER_M3S * kwhPerM3.value);
  if (kwhPerM3.dated) assume(`mwPerM3s of ${element.name}`, mwPerM3s, onDate(settings));
  return { id: element.name, area, from, to, maxMw: tidy(m3s * mwPerM3s), mwPerM3s };
}

function penaltiesOf(modules: readonly Module[], price: number, assume: Assume): Record<string, number> {
  const gates = Object.entries(PENALTY_MWH).map(([key, mwh]) => [
    key,
    assume(`penalties.${key}`, tidy(mwh * price), `the price of ${mwh} MWh, so that no gate opens idly`),
  ]);
  const given = [...new Set(modules.flatMap(flowPenalties))];
  if (given.length === 0) return Object.fromEntries(gates);
  const flowPerMm3 = Math.max(...given);
  if (given.length > 1)
    assume(
      'penalties.flowPerMm3',
      flowPerMm3,
      `the highest of the file's ${given.join(', ')}, for every soft limit`,
    );
  return { ...Object.fromEntries(gates), flowPerMm3 };
}

export function buildSystem(
  name: string,
  { modules, pumps }: Watercourse,
  settings: Settings,
): { system: SystemEntry; assumptions: Assumption[] } {
  const { price, date } = settings;
  const assumptions: Assumption[] = [];
  const assume = assumer(assumptions);
  const machines = [...modules.flatMap(({ release }) => release?.turbine ?? []), ...pumps];
  const areas = [...new Set(machines.map(({ area }) => area))];
  if (areas.length === 0)
    areas.push(assume('areas', 'river', 'no module has a turbine, so the file names no area'));
  if (areas.length > 1) assume('cables', 'none', `the file has none between ${areas.join(' and ')}`);
  assume('date', date, 'limits follow their seasons for a year from this day; all else is as on it (--date)');
  assume('price', price, 'per MWh; the file has no water values (--price)');
  assume('travel time', 0, 'the file gives none');
  assume('head', 'constant', "a plant's output depends on its discharge alone");
  const penalties = penaltiesOf(modules, price, assume);

  const byId = new Map(modules.map((module) => [module.id, module]));
  const values: number[] = [];
  const hydro = modules.map((module) => {
    const own = assumer(assumptions, module.id);
    const plant = new PlantBuilder(module, settings, own).build();
    const kwhPerM3 = globalKwhPerM3(byId, module);
    const source = module.globalKwhPerM3 === undefined ? 'from the turbines below' : 'its GlobalEneq';
    const reason = `${tidy(kwhPerM3)} kWh/m³, ${source}, at ${price} per MWh (--price)`;
    values.push(own('waterValuePerMm3', tidy(kwhPerM3 * MWH_PER_MM3 * price), reason));
    return plant;
  });
  const full = rounded(total(hydro.map(({ maxMm3 }, m) => maxMm3 * values[m])));
  const cut = {
    constant: assume('cuts[0].constant', full, 'so that full reservoirs have no future cost'),
    waterValuePerMm3: Object.fromEntries(hydro.map(({ id }, m) => [id, values[m]])),
  };
  const lifts = pumps.map((pump) => pumpEntry(pump, settings, assume));
  const system = {
    name,
    areas: areas.map((id) => ({ id })),
    penalties,
    hydro,
    pumps: lifts.length > 0 ? lifts : undefined,
    cuts: [cut],
  };
  return { system, assumptions };
}
