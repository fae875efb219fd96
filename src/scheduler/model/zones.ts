// One plant in one interval: the zones of its PQ curve that it may be in.

import { dischargeAt, type Zone } from '../../scenario/pq-curve.js';
import type { MilpBuilder } from '../../solver/builder.js';
import {
  combine,
  constant,
  type Expression,
  minus,
  ONE,
  plus,
  sum,
  type Term,
  times,
  ZERO,
} from '../../solver/expression.js';
import type { LevelRange } from '../problem/domain.js';
import type { Context } from './context.js';

export interface Cell {
  readonly mw: readonly Expression[];
  readonly discharge: readonly Expression[];
  /** The paper's z. A loose cell that may be off has none. */
  readonly on?: Expression;
  /** The number of ordering binaries that are 1. It means nothing in a loose cell. */
  readonly level: Expression;
  /** The zones that it may be in, each with a term that is 1 if it is. A loose cell has none. */
  readonly inside?: readonly (readonly [zone: number, Expression])[];
  /** Per coefficient: the most that its head allows. */
  readonly topsMw?: readonly number[];
}

/** The interval, and how many coefficients it has. */
interface Place {
  readonly builder: MilpBuilder;
  readonly h: number;
  readonly size: number;
}

function repeat<Value>(count: number, make: (k: number) => Value): Value[] {
  // A list that grows takes room for 17 items at once.
  const values: Value[] = new Array(count);
  for (let k = 0; k < count; k++) values[k] = make(k);
  return values;
}

/** A known level needs one column per coefficient, and none for the first if it continues `inherited`. */
function fixedCell({ builder, h, size }: Place, zones: Zone[], level: number, inherited?: Expression): Cell {
  if (level === 0)
    return {
      mw: repeat(size, () => ZERO),
      discharge: repeat(size, () => ZERO),
      on: ZERO,
      level: ZERO,
      inside: [],
    };
  const { minMw, maxMw, minM3s, mwPerM3s } = zones[level - 1];
  if (inherited) builder.within(minMw, inherited, maxMw);
  const mw = repeat(size, (k) => {
    builder.at(h, k);
    return k === 0 && inherited ? inherited : builder.variable(minMw, maxMw);
  });
  const atZero = constant(minM3s - minMw / mwPerM3s);
  const discharge = mw.map((output) => plus(atZero, 1 / mwPerM3s, output));
  return { mw, discharge, on: ONE, level: constant(level), inside: [[level - 1, ONE]] };
}

/**
 * Ordering binary n is 1 when the plant is in zone n or above; the first is the commitment. The plant is in
 * the one zone whose binary is 1 while the next is 0, so all segments below are full and all above empty.
 */
function orderedCell({ builder, h, size }: Place, zones: Zone[], range: LevelRange): Cell {
  builder.at(h);
  const reached = zones.map((_, n) => {
    if (n < range.lowest) return ONE;
    return n < range.highest ? builder.variable(0, 1, range.form === 'integer') : ZERO;
  });
  const mw = repeat(size, (): Term[] => []);
  const discharge = repeat(size, (): Term[] => []);
  const places: [number, Expression][] = [];
  for (let n = Math.max(0, range.lowest - 1); n < range.highest; n++) {
    const { minMw, maxMw, minM3s, mwPerM3s } = zones[n];
    const inside = minus(reached[n], reached[n + 1] ?? ZERO);
    places.push([n, inside]);
    if (maxMw - minMw < 1e-6) builder.atMost(ZERO, inside);
    for (let k = 0; k < size; k++) {
      builder.at(h, k);
      const above = builder.variable(0, maxMw - minMw);
      builder.atMost(above, times(maxMw - minMw, inside));
      mw[k].push([minMw, inside], [1, above]);
      discharge[k].push([minM3s, inside], [1 / mwPerM3s, above]);
    }
  }
  return {
    mw: mw.map(combine),
    discharge: discharge.map(combine),
    on: reached[0],
    level: sum(reached),
    inside: places,
  };
}

interface Stretch {
  readonly mw: number;
  readonly m3s: number;
}

/** The lines between the corners of the PQ curve over a range of levels, if they grow ever less efficient. */
function concaveStretches(zones: Zone[], range: LevelRange): Stretch[] | undefined {
  const corners = range.lowest === 0 ? [{ mw: 0, m3s: 0 }] : [];
  for (const zone of zones.slice(Math.max(0, range.lowest - 1), range.highest))
    corners.push(
      { mw: zone.minMw, m3s: zone.minM3s },
      { mw: zone.maxMw, m3s: dischargeAt(zone, zone.maxMw) },
    );
  const stretches: Stretch[] = [];
  for (let i = 1; i < corners.length; i++) {
    const next = { mw: corners[i].mw - corners[i - 1].mw, m3s: corners[i].m3s - corners[i - 1].m3s };
    if (next.mw < 1e-9) continue;
    const last = stretches.at(-1);
    const loss = last ? next.m3s / next.mw - last.m3s / last.mw : Infinity;
    if (loss < -1e-9) return undefined;
    if (last && loss < 1e-9) stretches.splice(-1, 1, { mw: last.mw + next.mw, m3s: last.m3s + next.m3s });
    else stretches.push(next);
  }
  return stretches;
}

/** What the loose cells of one plant and range of levels have in common. */
interface Filling {
  readonly widthsMw: readonly number[];
  readonly ones: readonly number[];
  readonly m3sPerMw: readonly number[];
}

/** A plant mostly has the same range in every interval, so the last one is kept. */
let lastFilling: { zones: Zone[]; range: LevelRange; filling?: Filling } | undefined;

function fillingOf(zones: Zone[], range: LevelRange): Filling | undefined {
  const last = lastFilling;
  if (last?.zones === zones && last.range.lowest === range.lowest && last.range.highest === range.highest)
    return last.filling;
  const stretches = concaveStretches(zones, range);
  const filling = stretches && {
    widthsMw: stretches.map(({ mw }) => mw),
    ones: stretches.map(() => 1),
    m3sPerMw: stretches.map(({ mw, m3s }) => m3s / mw),
  };
  lastFilling = { zones, range, filling };
  return filling;
}

/** Stretches that fill in any order: a relaxation with no rows at all. */
function looseCell(
  { builder, h, size }: Place,
  { widthsMw, ones, m3sPerMw }: Filling,
  floor: Zone | undefined,
): Cell {
  const fills = repeat(size, (k) => {
    builder.at(h, k);
    return widthsMw.map((mw) => builder.column(0, mw));
  });
  return {
    mw: fills.map((columns) => ({ constant: floor?.minMw ?? 0, columns, weights: ones })),
    discharge: fills.map((columns) => ({ constant: floor?.minM3s ?? 0, columns, weights: m3sPerMw })),
    on: floor && ONE,
    level: ZERO,
  };
}

export function cellFor(
  { builder, grid }: Context,
  h: number,
  zones: Zone[],
  range: LevelRange,
  inherited?: Expression,
): Cell {
  const place = { builder, h, size: grid.degree + 1 };
  if (range.lowest === range.highest) return fixedCell(place, zones, range.lowest, inherited);
  const filling = range.form === 'loose' ? fillingOf(zones, range) : undefined;
  if (filling) return looseCell(place, filling, zones[range.lowest - 1]);
  return orderedCell(place, zones, range);
}
