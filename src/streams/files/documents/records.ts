// A table made of records, as JSON and XML hold them.
import { checkSize, NotHere, type Table, tableOf } from '../tables/table.js';

export type Fields = ReadonlyMap<string, string>;

/** Records that belong together, with the fields that the document gives them all. */
export interface RecordGroup {
  readonly shared: Fields;
  readonly records: readonly Fields[];
}

/** Shared fields that a user may pick a series by, even where all groups agree on them. */
const IDENTIFYING = /name|id$|code|param|unit|type|tags\.|labels\./i;

/** Each path's shortest ending that tells it from the others and from the `taken` names. */
function shortNames(paths: readonly string[], taken: readonly string[]): string[] {
  return paths.map((path) => {
    const parts = path.split('.');
    const endings = parts.map((_, i) => parts.slice(-1 - i).join('.'));
    const isFree = (name: string): boolean =>
      !taken.includes(name) &&
      (name === path || !paths.some((other) => other !== path && `.${other}`.endsWith(`.${name}`)));
    return endings.find(isFree) ?? `series.${path}`;
  });
}

/** A row for each record, numbered from 1, under a header of all their fields. */
export function tableOfRecords(file: string, encoding: string, groups: readonly RecordGroup[]): Table {
  const all = groups.flatMap(({ records, shared }) => records.map((record) => ({ record, shared })));
  if (all.length === 0)
    throw new NotHere(`${file}: holds no records with a time; download it again for a period with data`);
  const own = new Set<string>();
  for (const { record } of all) for (const key of record.keys()) own.add(key);
  const paths = [...new Set(groups.flatMap(({ shared }) => [...shared.keys()]))].filter(
    (path) =>
      IDENTIFYING.test(path) || groups.some(({ shared }) => shared.get(path) !== groups[0].shared.get(path)),
  );
  checkSize(file, all.length, (all.length + paths.length) * (own.size + paths.length));
  const keys = [...own];
  const rows = all.map(({ record, shared }, i) => ({
    line: i + 1,
    cells: [...keys.map((key) => record.get(key) ?? ''), ...paths.map((path) => shared.get(path) ?? '')],
  }));
  return tableOf(file, ',', encoding, [{ line: 0, cells: [...keys, ...shortNames(paths, keys)] }, ...rows]);
}
