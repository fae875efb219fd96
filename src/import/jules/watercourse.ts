// What a JulES data set says of each module. Nothing is assumed here.
import { z } from 'zod';
import { InputError } from '../../support/errors.js';
import { checkParts } from '../common/imported.js';
import type { DataSet, Element } from './elements.js';
import { NUMBER_OR_NAME, numberOrName, type Params, type Quantity } from './params.js';

export interface Turbine {
  readonly area: string;
  /** A segment without a width reaches to the release's capacity. */
  readonly segments: readonly { readonly kwhPerM3: Quantity; readonly m3s?: Quantity }[];
}

/** A flow in m³/s, or a reservoir in Mm³. */
export interface Variable {
  readonly element: Element;
  /** The module that a flow leads to. */
  readonly to?: string;
  readonly turbine?: Turbine;
  readonly bounds: Bound[];
}

export interface Bound extends Quantity {
  readonly element: Element;
  readonly upper: boolean;
  /** Per Mm³. A bound without one is hard. */
  readonly penalty?: number;
}

export interface Pump extends Variable {
  readonly from?: string;
  readonly to: string;
  readonly area: string;
  readonly kwhPerM3: Quantity;
}

export interface Watercourse {
  readonly modules: readonly Module[];
  readonly pumps: readonly Pump[];
}

export type Role = 'release' | 'bypass' | 'spill' | 'reservoir';

export interface Module extends Partial<Record<Role, Variable>> {
  readonly id: string;
  /** A withdrawal is negative. */
  readonly inflows: ReturnType<Params['inflow']>[];
  /** What its water gives on the way to the sea. */
  globalKwhPerM3?: number;
}

interface Arrow {
  readonly element: Element;
  readonly balance: string;
  readonly inward: boolean;
}

const POWER = /^PowerBalance_/;

/** Follows the names in a data set from each water balance to all that belongs to it. */
class Reader {
  /** By the name of the balance. */
  readonly modules = new Map<string, Module>();
  readonly pumps: Pump[] = [];
  private readonly variables = new Map<Element, Variable>();

  constructor(
    private readonly data: DataSet,
    private readonly params: Params,
  ) {}

  readBalances(): void {
    for (const balance of this.data.all('Balance', 'BaseBalance')) {
      if (balance.text('Commodity') === 'Hydro')
        this.modules.set(balance.name, { id: balance.name.replace(/^HydroBalance_/, ''), inflows: [] });
      else balance.omit('not a balance of water');
    }
    for (const storage of this.data.all('Storage', 'BaseStorage')) {
      const module = this.moduleOf(storage);
      if (module) this.attach(module, 'reservoir', { element: storage, bounds: [] });
    }
    for (const term of this.data.all('RHSTerm', 'BaseRHSTerm')) {
      const module = this.moduleOf(term);
      if (!module) continue;
      const inflow = this.params.inflow(term, term.text('Param'));
      const sign = term.choice('Direction', 'In', 'Out') === 'In' ? 1 : -1;
      module.inflows.push({ ...inflow, value: sign * inflow.value });
    }
    for (const eneq of this.data.all('Metadata', 'GlobalEneq')) {
      const module = this.moduleOf(eneq);
      if (module?.globalKwhPerM3 !== undefined) throw eneq.error(`is the second GlobalEneq of ${module.id}`);
      if (module)
        module.globalKwhPerM3 = eneq.read('Value', z.number().min(0).max(1e3), 'from 0 to 1000 kWh/m³');
    }
  }

  readFlows(): void {
    const arrows = new Map(this.data.all('Flow', 'BaseFlow').map((flow) => [flow, [] as Arrow[]]));
    for (const element of this.data.all('Arrow', 'BaseArrow', 'SegmentedArrow')) {
      const flow = this.data.follow(element, 'Flow', element.text('Flow'));
      const balance = element.text('Balance');
      if (!POWER.test(balance)) this.data.follow(element, 'Balance', balance);
      arrows.get(flow)?.push({ element, balance, inward: element.choice('Direction', 'In', 'Out') === 'In' });
    }
    for (const [flow, own] of arrows) {
      const reason = this.readFlow(flow, own);
      if (reason) for (const element of [flow, ...own.map((arrow) => arrow.element)]) element.omit(reason);
    }
  }

  readBounds(): void {
    const [hard, soft] = [
      this.data.all('Capacity', 'PositiveCapacity'),
      this.data.all('SoftBound', 'BaseSoftBound'),
    ];
    for (const element of [...hard, ...soft]) {
      const target = this.data.follow(element, element.text('WhichConcept'), element.text('WhichInstance'));
      const variable = this.variables.get(target);
      if (!variable) {
        element.omit('limits something that was not imported');
        continue;
      }
      const key = element.concept === 'Capacity' ? 'Param' : 'SoftCap';
      variable.bounds.push({
        element,
        upper: element.choice('Bound', 'Upper', 'Lower') === 'Upper',
        ...(target.concept === 'Flow' ? this.flowAt(element, key) : this.params.plainAt(element, key)),
        ...(key === 'SoftCap' && { penalty: this.params.plainAt(element, 'Penalty').value }),
      });
    }
  }

  private flowAt(element: Element, key: string): Quantity {
    return this.params.flow(element, element.read(key, z.string(), 'the name of an M3SToMM3SeriesParam'));
  }

  private moduleOf(element: Element): Module | undefined {
    const name = element.text('Balance');
    if (!POWER.test(name)) this.data.follow(element, 'Balance', name);
    if (!this.modules.has(name)) element.omit('belongs to no balance of water');
    return this.modules.get(name);
  }

  private attach(module: Module, role: Role, variable: Variable): void {
    const other = module[role]?.element.name;
    if (other)
      throw variable.element.error(`${module.id} already has the ${role} ${other}, and can have only one`);
    module[role] = variable;
    this.variables.set(variable.element.use(), variable);
  }

  private isPower(balance: string): boolean {
    return (this.data.find('Balance', balance)?.text('Commodity') ?? 'Power') === 'Power';
  }

  /** Returns why the flow is left out, if it is. */
  private readFlow(flow: Element, arrows: readonly Arrow[]): string | undefined {
    const water = arrows.filter(({ balance }) => this.modules.has(balance));
    const other = arrows.filter(({ balance }) => !this.modules.has(balance));
    const [from, to] = [false, true].map((inward) => water.filter((arrow) => arrow.inward === inward));
    if (other.some(({ inward }) => !inward)) return this.readPump(flow, from, to, other);
    const named = flow.name.match(/^(release|bypass|spill)/i)?.[1].toLowerCase() as Role | undefined;
    const role = other.length > 0 ? 'release' : named;
    const plain = from.length === 1 && to.length <= 1 && other.every(({ balance }) => this.isPower(balance));
    if (role && role === named && from.length === 0)
      throw flow.error('has no arrow out of a balance of water');
    if (!role || !plain) return "not one module's release, bypass or spill";
    if (other.length > 1) throw flow.error('supplies several areas, and a plant can supply only one');
    this.checkConserved(water);
    this.attach(this.modules.get(from[0].balance) as Module, role, {
      element: flow,
      to: this.modules.get(to[0]?.balance)?.id,
      turbine: other[0] && this.turbineOf(other[0]),
      bounds: [],
    });
    return undefined;
  }

  private readPump(flow: Element, ...[from, to, other]: readonly Arrow[][]): string | undefined {
    const [{ element, balance }] = other;
    if (
      from.length > 1 ||
      to.length !== 1 ||
      other.length > 1 ||
      !this.isPower(balance) ||
      element.type !== 'BaseArrow'
    )
      return 'draws on something other than water, but is no simple pump';
    const [source, target] = [from[0], to[0]].map((arrow) => this.modules.get(arrow?.balance));
    if (!target?.reservoir || (source && !source.reservoir))
      return "a pump to or from a module with no reservoir, which the model's pumps need";
    this.checkConserved([...from, ...to]);
    const [area, kwhPerM3] = [balance.replace(POWER, ''), this.params.conversion(element)];
    const pump = { element: flow.use(), from: source?.id, to: target.id, area, kwhPerM3, bounds: [] };
    this.pumps.push(pump);
    this.variables.set(flow, pump);
    return undefined;
  }

  private checkConserved(water: readonly Arrow[]): void {
    for (const { element } of water) {
      if (this.params.conversion(element).value !== 1)
        throw element.error('Conversion must be 1, since no water may appear or vanish');
    }
  }

  private turbineOf({ element, balance }: Arrow): Turbine {
    const area = balance.replace(POWER, '');
    if (element.type === 'BaseArrow')
      return { area, segments: [{ kwhPerM3: this.params.conversion(element) }] };
    const conversions = element.read('Conversion', z.array(numberOrName), `a list, each ${NUMBER_OR_NAME}`);
    const widths = element.read('Capacity', z.array(z.string()), 'a list of names of M3SToMM3SeriesParam');
    if (conversions.length !== widths.length)
      throw element.error(`has ${conversions.length} conversions but ${widths.length} capacities`);
    const segments = widths.map((width, i) => ({
      kwhPerM3: this.params.plain(element, conversions[i]),
      m3s: this.params.flow(element, width),
    }));
    return { area, segments };
  }
}

export function readWatercourse(data: DataSet, params: Params): Watercourse {
  const reader = new Reader(data, params);
  reader.readBalances();
  if (reader.modules.size === 0)
    throw new InputError(`${data.file}: holds no watercourse: no BaseBalance has the Commodity Hydro`);
  checkParts(data.file, reader.modules.size, 'balances of water');
  reader.readFlows();
  reader.readBounds();
  for (const element of data.all('Metadata', 'ReservoirCurve', 'ProductionInfo'))
    element.omit("gives levels and heads, but the file has no turbine's efficiency to go with them", false);
  return { modules: [...reader.modules.values()], pumps: reader.pumps };
}
