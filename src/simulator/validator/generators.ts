// A plant is the sum of its generators, and each of those gives what its head and its water can.

import { addCurves, combineCurves } from '../../curves/spline.js';
import { type Plan, TOLERANCE } from '../../plan/plan.js';
import { alone, dischargesFor, levelAt, type Site } from '../../scenario/head.js';
import { generatorsOf, siteOf } from '../../scenario/plants.js';
import type { HydroMachine, System } from '../../scenario/system.js';
import { reservoirsOf } from '../../scenario/system.js';
import { mean, total } from '../../support/numbers.js';
import { type Context, isOutside, shown, staysWithin, type Violation, violation } from './rules.js';

/** For the curves between the outputs that are tried. */
const MARGIN = 0.01;
const SHARES = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1];

type Range = readonly [least: number, most: number];

/** Per generator: the water that each MW takes, at its best alone, and at its worst beside all others at their most. */
function m3sPerMw(site: Site, generators: readonly HydroMachine[]): Range[] {
  const full = dischargesFor(
    site,
    generators.map(({ maxMw }) => maxMw),
  );
  const own = generators.map(({ minMw, maxMw }, n) =>
    SHARES.map((share) => Math.max(maxMw / 1000, minMw + share * (maxMw - minMw))).map(
      (mw) => dischargesFor(site, alone(site, n, mw))[n] / mw,
    ),
  );
  // What they lose together is set against what each would take with no loss at all.
  const lossless = dischargesFor(
    { ...site, plant: { tailwaterM: site.plant.tailwaterM, tailraceLoss: site.plant.tailraceLoss } },
    generators.map(({ maxMw }) => maxMw),
  );
  const together = Math.max(...full.map((m3s, n) => m3s / lossless[n]), 1);
  const rise = total(full) / total(own.map((ratios, n) => ratios[ratios.length - 1] * generators[n].maxMw));
  const worst = together * Math.max(1, rise);
  return own.map((ratios) => [
    Math.min(...ratios) * (1 - MARGIN),
    Math.max(...ratios) * worst * (1 + MARGIN),
  ]);
}

const ranges = new WeakMap<HydroMachine['segments'], Map<string, Range[]>>();

/** At levels to the decimetre in the generators' favour, so that few need be worked out. */
function rangesAt(site: Site, generators: readonly HydroMachine[]): Range[] {
  const known = ranges.get(generators[0].segments) ?? new Map<string, Range[]>();
  ranges.set(generators[0].segments, known);
  const at = (own: (level: number) => number, below: (level: number) => number): Range[] => {
    const [levelM, belowM] = [own(site.levelM * 10) / 10, site.belowM && below(site.belowM * 10) / 10];
    const key = `${levelM} ${belowM}`;
    if (!known.has(key)) known.set(key, m3sPerMw({ ...site, levelM, belowM }, generators));
    return known.get(key) as Range[];
  };
  const low = at(Math.floor, Math.ceil);
  return at(Math.ceil, Math.floor).map(([least, most], n) => [
    Math.min(least, low[n][0]),
    Math.max(most, low[n][1]),
  ]);
}

/** The level that the plan took at the coefficient `k`, or else that of its volume. */
function levelIn(system: System, plan: Plan, m: number, i: number, k: number): number | undefined {
  const { levelM, volumeMm3 } = plan.hydro[reservoirsOf(system)[m].id];
  return levelM?.[i][k] ?? levelAt(reservoirsOf(system)[m], (volumeMm3[i] + volumeMm3[i + 1]) / 2);
}

function* checkHead(system: System, plan: Plan, m: number): Generator<Violation> {
  const { knots } = plan;
  const plant = reservoirsOf(system)[m];
  const generators = generatorsOf(system, m).map((g) => system.hydro[g]);
  const [lowest, highest] = [0, plant.maxMm3].map((mm3) => levelAt(plant, mm3) as number);
  const { levelM = [] } = plan.hydro[plant.id];
  yield* staysWithin(
    { name: `hydro.${plant.id}`, knots },
    'production',
    'the level in m',
    levelM,
    lowest - 0.01,
    highest + 0.01,
  );
  for (let i = 0; i < knots.length - 1; i++) {
    for (const [n, { id }] of generators.entries()) {
      const [mw, m3s] = [mean(plan.hydro[id].mw[i]), mean(plan.hydro[id].dischargeM3s[i])];
      if (mw <= TOLERANCE && m3s <= TOLERANCE) continue;
      const [opening, closing] = [0, 3].map(
        (k) => rangesAt(siteOf(system, m, (own) => levelIn(system, plan, own, i, k)) as Site, generators)[n],
      );
      const [least, most] = [Math.min(opening[0], closing[0]), Math.max(opening[1], closing[1])];
      if (isOutside(m3s, least * mw, most * mw, 100 * TOLERANCE))
        yield violation(
          { name: `hydro.${id}`, knots },
          i,
          'production',
          `${shown(mw)} MW takes ${shown(least * mw)} to ${shown(most * mw)} m³/s at its head, and not ${shown(m3s)}`,
        );
    }
  }
}

export function* checkGenerators({ system }: Context, plan: Plan): Generator<Violation> {
  for (const [m, { id, totalMaxMw = Infinity }] of reservoirsOf(system).entries()) {
    const generators = generatorsOf(system, m).map((g) => system.hydro[g]);
    if (generators.length === 0) continue;
    const subject = { name: `hydro.${id}`, knots: plan.knots };
    const { mw, dischargeM3s } = plan.hydro[id];
    const [output, water] = (['mw', 'dischargeM3s'] as const).map((key) =>
      combineCurves(
        mw,
        generators.map((own) => [1, plan.hydro[own.id][key]]),
      ),
    );
    yield* staysWithin(subject, 'production', "the output beyond its generators' in MW", mw, 0, 0);
    yield* staysWithin(
      subject,
      'production',
      "the discharge beyond its generators' in m³/s",
      addCurves(dischargeM3s, -1, water),
      0,
      0,
    );
    yield* staysWithin(subject, 'limit', 'the output in MW', output, 0, totalMaxMw);
    if (generators[0].turbine) yield* checkHead(system, plan, m);
  }
}
