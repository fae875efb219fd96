// Finds the records in a document: at a given path, or wherever they have a time.
import type { RecordGroup } from './records.js';
import { type Fields, fieldsIn, isNode, isTime, type Node, pathTo } from './tree.js';

/** Longer texts are descriptions and links. */
const LONGEST_SHARED = 100;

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

function isKeyedByTime(value: unknown): boolean {
  for (const key in isNode(value) ? value : {}) return /^\d/.test(key) && isTime('time', key);
  return false;
}

/** The records of an object that holds them as columns: InfluxDB's series, Grafana's frame, values under their times, or lists side by side. */
function fromColumns(node: Node): Node[] | undefined {
  const { columns, values, schema, data } = node;
  if (Array.isArray(columns) && Array.isArray(values ?? data))
    return zipped(columns, (values ?? data) as unknown[]);
  if (isNode(schema) && Array.isArray(schema.fields) && isNode(data) && Array.isArray(data.values)) {
    const fields = schema.fields.filter(isNode);
    const names = fields.map(({ name, config }) => (isNode(config) && config.displayNameFromDS) || name);
    return transposed(names, data.values.filter(Array.isArray));
  }
  // Days may in turn hold their times.
  if (isKeyedByTime(node) && !isKeyedByTime(Object.values(node)[0]))
    return Object.entries(node).map(([time, own]) => (isNode(own) ? { time, ...own } : { time, value: own }));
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

/** A list of plain values has them under `value`, and a list of lists under `column1`, `column2` and so on. */
function recordsIn(list: readonly unknown[], key = 'value'): Fields[] {
  const [first] = list;
  if (Array.isArray(first)) {
    const pair = isTime('time', first[0]) ? ['time', 'value'] : ['value', 'time'];
    return zipped(first.length === 2 ? pair : first.map((_, i) => `column${i + 1}`), list).map((node) =>
      fieldsIn(node),
    );
  }
  return list.map((item, n) => {
    const fields = isNode(item) ? fieldsIn(item) : fieldsIn({ position: n + 1, value: item });
    // The text of an XML element that has attributes takes the element's name.
    if (fields.has('')) fields.set(key, fields.get('') as string).delete('');
    return fields;
  });
}

function lastKey(path: string): string | undefined {
  return path.split('.').at(-1) || undefined;
}

function timedGroup(list: readonly unknown[], path: string): RecordGroup[] {
  const isTimed = (record: Fields): boolean => [...record].some(([key, value]) => isTime(key, value));
  return recordsIn(list.slice(0, 10), lastKey(path)).some(isTimed)
    ? [{ path, shared: new Map(), records: recordsIn(list, lastKey(path)) }]
    : [];
}

function isPlain(value: unknown): boolean {
  return typeof value !== 'object' || value === null;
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

/** Every list of records that have a time of their own. */
export function timedGroups(value: unknown, path = ''): RecordGroup[] {
  if (Array.isArray(value)) {
    const [first] = value;
    if (Array.isArray(first) && first.length > 1 && first.every(isPlain)) return timedGroup(value, path);
    const deeper = value.flatMap((item) => (isPlain(item) ? [] : timedGroups(item, path)));
    return deeper.length > 0 ? deeper : timedGroup(value.filter(isNode), path);
  }
  if (!isNode(value)) return [];
  const columns = fromColumns(value);
  // A list of notes may have times too, so those with numbers beside their times come first.
  const holding = (columns ? [] : Object.keys(value))
    .flatMap((key) =>
      isPlain(value[key]) ? [] : { key, groups: timedGroups(value[key], pathTo(path, key)) },
    )
    .filter(({ groups }) => groups.some(hasNumbers));
  const groups = columns
    ? timedGroup(columns, path)
    : holding.flatMap(({ key, groups: own }) =>
        own.map((group) => (holding.length > 1 ? withShared(group, [['series', key]]) : group)),
      );
  if (groups.length === 0) return [];
  const held = new Set(holding.map(({ key }) => key));
  const rest = Object.entries(value).filter(
    ([key, inner]) => !held.has(key) && !(columns && (Array.isArray(inner) || isTime('time', key))),
  );
  const shared = [...fieldsIn(Object.fromEntries(rest))].filter(
    ([own, text]) => text.length <= LONGEST_SHARED && !isTime(own, text),
  );
  return groups.map((group) => withShared(group, shared));
}

/** A path as JSONPath or XPath would write it, with dots alone between its keys. */
function plainPath(path: string): string {
  return path
    .replace(/\[\*?\]|^\$|[\w-]+:/g, '')
    .replace(/\[(\d+)\]/g, '.$1')
    .split(/[./]/)
    .filter(Boolean)
    .join('.');
}

/**
 * The records at a path, which may leave out its first keys and the positions in lists. They share the fields of the
 * objects around them, times included.
 */
export function groupsAt(tree: unknown, wanted: string): RecordGroup[] {
  const target = `.${plainPath(wanted)}`;
  function within(value: unknown, path: string, placed: string): RecordGroup[] {
    const isTarget = target === '.' ? path === '' : [path, placed].some((own) => `.${own}`.endsWith(target));
    if (isTarget && value !== null) {
      const list = Array.isArray(value) ? value : (isNode(value) && fromColumns(value)) || [value];
      return [{ path, shared: new Map(), records: recordsIn(list, lastKey(path)) }];
    }
    if (Array.isArray(value))
      return value.flatMap((item, n) => (isPlain(item) ? [] : within(item, path, pathTo(placed, `${n}`))));
    if (!isNode(value)) return [];
    const inner = Object.entries(value).map(([key, own]) => ({
      key,
      own,
      groups: isPlain(own) ? [] : within(own, pathTo(path, key), pathTo(placed, key)),
    }));
    if (inner.every(({ groups }) => groups.length === 0)) return [];
    const rest = inner.filter(({ groups }) => groups.length === 0).map(({ key, own }) => [key, own]);
    const shared = [...fieldsIn(Object.fromEntries(rest))].filter(
      ([, text]) => text.length <= LONGEST_SHARED,
    );
    return inner.flatMap(({ groups }) => groups.map((group) => withShared(group, shared)));
  }
  return within(tree, '', '');
}

/** The paths of a document's lists, each with the fields of its first record. The innermost come first. */
export function listsIn(value: unknown, path = '', found = new Map<string, Fields>()): Map<string, Fields> {
  if (Array.isArray(value)) {
    for (const item of value.slice(0, 20)) if (isNode(item)) listsIn(item, path, found);
    if (value.length > 0 && !found.has(path)) found.set(path, recordsIn(value.slice(0, 1), lastKey(path))[0]);
  } else if (isNode(value)) {
    for (const key of Object.keys(value).slice(0, 200)) listsIn(value[key], pathTo(path, key), found);
  }
  return found;
}
