// A table made of records, as JSON and XML hold them.
import { total } from '../../../support/numbers.js';
import { unitNamed } from '../../../support/units.js';
import type { Field } from '../tables/entry.js';
import { checkSize, type Table, tableOf } from '../tables/table.js';
import { folded } from '../tables/words.js';
import { type Fields, isTime } from './tree.js';

/** Records that belong together, with the fields that the document gives them all. */
export interface RecordGroup {
  /** Where they lie in the document. */
  readonly path: string;
  readonly shared: Fields;
  readonly records: readonly Fields[];
}

/** A document that has only some of the records that were asked for. */
export interface Page {
  /** In words. */
  readonly evidence: string;
  readonly count: number;
  /** Of all the pages, if it says. */
  readonly total?: number;
}

/** Any table, with what it has more if it was made from JSON or XML. */
export interface DocumentTable extends Table {
  readonly fields?: readonly Field[];
  readonly page?: Page;
  /** The paths of its other lists, which might hold a series that this table does not. */
  readonly otherPaths?: readonly string[];
}

/** Shared fields that a user may pick a series by, even where all groups agree on them. */
const IDENTIFYING = /name|id$|code|param|unit|type|tags\.|labels\.|sequence|revision/i;

/** Each path's shortest ending that tells it from the others and from the `taken` names. */
function shortNames(paths: readonly string[], taken: ReadonlySet<string>): string[] {
  const endingsOf = (path: string): string[] =>
    path.split('.').map((_, i, parts) => parts.slice(-1 - i).join('.'));
  const counts = new Map<string, number>();
  for (const ending of paths.flatMap(endingsOf)) counts.set(ending, (counts.get(ending) ?? 0) + 1);
  return paths.map(
    (path) =>
      endingsOf(path).find((name) => !taken.has(name) && (name === path || counts.get(name) === 1)) ??
      `series.${path}`,
  );
}

/** Whether a field has that name, in full or as the end of its path. */
export function hasName(path: string, name: string): boolean {
  return `.${folded(path)}`.endsWith(`.${folded(name)}`);
}

/**
 * A row for each record, numbered from 1, under a header of all their fields. A field that one of `names` alone stands for
 * is headed by that name.
 */
export function tableOfRecords(
  file: string,
  encoding: string,
  groups: readonly RecordGroup[],
  names: readonly string[],
): Table {
  const own = new Set<string>();
  for (const { records } of groups)
    for (const record of records) for (const key of record.keys()) own.add(key);
  const hasOwnTime = [...(groups.find(({ records }) => records.length > 0)?.records[0] ?? [])].some(
    ([key, text]) => isTime(key, text),
  );
  const paths = [...new Set(groups.flatMap(({ shared }) => [...shared.keys()]))];
  const count = total(groups.map(({ records }) => records.length));
  checkSize(file, count, count * own.size + groups.length * paths.length);
  const isColumn = (path: string): boolean => {
    const text = groups[0].shared.get(path) ?? '';
    if (isTime(path, text) && hasOwnTime) return names.some((name) => hasName(path, name));
    return (
      IDENTIFYING.test(path) ||
      isTime(path, text) ||
      unitNamed(text) !== undefined ||
      names.some((name) => hasName(path, name)) ||
      groups.some(({ shared }) => (shared.get(path) ?? '') !== text)
    );
  };
  const [keys, kept] = [[...own], paths.filter(isColumn)];
  checkSize(file, count, count * (keys.length + kept.length));
  const [full, heads] = [
    [...keys, ...kept],
    [...keys, ...shortNames(kept, own)],
  ];
  for (const name of names.filter((one) => !heads.some((head) => folded(head) === folded(one)))) {
    const places = [...full.keys()].filter((i) => hasName(full[i], name));
    if (places.length === 1) heads[places[0]] = name;
  }
  const rows = [{ line: 0, cells: heads }];
  for (const { records, shared } of groups) {
    const common = kept.map((path) => shared.get(path) ?? '');
    for (const record of records)
      rows.push({ line: rows.length, cells: keys.map((key) => record.get(key) ?? '').concat(common) });
  }
  return tableOf(file, ',', encoding, rows);
}
