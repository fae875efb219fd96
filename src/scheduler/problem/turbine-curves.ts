// A plant's true curves, made linear about the levels that are expected in each interval.

import { alone, dischargesFor, fullFlows, grossHead, outputAt, type Site } from '../../scenario/head.js';
import { generatorsOf, ownerOf, siteOf } from '../../scenario/plants.js';
import { total } from '../../support/numbers.js';
import { expectedLevel } from './expected.js';
import type { Problem } from './problem.js';

/** `slope` × x + `base`. */
export interface Line {
  readonly slope: number;
  readonly base: number;
}

export interface MachineCurve {
  /** Discharge by output, without the losses that it shares: the highest of these lines, and at most the chord. */
  readonly lines: readonly Line[];
  readonly chord: Line;
  /** The most that it gives alone, and beside all others at their most. Below its minimum, it cannot run. */
  readonly topMw: number;
  readonly sharedTopMw: number;
  /** `topMw` is the output that it runs at, which its head no longer allows. */
  readonly isKept: boolean;
}

/** A tunnel or penstock that several use. */
export interface SharedLoss {
  readonly members: readonly number[];
  /** The further water that it takes, by their discharge without it: the highest of these, each with so much per running machine. */
  readonly planes: readonly (Line & { readonly perMachine: number })[];
  /** The largest share of that discharge that this can be. */
  readonly mostShare: number;
}

export interface PlantCurves {
  readonly machines: readonly MachineCurve[];
  readonly shared: readonly SharedLoss[];
}

/** With this many, a usual turbine's discharge is within a fifth of a per cent. */
const STRETCHES = 5;

type Point = readonly [x: number, y: number];

/** The lines from each point to the next, or a level one through a single point. */
function joining(points: readonly Point[]): Line[] {
  if (points.length === 1) return [{ slope: 0, base: points[0][1] }];
  return points.slice(1).map(([x, y], i) => {
    const slope = (y - points[i][1]) / (x - points[i][0]);
    return { slope, base: y - slope * x };
  });
}

/** The corners of the greatest convex function below the points. */
function corners(points: readonly Point[]): Point[] {
  const hull: Point[] = [];
  const slope = (from: Point, to: Point): number => (to[1] - from[1]) / (to[0] - from[0]);
  for (const point of points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    if (point[0] - (hull.at(-1)?.[0] ?? -Infinity) < 1e-6) continue;
    for (let n = hull.length; n > 1; n--) {
      const onward = slope(hull[n - 1], point);
      if (slope(hull[n - 2], hull[n - 1]) < onward - 1e-7 * Math.abs(onward)) break;
      hull.pop();
    }
    hull.push(point);
  }
  return hull;
}

interface Conduit {
  readonly members: readonly number[];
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
  const { tailwaterM, tailraceLoss, tunnelLoss = 0 } = plant;
  const common = (plant.penstocks ?? []).filter(({ id }) => fedBy(id).length === machines.length);
  const tunnel = {
    members: [...machines.keys()],
    keys: { tailwaterM, tailraceLoss, tunnelLoss, penstocks: [...own, ...common] },
  };
  const pipes = (plant.penstocks ?? [])
    .filter((pipe) => fedBy(pipe.id).length > 1 && !common.includes(pipe))
    .map((pipe) => ({ members: fedBy(pipe.id), keys: { penstocks: [...own, pipe] } }));
  return [
    [tunnel, ...pipes],
    { ...site, plant: { tailwaterM: site.levelM - grossHead(site), penstocks: own } },
  ];
}

/**
 * From the conduit's loss with ever more of its machines running, the largest first, each at several outputs. The planes
 * count the machines, so that a fraction of one cannot run with less than its share of the loss.
 */
function sharedLoss(bare: Site, { members, keys }: Conduit, ranges: readonly Point[]): SharedLoss[] {
  const lossy = { ...bare, plant: { ...bare.plant, ...keys } };
  const order = members.toSorted((a, b) => ranges[b][1] - ranges[a][1]);
  const byCount = order.map((_, last) =>
    (last === 0 || members.length > 3 ? [0, 0.6, 1] : [0, 0.35, 0.6, 0.8, 1]).map((share): Point => {
      const outputs = ranges.map(([least, most], n) =>
        order.slice(0, last + 1).includes(n) ? least + share * (most - least) : 0,
      );
      const [without, withIt] = [bare, lossy].map((own) => total(dischargesFor(own, outputs)));
      return [without, Math.max(0, withIt - without)];
    }),
  );
  const mostShare = Math.max(...byCount.flat().map(([m3s, extra]) => (m3s > 0 ? extra / m3s : 0)));
  const planes = byCount.flatMap((own, last) =>
    joining(corners(own)).flatMap(({ slope }) => {
      const bases = byCount.map(
        (points, n): Point => [n + 1, Math.min(...points.map(([x, y]) => y - slope * x))],
      );
      const hull = corners([[0, 0], ...bases]);
      const beside = joining(hull).filter((_, i) => hull[i][0] <= last + 1 && last + 1 <= hull[i + 1][0]);
      return beside.map(({ slope: perMachine, base }) => ({ slope, base, perMachine }));
    }),
  );
  return mostShare > 1e-9 ? [{ members, planes, mostShare }] : [];
}

/** What the machine at position `n` gives at these flows, if the most that its turbine takes alone is a limit at all. */
function outputWithin(site: Site, n: number, maxMw: number, flows = fullFlows(site, n)): number {
  if (grossHead(site) <= 0) return 0;
  return Math.min(maxMw, flows[n] < Infinity ? outputAt(site, n, flows) + 1e-9 : Infinity);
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
    const mostMw = outputWithin(site, n, maxMw);
    const topMw = Math.max(mostMw, keptMw[n]);
    const outputs = Array.from(
      { length: STRETCHES + 1 },
      (_, i) => minMw + (Math.max(0, topMw - minMw) * i) / STRETCHES,
    );
    const points = corners(outputs.map((mw) => [mw, dischargesFor(bare, alone(site, n, mw))[n]]));
    return {
      lines: joining(points),
      chord: joining(points.filter((_, i) => i === 0 || i === points.length - 1))[0],
      topMw,
      isKept: topMw > mostMw,
      sharedTopMw: together[n] < rated[n] ? Math.min(topMw, outputWithin(site, n, maxMw, together)) : topMw,
    };
  });
  const ranges = machines.map(({ topMw }, n): Point => [limits[n].minMw, Math.max(topMw, limits[n].minMw)]);
  return { machines, shared: conduits.flatMap((conduit) => sharedLoss(bare, conduit, ranges)) };
}

/** A top that moves by less than this share of itself within half an interval is taken to stand still. */
const STILL = 0.002;

/** The most that the generator at position `g` gives alone, that share of the way through an interval. */
function topAt(problem: Problem, g: number, h: number, share: number): number {
  const { system } = problem;
  const m = ownerOf(system, g);
  const site = siteOf(system, m, (own) => expectedLevel(problem, own, h, share)) as Site;
  return outputWithin(site, generatorsOf(system, m).indexOf(g), system.hydro[g].maxMw);
}

const known = new WeakMap<Problem['opening'], Map<string, PlantCurves>>();

/** Whether a running plant has to open at the output that it had. Steps need not, nor curves without `hydroContinuity`. */
export function inheritsOutput({ hydroContinuity, grid }: Problem): boolean {
  return hydroContinuity && grid.degree === 3;
}

/** Of the plant at position `m`, whose generators follow its head. */
export function plantCurves(problem: Problem, m: number, h: number): PlantCurves {
  const { system, opening } = problem;
  const site = siteOf(system, m, (own) => expectedLevel(problem, own, h)) as Site;
  const own = known.get(opening) ?? new Map<string, PlantCurves>();
  const inherits = h === 0 && inheritsOutput(problem);
  const key = `${m} ${inherits} ${site.levelM} ${site.belowM}`;
  if (!own.has(key)) {
    const generators = generatorsOf(system, m);
    const kept = generators.map((g) => {
      const [{ minMw }, { mw = 0 }] = [system.hydro[g], opening.hydro[g]];
      const isWithinHead = (): boolean =>
        mw <= (1 + STILL) * topAt(problem, g, h, 0) && topAt(problem, g, h, 0.5) > minMw;
      return inherits && !isWithinHead() ? mw : 0;
    });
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

/**
 * Per coefficient: the most that the generator at position `g` gives alone. A cubic follows its head through the interval,
 * and opens at the output that it inherits.
 */
export function topsOf(problem: Problem, g: number, h: number, { topMw, isKept }: MachineCurve): number[] {
  const { system, grid, opening } = problem;
  const { minMw } = system.hydro[g];
  if (grid.degree === 0 || isKept || topMw <= minMw) return Array(grid.degree + 1).fill(topMw);
  const [first, last] = [0, 1].map((share) => {
    const mw = Math.max(minMw, topAt(problem, g, h, share));
    return Math.abs(mw - topMw) > STILL * topMw ? mw : topMw;
  });
  const keptMw = h === 0 && inheritsOutput(problem) ? (opening.hydro[g].mw ?? 0) : 0;
  return [Math.max(first, keptMw), first + (last - first) / 3, last + (first - last) / 3, last];
}
