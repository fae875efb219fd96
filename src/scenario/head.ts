// The true curves of a plant whose output follows its head: P = ρ g × net head × discharge × efficiencies.
import { total } from '../support/numbers.js';
import type { Turbine } from './generator-schema.js';

/** ρ g, in MW per m³/s and metre. */
export const RHO_G = 9.81e-3;

interface MetresByFlow {
  readonly m3s: readonly number[];
  readonly m: readonly number[];
}

/** The keys of a plant that make its head. */
export interface Waterway {
  readonly levels?: { readonly mm3: readonly number[]; readonly m: readonly number[] };
  readonly tailwaterM?: number | MetresByFlow;
  readonly tailraceLoss?: MetresByFlow;
  readonly tunnelLoss?: number;
  readonly penstocks?: readonly { readonly id: string; readonly loss: number }[];
}

export interface Machine {
  readonly minMw: number;
  readonly turbine?: Turbine;
}

/** A plant at one moment, with the level of its reservoir and, if that has any, of the one that it discharges into. */
export interface Site {
  readonly plant: Waterway;
  readonly machines: readonly Machine[];
  readonly levelM: number;
  readonly belowM?: number;
}

/** Straight between the points, and flat beyond them. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  if (x <= xs[0]) return ys[0];
  for (let i = 1; i < xs.length; i++)
    if (x < xs[i]) return ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1])) / (xs[i] - xs[i - 1]);
  return ys[ys.length - 1];
}

export function levelAt({ levels }: Waterway, mm3: number): number | undefined {
  return levels && interpolate(levels.mm3, levels.m, mm3);
}

/** From the reservoir down to the tailwater, which the reservoir below may drown, and the tailrace's loss raises. */
export function grossHead(
  { plant: { tailwaterM = -Infinity, tailraceLoss }, levelM, belowM = -Infinity }: Site,
  m3s = 0,
): number {
  const own = typeof tailwaterM === 'number' ? tailwaterM : interpolate(tailwaterM.m3s, tailwaterM.m, m3s);
  const lostM = tailraceLoss ? interpolate(tailraceLoss.m3s, tailraceLoss.m, m3s) : 0;
  return levelM - Math.max(own, belowM) - lostM;
}

/** Of the machine at position `n`, when each takes the discharge at its own position. */
export function netHead(site: Site, n: number, flows: readonly number[]): number {
  const { plant, machines } = site;
  const id = machines[n].turbine?.penstock;
  let all = 0;
  let own = 0;
  for (let i = 0; i < flows.length; i++) {
    all += flows[i];
    if (machines[i].turbine?.penstock === id) own += flows[i];
  }
  const { loss = 0 } = plant.penstocks?.find((penstock) => penstock.id === id) ?? {};
  return grossHead(site, all) - (plant.tunnelLoss ?? 0) * all ** 2 - loss * own ** 2;
}

type TurbineCurve = Exclude<Turbine['efficiency'], number>[number];

/** Straight between the curves of the two nearest heads, and flat beyond them. */
function atHead(
  curves: readonly TurbineCurve[],
  headM: number,
  valueOn: (curve: TurbineCurve) => number,
): number {
  const above = curves.length === 1 ? 0 : curves.findIndex((curve) => headM < (curve.headM as number));
  if (above <= 0) return valueOn(curves.at(above) as TurbineCurve);
  const [lowM, highM] = [curves[above - 1].headM as number, curves[above].headM as number];
  const low = valueOn(curves[above - 1]);
  return low + ((valueOn(curves[above]) - low) * (headM - lowM)) / (highM - lowM);
}

/** What reaches the shaft for each m³/s. */
function mwPerM3s({ efficiency }: Turbine, headM: number, m3s: number): number {
  const share =
    typeof efficiency === 'number'
      ? efficiency
      : atHead(efficiency, headM, (curve) => interpolate(curve.m3s, curve.fraction, m3s));
  // A plant that has lost its head gives next to nothing, and not less than nothing.
  return RHO_G * Math.max(headM, 0.01) * share;
}

function generatorShare({ generatorEfficiency: own = 1 }: Turbine, mw: number): number {
  return typeof own === 'number' ? own : interpolate(own.mw, own.fraction, mw);
}

/** The least and the most that a turbine takes at that head. */
export function flowRange({ efficiency, maxM3s = Infinity }: Turbine, headM: number): [number, number] {
  if (typeof efficiency === 'number') return [0, maxM3s];
  const [least, most] = [0, -1].map((i) => atHead(efficiency, headM, ({ m3s }) => m3s.at(i) as number));
  return [Math.min(least, maxM3s), Math.min(most, maxM3s)];
}

/** The output of the machine at position `n` at these discharges. */
export function outputAt(site: Site, n: number, flows: readonly number[]): number {
  const turbine = site.machines[n].turbine as Turbine;
  const shaft = flows[n] * mwPerM3s(turbine, netHead(site, n, flows), flows[n]);
  let mw = shaft;
  for (let i = 0; i < 12; i++) mw = shaft * generatorShare(turbine, mw);
  return mw;
}

const MOST_ROUNDS = 200;

/** The discharges that give these outputs together. Below its minimum, a machine is as efficient as at it. */
export function dischargesFor(site: Site, outputs: readonly number[]): number[] {
  const { machines } = site;
  const flows = outputs.map(() => 0);
  // Beyond this, more water would give less power, so an output that cannot be had takes no more.
  const leastHead = grossHead(site) / 2;
  for (let round = 0, moved = Infinity; round < MOST_ROUNDS && moved > 1e-11 * total(flows); round++) {
    moved = 0;
    for (let n = 0; n < outputs.length; n++) {
      const mw = outputs[n];
      if (mw <= 0) continue;
      const turbine = machines[n].turbine as Turbine;
      const running = Math.max(mw, machines[n].minMw);
      const own = flows[n];
      flows[n] = (own * running) / mw;
      const headM = Math.max(leastHead, netHead(site, n, flows));
      const next = mw / generatorShare(turbine, running) / mwPerM3s(turbine, headM, flows[n]);
      // Where efficiency rises steeply with discharge, whole steps would swing.
      flows[n] = round < 10 ? next : (own + next) / 2;
      moved += Math.abs(flows[n] - own);
    }
  }
  return flows;
}

/** The value at position `n`, and zero at the others. */
export function alone({ machines }: Site, n: number, value: number): number[] {
  return machines.map((_, i) => (i === n ? value : 0));
}

/** The most that each turbine takes: the one at position `n` alone, or else all together. */
export function fullFlows(site: Site, n?: number): number[] {
  let flows = site.machines.map(() => 0);
  for (let round = 0; round < 4; round++) {
    const before = flows;
    flows = site.machines.map(({ turbine }, i) =>
      (n ?? i) === i ? flowRange(turbine as Turbine, netHead(site, i, before))[1] : 0,
    );
  }
  return flows;
}
