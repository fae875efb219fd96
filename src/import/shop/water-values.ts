// SHOP's three ways to value water, as cuts: a price per MWh, a table by volume, and cuts for a group of reservoirs.

import { upstreamFirst } from '../../scenario/cascade.js';
import { alone, dischargesFor, interpolate } from '../../scenario/head.js';
import type { Reservoir } from '../../scenario/hydro-schema.js';
import { generatorsOf, siteAt } from '../../scenario/plants.js';
import { type Cut, cutValue, reservoirNamed, reservoirsOf, type System } from '../../scenario/system.js';
import { median, rounded, total } from '../../support/numbers.js';
import { tidy } from '../common/units.js';
import type { Context } from './context.js';
import type { Item, Xy } from './item.js';

/** Tables and groups add up, so each cut of one has to be joined with each of another. */
const MOST_CUTS = 1000;
/** Water that is worth this many times the market's price may be valued in another currency. */
const FOREIGN = 4;

/** What a Mm³ gives in the module's own plant, at its best and at the opening levels. */
function mwhPerMm3(system: System, m: number): number {
  const site = siteAt(
    system,
    m,
    reservoirsOf(system).map(({ initialMm3 }) => initialMm3),
  );
  const all = (site?.machines ?? []).flatMap((_, n) => {
    const { minMw, maxMw } = system.hydro.filter(({ owner }) => owner?.id === system.hydro[m].id)[n];
    return [0.2, 0.4, 0.6, 0.8, 1].map((share) => {
      const mw = minMw + share * (maxMw - minMw);
      return site ? mw / dischargesFor(site, alone(site, n, mw))[n] / 0.0036 : 0;
    });
  });
  return Math.max(0, ...all);
}

/** Of curves for several prices, the one at the market's. */
function atPrice(curves: readonly Xy[], price: number): Pick<Xy, 'x' | 'y'> {
  const sorted = curves.toSorted((a, b) => a.ref - b.ref);
  const refs = sorted.map(({ ref }) => ref);
  const [x, y] = (['x', 'y'] as const).map((key) =>
    sorted[0][key].map((_, k) =>
      interpolate(
        refs,
        sorted.map((own) => own[key][k]),
        price,
      ),
    ),
  );
  return { x, y };
}

/** SHOP bounds the future income by rhs + Σ y (volume − x). */
function groupCuts(group: Item, members: readonly Item[], price: number): Cut[] {
  const given = group.curves('rhs');
  if (given.length === 0) throw group.error('rhs', 'is missing; add it');
  const { y: incomes } = atPrice(given, price);
  const slopes = members.flatMap((reservoir) => {
    const curves = reservoir.curves('water_value_input');
    if (curves.some(({ y }) => y.length !== incomes.length))
      throw reservoir.error(
        'water_value_input',
        `must have a value for each of the ${incomes.length} cuts of ${group.name}`,
      );
    return curves.length > 0 ? { id: reservoir.name, ...atPrice(curves, price) } : [];
  });
  return incomes.map((income, k) => ({
    constant: total(slopes.map(({ x, y }) => x[k] * y[k])) - income,
    waterValuePerMm3: Object.fromEntries(slopes.map(({ id, y }) => [id, y[k]])),
  }));
}

/** Each value of a table holds from its volume up to the next. */
function tableCuts(id: string, { x, y }: Pick<Xy, 'x' | 'y'>): Cut[] {
  let income = 0;
  return y.map((value, k) => {
    income += k > 0 ? y[k - 1] * (x[k] - x[k - 1]) : 0;
    return { constant: value * x[k] - income, waterValuePerMm3: { [id]: value } };
  });
}

/** The sum of the parts, of which each keeps the cuts that are nearest to binding. Those come first in it. */
function joined(parts: readonly (readonly Cut[])[]): Cut[] {
  const counts = parts.map(({ length }) => Math.min(length, MOST_CUTS));
  while (counts.reduce((all, count) => all * count, 1) > MOST_CUTS)
    counts[counts.indexOf(Math.max(...counts))]--;
  return parts.reduce<Cut[]>(
    (all, part, p) =>
      all.flatMap((cut) =>
        part.slice(0, counts[p]).map((own) => ({
          constant: cut.constant + own.constant,
          waterValuePerMm3: { ...cut.waterValuePerMm3, ...own.waterValuePerMm3 },
        })),
      ),
    [{ constant: 0, waterValuePerMm3: {} }],
  );
}

export class WaterValues {
  private readonly reservoirs: Map<string, Item>;

  /** `system` has no cuts yet. */
  constructor(
    private readonly context: Context,
    private readonly system: System,
    private readonly usualPerMwh?: number,
  ) {
    this.reservoirs = new Map(context.shop.all('reservoir').map((item) => [item.name, item]));
  }

  /** `givenRate` is how many of the cuts' money make one of the market's. */
  cuts(givenRate?: number): Cut[] {
    const { system, context } = this;
    const assume = context.assumeFor();
    const opening = reservoirsOf(system).map(({ initialMm3 }) => initialMm3);
    const parts = this.parts().map((cuts) =>
      cuts.toSorted((a, b) => cutValue(system, b, opening) - cutValue(system, a, opening)),
    );
    const given = joined(parts);
    if (given.length < parts.reduce((all, { length }) => all * length, 1))
      assume('cuts', given.length, 'those that are nearest to binding at the start');
    const rate = givenRate ?? 1;
    if (givenRate === undefined) this.warnOfCurrency(given[0]);
    const valued = new Set(
      given.flatMap(({ waterValuePerMm3: values }) => Object.keys(values).filter((id) => values[id] !== 0)),
    );
    // What stands on the water below takes its worth at the start, as in SHOP.
    const atStart = this.worths(new Map([...valued].map((id) => [id, given[0].waterValuePerMm3[id] / rate])));
    const cuts = given.map(({ constant, waterValuePerMm3: values }): Cut => {
      const all = [...atStart].map(([id, worth]) => [
        id,
        rounded(valued.has(id) ? values[id] / rate : worth, 3),
      ]);
      return { constant: constant / rate, waterValuePerMm3: Object.fromEntries(all) };
    });
    for (const { id } of reservoirsOf(system).filter((own) => !valued.has(own.id))) {
      const price = this.firstPlantFrom(id) !== undefined && this.energyValue(id);
      const reason = price
        ? `${price} per MWh in the first plant on its way, and then what it is worth below that`
        : 'it has no value of its own, so it has that of the water below';
      context.assumeFor(id)('waterValuePerMm3', cuts[0].waterValuePerMm3[id], reason);
    }
    for (const [id, item] of this.reservoirs)
      if (valued.has(id) && this.energyValue(id) !== undefined)
        item.omit('water_value_input counts instead', 'energy_value_input', false);
    const now = Math.max(...cuts.map((cut) => cutValue(system, cut, opening)));
    assume('constant of each cut', 'shifted', 'so that the opening volumes have no future cost');
    return cuts.map((cut) => ({ ...cut, constant: rounded(cut.constant - now, 3) }));
  }

  private parts(): Cut[][] {
    const { shop, assumeFor } = this.context;
    const price = this.usualPerMwh ?? 0;
    const grouped = new Set<Item>();
    const groups = shop.all('cut_group').map((group) => {
      const members = shop.joined(group, 'reservoir');
      for (const member of members) grouped.add(member);
      if (group.curves('rhs').length > 1)
        assumeFor()(`price level of ${group.name}`, tidy(price), "the market's mean");
      return groupCuts(group, members, price);
    });
    const tables = [...this.reservoirs.values()]
      .filter((item) => !grouped.has(item))
      .flatMap((item) => {
        const curves = [...item.curves('water_value_input'), ...item.curves('endpoint_desc_nok_mm3')];
        return curves.length > 0 ? [tableCuts(item.name, curves[0])] : [];
      });
    return [...groups, ...tables];
  }

  private energyValue(id: string): number | undefined {
    const item = this.reservoirs.get(id);
    const [{ y = [] } = {}] = item?.curves('endpoint_desc_nok_mwh') ?? [];
    if (y.length > 1) item?.omit('its first value holds at every volume', 'endpoint_desc_nok_mwh');
    return item?.number('energy_value_input') ?? y[0];
  }

  /** Where a module's water goes. From one without generators, that may be either way through a tunnel. */
  private nextFrom(module: Reservoir, passed: readonly string[]): string | undefined {
    const { system } = this;
    const hasPlant = generatorsOf(system, reservoirsOf(system).indexOf(module)).length > 0;
    const tunnels = hasPlant ? [] : (system.tunnels ?? []);
    const across = [
      ...tunnels.flatMap(({ from, to }) => (from === module.id ? to : [])),
      ...tunnels.flatMap(({ from, to }) => (to === module.id ? from : [])),
    ];
    return [module.dischargeTo, ...across, module.bypassTo, module.spillTo].find(
      (id) => id !== undefined && !passed.includes(id),
    );
  }

  /** The position of the first module with generators that a module's water reaches, which may be itself. */
  private firstPlantFrom(id: string | undefined, passed: readonly string[] = []): number | undefined {
    const module = reservoirNamed(this.system, id);
    if (!module) return undefined;
    const m = reservoirsOf(this.system).indexOf(module);
    return generatorsOf(this.system, m).length > 0
      ? m
      : this.firstPlantFrom(this.nextFrom(module, passed), [...passed, module.id]);
  }

  /** By module: its value if it is `valued`, or else what the first plant on its way and the water below that make it worth. */
  private worths(valued: ReadonlyMap<string, number>): Map<string, number> {
    const { system } = this;
    const worths = new Map(valued);
    const worthOf = (module: Reservoir | undefined, passed: readonly string[]): number => {
      if (!module) return 0;
      const known = worths.get(module.id);
      if (known !== undefined) return known;
      const below = (own: Reservoir): number =>
        worthOf(reservoirNamed(system, this.nextFrom(own, passed)), [...passed, module.id]);
      const [perMwh, plant] = [this.energyValue(module.id), this.firstPlantFrom(module.id)];
      const own =
        perMwh === undefined || plant === undefined
          ? below(module)
          : perMwh * mwhPerMm3(system, plant) + below(reservoirsOf(system)[plant]);
      worths.set(module.id, own);
      return own;
    };
    for (const module of upstreamFirst(reservoirsOf(system)).toReversed()) worthOf(module, []);
    return new Map(reservoirsOf(system).map(({ id }) => [id, worths.get(id) as number]));
  }

  /** Compares what the cuts make a MWh worth with the market's price. Dear water on a cheap day looks the same. */
  private warnOfCurrency({ waterValuePerMm3: values }: Cut): void {
    const { system, usualPerMwh } = this;
    const worth = (id?: string): number => (id !== undefined && Object.hasOwn(values, id) ? values[id] : 0);
    const prices = reservoirsOf(system)
      .map(({ id, dischargeTo }, m) => (worth(id) - worth(dischargeTo)) / mwhPerMm3(system, m))
      .filter((perMwh) => perMwh > 0 && perMwh < Infinity);
    if (!usualPerMwh || prices.length === 0 || median(prices) < FOREIGN * usualPerMwh) return;
    this.context.warnings.push(
      `The water values make a MWh worth ${rounded(median(prices), 0)} where the market pays ${rounded(usualPerMwh, 0)}. They are taken as they stand. If they are in another currency, give its rate with --water-rate.`,
    );
  }
}
