import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { type System, WATERWAYS } from '../src/scenario/system.js';
import { systemSchema } from '../src/scenario/system-schema.js';
import { total } from '../src/support/numbers.js';
import { seededRandom } from '../src/support/random.js';

export const COPIES = 10;

/** One copy of the system, its ids ending in `-n` and its parameters each moved by up to a tenth or so. */
function variedCopy(base: System, n: number, random: () => number): System {
  const vary = (value: number, share: number): number => value * (1 + share * (2 * random() - 1));
  const own = (id: string): string => `${id}-${n}`;
  const level = vary(1, 0.1);
  const valueFactors = new Map(base.hydro.map(({ id }) => [id, vary(level, 0.01)]));
  const hydro = base.hydro.map((plant) => {
    const [size, head] = [vary(1.03, 0.08), vary(1, 0.05)];
    return {
      ...plant,
      ...Object.fromEntries(WATERWAYS.flatMap(({ to }) => (plant[to] ? [[to, own(plant[to])]] : []))),
      id: own(plant.id),
      area: own(plant.area),
      minMw: vary(plant.minMw * size * head, 0.15),
      maxMw: plant.maxMw * size * head,
      segments: plant.segments.map((segment) => ({
        ...segment,
        maxM3s: segment.maxM3s * size,
        mwPerM3s: segment.mwPerM3s * head,
      })),
      inflowM3s: vary(plant.inflowM3s, 0.3),
    };
  });
  return {
    ...base,
    areas: base.areas.map(({ id }) => ({ id: own(id) })),
    cables: base.cables.map((cable) => ({
      ...cable,
      id: own(cable.id),
      from: own(cable.from),
      to: own(cable.to),
      maxMw: vary(cable.maxMw, 0.2),
    })),
    thermal: base.thermal.map((unit) => ({
      ...unit,
      id: own(unit.id),
      area: own(unit.area),
      minMw: vary(unit.minMw, 0.1),
      maxMw: vary(unit.maxMw, 0.1),
      costPerMwh: vary(unit.costPerMwh, 0.15),
      startupCost: vary(unit.startupCost, 0.3),
      rampUpMwPerMin: vary(unit.rampUpMwPerMin, 0.15),
      rampDownMwPerMin: vary(unit.rampDownMwPerMin, 0.15),
    })),
    hydro,
    cuts: base.cuts.map((cut) => {
      const values = base.hydro.map(({ id }) => cut.waterValuePerMm3[id] * (valueFactors.get(id) as number));
      // The constant follows the values, so that the future cost at the initial volumes stays as it was.
      const shift = total(
        base.hydro.map(({ id, initialMm3 }, m) => (values[m] - cut.waterValuePerMm3[id]) * initialMm3),
      );
      return {
        constant: cut.constant + shift,
        waterValuePerMm3: Object.fromEntries(hydro.map(({ id }, m) => [id, values[m]])),
      };
    }),
  };
}

/** Ten varied copies of Nea-Nidelva in a ring: 120 plants, 40 thermal units, 20 areas and 20 cables. */
export function largeSystem(): object {
  const base = systemSchema.parse(
    parse(readFileSync(new URL('../scenarios/nea-nidelva.yaml', import.meta.url), 'utf8')),
  );
  const random = seededRandom(10);
  const copies = Array.from({ length: COPIES }, (_, n) => variedCopy(base, n, random));
  const ring = copies.map((_, n) => ({
    id: `ring-${n}`,
    from: `thermal-${n}`,
    to: `hydro-${(n + 1) % COPIES}`,
    maxMw: 10 + 15 * random(),
    rampMwPerMin: 30,
  }));
  return {
    areas: copies.flatMap(({ areas }) => areas),
    penalties: base.penalties,
    cables: [...copies.flatMap(({ cables }) => cables), ...ring],
    thermal: copies.flatMap(({ thermal }) => thermal),
    hydro: copies.flatMap(({ hydro }) => hydro),
    cuts: base.cuts.map((_, k) => ({
      constant: total(copies.map(({ cuts }) => cuts[k].constant)),
      waterValuePerMm3: Object.fromEntries(
        copies.flatMap(({ cuts }) => Object.entries(cuts[k].waterValuePerMm3)),
      ),
    })),
  };
}
