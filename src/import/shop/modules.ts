// Each reservoir with its plant and its ways out, as a module that has the reservoir's name.

import { levelAt } from '../../scenario/head.js';
import { total } from '../../support/numbers.js';
import type { PlantEntry } from '../common/imported.js';
import { tidy } from '../common/units.js';
import type { Context } from './context.js';
import { type Item, orElse } from './item.js';
import { noteOrders } from './orders.js';
import { flowLimits, NO_LIMIT_M3S, plantKeys, rampsOf } from './plant.js';
import { type Lake, lakeOf } from './reservoir.js';
import type { TunnelEntry } from './tunnels.js';
import { tunnelOn } from './tunnels.js';
import { type Course, Waterways } from './waterways.js';

/** A way out that can be opened at will. */
interface Gate {
  readonly item: Item;
  readonly to?: string;
  readonly maxM3s: number;
  readonly travelMinutes?: number;
  readonly isBypass?: boolean;
}

export class ModuleBuilder {
  /** Those that `modules` has met. */
  readonly tunnels: TunnelEntry[] = [];
  /** Likewise the plants, by their module. */
  readonly plantsAt = new Map<string, Item>();
  readonly ways: Waterways;
  private readonly lakes: Map<Item, Lake>;
  private readonly plants: Item[];

  constructor(
    private readonly context: Context,
    private readonly areaOf: (plant: Item) => string,
  ) {
    const { shop } = context;
    this.ways = new Waterways(shop);
    this.lakes = new Map(shop.all('reservoir').map((reservoir) => [reservoir, lakeOf(context, reservoir)]));
    this.plants = shop.all('plant').filter((plant) => {
      if (this.ways.intakesOf(plant).length === 0)
        throw plant.error('', 'no connection leads to it from a reservoir');
      return shop.joined(plant, 'generator').length > 0;
    });
    for (const machine of shop.all('generator', 'pump'))
      if (shop.joined(machine, 'plant').length !== 1)
        throw machine.error('', 'must be connected to one plant');
  }

  modules(): PlantEntry[] {
    return [...this.lakes].flatMap(([reservoir, lake]) => this.modulesAt(reservoir, lake));
  }

  /** By module: its own inflow, and that of the creeks and rivers that lead to it. */
  inflows(): Map<string, number[]> {
    const { shop, assumeFor } = this.context;
    const inflows = new Map<string, number[]>();
    for (const item of shop.all('reservoir', 'creek_intake', 'river')) {
      const given = orElse(item.series('inflow') ?? [], 0);
      const [most, { to }] = [item.number('max_inflow') || Infinity, this.ways.courseFrom(item)];
      if (given.every((m3s) => m3s === 0)) continue;
      if (!to) item.omit('leads to no reservoir', 'inflow', false);
      else if (to !== item)
        assumeFor(to.name)(
          'inflow',
          `with that of ${item.name}`,
          `a ${item.type.replace('_', ' ')}, whose water is stored here`,
        );
      if (given.some((m3s) => m3s > most)) item.omit('what is beyond max_inflow', 'inflow');
      if (to)
        inflows.set(
          to.name,
          given.map((m3s, i) => Math.min(m3s, most) + (inflows.get(to.name)?.[i] ?? 0)),
        );
    }
    return inflows;
  }

  levelOf(reservoir: Item): number {
    const lake = this.lakes.get(reservoir) as Lake;
    return tidy(levelAt(lake, lake.initialMm3) as number);
  }

  private travelOf(module: string, { through }: Course): number | undefined {
    const { shop, assumeFor } = this.context;
    const minutes = total(
      through.map(
        (item) =>
          shop.delayMinutes * (item.number('time_delay') ?? 0) + 60 * (item.number('time_delay_const') ?? 0),
      ),
    );
    const whole = 5 * Math.round(minutes / 5);
    if (minutes > 0)
      assumeFor(module)(
        `travel time of ${through[0].name}`,
        `${whole} minutes`,
        'to whole samples, and with no water on its way at the start',
      );
    return whole || undefined;
  }

  private plantAt(module: string, plant: Item): Partial<PlantEntry> {
    const [course, [{ loss }]] = [this.ways.courseFrom(plant), this.ways.intakesOf(plant)];
    this.plantsAt.set(module, plant);
    const keys = plantKeys(this.context, module, plant, loss);
    return {
      area: this.areaOf(plant),
      ...keys,
      dischargeTo: course.to?.name,
      dischargeTravelMinutes: this.travelOf(module, course),
    };
  }

  private gateAt(reservoir: Item, item: Item, isBypass: boolean): Gate {
    const course = this.ways.courseFrom(item);
    const sizes = course.through.map((own) => {
      const most = orElse(own.series('max_flow') ?? [Infinity], Infinity).reduce((a, b) => Math.max(a, b));
      return Math.min(most, own.number('max_discharge') ?? Infinity);
    });
    let maxM3s = Math.min(...sizes);
    const assume = this.context.assumeFor(reservoir.name);
    if (item.type === 'tunnel' && course.to) {
      const dropM = Math.max(1, Math.abs(this.levelOf(reservoir) - this.levelOf(course.to)));
      const m3s = Math.min(maxM3s, Math.sqrt(dropM / (item.number('loss_factor') ?? 0)));
      item.omit('its water flows one way, and not by the levels', 'loss_factor');
      maxM3s = assume(
        `m³/s of ${item.name}`,
        m3s < Infinity ? tidy(m3s) : NO_LIMIT_M3S,
        'a tunnel, taken as a one-way gate with the flow of the opening levels',
      );
    }
    if (maxM3s === Infinity)
      maxM3s = assume(`m³/s of ${item.name}`, NO_LIMIT_M3S, 'the case gives no capacity');
    return {
      item,
      to: course.to?.name,
      maxM3s,
      travelMinutes: this.travelOf(reservoir.name, course),
      isBypass,
    };
  }

  private noteSchedules(module: string, { item }: Gate, waterway: 'discharge' | 'bypass'): void {
    const [target, fullM3s] = [{ unit: `hydro.${module}`, waterway }, item.number('max_discharge')];
    for (const key of ['schedule_m3s', 'flow_schedule'].filter((own) => item.isUsed(own)))
      noteOrders(this.context, item, key, 'fixed', target);
    if (fullM3s) noteOrders(this.context, item, 'schedule_percent', 'fixed', target, fullM3s / 100);
  }

  /** A plant that draws on several reservoirs has the largest. The others are emptied into that. */
  private sharedTunnels(reservoir: Item): Gate[] {
    return this.plants.flatMap((item) => {
      const [main, ...others] = this.ways.intakesOf(item);
      if (main.reservoir === reservoir || !others.some((other) => other.reservoir === reservoir)) return [];
      const to = this.context.assumeFor(reservoir.name)(
        'dischargeTo',
        main.reservoir.name,
        `by a gate, in place of the tunnel that they share to ${item.name}`,
      );
      return { item, to, maxM3s: NO_LIMIT_M3S };
    });
  }

  private modulesAt(reservoir: Item, lake: Lake): PlantEntry[] {
    const { context, ways } = this;
    const { name: id } = reservoir;
    const [plant, second, ...more] = this.plants.filter(
      (own) => ways.intakesOf(own)[0].reservoir === reservoir,
    );
    const outlets = ways.outletsOf(reservoir);
    // A river that begins at the highest regulated level is a spillway.
    const spill = outlets.find(
      ({ kind, to }) =>
        kind === 'spill' ||
        (to.number('upstream_elevation') ?? -Infinity) >= (reservoir.number('hrl') ?? Infinity),
    );
    const others = outlets.filter((link) => link !== spill);
    const tunnels = others.map(({ to }) => tunnelOn(reservoir, ways.courseFrom(to)));
    this.tunnels.push(...tunnels.filter((tunnel) => tunnel !== undefined));
    const gates = [
      ...this.sharedTunnels(reservoir),
      ...others
        .filter((_, n) => !tunnels[n])
        .map(({ to, kind }) => this.gateAt(reservoir, to, kind === 'bypass')),
    ].filter(({ maxM3s }) => maxM3s > 0);
    const release = plant ? undefined : gates.find(({ isBypass }) => !isBypass);
    const bypass = second ? undefined : gates.find((gate) => gate !== release);
    const beside = gates.filter((gate) => gate !== release && bypass !== undefined && gate.to === bypass.to);
    const lost = [
      ...more,
      ...gates.filter((gate) => gate !== release && !beside.includes(gate)).map(({ item }) => item),
    ];
    for (const item of lost) item.omit(`${id} has no way out left for it`);

    const entry: PlantEntry = { id, ...lake, weir: true, ...(plant && this.plantAt(id, plant)) };
    if (release) {
      const [minDischargeM3s, most] = flowLimits(
        context,
        id,
        release.item,
        ['min_flow', 'max_flow'],
        'release',
      );
      const maxDischargeM3s = typeof most === 'object' ? most : undefined;
      Object.assign(
        entry,
        { maxReleaseM3s: release.maxM3s, minDischargeM3s, maxDischargeM3s },
        rampsOf(release.item),
      );
      this.noteSchedules(id, release, 'discharge');
      Object.assign(entry, { dischargeTo: release.to, dischargeTravelMinutes: release.travelMinutes });
    }
    if (bypass) {
      const [minBypassM3s, most] = flowLimits(context, id, bypass.item, ['min_flow', 'max_flow'], 'bypass');
      if (beside.length === 1) this.noteSchedules(id, bypass, 'bypass');
      if (typeof most === 'object' && beside.length === 1)
        noteOrders(context, bypass.item, 'max_flow', 'most', { unit: `hydro.${id}`, waterway: 'bypass' });
      else if (typeof most === 'object') bypass.item.omit('its highest value holds throughout', 'max_flow');
      const maxBypassM3s = total(beside.map(({ maxM3s }) => maxM3s));
      Object.assign(entry, {
        maxBypassM3s,
        minBypassM3s,
        bypassTo: bypass.to,
        bypassTravelMinutes: bypass.travelMinutes,
      });
    }
    if (spill) {
      const course = ways.courseFrom(spill.to);
      Object.assign(entry, { spillTo: course.to?.name, spillTravelMinutes: this.travelOf(id, course) });
      if (spill.to.series('max_flow'))
        spill.to.omit('a full reservoir overflows all the same', 'max_flow', false);
    }
    if (!second) return [entry];
    const own = context.shop.all('reservoir').some(({ name }) => name === second.name)
      ? `${second.name} plant`
      : second.name;
    context.assumeFor(own)(
      'levels',
      this.levelOf(reservoir),
      `a second plant at ${id}, which gets its water by the bypass, and keeps the opening level`,
    );
    const keys = this.plantAt(own, second);
    const levels = { mm3: [0], m: [this.levelOf(reservoir)] };
    return [
      { ...entry, maxBypassM3s: NO_LIMIT_M3S, bypassTo: own },
      { id: own, maxMm3: 0, levels, ...keys },
    ];
  }
}
