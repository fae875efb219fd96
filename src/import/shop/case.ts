// A SHOP case in YAML: its time, its objects by type and name, and the connections between them.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DateTime } from 'luxon';
import { z } from 'zod';
import { keyName, SourceDocument } from '../../scenario/document.js';
import { name } from '../../scenario/fields.js';
import { InputError } from '../../support/errors.js';
import { DAY, HOUR, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { Item } from './item.js';

const PARTS = ['time', 'model', 'connections', 'commands'];
const LONGEST = 366 * DAY;

const attributes = z.record(z.string(), z.unknown());
const connection = z.looseObject({
  from: name,
  to: name,
  from_type: z.string().optional(),
  to_type: z.string().optional(),
  connection_type: z.string().optional(),
  order: z.number().optional(),
});
const caseSchema = z.looseObject({
  time: z.looseObject({
    starttime: z.string(),
    endtime: z.string(),
    timeunit: z
      .string()
      .toLowerCase()
      .pipe(z.enum(['hour', 'minute', 'second']))
      .default('hour'),
    timeresolution: z.union([z.number().positive(), z.record(z.string(), z.number().positive())]).optional(),
  }),
  model: z.record(z.string(), z.record(z.string(), attributes.nullable()).nullable()),
  connections: z.array(connection).nullish(),
  commands: z.array(z.string()).nullish(),
});

function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A later file adds connections and commands, and replaces single attributes. */
function merged(earlier: unknown, later: unknown, depth = 0): unknown {
  if (depth === 1 && Array.isArray(earlier) && Array.isArray(later)) return [...earlier, ...later];
  if (depth > 3 || !isMap(earlier) || !isMap(later)) return later ?? earlier;
  const keys = new Set([...Object.keys(earlier), ...Object.keys(later)]);
  return Object.fromEntries([...keys].map((key) => [key, merged(earlier[key], later[key], depth + 1)]));
}

/** One file, or all in a folder. There, a file that is named after a part may hold that part alone. */
function contentsOf(source: string): z.output<typeof caseSchema> {
  if (!statSync(source).isDirectory()) {
    const document = new SourceDocument(source);
    return document.parse(caseSchema, document.value);
  }
  const files = readdirSync(source)
    .filter((file) => /\.ya?ml$/i.test(file))
    .sort();
  if (files.length === 0)
    throw new InputError(`${source}: holds neither SHOP's YAML files nor RTS-GMLC's SourceData folder`);
  const parts = files.map((file) => {
    const { value } = new SourceDocument(join(source, file));
    const part = file.replace(/\.ya?ml$/i, '');
    return PARTS.includes(part) && !(isMap(value) && part in value) ? { [part]: value } : value;
  });
  const { data, error } = caseSchema.safeParse(parts.reduce((all, part) => merged(all, part)));
  if (data) return data;
  throw new InputError(
    error.issues.map(({ path, message }) => `${source}: ${keyName(path)}: ${message}`).join('\n'),
  );
}

export interface Link {
  readonly from: Item;
  readonly to: Item;
  readonly kind: 'standard' | 'spill' | 'bypass';
  readonly order?: number;
}

export class ShopCase {
  readonly items: Item[];
  readonly links: Link[];
  readonly start: number;
  readonly end: number;
  /** The length of its first steps. */
  readonly stepMinutes: number;
  /** The unit of `time_delay`, in minutes. */
  readonly delayMinutes: number;
  /** The starts of rows that are short enough for every series. */
  readonly times: number[];
  readonly commands: readonly string[];

  constructor(
    readonly source: string,
    readonly zone: string,
  ) {
    const { time, model, connections, commands } = contentsOf(source);
    [this.start, this.end] = [this.timeOf(time.starttime), this.timeOf(time.endtime)];
    if (!(this.end > this.start && this.end - this.start <= LONGEST))
      throw new InputError(`${source}: time.endtime: must come after starttime, by a year at most`);
    if (this.start % SAMPLE !== 0)
      throw new InputError(`${source}: time.starttime: must lie on the 5-minute grid`);
    const unit = { hour: 60, minute: 1, second: 1 / 60 }[time.timeunit];
    const { timeresolution = 1 } = time;
    const first =
      unit * (typeof timeresolution === 'number' ? timeresolution : (Object.values(timeresolution)[0] ?? 1));
    this.stepMinutes = Math.min(1440, Math.ceil(first / 5) * 5);
    this.commands = commands ?? [];
    const named = this.commands
      .flatMap((line) => /time_delay_unit\s+\/?(hour|minute)/i.exec(line)?.[1] ?? [])
      .at(-1);
    this.delayMinutes = named === undefined ? unit : named.toLowerCase() === 'hour' ? 60 : 1;
    const step =
      [HOUR, 30 * MINUTE, 15 * MINUTE].find((own) =>
        [this.start, this.end, this.stepMinutes * MINUTE].every((at) => at % own === 0),
      ) ?? SAMPLE;
    this.times = timesBetween(this.start, this.end, step);
    const grid = { source, times: this.times, step, timeOf: (text: string): number => this.timeOf(text) };
    this.items = Object.entries(model).flatMap(([type, objects]) =>
      Object.entries(objects ?? {}).map(([id, own]) => new Item(grid, type, id, own ?? {})),
    );
    this.links = (connections ?? []).map((link) => ({
      from: this.find(link.from, link.from_type),
      to: this.find(link.to, link.to_type),
      kind: (/spill|bypass/.exec(link.connection_type ?? '')?.[0] ?? 'standard') as Link['kind'],
      order: link.order,
    }));
  }

  all(...types: string[]): Item[] {
    return this.items.filter(({ type }) => types.includes(type));
  }

  /** Those of a type that are connected to an item, whichever way round the connection is written. */
  joined(item: Item, type: string): Item[] {
    const others = this.links.flatMap(({ from, to }) => (from === item ? to : to === item ? from : []));
    return [...new Set(others)].filter((other) => other.type === type);
  }

  private timeOf(text: string): number {
    const time = DateTime.fromISO(text.trim().replace(/\s+/, 'T'), { zone: this.zone });
    if (!time.isValid || !/^\s*\d{4}-\d\d-\d\d/.test(text))
      throw new InputError(`${this.source}: "${text}" is no time; write it as 2023-01-19 23:00:00`);
    return time.toMillis();
  }

  private find(id: string, type?: string): Item {
    const found = this.items.filter((item) => item.name === id && (type ?? item.type) === item.type);
    if (found.length === 1) return found[0];
    const types = found.map((item) => item.type).join(' and a ');
    const fault =
      found.length > 1 ? `is a ${types}; add from_type or to_type` : `is no ${type ?? 'object'} of the model`;
    throw new InputError(`${this.source}: connections: "${id}" ${fault}`);
  }
}
