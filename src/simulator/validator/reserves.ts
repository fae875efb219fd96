import { type Curve, combineCurves } from '../../curves/spline.js';
import { ownReserve } from '../../plan/holdings.js';
import { entriesOf } from '../../plan/kinds.js';
import { type Plan, RESERVES, type ReserveKey, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { directionOf, mayHold, possibleHolders } from '../../scenario/reserve-products.js';
import { type ReserveProduct, type System, UNIT_LISTS } from '../../scenario/system.js';
import { type Context, differs, outside, type Subject, shown, type Violation, violation } from './rules.js';
import { calledStarts } from './standing.js';
import { calledReserve, held, unitReserve } from './unit-reserve.js';

/** What an area says it holds is what its units hold, plus what it borrows and less what it lends. */
function* areaReserve(system: System, plan: Plan, area: string, key: ReserveKey): Generator<Violation> {
  const subject: Subject = { name: `areas.${area}`, knots: plan.knots };
  const { loadMw } = plan.areas[area];
  const parts: [number, Curve][] = [];
  for (const list of UNIT_LISTS) {
    for (const unit of system[list]) {
      const curve = unitPlan(plan, list, unit.id)[key];
      if (!curve) continue;
      const sign =
        'area' in unit ? Number(unit.area === area) : Number(unit.to === area) - Number(unit.from === area);
      if (sign !== 0) parts.push([sign, curve]);
    }
  }
  if (parts.length === 0 && !plan.areas[area][key]) return;
  const [claimed, own] = [held(plan.areas[area], key, loadMw), ownReserve(system, plan, area, key)];
  for (const [i, piece] of combineCurves(loadMw, parts).entries()) {
    const k = piece.findIndex((mw, k) => differs(mw, claimed[i][k]) || (own?.[i][k] ?? mw) < -TOLERANCE);
    if (k >= 0)
      yield violation(
        subject,
        i,
        'reserve',
        `${key} is ${shown(claimed[i][k])}, and its units and cables hold ${shown(piece[k])}`,
      );
  }
}

/** What a product says is held is the sum of the shares of units that may hold it. */
function* productReserve(system: System, plan: Plan, product: ReserveProduct): Generator<Violation> {
  const subject: Subject = { name: `reserves.${product.id}`, knots: plan.knots };
  const entries = (plan.reserves as NonNullable<Plan['reserves']>)[product.id];
  const { mw } = entries;
  const parts = Object.entries(entries as Record<string, Curve>).filter(
    ([key]) => !Object.hasOwn(entriesOf('reserves'), key),
  );
  for (const [key, share] of parts) {
    const holder = possibleHolders(system).find((own) => own.key === key);
    if (
      holder &&
      mayHold(product, holder) &&
      unitPlan(plan, holder.list, system[holder.list][holder.index].id)[directionOf(product)]
    )
      continue;
    const i = share.findIndex((piece) => outside(piece, 0, 0) !== undefined);
    if (i >= 0)
      yield violation(subject, i, 'reserve', `${key} may not hold it, or has no ${directionOf(product)}`);
  }
  for (const [i, piece] of combineCurves(
    mw,
    parts.map(([, share]) => [1, share]),
  ).entries()) {
    const k = piece.findIndex((sum, k) => differs(sum, mw[i][k]));
    if (k >= 0)
      yield violation(
        subject,
        i,
        'reserve',
        `mw is ${shown(mw[i][k])}, and its units hold ${shown(piece[k])}`,
      );
  }
}

/** Every reserve that a plan claims can be had. Whether it is enough is a soft limit. */
export function* checkReserves(context: Context, plan: Plan): Generator<Violation> {
  const { system } = context;
  for (const list of UNIT_LISTS)
    for (const n of system[list].keys()) {
      yield* unitReserve(context, plan, list, n);
      yield* calledReserve(context, plan, list, n);
    }
  if (system.reserves.some(({ standing }) => standing))
    for (const holder of possibleHolders(system)) yield* calledStarts(context, plan, holder);
  for (const product of system.reserves) yield* productReserve(system, plan, product);
  for (const { id } of system.areas) for (const key of RESERVES) yield* areaReserve(system, plan, id, key);
}
