// A JSON or XML document as a table of the records that hold a series.
import { total } from '../../../support/numbers.js';
import type { TextFile } from '../../../support/text-file.js';
import { looksNumeric } from '../tables/cell-numbers.js';
import type { Field, Selection } from '../tables/entry.js';
import { eachOf, isRefusal, refusal } from '../tables/refusal.js';
import { NotHere } from '../tables/table.js';
import { folded } from '../tables/words.js';
import { groupsAt, listsIn, timedGroups } from './find-records.js';
import { isJson, jsonTree } from './json.js';
import { marketGroups } from './market-document.js';
import { metadataOf, pageOf } from './metadata.js';
import { type DocumentTable, hasName, type RecordGroup, tableOfRecords } from './records.js';
import type { Fields } from './tree.js';
import { isXml, xmlTree } from './xml.js';

const SHOWN_PATHS = 8;

/** USGS says which number stands for no value. */
function withoutNoData(group: RecordGroup): RecordGroup {
  const { shared, records } = group;
  const code = [...shared].find(([path]) => path.endsWith('noDataValue'))?.[1];
  if (!code) return group;
  const cleaned = records.map((record) =>
    Number(record.get('value')) === Number(code) ? new Map(record).set('value', '') : record,
  );
  return { ...group, records: cleaned };
}

/** The lists whose records have the series' field. Where none has, the name may be a label in any of them. */
function groupsHolding(tree: unknown, column: string): RecordGroup[] {
  const timed = timedGroups(tree);
  const tests = [
    (key: string): boolean => folded(key) === folded(column),
    (key: string): boolean => hasName(key, column),
  ];
  const has = (fields: Fields, test: (key: string) => boolean): boolean => [...fields.keys()].some(test);
  for (const test of tests) {
    const paths = new Set(
      timed
        .filter(({ records }) => records.slice(0, 300).some((record) => has(record, test)))
        .map(({ path }) => path),
    );
    if (paths.size > 0) return timed.filter(({ path }) => paths.has(path));
  }
  // These records have their time, or their date, in an object around them. Any list of plain values has a `value`.
  const lists = [...listsIn(tree)];
  const holding = lists.find(
    ([, fields]) => has(fields, tests[1]) && (column !== 'value' || timed.length === 0),
  );
  // Where no list has the field, one with numbers serves to say which there are.
  const numeric =
    timed.length > 0 ? undefined : lists.find(([, fields]) => [...fields.values()].some(looksNumeric));
  const [path] = holding ?? numeric ?? [];
  return path === undefined ? timed : groupsAt(tree, path);
}

/** Nothing for a text that is neither JSON nor XML. */
export function documentTable(
  file: string,
  { text, encoding }: TextFile,
  keys: Selection,
): DocumentTable | undefined {
  const { column, records, where = {} } = keys;
  const format = isJson(text) ? 'JSON' : isXml(text) ? 'XML' : undefined;
  if (!format) {
    if (records === undefined) return undefined;
    throw new NotHere(
      `${file}: is neither JSON nor XML, so it has no records; remove that key from the series`,
    );
  }
  const { root, tree } = format === 'XML' ? xmlTree(file, text) : { root: '', tree: jsonTree(file, text) };
  const names = [
    column,
    keys.dateColumn,
    keys.timeColumn,
    keys.periodColumn,
    keys.revisions,
    Object.keys(where),
  ].flatMap((own) => own ?? []);
  let groups: RecordGroup[];
  if (records !== undefined) groups = groupsAt(root ? { [root]: tree } : tree, records);
  else
    groups = root.endsWith('MarketDocument') ? marketGroups(file, tree, names) : groupsHolding(tree, column);

  const paths = new Set(
    groups.map(({ path }) => (root && records !== undefined ? path.slice(root.length + 1) : path)),
  );
  const otherPaths = [...listsIn(tree).keys()]
    .filter((path) => !paths.has(path))
    .slice(0, SHOWN_PATHS)
    .map((path) => path || '$');
  const count = total(groups.map((group) => group.records.length));
  if (count === 0) {
    const kind = root ? `XML of the kind <${root.slice(0, 100)}>, which ` : '';
    throw refusal(
      `${file}: ${kind}holds no records ${records === undefined ? 'with a time' : `at "${records}"`}`,
      { cures: eachOf('records', otherPaths), otherwise: 'download it again for a period with data' },
      NotHere,
    );
  }
  const table = tableOfRecords(file, `${format}, ${encoding}`, groups.map(withoutNoData), names);
  const metadata = metadataOf(tree, paths);
  // What differs between the document's series is in the table's columns, where only this one's rows count.
  const isCommon = ({ name, text: own }: Field): boolean =>
    metadata.every((other) => other.name !== name || other.text === own);
  return { ...table, fields: metadata.filter(isCommon), page: pageOf(metadata, count), otherPaths };
}

/** Runs `extract`. If the table lacks the series, the error also suggests the document's other lists. */
export function withRecordCures<Result>({ otherPaths = [] }: DocumentTable, extract: () => Result): Result {
  try {
    return extract();
  } catch (error) {
    if (!(error instanceof NotHere) || !isRefusal(error)) throw error;
    const { problem, advice } = error;
    throw refusal(
      problem,
      { ...advice, cures: [...advice.cures, ...eachOf('records', otherPaths)] },
      NotHere,
    );
  }
}
