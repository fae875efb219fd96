// What the files of one series say when they are put together: of auctions, of revisions and of pages.
import { total } from '../../support/numbers.js';
import { auctionNotice } from './layouts/variants.js';
import type { TableReadings } from './readings.js';
import type { Notice, Selection } from './tables/entry.js';

/** A file that lacks the first auction gives no values, so that the series has a gap there. */
function ofFirstAuction(tables: readonly TableReadings[], keys: Selection): TableReadings[] {
  const sequences = [...new Set(tables.flatMap(({ sequence }) => sequence ?? []))].sort((a, b) => a - b);
  const [first] = sequences;
  const notice = auctionNotice('its files have', keys, 'sequence', sequences.map(String));
  return tables.map((table) => {
    if ((table.sequence ?? first) !== first)
      return { ...table, readings: [], examples: [], notices: [notice] };
    const isTold = table.notices.some(({ kind }) => kind === 'auction');
    return first > 1 && !isTold ? { ...table, notices: [...table.notices, notice] } : table;
  });
}

/** Tables in the order of time, split wherever one does not reach the next. */
function chainsOf(tables: readonly TableReadings[]): TableReadings[][] {
  const chains: TableReadings[][] = [];
  let end = -Infinity;
  for (const table of tables.toSorted((a, b) => a.span[0] - b.span[0])) {
    if (table.span[0] > end) chains.push([]);
    chains.at(-1)?.push(table);
    end = Math.max(end, table.span[1]);
  }
  return chains;
}

/** Pages are whole where they join up with one that names no next page, or together have all the records. */
function withPageNotices(tables: readonly TableReadings[]): readonly TableReadings[] {
  if (!tables.some(({ page }) => page)) return tables;
  const isWhole = (chain: readonly TableReadings[]): boolean =>
    chain.some(
      ({ page }) => !page || total(chain.map((own) => own.page?.count ?? 0)) >= (page.total ?? Infinity),
    );
  const cut = new Set(chainsOf(tables).flatMap((chain) => (isWhole(chain) ? [] : chain)));
  return tables.map((table) => {
    const text = `${table.file} is one page of several, by ${table.page?.evidence}; download the others, and name them all under file`;
    const notice: Notice = { kind: 'page', text };
    return cut.has(table) ? { ...table, notices: [...table.notices, notice] } : table;
  });
}

/** In the order in which they overrule each other: that of their revisions if all have one, and else as they came. */
export function putTogether(tables: readonly TableReadings[], keys: Selection): readonly TableReadings[] {
  const all = withPageNotices(ofFirstAuction(tables, keys));
  return all.every(({ revision }) => revision !== undefined)
    ? all.toSorted((a, b) => (a.revision as number) - (b.revision as number))
    : all;
}
