// Under economic tracking, a plan of steps counts the imbalance that its machines cause on their way between two steps.

import type { MachineList } from '../../plan/delivered.js';
import { machinesOf } from '../../scenario/plants.js';
import { outputRamps } from '../../scenario/pq-curve.js';
import { rangeOf, reservoirsOf, statedRamps } from '../../scenario/system.js';
import { constant, type Expression, isConstant, minus, sum } from '../../solver/expression.js';
import { mean, total } from '../../support/numbers.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import type { Context } from './context.js';
import type { Units } from './units.js';

/** The cost is straight between these shares of the largest change. */
const SHARES = [0, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1];

interface Machine {
  readonly list: MachineList;
  readonly index: number;
  /** Per step. */
  readonly mw: readonly Expression[];
  /** Where a thermal unit or a cable stands as the window opens, or a plant's last set-point. */
  readonly openingMw?: number;
  readonly rangeMw: number;
  /** In MW per minute. */
  readonly ramps: { readonly up: number; readonly down: number };
  /** Those in which its lateness is imbalance. */
  readonly areas: readonly string[];
}

/** A plant moves as fast as its ramp limits let all its generators together. */
function machinesIn({ system, opening }: Context, units: Units): Machine[] {
  const slow = (['thermal', 'cables'] as const).flatMap((list) =>
    system[list].map((unit, index): Machine => {
      const [least, most] = rangeOf(system, list, index);
      const { value, deliveredMw = value } = opening[list][index];
      return {
        ...{ list, index, mw: units[list][index].mw.map(([mw]) => mw), openingMw: deliveredMw },
        ...{ rangeMw: most - least, ramps: statedRamps(unit) },
        areas: 'area' in unit ? [unit.area] : [unit.from, unit.to],
      };
    }),
  );
  const plants = reservoirsOf(system).flatMap((plant, index): Machine[] => {
    const own = machinesOf(system, index);
    const slants = own.flatMap((g) => system.hydro[g].segments.map(({ mwPerM3s }) => mwPerM3s));
    if (slants.length === 0) return [];
    const mw = units.hydro[index].mw.map((_, h) => sum(own.map((g) => units.hydro[g].mw[h][0])));
    const isKnown = opening.reservoirs[index].dischargeM3s !== undefined;
    return [
      {
        ...{ list: 'hydro', index, mw, areas: [plant.area] },
        openingMw: isKnown ? total(own.map((g) => opening.hydro[g].mw ?? 0)) : undefined,
        rangeMw: total(own.map((g) => system.hydro[g].maxMw)),
        ramps: outputRamps(plant, mean(slants)),
      },
    ];
  });
  return [...slow, ...plants].filter(({ ramps }) => Math.min(ramps.up, ramps.down) < Infinity);
}

/** The MWh by which a centred change misses its steps, per MW of it, less what the schedule's own ramp would miss. */
function missedHours(mw: number, mwPerMin: number, rampMinutes: number): number {
  return Math.max(0, mw / mwPerMin - rampMinutes) / 4 / 60;
}

/** Charges a convex cost on as much of a change as is above zero. Straight parts of such a cost need no binaries. */
function chargeChange(
  { builder }: Context,
  change: Expression,
  mostMw: number,
  costOf: (mw: number) => number,
): void {
  if (!(costOf(mostMw) > 0)) return;
  const parts = SHARES.slice(1).map((share, n) => {
    const [from, to] = [SHARES[n] * mostMw, share * mostMw];
    const part = builder.variable(0, share === 1 ? Infinity : to - from);
    builder.addCost((costOf(to) - costOf(from)) / (to - from), part);
    return part;
  });
  builder.atMost(change, sum(parts));
}

/**
 * A centred change of ΔP at the rate R misses the steps by ΔP² / 4R, half of it in each direction. One that begins only at
 * the edge misses them by twice that.
 */
export function changeCosts(context: Context, units: Units): void {
  const { builder, system, grid, tracking, changes } = context;
  if (!tracking || !changes) return;
  const premiumIn = (area: string, h: number): number => {
    const { upPerMwh, downPerMwh } = tracking[system.areas.findIndex(({ id }) => id === area)];
    const n = (grid.knots[h] - grid.knots[0]) / SAMPLE;
    return (upPerMwh[n] + downPerMwh[n]) / 2;
  };
  for (const { list, index, mw, openingMw, rangeMw, ramps, areas } of machinesIn(context, units)) {
    builder.part(`change of ${list}`, index);
    for (const [h, after] of mw.entries()) {
      const before = mw[h - 1] ?? (openingMw === undefined ? after : constant(openingMw));
      if (before === after || (isConstant(before) && isConstant(after))) continue;
      const isLate = h === 0 && changes.isImmediate && list !== 'hydro';
      const price = (isLate ? 2 : 1) * total(areas.map((area) => premiumIn(area, h)));
      const minutes = (grid.knots[h + 1] - grid.knots[h]) / MINUTE;
      const ways = [
        [minus(after, before), ramps.up],
        [minus(before, after), ramps.down],
      ] as const;
      for (const [k, [change, mwPerMin]] of ways.entries()) {
        builder.at(h, k);
        const costOf = (size: number): number =>
          price * size * missedHours(size, mwPerMin, changes.rampMinutes[list]);
        chargeChange(context, change, Math.min(rangeMw, mwPerMin * minutes), costOf);
      }
    }
  }
}
