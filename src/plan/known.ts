// A plan says what it took each varying limit, cost and price to be, so that it can be checked and priced by itself.

import { constantPiece, meanAbove } from '../curves/bernstein.js';
import { type Curve, intervalAt, pieceOver } from '../curves/spline.js';
import type { Reservoir } from '../scenario/hydro-schema.js';
import { capOver, type Outage } from '../scenario/outages.js';
import type { Cable, Line, Market, System, TieList } from '../scenario/system.js';
import {
  type Known,
  reduced,
  type VaryingKey,
  type VaryingSection,
  varyingName,
  varyingOf,
} from '../scenario/varying.js';
import { clamp, mean, total } from '../support/numbers.js';
import { HOUR, SAMPLE, timesBetween } from '../support/time.js';
import { type MarketPlan, type Plan, unitPlan } from './plan.js';

/** An area's plan has the reserve that it holds under the scenario's keys. */
const RENAMED: Partial<Record<VaryingKey, string>> = {
  reserveUpMw: 'requiredUpMw',
  reserveDownMw: 'requiredDownMw',
};

type Members = Readonly<Record<string, Readonly<Record<string, Curve | undefined>>>>;
type Unit = { readonly id: string; readonly varying?: object } & Partial<Record<VaryingKey, number>>;

/** What a key of a unit was in the plan's interval at `index`. */
export function valueIn(
  plan: Plan,
  section: VaryingSection,
  unit: Unit,
  key: VaryingKey,
  index: number,
): number | undefined {
  const curve = unit.varying && (plan[section] as unknown as Members)[unit.id][RENAMED[key] ?? key];
  return curve ? curve[index][0] : unit[key];
}

/** The same as a curve of steps. */
export function valuesIn(plan: Plan, section: VaryingSection, unit: Unit, key: VaryingKey): Curve {
  return plan.knots.slice(1).map((_, i) => constantPiece(valueIn(plan, section, unit, key, i) as number));
}

export function creekIn(plan: Plan, plant: Reservoir, index: number): number {
  return valueIn(plan, 'hydro', plant, 'creekInflowM3s', index) as number;
}

/** The least and the most flow of a cable or a line. */
export function capacityIn(plan: Plan, list: TieList, tie: Cable | Line, index: number): [number, number] {
  const most = valueIn(plan, list, tie, 'maxMw', index) as number;
  return [0 - (valueIn(plan, list, tie, 'maxReverseMw', index) ?? most), most];
}

/** The same within its outages, over a time that lies in one interval. */
export function flowRange(
  plan: Plan,
  list: TieList,
  tie: Cable | Line,
  from: number,
  to: number,
): [number, number] {
  const [least, most] = capacityIn(plan, list, tie, intervalAt(plan.knots, from));
  const cap = capOver(plan.outages ?? [], list, tie, from, to);
  return [Math.max(least, 0 - cap), Math.min(most, cap)];
}

/** The samples of each interval. They begin at the first knot. */
export function perInterval(knots: readonly number[], samples: readonly number[]): (readonly number[])[] {
  const at = (time: number): number => (time - knots[0]) / SAMPLE;
  return knots.slice(1).map((knot, h) => samples.slice(Math.floor(at(knots[h])), Math.ceil(at(knot))));
}

/** A key's value in each interval, whether it varies or not. Nothing if the unit has none. */
export function valuesOver(
  knots: readonly number[],
  known: Known | undefined,
  section: VaryingSection,
  unit: Unit,
  key: VaryingKey,
): number[] | undefined {
  const [samples, constant] = [known?.[varyingName(section, unit.id, key)], unit[key]];
  if (samples) return perInterval(knots, samples).map((own) => reduced(key, own));
  return constant === undefined ? undefined : knots.slice(1).map(() => constant);
}

/** The least and the most that may be bought in one interval. A trade that is made leaves no choice. */
export interface TradeRange {
  readonly least: number;
  readonly most: number;
  readonly made: boolean;
}

export function tradeRanges(
  knots: readonly number[],
  known: Known,
  market: Market,
  outages: readonly Outage[],
): TradeRange[] {
  const [buy, sell] = (['maxBuyMw', 'maxSellMw'] as const).map(
    (key) => valuesOver(knots, known, 'markets', market, key) as number[],
  );
  return perInterval(knots, known[varyingName('markets', market.id, 'tradedMw')]).map((samples, h) => {
    const cap = capOver(outages, 'markets', market, knots[h], knots[h + 1]);
    const trades = samples.filter((mw) => !Number.isNaN(mw));
    const made = trades.length > 0;
    const [least, most] = made ? [mean(trades), mean(trades)] : [0 - sell[h], buy[h]];
    return { least: clamp(least, -cap, cap), most: clamp(most, -cap, cap), made };
  });
}

/** Per interval: the sum over its samples of `perHour`, which gets each one's position and the curve over it. */
function costsOf(
  { knots }: Plan,
  curve: Curve,
  perHour: (n: number, piece: readonly number[]) => number,
): number[] {
  return knots.slice(1).map((knot, h) => {
    const costs = timesBetween(knots[h], knot).map((time) =>
      perHour(
        Math.floor((time - knots[0]) / SAMPLE),
        pieceOver(knots, curve, time, Math.min(knot, time + SAMPLE)),
      ),
    );
    return (total(costs) * SAMPLE) / HOUR;
  });
}

function marketWith(plan: Plan, market: Market, known: Known): MarketPlan {
  const [price, spread, traded] = (['pricePerMwh', 'spreadPerMwh', 'tradedMw'] as const).map(
    (key) => known[varyingName('markets', market.id, key)] as readonly number[] | undefined,
  );
  const ranges = tradeRanges(plan.knots, known, market, plan.outages ?? []);
  const { mw } = unitPlan(plan, 'markets', market.id);
  const cost = costsOf(plan, mw, (n, planned) => {
    // A step that is longer than a trade holds only its mean.
    const piece =
      plan.steps && !Number.isNaN(traded?.[n]) && !plan.stepMinutes ? [traded?.[n] ?? 0] : planned;
    const size = 2 * meanAbove(piece, 0) - mean(piece);
    return (price?.[n] ?? 0) * mean(piece) + ((spread?.[n] ?? market.spreadPerMwh) * size) / 2;
  });
  return {
    mw,
    pricePerMwh: (valuesOver(plan.knots, known, 'markets', market, 'pricePerMwh') as number[]).map(
      constantPiece,
    ),
    leastMw: ranges.map(({ least }) => constantPiece(least)),
    mostMw: ranges.map(({ most }) => constantPiece(most)),
    cost,
  };
}

/** The plan with these values of all that varies, and with what its fuel and trade cost at them. */
export function withKnown(system: System, plan: Plan, known: Known | undefined): Plan {
  if (!known) return plan;
  const result: Record<string, unknown> = { ...plan };
  const put = (section: VaryingSection, id: string, entries: object): void => {
    if (result[section] === plan[section]) result[section] = { ...plan[section] };
    const members = result[section] as Record<string, object>;
    members[id] = { ...members[id], ...entries };
  };
  for (const { section, index, id, key } of varyingOf(system).filter(
    ({ section }) => section !== 'markets',
  )) {
    const values = valuesOver(plan.knots, known, section, system[section][index], key) as number[];
    put(section, id, { [RENAMED[key] ?? key]: values.map(constantPiece) });
    const prices = known[varyingName(section, id, key)];
    if (section === 'thermal')
      put(section, id, {
        fuelCost: costsOf(plan, plan.thermal[id].mw, (n, piece) => prices[n] * mean(piece)),
      });
  }
  for (const market of system.markets) put('markets', market.id, marketWith(plan, market, known));
  return result as unknown as Plan;
}
