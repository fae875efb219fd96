// Checks a plant's generators, and lists each as a machine of its own after all the plants.

import { total } from '../support/numbers.js';
import type { Fault, KeyPath } from './faults.js';
import type { GeneratorKeys } from './generator-schema.js';
import {
  alone,
  dischargesFor,
  flowRange,
  fullFlows,
  grossHead,
  levelAt,
  netHead,
  outputAt,
  type Site,
} from './head.js';
import type { HydroEntry, PlantKeys } from './hydro-schema.js';
import { RAMP_KEYS } from './hydro-schema.js';
import { positionIn } from './positions.js';

type Range = Pick<HydroEntry, 'minMw' | 'maxMw' | 'segments'>;

/** The plant with its reservoir, and the one below it, filled to those shares. */
function siteOf(plant: PlantKeys, below: PlantKeys | undefined, own: number, other: number): Site {
  const machines = (plant.generators ?? []).map(({ minMw = 0, ...keys }) => ({
    minMw,
    turbine: turbineOf(keys),
  }));
  const levelM = levelAt(plant, own * plant.maxMm3) as number;
  return { plant, machines, levelM, belowM: below && levelAt(below, other * below.maxMm3) };
}

function turbineOf({
  efficiency,
  generatorEfficiency,
  maxM3s,
  penstock,
}: Omit<GeneratorKeys, 'minMw'>): HydroEntry['turbine'] {
  return efficiency === undefined ? undefined : { efficiency, generatorEfficiency, maxM3s, penstock };
}

function* generatorFaults(path: KeyPath, plant: PlantKeys, own: GeneratorKeys): Generator<Fault> {
  const fault = (key: string, message: string): Fault => ({ path: [...path, key], message });
  const { efficiency, segments, penstock } = own;
  if ((efficiency === undefined) !== (plant.generators?.[0].efficiency === undefined))
    yield fault('efficiency', "must be given for all of a plant's generators, or for none");
  if (efficiency === undefined) {
    if (!segments) yield fault('segments', 'is missing; add it, or efficiency');
    for (const key of ['generatorEfficiency', 'maxM3s', 'penstock'] as const)
      if (own[key] !== undefined) yield fault(key, 'has no use without efficiency; add that, or remove this');
    return;
  }
  if (segments) yield fault('segments', 'contradicts efficiency; remove one of them');
  if (typeof efficiency === 'number' && (own.maxM3s ?? own.maxMw) === undefined)
    yield fault('maxMw', 'is missing; add it, or maxM3s');
  const heads = typeof efficiency === 'number' ? [] : efficiency.map(({ headM = Number.NaN }) => headM);
  if (heads.some((headM, i) => i > 0 && !(headM > heads[i - 1])))
    yield fault('efficiency', 'must give each curve a headM, from the lowest up');
  if (penstock !== undefined && !plant.penstocks?.some(({ id }) => id === penstock))
    yield fault('penstock', `unknown penstock "${penstock}"; add it to the plant's penstocks`);
}

function* headFaults(path: KeyPath, plant: PlantKeys, below?: PlantKeys): Generator<Fault> {
  const fault = (key: string, message: string): Fault => ({ path: [...path, key], message });
  if (plant.generators?.[0].efficiency === undefined) {
    for (const key of ['tailwaterM', 'tailraceLoss', 'tunnelLoss', 'penstocks'] as const)
      if (plant[key] !== undefined)
        yield fault(key, 'has no use unless the plant has generators with an efficiency');
  } else if (!plant.levels)
    yield fault('levels', 'is missing; generators with an efficiency need it for their head');
  else if (plant.tailwaterM === undefined && !below?.levels)
    yield fault('tailwaterM', 'is missing; add it, or levels to the module that gets the discharge');
  else if (grossHead(siteOf(plant, below, 0.5, 0.5)) <= 0)
    yield fault('levels', 'lie below the tailwater; give both above the same datum');
}

/** One straight zone at half-full reservoirs. It serves the search and the limits, while each plan has curves for its own heads. */
function rangeOf(plant: PlantKeys, below: PlantKeys | undefined, n: number): Range | string {
  const own = (plant.generators as GeneratorKeys[])[n];
  if (own.segments) {
    const most = total(own.segments.map(({ maxM3s, mwPerM3s }) => maxM3s * mwPerM3s));
    return { minMw: own.minMw ?? 0, maxMw: own.maxMw ?? most, segments: own.segments };
  }
  const [usual, best] = [siteOf(plant, below, 0.5, 0.5), siteOf(plant, below, 1, 0)];
  const [leastM3s, mostM3s] = flowRange(
    turbineOf(own) as NonNullable<HydroEntry['turbine']>,
    grossHead(usual),
  );
  const minMw = Math.max(own.minMw ?? 0, outputAt(usual, n, alone(usual, n, leastM3s)));
  const maxMw = Math.min(
    own.maxMw ?? Infinity,
    mostM3s < Infinity ? outputAt(best, n, fullFlows(best, n)) : Infinity,
  );
  if (minMw > maxMw)
    return `cannot run: it needs ${minMw.toFixed(2)} MW, and can give ${maxMw.toFixed(2)} at most; check its limits and head`;
  const [low, high] = [minMw, maxMw].map((mw) => dischargesFor(usual, alone(usual, n, mw))[n]);
  const fullM3s = maxMw === own.maxMw ? Math.min(high, mostM3s) : mostM3s;
  if (netHead(usual, n, alone(usual, n, fullM3s)) < (2 / 3) * grossHead(usual))
    return 'loses over a third of its head at full load; losses are in m per (m³/s)²';
  const segments = [
    ...(minMw > 0 ? [{ maxM3s: low, mwPerM3s: minMw / low, forbidden: true }] : []),
    ...(maxMw > minMw
      ? [{ maxM3s: high - low, mwPerM3s: (maxMw - minMw) / (high - low), forbidden: false }]
      : []),
  ];
  return { minMw, maxMw, segments };
}

function entryOf(plant: PlantKeys, n: number, range: Range): HydroEntry {
  const generators = plant.generators as GeneratorKeys[];
  const { id, efficiency, generatorEfficiency, maxM3s, penstock, ...switching } = generators[n];
  // The plant's own limit is on the sum. A share of it keeps the reserve of each within that.
  const ramps = RAMP_KEYS.flatMap((key) =>
    plant[key] === undefined ? [] : [[key, plant[key] / generators.length]],
  );
  return {
    ...switching,
    ...range,
    ...Object.fromEntries(ramps),
    ...{ maxBypassM3s: 0, maxMm3: 0, initialMm3: 0, inflowM3s: 0, creekInflowM3s: 0 },
    id: `${plant.id}.${id}`,
    area: plant.area,
    owner: { id: plant.id, stores: plant.maxMm3 > 0 },
    ...(efficiency !== undefined && { turbine: turbineOf(generators[n]) }),
  };
}

/** The modules with their generators after them, or else what is wrong with those. */
export function withGenerators(plants: readonly PlantKeys[]): { hydro: HydroEntry[]; faults: Fault[] } {
  const [faults, machines]: [Fault[], HydroEntry[]] = [[], []];
  const owners = plants.map((plant, m): HydroEntry => {
    const { generators, ...own } = plant;
    const below = plants[positionIn(plants, plant.dischargeTo)] as PlantKeys | undefined;
    const pathOf = (n: number): KeyPath => ['hydro', m, 'generators', n];
    const found = [
      ...(generators ?? []).flatMap((one, n) => [...generatorFaults(pathOf(n), plant, one)]),
      ...headFaults(['hydro', m], plant, below),
    ];
    faults.push(...found);
    if (!generators || found.length > 0) return own;
    for (const n of generators.keys()) {
      const range = rangeOf(plant, below, n);
      if (typeof range === 'string') faults.push({ path: pathOf(n), message: range });
      else machines.push(entryOf(plant, n, range));
    }
    return { ...own, maxMw: 0, ...(plant.maxMw > 0 && { totalMaxMw: plant.maxMw }) };
  });
  return { hydro: [...owners, ...machines], faults };
}
