import { type Piece, readings } from '../../curves/bernstein.js';
import { intervalAt, pieceOver } from '../../curves/spline.js';
import { ownReserve } from '../../plan/holdings.js';
import { capacityIn, valueIn } from '../../plan/known.js';
import { deliveredOf, type Plan, RESERVES, TOLERANCE, TOLERANCE_MM3, unitPlan } from '../../plan/plan.js';
import type { SampleBreach } from '../../results/breaches.js';
import { excusedMw, recoveriesOf } from '../../scenario/recovery.js';
import { reservoirsOf, TIE_LISTS } from '../../scenario/system.js';
import { mean } from '../../support/numbers.js';
import { SAMPLE, timesBetween } from '../../support/time.js';
import type { Miss } from './misses.js';
import { below } from './misses.js';
import { orderMisses } from './orders.js';
import { hasSoftLimits, plantMisses, tunnelMisses } from './river-misses.js';
import type { Context } from './rules.js';
import { energyOver } from './units.js';

/** The mean of the part above zero, from readings at both ends and evenly between. */
function meanExcess(amounts: readonly number[]): number {
  const excess = amounts.map((amount) => Math.max(0, amount));
  return excess.length === 1 ? excess[0] : mean(excess.slice(1).map((amount, i) => (amount + excess[i]) / 2));
}

/** The soft limits that a plan breaks, sample by sample. Its knots lie on the 5-minute grid, and it follows `earlier`. */
export function breachesIn(context: Context, plan: Plan, earlier?: Plan): SampleBreach[] {
  const { system } = context;
  const { knots } = plan;
  const missedOrders = orderMisses(context, plan);
  return timesBetween(knots[0], knots[knots.length - 1]).flatMap((from) => {
    const to = from + SAMPLE;
    const dated = (subject: string, misses: readonly Miss[]): SampleBreach[] =>
      misses.flatMap(([limit, amounts]) => {
        const worst = Math.max(...amounts);
        const isBroken = worst > (limit.endsWith('Mm3') ? TOLERANCE_MM3 : TOLERANCE);
        return isBroken ? { subject, limit, from, to, worst, meanMiss: meanExcess(amounts) } : [];
      });
    const held = (area: string, key: (typeof RESERVES)[number]): Piece => {
      const curve = ownReserve(system, plan, area, key);
      return curve ? pieceOver(knots, curve, from, to) : [0];
    };
    return [
      ...missedOrders(from).flatMap(({ subject, limit, amounts, isLate }) =>
        dated(subject, [[limit, amounts]]).map((breach) => (isLate ? { ...breach, meanMiss: 0 } : breach)),
      ),
      ...reservoirsOf(system).flatMap((plant, m) =>
        hasSoftLimits(plant) ? dated(`hydro.${plant.id}`, plantMisses(context, plan, m, from, earlier)) : [],
      ),
      ...(system.tunnels ?? []).flatMap((tunnel) =>
        dated(`tunnels.${tunnel.id}`, tunnelMisses(context, plan, tunnel, from)).map((breach) => ({
          ...breach,
          meanMiss: 0,
        })),
      ),
      ...system.batteries.flatMap((unit) => {
        const i = intervalAt(knots, from);
        const energy = (): Piece =>
          pieceOver(knots.slice(i, i + 2), [energyOver(system, plan, unit, i)], from, to);
        const targets = (unit.targets ?? [])
          .filter(({ time }) => time === to)
          .map(({ minMwh = 0, maxMwh = Infinity }): Miss => {
            const mwh = energy().at(-1) as number;
            return ['targets', [Math.max(minMwh - mwh, mwh - maxMwh)]];
          });
        return dated(`batteries.${unit.id}`, [...below('minMwh', unit.minMwh, energy), ...targets]);
      }),
      ...TIE_LISTS.flatMap((list) =>
        system[list].flatMap((tie) => {
          if (!tie.varying) return [];
          const [least, most] = capacityIn(plan, list, tie, intervalAt(knots, from));
          const flow = readings(pieceOver(knots, deliveredOf(unitPlan(plan, list, tie.id)), from, to));
          return dated(`${list}.${tie.id}`, [
            ['maxMw', flow.map((mw) => mw - most)],
            ['maxReverseMw', flow.map((mw) => least - mw)],
          ]);
        }),
      ),
      ...system.reserves.flatMap((product) => {
        const requiredMw = valueIn(
          plan,
          'reserves',
          product,
          'requiredMw',
          intervalAt(knots, from),
        ) as number;
        const mayLackMw = excusedMw(recoveriesOf(system, product, plan.outages), from, to);
        return dated(
          `reserves.${product.id}`,
          below('requiredMw', requiredMw - mayLackMw, () =>
            pieceOver(knots, plan.reserves?.[product.id].mw ?? [], from, to),
          ),
        );
      }),
      ...system.areas.flatMap((area) =>
        dated(
          `areas.${area.id}`,
          RESERVES.flatMap((key) =>
            below(key, valueIn(plan, 'areas', area, key, intervalAt(knots, from)), () => held(area.id, key)),
          ),
        ),
      ),
    ];
  });
}
