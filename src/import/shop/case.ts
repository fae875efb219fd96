// A SHOP case: its time, its objects by type and name, and the connections between them.
import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DateTime } from 'luxon';
import { z } from 'zod';
import { SourceDocument } from '../../scenario/document.js';
import { faultList, keyName } from '../../scenario/faults.js';
import { name } from '../../scenario/fields.js';
import { checkSchema } from '../../scenario/schema-faults.js';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { total } from '../../support/numbers.js';
import { readText } from '../../support/text-file.js';
import { DAY, HOUR, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { checkParts } from '../common/imported.js';
import { asciiContents } from './ascii.js';
import { blocksOf, isShopAscii } from './ascii-blocks.js';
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

/** The values under each key, in their order. */
function grouped<Key, Value>(entries: readonly (readonly [Key, Value])[]): Map<Key, Value[]> {
  const groups = new Map<Key, Value[]>();
  for (const [key, value] of entries) {
    const group = groups.get(key) ?? [];
    group.push(value);
    groups.set(key, group);
  }
  return groups;
}

/** What the files give for one key. A later file adds connections and commands, and replaces single attributes. */
function merged(values: readonly unknown[], depth = 0): unknown {
  const given = values.filter((value) => value !== null);
  if (depth === 1 && given.length > 0 && given.every(Array.isArray)) return given.flat();
  const maps = given.slice(given.findLastIndex((value) => !isMap(value)) + 1).filter(isMap);
  if (depth > 3 || maps.length < 2) return given.at(-1);
  const byKey = grouped(maps.flatMap((map) => Object.entries(map)));
  return Object.fromEntries([...byKey].map(([key, own]) => [key, merged(own, depth + 1) ?? null]));
}

/** A file that is named after a part may hold that part alone. */
function yamlPart(file: string): unknown {
  const { value } = new SourceDocument(file);
  const part = basename(file).replace(/\.ya?ml$/i, '');
  return PARTS.includes(part) && !(isMap(value) && part in value) ? { [part]: value } : value;
}

/** The contents of those of the files that are in the ASCII format, if any is. */
function asciiIn(source: string, files: readonly string[]): object | undefined {
  const blocks = files.flatMap((file) => {
    const { text } = readText(file);
    return isShopAscii(text) || /\.ascii$/i.test(file) ? blocksOf(file, text) : [];
  });
  return blocks.length > 0 ? asciiContents(source, blocks) : undefined;
}

/** Its YAML files, or else its ASCII files. SINTEF ships a case in both forms side by side. */
function folderContents(source: string): unknown {
  const named = (pattern: RegExp): string[] =>
    readdirSync(source)
      .filter((file) => pattern.test(file))
      .sort()
      .map((file) => join(source, file));
  const yaml = named(/\.ya?ml$/i);
  const contents = yaml.length > 0 ? merged(yaml.map(yamlPart)) : asciiIn(source, named(/\.(ascii|txt)$/i));
  if (contents === undefined)
    throw new InputError(`${source}: holds neither SHOP's YAML files nor RTS-GMLC's SourceData folder`);
  return contents;
}

/** One file, or all in a folder. */
function contentsOf(source: string): z.output<typeof caseSchema> {
  const contents = statSync(source).isDirectory() ? folderContents(source) : asciiIn(source, [source]);
  if (contents === undefined) {
    const document = new SourceDocument(source);
    return document.parse(caseSchema, document.value);
  }
  const result = checkSchema(caseSchema, contents);
  if ('faults' in result) throw faultList(result.faults, (path) => `${source}: ${keyName(path)}`);
  return result.data;
}

export interface Link {
  readonly from: Item;
  readonly to: Item;
  readonly kind: 'standard' | 'spill' | 'bypass';
  readonly order?: number;
}

export class ShopCase {
  readonly items: Item[];
  readonly start: number;
  readonly end: number;
  /** The length of its first steps. */
  readonly stepMinutes: number;
  /** From when on its steps have each length. */
  readonly steps: readonly { readonly from: number; readonly minutes: number }[];
  /** The unit of `time_delay`, in minutes. */
  readonly delayMinutes: number;
  /** The starts of rows that are short enough for every series. */
  readonly times: number[];
  readonly commands: readonly string[];
  /** Each link under both of its ends. */
  private readonly links: ReadonlyMap<Item, Link[]>;
  private readonly byName: ReadonlyMap<string, Item[]>;
  /** Most series have the same stamps, and reading one in a zone is slow. */
  private readonly stamps = new Map<string, number>();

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
    const lengths =
      typeof timeresolution === 'number' ? { [time.starttime]: timeresolution } : timeresolution;
    this.steps = Object.entries(lengths)
      .map(([from, length]) => ({ from: this.timeOf(from), minutes: unit * length }))
      .sort((a, b) => a.from - b.from);
    const first = (this.steps.findLast(({ from }) => from <= this.start) ?? this.steps[0])?.minutes ?? unit;
    this.stepMinutes = Math.min(1440, Math.ceil(first / 5) * 5);
    this.commands = commands ?? [];
    const step =
      [HOUR, 30 * MINUTE, 15 * MINUTE].find((own) =>
        [this.start, this.end, this.stepMinutes * MINUTE].every((at) => at % own === 0),
      ) ?? SAMPLE;
    this.times = timesBetween(this.start, this.end, step);
    const count = total(Object.values(model).map((objects) => Object.keys(objects ?? {}).length));
    checkParts(source, count, 'objects');
    checkParts(source, connections?.length ?? 0, 'connections');
    if (count * this.times.length > LIMITS.shopCells)
      throw new InputError(
        `${source}: its ${count} objects times its ${this.times.length} steps are more than ${LIMITS.shopCells}, which is the limit; set an earlier time.endtime`,
      );
    const grid = { source, times: this.times, step, timeOf: (text: string): number => this.timeOf(text) };
    this.items = Object.entries(model).flatMap(([type, objects]) =>
      Object.entries(objects ?? {}).map(([id, own]) => new Item(grid, type, id, own ?? {})),
    );
    this.delayMinutes = this.delayUnit(unit);
    this.byName = grouped(this.items.map((item) => [item.name, item]));
    const links = (connections ?? []).map((link) => ({
      from: this.find(link.from, link.from_type),
      to: this.find(link.to, link.to_type),
      kind: (/spill|bypass/.exec(link.connection_type ?? '')?.[0] ?? 'standard') as Link['kind'],
      order: link.order,
    }));
    this.links = grouped(
      links.flatMap((link) => [...new Set([link.from, link.to])].map((end) => [end, link] as const)),
    );
  }

  /** The connections that begin or end at an item, in the order of the file. */
  linksOf(item: Item): readonly Link[] {
    return this.links.get(item) ?? [];
  }

  all(...types: string[]): Item[] {
    return this.items.filter(({ type }) => types.includes(type));
  }

  /** Those of a type that are connected to an item, whichever way round the connection is written. */
  joined(item: Item, type: string): Item[] {
    const others = this.linksOf(item).map(({ from, to }) => (from === item ? to : from));
    return [...new Set(others)].filter((other) => other.type === type);
  }

  /** One of `global_settings` that is a number. */
  setting(key: string): number | undefined {
    return this.all('global_settings')[0]?.number(key);
  }

  /** A command overrules `global_settings`. SHOP's default is the time unit of the case. */
  private delayUnit(timeUnit: number): number {
    const [settings] = this.all('global_settings');
    const commanded = this.commands.flatMap((line) => /time_delay_unit\s+\/?(\w+)/i.exec(line)?.[1] ?? []);
    const named = [settings?.text('time_delay_unit') ?? 'TIME_STEP_LENGTH', ...commanded].at(-1) as string;
    const minutes = new Map(Object.entries({ HOUR: 60, MINUTE: 1, TIME_STEP_LENGTH: timeUnit })).get(
      named.toUpperCase(),
    );
    if (minutes === undefined)
      throw new InputError(
        `${this.source}: time_delay_unit: "${named}" is none of HOUR, MINUTE and TIME_STEP_LENGTH`,
      );
    return minutes;
  }

  private timeOf(text: string): number {
    const known = this.stamps.get(text);
    if (known !== undefined) return known;
    const time = DateTime.fromISO(text.trim().replace(/\s+/, 'T'), { zone: this.zone });
    if (!time.isValid || !/^\s*\d{4}-\d\d-\d\d/.test(text))
      throw new InputError(`${this.source}: "${text}" is no time; write it as 2023-01-19 23:00:00`);
    this.stamps.set(text, time.toMillis());
    return time.toMillis();
  }

  private find(id: string, type?: string): Item {
    const found = (this.byName.get(id) ?? []).filter((item) => (type ?? item.type) === item.type);
    if (found.length === 1) return found[0];
    const types = found.map((item) => item.type).join(' and a ');
    const fault =
      found.length > 1 ? `is a ${types}; add from_type or to_type` : `is no ${type ?? 'object'} of the model`;
    throw new InputError(`${this.source}: connections: "${id}" ${fault}`);
  }
}
