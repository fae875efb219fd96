// Where water goes. SHOP has a network of gates, rivers, tunnels and junctions, and a module has three ways out.
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import type { Link, ShopCase } from './case.js';
import type { Item } from './item.js';

const OPEN = ['gate', 'river'];
const PRESSURED = ['tunnel', 'junction', 'junction_gate'];
const WET = ['reservoir', 'plant', 'creek_intake', ...OPEN, ...PRESSURED];

export interface Intake {
  readonly reservoir: Item;
  /** Of the tunnels on its way that carry all of the plant's water, creeks aside, in m per (m³/s)². */
  readonly loss: number;
}

/** Where water that leaves an object ends up, and the gates and rivers on its way. */
export interface Course {
  readonly to?: Item;
  readonly through: readonly Item[];
}

export class Waterways {
  private readonly intakes = new Map<Item, Intake[]>();

  constructor(private readonly shop: ShopCase) {
    if (shop.all(...PRESSURED).length > LIMITS.shopTunnels)
      throw new InputError(
        `${shop.source}: more than ${LIMITS.shopTunnels} tunnels and junctions, which is the limit; split it`,
      );
  }

  /** The reservoirs that a plant draws on, the largest first. */
  intakesOf(plant: Item): Intake[] {
    const size = ({ reservoir }: Intake): number => reservoir.number('max_vol') ?? 0;
    const intakes =
      this.intakes.get(plant) ?? this.above(plant, 0, new Set()).sort((a, b) => size(b) - size(a));
    this.intakes.set(plant, intakes);
    return intakes;
  }

  /** The ways out of a reservoir, but for those that lead to a plant. */
  outletsOf(reservoir: Item): Link[] {
    return this.waterLinks('from', reservoir).filter(({ to }) => !this.plantBelow(to));
  }

  /** From a plant, a creek intake, or the first gate or tunnel of a way out. A plant's tunnel counts as its largest reservoir. */
  courseFrom(first: Item): Course {
    const through: Item[] = [];
    for (let at: Item | undefined = first; at && !through.includes(at); at = this.next(at)) {
      if (at.type === 'reservoir') return { to: at, through };
      const plant = at === first && at.type === 'plant' ? undefined : this.plantBelow(at);
      if (plant) return { to: this.intakesOf(plant)[0]?.reservoir, through };
      through.push(at);
    }
    return { through };
  }

  /** The connections that carry water from an item, or to it. */
  private waterLinks(end: 'from' | 'to', item: Item): Link[] {
    return this.shop
      .linksOf(item)
      .filter((link) => link[end] === item && WET.includes(link.from.type) && WET.includes(link.to.type));
  }

  /** A creek intake's gate takes only what its tunnel cannot. */
  private next(item: Item): Item | undefined {
    const all = this.waterLinks('from', item).map(({ to }) => to);
    return all.find(({ type }) => !OPEN.includes(type)) ?? all[0];
  }

  private plantBelow(first: Item): Item | undefined {
    const passed = new Set<Item>();
    for (let at: Item | undefined = first; at && !passed.has(at); at = this.next(at)) {
      if (!PRESSURED.includes(at.type)) return at.type === 'plant' ? at : undefined;
      passed.add(at);
    }
    return undefined;
  }

  /** Whether a reservoir or a plant feeds it. */
  private isFed(item: Item, passed = new Set<Item>()): boolean {
    if (!PRESSURED.includes(item.type) || passed.has(item)) return item.type !== 'creek_intake';
    passed.add(item);
    return this.waterLinks('to', item).some(({ from }) => this.isFed(from, passed));
  }

  /** `whole` says that all of the plant's water passes `item`. */
  private above(item: Item, loss: number, passed: Set<Item>, whole = true): Intake[] {
    passed.add(item);
    const inlets = this.waterLinks('to', item);
    const single = whole && inlets.filter(({ from }) => this.isFed(from)).length === 1;
    return inlets.flatMap(({ from, order }, n) => {
      const factor = item.number(item.type === 'tunnel' ? 'loss_factor' : `loss_factor_${(order ?? n) + 1}`);
      const own = loss + ((item.type === 'tunnel' ? whole : single) ? (factor ?? 0) : 0);
      if (from.type === 'reservoir') return { reservoir: from, loss: own };
      return PRESSURED.includes(from.type) && !passed.has(from) ? this.above(from, own, passed, single) : [];
    });
  }
}
