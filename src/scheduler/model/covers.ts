import { mostFrom, type Supplier, suppliersOf } from '../../plan/supply.js';
import { combine, type Expression, isConstant, type Term } from '../../solver/expression.js';
import { total } from '../../support/numbers.js';
import { type Context, curveOf, type ModelCurve } from './context.js';
import type { ThermalModel } from './thermal.js';

/** 1 if the unit can give anything at that coefficient. */
function available({ active, envelope }: ThermalModel, h: number, k: number): Expression {
  const { columns, weights, constant } = envelope[h][k];
  return columns.length === 1 && weights[0] === 1 && constant === 0 ? envelope[h][k] : active[h];
}

/**
 * What an area's other sources and cheapest units leave of its load needs a whole further unit, however little it is.
 * No plan is cut off, but the relaxation can no longer cover a 10 MW peak with a tenth of a 100 MW unit.
 */
export function peakCovers(
  context: Context,
  area: number,
  thermal: readonly ThermalModel[],
  lack: ModelCurve,
): void {
  const { system, builder } = context;
  const suppliers = suppliersOf(system, system.areas[area].id);
  const capacity = (supplier: Supplier): number => mostFrom(system, supplier);
  const units = suppliers
    .filter(({ list }) => list === 'thermal')
    .sort((a, b) => system.thermal[a.index].costPerMwh - system.thermal[b.index].costPerMwh);
  if (units.every(({ index }) => thermal[index].on.every(isConstant))) return;
  const others = total(suppliers.filter(({ list }) => list !== 'thermal').map(capacity));

  builder.part('peak cover', area);
  curveOf(context, (h, k) => {
    let left = context.loadMw[area][h][k] - others;
    for (let cheap = 0; cheap < units.length && left > 1e-3; left -= capacity(units[cheap++])) {
      const rest = units.slice(cheap);
      if (rest.every((unit) => capacity(unit) <= left)) continue;
      const shares = rest.map(
        (unit): Term => [Math.min(1, capacity(unit) / left), available(thermal[unit.index], h, k)],
      );
      builder.within(1, combine([...shares, [1 / left, lack[h][k]]]), Infinity);
    }
  });
}
