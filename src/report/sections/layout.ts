// Keeps a page readable however large the system or long the run.
import { folded, note, type Table, table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import type { Content } from '../page/html.js';

const OPEN_ITEMS = 4;
const LISTED_ROWS = 20;

/** The first few, and the rest folded. */
export function firstFew(items: readonly Content[], plural: string): Content {
  if (items.length <= OPEN_ITEMS + 1) return items;
  return [
    items.slice(0, OPEN_ITEMS),
    folded(`${items.length - OPEN_ITEMS} more ${plural}`, items.slice(OPEN_ITEMS)),
  ];
}

/** A table of the first items, or nothing if there are none. */
export function listing<Item>(
  layout: Omit<Table, 'rows'>,
  items: readonly Item[],
  row: (item: Item) => readonly Content[],
): Content {
  return [
    items.length > 0 && table({ ...layout, rows: items.slice(0, LISTED_ROWS).map(row) }),
    items.length > LISTED_ROWS && note(`These are the first ${LISTED_ROWS} of ${figure(items.length)}.`),
  ];
}
