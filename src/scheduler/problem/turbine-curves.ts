// A plant's true curves, made linear about the levels that are expected in each interval.
import { intervalAt } from '../../curves/spline.js';
import type { Plan } from '../../plan/plan.js';
import {
  alone,
  dischargesFor,
  fullFlows,
  grossHead,
  levelAt,
  outputAt,
  type Site,
} from '../../scenario/head.js';
import { generatorsOf, siteOf } from '../../scenario/plants.js';
import { clamp, rounded, total } from '../../support/numbers.js';
import type { Problem } from './problem.js';

/** A convex function, as its value where it begins and the straight stretches from there on. */
export interface Convex {
  readonly first: number;
  readonly stretches: readonly { readonly width: number; readonly slope: number }[];
}

export interface MachineCurve {
  /** Discharge by output, from its minimum up, without the losses that it shares. */
  readonly discharge: Convex;
  /** The most that it gives alone, and beside all others at their most. Below its minimum, it cannot run. */
  readonly topMw: number;
  readonly sharedTopMw: number;
}

export interface PlantCurves {
  readonly machines: readonly MachineCurve[];
  /** For each tunnel or penstock that several use: the further water that its loss takes, by their discharge without it. */
  readonly shared: readonly { readonly members: readonly number[]; readonly extra: Convex }[];
}

/** With this many, a usual turbine's discharge is within a fifth of a per cent. */
const STRETCHES = 5;

/** The greatest convex function below the values at even steps of [from, to]. */
function convex(from: number, to: number, valueAt: (x: number) => number): Convex {
  const first = valueAt(from);
  const stretches: { width: number; slope: number }[] = [];
  const width = (to - from) / STRETCHES;
  for (let n = 1, last = first; n <= STRETCHES && width > 1e-6; n++) {
    const value = valueAt(from + n * width);
    let next = { width, slope: (value - last) / width };
    for (
      let own = stretches.at(-1);
      own && own.slope >= next.slope - 1e-7 * Math.abs(next.slope);
      own = stretches.at(-1)
    ) {
      const both = own.width + next.width;
      next = { width: both, slope: (own.slope * own.width + next.slope * next.width) / both };
      stretches.pop();
    }
    stretches.push(next);
    last = value;
  }
  return { first, stretches };
}

interface Conduit {
  readonly members: readonly number[];
  /** The head that it takes at that flow. */
  readonly drop: (m3s: number) => number;
  /** The plant's keys that give it. */
  readonly keys: Site['plant'];
}

/** The tunnel with the tailwater's rise, and each penstock, that several machines use; and the site without them. */
function conduitsOf(site: Site): [Conduit[], Site] {
  const { plant, machines } = site;
  if (machines.length === 1) return [[], site];
  const fedBy = (id: string): number[] =>
    [...machines.keys()].filter((n) => machines[n].turbine?.penstock === id);
  const own = (plant.penstocks ?? []).filter(({ id }) => fedBy(id).length === 1);
  const { tailwaterM, tunnelLoss = 0 } = plant;
  const tunnel = {
    members: [...machines.keys()],
    drop: (m3s: number) => grossHead(site) - grossHead(site, m3s) + tunnelLoss * m3s ** 2,
    keys: { tailwaterM, tunnelLoss },
  };
  const pipes = (plant.penstocks ?? [])
    .filter(({ id }) => fedBy(id).length > 1)
    .map((pipe) => ({
      members: fedBy(pipe.id),
      drop: (m3s: number) => pipe.loss * m3s ** 2,
      keys: { penstocks: [...own, pipe] },
    }));
  return [
    [tunnel, ...pipes],
    { ...site, plant: { tailwaterM: site.levelM - grossHead(site), penstocks: own } },
  ];
}

/** `keptMw` is an output per machine that its curve must reach, since it runs at it. */
function curvesAt(
  site: Site,
  limits: readonly { minMw: number; maxMw: number }[],
  keptMw: readonly number[],
): PlantCurves {
  const [conduits, bare] = conduitsOf(site);
  const rated = dischargesFor(
    site,
    limits.map(({ maxMw }) => maxMw),
  );
  const together = fullFlows(site).map((m3s, n) => Math.min(m3s, rated[n]));
  const machines = limits.map(({ minMw, maxMw }, n): MachineCurve => {
    const single = fullFlows(site, n);
    const most = (flows: readonly number[]): number =>
      grossHead(site) <= 0
        ? 0
        : Math.min(maxMw, single[n] < Infinity ? outputAt(site, n, flows) + 1e-9 : Infinity);
    const topMw = Math.max(most(single), keptMw[n]);
    return {
      discharge: convex(minMw, topMw, (mw) => dischargesFor(bare, alone(site, n, mw))[n]),
      topMw,
      sharedTopMw: together[n] < rated[n] ? Math.min(topMw, most(together)) : topMw,
    };
  });
  const shared = conduits.flatMap(({ members, drop, keys }) => {
    const outputs = machines.map(({ topMw }, n) =>
      members.includes(n) ? Math.max(topMw, limits[n].minMw) : 0,
    );
    const [without, withIt] = [bare, { ...bare, plant: { ...bare.plant, ...keys } }].map((own) =>
      total(dischargesFor(own, outputs)),
    );
    // It is exact at full load, and goes with flow × drop below that. A cubic's own values may pass its ends a little.
    const extra = (m3s: number): number => ((withIt - without) * m3s * drop(m3s)) / (without * drop(without));
    return withIt - without > 1e-9 * without
      ? { members, extra: convex(0, without * (1 + 1e-6), extra) }
      : [];
  });
  return { machines, shared };
}

/** A reservoir's expected level in the middle of an interval, to the centimetre. */
export function expectedLevel(
  { system, grid, opening, expected }: Problem,
  m: number,
  h: number,
): number | undefined {
  let mm3 = opening.hydro[m].volumeMm3;
  if (expected && system.hydro[m].levels) {
    const { knots, volumesMm3 } = expected;
    const time = Math.min((grid.knots[h] + grid.knots[h + 1]) / 2, knots[knots.length - 1]);
    const i = intervalAt(knots, time);
    mm3 =
      volumesMm3[m][i] +
      ((volumesMm3[m][i + 1] - volumesMm3[m][i]) * (time - knots[i])) / (knots[i + 1] - knots[i]);
  }
  const level = levelAt(system.hydro[m], clamp(mm3, 0, system.hydro[m].maxMm3));
  return level && rounded(level, 2);
}

const known = new WeakMap<Problem['opening'], Map<string, PlantCurves>>();

/** Of the plant at position `m`, whose generators follow its head. */
export function plantCurves(problem: Problem, m: number, h: number): PlantCurves {
  const { system, opening } = problem;
  const site = siteOf(system, m, (own) => expectedLevel(problem, own, h)) as Site;
  const own = known.get(opening) ?? new Map<string, PlantCurves>();
  const key = `${m} ${h === 0} ${site.levelM} ${site.belowM}`;
  if (!own.has(key)) {
    const generators = generatorsOf(system, m);
    const kept = generators.map((g) => (h === 0 ? (opening.hydro[g].mw ?? 0) : 0));
    known.set(
      opening,
      own.set(
        key,
        curvesAt(
          site,
          generators.map((g) => system.hydro[g]),
          kept,
        ),
      ),
    );
  }
  return own.get(key) as PlantCurves;
}

/** The problem about the volumes of a plan, moved by as much as the reservoirs now differ from that. */
export function expecting(problem: Problem, { knots, hydro }: Pick<Plan, 'knots' | 'hydro'>): Problem {
  const [now] = problem.grid.knots;
  const i = intervalAt(knots, now);
  const volumesMm3 = problem.system.hydro.map(({ id }, m) => {
    const own = hydro[id].volumeMm3;
    const then = own[i] + ((own[i + 1] - own[i]) * (now - knots[i])) / (knots[i + 1] - knots[i]);
    return own.map((mm3) => mm3 + problem.opening.hydro[m].volumeMm3 - then);
  });
  return { ...problem, expected: { knots, volumesMm3 } };
}

/** The largest share by which any plant's head differs between two forms of a problem. */
export function headShift(one: Problem, other: Problem): number {
  const shifts = [...one.system.hydro.keys()].flatMap((m) =>
    one.grid.knots.slice(1).map((_, h) => {
      const [before, after] = [one, other].map((own) =>
        siteOf(own.system, m, (n) => expectedLevel(own, n, h)),
      );
      return before && after ? Math.abs(grossHead(after) / Math.max(1e-3, grossHead(before)) - 1) : 0;
    }),
  );
  return shifts.reduce((most, shift) => Math.max(most, shift), 0);
}
