// A case in SHOP's ASCII format, turned into the contents that its YAML would have.
import { InputError } from '../../support/errors.js';
import { type Block, stampOf } from './ascii-blocks.js';

type Attributes = Map<string, unknown>;

const JUNCTION = '- - - altitude junc_slack loss_factor_1 loss_factor_2';
/** By object: the attribute that each number of its `attributes` block is. SHOP does not use those that have a dash. */
const LAYOUTS: Readonly<Record<string, string>> = {
  reservoir: '- - - max_vol lrl hrl',
  plant: '- - - - prod_area num_gen num_pump - - time_delay prod_factor outlet_line',
  generator: '- - penstock p_nom p_min p_max startcost',
  pump: '- - penstock p_nom startcost p_min p_max',
  gate: '- - - time_delay - add_slack',
  tunnel: 'loss_factor start_height end_height diameter length',
  junction: JUNCTION,
  junction_gate: JUNCTION,
  creek_intake: '- main_tunnel_loss tunnel_loss net_head max_inflow_dynamic',
};
const RENAMED: Readonly<Record<string, string>> = { price_buy: 'buy_price', price_sale: 'sale_price' };
const LISTS_OF_CURVES = ['turb_eff_curves', 'water_value_input', 'tailrace_loss'];
/** Without these the result would mislead, and their layouts are not read. */
const NEED_YAML = /^(SHOP_(EXT_)?WATER_VALUES|NAMELIST(_ICC)?|CUTORDER|NEEDLE_COMB|MULTI_OBJECT_DATA)$/;
const AS_YAML = 'is not read from ASCII; load the case in PyShop, and save it with dump_yaml';

/** The name that an attribute has in YAML. */
function keyOf(attribute: string): string {
  if (Object.hasOwn(RENAMED, attribute)) return RENAMED[attribute];
  return /^(fcr_[nd]|frr|rr)_(up|down)$/.test(attribute)
    ? `${attribute}_obligation`
    : attribute.replace(/^(gen|pump)_(\w+_group)$/, '$2');
}

class AsciiCase {
  readonly time: Record<string, unknown> = {};
  readonly model = new Map<string, Map<string, Attributes>>();
  readonly connections: object[] = [];
  private readonly end: number;

  constructor(source: string, blocks: readonly Block[]) {
    const span = blocks.findLast(({ head }) => head[0] === 'OPTIMIZATION' && head[1] === 'time');
    if (!span)
      throw new InputError(
        `${source}: is in SHOP's ASCII format, and has no OPTIMIZATION time. Import a folder with all the files of the case, or save it as YAML with dump_yaml in PyShop`,
      );
    const [start, end] = [0, 1].map((i) => span.time(span.rows.flat()[i]));
    this.end = end;
    Object.assign(this.time, { starttime: stampOf(start), endtime: stampOf(end) });
    for (const block of blocks) this.read(block);
  }

  private read(block: Block): void {
    const [word, attribute, ...names] = block.head;
    if (NEED_YAML.test(word)) throw block.error(AS_YAML);
    if (word === 'SIZE' || (word === 'OPTIMIZATION' && attribute === 'time')) return;
    if (word === 'OPTIMIZATION') this.resolution(block);
    else if (word === 'CONNECT') this.connect(block);
    else if (word === 'STARTRES') this.openings(block);
    else if (word === 'MARKET') this.marketTables(block);
    else if (word === 'NETWORK') this.value(block, this.marketIn(block), names[0]);
    else if (word === 'MULTI_MARKET') this.value(block, this.object('market', names[0]), attribute);
    else if (word === 'GLOBAL_SETTINGS')
      this.value(block, this.object('global_settings', 'global_settings'), attribute);
    else if (names.length === 0) this.object(word.toLowerCase(), attribute ?? word).set('rows', block.rows);
    else {
      const type = word.toLowerCase();
      const own =
        type === 'generator' || type === 'pump' ? this.machine(type, names) : this.object(type, names[0]);
      if (/^attributes?$/.test(attribute) && Object.hasOwn(LAYOUTS, type)) this.layout(block, type, own);
      else this.value(block, own, attribute);
    }
  }

  private object(type: string, name: string): Attributes {
    const objects = this.model.get(type) ?? new Map<string, Attributes>();
    const own = objects.get(name) ?? new Map();
    this.model.set(type, objects.set(name, own));
    return own;
  }

  /** It is known by its plant and its number there, and gets the name that SHOP gives it. */
  private machine(type: 'generator' | 'pump', [plant, number]: readonly string[]): Attributes {
    if (number === undefined) return this.object(type, plant);
    const name = `${plant}_${type === 'pump' ? 'P' : 'G'}${number}`;
    if (!this.model.get(type)?.has(name))
      this.connections.push({ from: name, from_type: type, to: plant, to_type: 'plant' });
    return this.object(type, name);
  }

  /** The market of the production area whose number follows the block's first word. */
  private marketIn(block: Block): Attributes {
    return this.object('market', block.head[1]).set('prod_area', block.number(block.head[1]));
  }

  private resolution(block: Block): void {
    if (!block.isSeries) throw block.error('must be followed by a series of step lengths');
    const lengths = block.rows
      .slice(1)
      .map(([time, length]) => [stampOf(block.time(time)), block.number(length)]);
    Object.assign(this.time, { timeunit: block.rows[0][3], timeresolution: Object.fromEntries(lengths) });
  }

  private connect(block: Block): void {
    const [, kinds = '', from, to] = block.head;
    const types = kinds.toLowerCase().split('/');
    if (types.length !== 2 || to === undefined)
      throw block.error('write it as CONNECT RESERVOIR/PLANT Lake Mill');
    const way = /^(spill|bypass)$/;
    const [from_type, to_type] = types.map((type) => type.replace(way, 'gate'));
    const connection_type = way.test(types[1]) ? types[1] : undefined;
    this.connections.push({ from, to, from_type, to_type, connection_type });
  }

  private openings(block: Block): void {
    const unit = block.head[2]?.toUpperCase();
    if (unit !== 'METER' && unit !== 'MM3') throw block.error('its unit must be METER or MM3');
    for (const [name, value] of block.rows)
      this.object('reservoir', name).set(unit === 'MM3' ? 'start_vol' : 'start_head', block.number(value));
  }

  /** From each of its times on, a table of one offer to sell, at a negative amount, and one to buy. */
  private marketTables(block: Block): void {
    const series: Record<string, Record<string, number>> = {
      max_sale: {},
      sale_price: {},
      max_buy: {},
      buy_price: {},
    };
    for (let row = 1; row < block.rows.length; row += 4) {
      const table = block.rows.slice(row + 1, row + 4);
      if (table.length < 3 || (block.rows[row + 4]?.length ?? 1) !== 1)
        throw block.error(`a table that has not just one sale and one purchase ${AS_YAML}`);
      const [time, { x, y }] = [stampOf(block.time(block.rows[row][0])), block.curve(table)];
      if (x[0] > 0 || x[1] < 0)
        throw block.error('each table must have its sale first, with a negative amount');
      [series.max_sale[time], series.max_buy[time]] = x.map(Math.abs);
      [series.sale_price[time], series.buy_price[time]] = y;
    }
    for (const [key, values] of Object.entries(series)) this.marketIn(block).set(key, values);
  }

  private layout(block: Block, type: string, own: Attributes): void {
    if (/^pelton$/i.test(block.rows[0]?.[1] ?? '')) throw block.error(`a Pelton turbine ${AS_YAML}`);
    const [keys, numbers] = [LAYOUTS[type].split(' '), block.rows.flat().map((word) => block.number(word))];
    // A pump of one size may end before its least and most power.
    if (type === 'pump' && numbers.length === keys.length - 2) numbers.push(numbers[3], numbers[3]);
    const losses = type === 'plant' ? [numbers[7], numbers[8]] : [0, 0];
    const wanted = keys.length + (losses[0] + losses[1] || 0);
    if (numbers.length !== wanted)
      throw block.error(`has ${numbers.length} numbers, and must have ${wanted}`);
    for (const [i, key] of keys.entries()) if (key !== '-') own.set(key, numbers[i]);
    if (type !== 'plant') return;
    own.set('main_loss', numbers.slice(keys.length, keys.length + losses[0]));
    own.set('penstock_loss', numbers.slice(keys.length + losses[0]));
    // SHOP writes 0 where the case names no area.
    if (own.get('prod_area') === 0) own.delete('prod_area');
  }

  private value(block: Block, own: Attributes, attribute = ''): void {
    const key = keyOf(attribute);
    if (block.isSeries) own.set(key, block.series(this.end));
    else if (!block.isCurve) own.set(key, block.plain());
    else if (key === 'endpoint_desc' || key === 'energy_value_input')
      own.set(
        key === 'endpoint_desc' && /mm3/i.test(block.rows[0][5])
          ? 'endpoint_desc_nok_mm3'
          : 'endpoint_desc_nok_mwh',
        block.curve(),
      );
    else if (!LISTS_OF_CURVES.includes(key)) own.set(key, block.curve());
    else {
      const curve = block.curve();
      const others = [own.get(key) ?? []].flat() as (typeof curve)[];
      own.set(key, [...others.filter(({ ref }) => ref !== curve.ref), curve]);
    }
  }
}

function plainOf(value: unknown): unknown {
  return value instanceof Map
    ? Object.fromEntries([...value].map(([key, own]) => [key, plainOf(own)]))
    : value;
}

/** `blocks` are those of all the case's files, in order. */
export function asciiContents(source: string, blocks: readonly Block[]): object {
  const { time, model, connections } = new AsciiCase(source, blocks);
  return { time, model: plainOf(model), connections };
}
