// The soft limits on a plant's flows. That on its volume is with the volumes.

import { curveJumpM3s, jumpM3s, machinesOf } from '../../scenario/plants.js';
import { dischargeRamps, reservoirsOf } from '../../scenario/system.js';
import type { Term } from '../../solver/expression.js';
import { combine, constant, minus, ONE, plus, sum, times } from '../../solver/expression.js';
import { MINUTE } from '../../support/time.js';
import { lengths } from '../problem/grid.js';
import { overtoppingPrice, riverPenalties } from '../problem/penalties.js';
import { type Context, curveOf, lastingMiss, type ModelCurve, softMiss, valuesOf } from './context.js';
import { outputRampLimits } from './hydro-ramps.js';
import type { Production } from './production.js';
import type { Waterways } from './waterways.js';

/**
 * Each change from one coefficient of the discharge to the next. Across a knot no time passes, so only a start or a stop
 * may change it, by the least at which the plant runs. A step has its own length to change in.
 */
function rampLimits(
  context: Context,
  index: number,
  discharge: ModelCurve,
  all: readonly Production[],
): void {
  const { system, grid, opening } = context;
  const { up, down } = dischargeRamps(reservoirsOf(system)[index]);
  if (Math.min(up, down) === Infinity) return;
  const { ramp: price } = riverPenalties(system);
  const machines = machinesOf(system, index).map((g) => ({
    m3s: jumpM3s(system, g),
    changes: all[g].changes,
  }));
  const { dischargeM3s } = opening.reservoirs[index];
  let before = dischargeM3s === undefined ? undefined : constant(dischargeM3s);
  for (const [h, minutes] of lengths(grid, MINUTE).entries()) {
    for (const [k, m3s] of discharge[h].entries()) {
      context.builder.at(h, k);
      const time = grid.degree === 0 ? minutes : (Number(k > 0) * minutes) / 3;
      for (const [sign, limit, event] of [
        [1, up, 'start'],
        [-1, down, 'stop'],
      ] as const) {
        if (!before || limit === Infinity) continue;
        const allowed = combine([
          [limit * time, ONE],
          [k === 0 ? curveJumpM3s(system, index) : 0, ONE],
          ...machines.map(({ m3s, changes }): Term => [k === 0 ? m3s : 0, changes[h]?.[event] ?? ONE]),
        ]);
        context.builder.atMost(times(sign, minus(m3s, before)), plus(allowed, 1, softMiss(context, price)));
      }
      before = m3s;
    }
  }
}

/** The least flow in the river, the turbine and the bypass, the most in turbine and spillway, and the turbine's ramps. */
export function riverLimits(
  context: Context,
  index: number,
  flows: Waterways,
  all: readonly Production[],
): void {
  const { maxSpillM3s, varying } = reservoirsOf(context.system)[index];
  const { dischargeM3s, bypassM3s, spillM3s } = flows;
  context.builder.part('river', index);
  const limits = [
    [-1, 'minFlowM3s', [dischargeM3s, bypassM3s, spillM3s]],
    [-1, 'minDischargeM3s', [dischargeM3s]],
    [-1, 'minBypassM3s', [bypassM3s]],
    [1, 'maxDischargeM3s', [dischargeM3s]],
    [-1, 'creekInflowM3s', [dischargeM3s, bypassM3s]],
  ] as const;
  for (const [sign, key, parts] of limits) {
    const limit = valuesOf(context, 'hydro', index, key);
    if (!limit || (key === 'creekInflowM3s' && !varying?.[key])) continue;
    const { flow: price } = riverPenalties(context.system);
    curveOf(context, (h, k) => {
      const m3s = sum(parts.map((curve) => curve[h][k]));
      context.builder.within(
        -Infinity,
        minus(times(sign, m3s), lastingMiss(context, h, price)),
        sign * limit[h],
      );
    });
  }
  if (maxSpillM3s !== undefined) {
    const price = overtoppingPrice(context.system, index);
    curveOf(context, (h, k) =>
      context.builder.within(-Infinity, minus(spillM3s[h][k], lastingMiss(context, h, price)), maxSpillM3s),
    );
  }
  rampLimits(context, index, dischargeM3s, all);
  outputRampLimits(context, index, all);
}
