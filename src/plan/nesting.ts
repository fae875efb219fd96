// In a plan's file, a plant's `mw` is its whole output, and its generators stand inside it. In a `Plan` they stand beside it.
import { addCurves, combineCurves } from '../curves/spline.js';
import type { HydroPlan, Plan } from './plan.js';

const GENERATOR_KEYS = [
  ...['mw', 'dischargeM3s', 'commitment', 'reserveUpMw', 'reserveDownMw'],
  ...['calledMw', 'calledCommitment', 'rampMw', 'deliveryMw'],
] as const;
type GeneratorPlan = Pick<HydroPlan, (typeof GENERATOR_KEYS)[number]>;
export type NestedPlant = HydroPlan & { readonly generators?: Readonly<Record<string, GeneratorPlan>> };

/** A generator's entry in `Plan.hydro`, which has the keys of a plant's. */
export function withoutWater(generator: GeneratorPlan): HydroPlan {
  const none = combineCurves(generator.mw, []);
  return { ...generator, bypassM3s: none, spillM3s: none, volumeMm3: new Array(none.length + 1).fill(0) };
}

export function nested({ hydro, generators = {} }: Plan): Record<string, NestedPlant> {
  const plants = Object.entries(hydro).filter(([id]) => !Object.hasOwn(generators, id));
  return Object.fromEntries(
    plants.map(([id, plant]) => {
      const own = Object.keys(generators).filter((other) => generators[other] === id);
      if (own.length === 0) return [id, plant];
      const parts = own.map((other): [string, GeneratorPlan] => {
        const entries = GENERATOR_KEYS.map((key) => [key, hydro[other][key]]);
        return [other.slice(id.length + 1), Object.fromEntries(entries)];
      });
      const mw = parts.reduce((sum, [, part]) => addCurves(sum, 1, part.mw), plant.mw);
      return [id, { ...plant, mw, generators: Object.fromEntries(parts) }];
    }),
  );
}

/** What a plant's output is beyond its generators' stays its own, for the validator to find. */
export function unnested(plants: Readonly<Record<string, NestedPlant>>): Pick<Plan, 'hydro' | 'generators'> {
  const [hydro, machines, owners]: [[string, HydroPlan][], [string, HydroPlan][], [string, string][]] = [
    [],
    [],
    [],
  ];
  for (const [id, { generators = {}, ...plant }] of Object.entries(plants)) {
    let { mw } = plant;
    for (const [name, own] of Object.entries(generators)) {
      if (own.mw.length === mw.length) mw = addCurves(mw, -1, own.mw);
      machines.push([`${id}.${name}`, withoutWater(own)]);
      owners.push([`${id}.${name}`, id]);
    }
    hydro.push([id, { ...plant, mw }]);
  }
  return {
    hydro: Object.fromEntries([...hydro, ...machines]),
    ...(owners.length > 0 && { generators: Object.fromEntries(owners) }),
  };
}
