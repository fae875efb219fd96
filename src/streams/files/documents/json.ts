// The records with a time in a JSON document or in JSON Lines, wherever in it they lie.
import { InputError, messageOf } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import type { TextFile } from '../../../support/text-file.js';
import type { Table } from '../tables/table.js';
import { parseStamp } from '../times/stamp.js';
import { type Fields, type RecordGroup, tableOfRecords } from './records.js';

type Node = Readonly<Record<string, unknown>>;

/** Longer texts are descriptions and links. */
const LONGEST_SHARED = 100;
const TIME_KEY = /time|date|stamp|epoch|unix|^ts$|^t$|^x$/i;

export function isJson(text: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*([{[\]]|$))/.test(text.slice(0, 1000));
}

function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isTime(key: string, value: unknown): boolean {
  if (typeof value === 'string' && parseStamp(value)) return true;
  return TIME_KEY.test(key) && /^\d{9,19}(\.\d+)?$/.test(String(value));
}

/** Python writes NaN where it has no value. */
function withNulls(text: string): string {
  return text.replace(/(?<=[:,[]\s{0,40})NaN(?=\s*[,\]}])/g, 'null');
}

function parsed(file: string, text: string): unknown {
  const parse = (own: string, where: string): unknown => {
    try {
      return JSON.parse(withNulls(own));
    } catch (cause) {
      throw new InputError(
        `${where}: not valid JSON (${messageOf(cause).slice(0, 200).replace(/\s+/g, ' ')}); download it again, or mend it`,
        { cause },
      );
    }
  };
  if (!/^\s*[{[].*[}\]][ \t]*\n\s*[{[]/.test(text.slice(0, 2 ** 20))) return parse(text, file);
  return text.split('\n').flatMap((line, i) => (line.trim() === '' ? [] : [parse(line, `${file}:${i + 1}`)]));
}

function zipped(names: readonly unknown[], rows: readonly unknown[]): Node[] {
  return rows
    .filter(Array.isArray)
    .map((row) => Object.fromEntries(names.map((name, i) => [String(name), row[i]])));
}

function transposed(names: readonly unknown[], columns: readonly unknown[][]): Node[] {
  return zipped(
    names,
    (columns[0] ?? []).map((_, n) => columns.map((column) => column[n])),
  );
}

/** The records of an object that holds them as columns: InfluxDB's series, Grafana's frame, or lists side by side. */
function fromColumns(node: Node): Node[] | undefined {
  const { columns, values, schema, data } = node;
  if (Array.isArray(columns) && Array.isArray(values ?? data))
    return zipped(columns, (values ?? data) as unknown[]);
  if (isNode(schema) && Array.isArray(schema.fields) && isNode(data) && Array.isArray(data.values)) {
    const fields = schema.fields.filter(isNode);
    const names = fields.map(({ name, config }) => (isNode(config) && config.displayNameFromDS) || name);
    return transposed(names, data.values.filter(Array.isArray));
  }
  const lists = Object.entries(node).filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const times = lists.find(([key, [first]]) => isTime(key, first))?.[1];
  const beside = lists.filter(([, list]) => list.length === times?.length);
  return beside.length > 1
    ? transposed(
        beside.map(([key]) => key),
        beside.map(([, list]) => list),
      )
    : undefined;
}

/** Finds the groups of one document. */
class Search {
  constructor(private readonly file: string) {}

  /** The plain values of an object, and of those within it, by their path. Of lists, only one of one item counts. */
  private fields(
    value: unknown,
    depth: number,
    path = '',
    found = new Map<string, string>(),
  ): Map<string, string> {
    this.checkDepth(depth);
    if (isNode(value)) {
      for (const [key, inner] of Object.entries(value))
        this.fields(inner, depth + 1, path ? `${path}.${key}` : key, found);
    } else if (Array.isArray(value)) {
      if (value.length === 1) this.fields(value[0], depth + 1, path, found);
    } else {
      found.set(path, String(value ?? '').trim());
    }
    return found;
  }

  private checkDepth(depth: number): void {
    if (depth > LIMITS.nesting)
      throw new InputError(
        `${this.file}: nested more than ${LIMITS.nesting} levels deep, which is the limit`,
      );
  }

  private group(nodes: readonly unknown[], depth: number): RecordGroup[] {
    const records = nodes.map((node) => this.fields(node, depth));
    const timed = (record: Fields): boolean => [...record].some(([key, value]) => isTime(key, value));
    return records.slice(0, 10).some(timed) ? [{ shared: new Map(), records }] : [];
  }

  private inList(list: readonly unknown[], depth: number): RecordGroup[] {
    const [first] = list;
    if (
      Array.isArray(first) &&
      first.length === 2 &&
      first.every((item) => typeof item !== 'object' || item === null)
    )
      return this.group(
        zipped(isTime('time', first[0]) ? ['time', 'value'] : ['value', 'time'], list),
        depth,
      );
    const deeper = list.flatMap((item) => this.groupsIn(item, depth + 1));
    return deeper.length > 0 ? deeper : this.group(list.filter(isNode), depth);
  }

  groupsIn(value: unknown, depth: number): RecordGroup[] {
    this.checkDepth(depth);
    if (Array.isArray(value)) return this.inList(value, depth);
    if (!isNode(value)) return [];
    const columns = fromColumns(value);
    const children = Object.entries(value).map(([key, inner]) => ({
      key,
      inner,
      groups: columns ? [] : this.groupsIn(inner, depth + 1),
    }));
    // A list of notes may have times too, so those with numbers beside their times come first.
    const holding = children.filter(({ groups }) => groups.some(hasNumbers));
    const groups = columns
      ? this.group(columns, depth)
      : holding.flatMap(({ key, groups: own }) =>
          own.map((group) => (holding.length > 1 ? withShared(group, [['series', key]]) : group)),
        );
    if (groups.length === 0) return [];
    const rest = children.filter(
      (child) => !holding.includes(child) && !(columns && Array.isArray(child.inner)),
    );
    const shared = [
      ...this.fields(Object.fromEntries(rest.map(({ key, inner }) => [key, inner])), depth),
    ].filter(([path, text]) => text.length <= LONGEST_SHARED && !isTime(path, text));
    return groups.map((group) => withShared(group, shared));
  }
}

function hasNumbers({ records }: RecordGroup): boolean {
  const isNumber = ([key, value]: [string, string]): boolean =>
    /^[-+]?[\d.]/.test(value) && !isTime(key, value);
  return records.some((record) => [...record].some(isNumber));
}

/** What lies nearer the records overrules what lies further out. */
function withShared(group: RecordGroup, more: readonly [string, string][]): RecordGroup {
  return { ...group, shared: new Map([...more, ...group.shared]) };
}

/** USGS says which number stands for no value. */
function withoutNoData({ shared, records }: RecordGroup): RecordGroup {
  const code = [...shared].find(([path]) => path.endsWith('noDataValue'))?.[1];
  if (!code) return { shared, records };
  const cleaned = records.map((record) =>
    Number(record.get('value')) === Number(code) ? new Map(record).set('value', '') : record,
  );
  return { shared, records: cleaned };
}

export function jsonTable(file: string, { text, encoding }: TextFile): Table {
  const groups = new Search(file).groupsIn(parsed(file, text), 0);
  return tableOfRecords(file, `JSON, ${encoding}`, groups.map(withoutNoData));
}
