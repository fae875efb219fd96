// The column that gives each value its unit. Its cells show that, whatever its header says.
import { suits, type Unit, unitNamed } from '../../../support/units.js';
import { looksNumeric } from '../tables/cell-numbers.js';
import type { Notice, Selection } from '../tables/entry.js';
import { eachOf, refusal } from '../tables/refusal.js';
import type { Table } from '../tables/table.js';
import { folded, inWords } from '../tables/words.js';
import { MAY_BE_A_NAME } from './stated-unit.js';
import type { Labelled } from './variants.js';

const UNIT_WORD = /^(units?|unitcode|uom|enhet|einheit|unité|unidad)$/;
/** A column `Unit` may as well name generating units, but these headers leave no doubt. */
const SAYS_MEASURE = /measure|uom|enhet|einheit|unité|unidad/i;

function wordsOf(head: string): string[] {
  return folded(inWords(head))
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean);
}

/** `values` is the header of the series' own values. */
export function unitColumnOf(
  table: Table,
  { header, rows, others }: Labelled,
  values: string,
  keys: Selection,
): { column?: number; notices: Notice[] } {
  const heads = header.cells;
  const firstIn = (i: number): string => rows.find(({ cells }) => cells[i])?.cells[i] ?? '';
  const isHeaded = (i: number): boolean => wordsOf(heads[i]).some((word) => UNIT_WORD.test(word));
  const names = (i: number, head: string): boolean =>
    head !== '' && wordsOf(head).every((word) => wordsOf(heads[i]).includes(word));
  const candidates = others.filter((i) => {
    const cell = rows[0].cells[i] || (isHeaded(i) ? firstIn(i) : '');
    return (
      unitNamed(cell) && folded(cell) !== folded(keys.column) && (isHeaded(i) || !MAY_BE_A_NAME.test(cell))
    );
  });
  const numeric = candidates.length > 0 ? others.filter((i) => looksNumeric(rows[0].cells[i] ?? '')) : [];
  const about = candidates.filter((i) => names(i, values));
  // A header such as `stage_unit` gives the unit of another column.
  const own = about.length > 0 ? about : candidates.filter((i) => !numeric.some((k) => names(i, heads[k])));
  const suited = own.filter((i) => suits(keys.kind, unitNamed(firstIn(i)) as Unit));
  const units = [...new Set(suited.map((i) => unitNamed(firstIn(i))?.name as string))];
  if (units.length > 1 && keys.unit === undefined)
    throw refusal(
      `${table.file}:${rows[0].line}: ${suited.map((i) => `"${heads[i]}"`).join(' and ')} give different units`,
      { cures: eachOf('unit', units) },
    );
  const column = suited[0] ?? own.find(isHeaded);
  const unknown = others.find(
    (i) =>
      isHeaded(i) &&
      firstIn(i) !== '' &&
      !unitNamed(firstIn(i)) &&
      (SAYS_MEASURE.test(heads[i]) || /[/^³]/.test(firstIn(i))),
  );
  if (column !== undefined || unknown === undefined) return { column, notices: [] };
  const text = `${table.file} has "${firstIn(unknown).slice(0, 100)}" under "${heads[unknown]}", which is no known unit; set unit on the series, with a scale if need be`;
  return { notices: [{ kind: 'unit', text, isSettled: keys.unit !== undefined }] };
}
