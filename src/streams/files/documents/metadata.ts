// What a document says beside its records: descriptions, zones and units, and whether more pages follow.
import type { Field } from '../tables/entry.js';
import type { Page } from './records.js';
import { isNode, pathTo } from './tree.js';

const MOST_FIELDS = 500;
const NEXT =
  /(^|[._@])(next(.?(page|link|url|uri|href|token|cursor|offset))*(\.(href|url|uri))?|continuation.?token)$/i;
const MORE =
  /(has.?(more|next)(.?page)?|more.?(results|data)|truncated|exceeded.?transfer.?limit|partial|incomplete)$/i;
const TOTAL = /(^|\.)(total(.?(count|rows|records|results|items|elements))?|number.?matched)$/i;
const PAGES = /(^|\.)(total.?pages|last.?page|page.?count|pages)$/i;
const PAGE = /(^|\.)(current.?page|page(.?(number|no))?)$/i;

/** The plain values outside the lists of records at these paths. A link stands under its `rel`. */
export function metadataOf(tree: unknown, recordPaths: ReadonlySet<string>): Field[] {
  const found: Field[] = [];
  function walk(value: unknown, path: string): void {
    if (found.length >= MOST_FIELDS) return;
    if (Array.isArray(value)) {
      if (!recordPaths.has(path)) for (const item of value.slice(0, 20)) walk(item, path);
    } else if (isNode(value)) {
      const own = typeof value.rel === 'string' ? pathTo(path, value.rel) : path;
      for (const key in value) if (!/^\d/.test(key)) walk(value[key], pathTo(own, key));
    } else if (value !== null && value !== '') {
      found.push({ name: path, text: String(value) });
    }
  }
  walk(tree, '');
  return found;
}

/** Nothing unless the document says that it has only some of the records. It has `count` of them. */
export function pageOf(fields: readonly Field[], count: number): Page | undefined {
  const numberAt = (pattern: RegExp): number | undefined => {
    const text = fields.find(({ name, text: own }) => pattern.test(name) && /^\d+$/.test(own))?.text;
    return text === undefined ? undefined : Number(text);
  };
  const [total, pages, page = 1] = [TOTAL, PAGES, PAGE].map(numberAt);
  // Some servers link to a next page even from the last.
  if (total !== undefined && total === count) return undefined;
  const link = fields.find(
    ({ name, text }) =>
      (NEXT.test(name) && !/^(false|0|null|none)$/i.test(text)) || (MORE.test(name) && text === 'true'),
  );
  if (link) return { evidence: `its "${link.name}"`, count, total };
  if (pages !== undefined && page < pages) return { evidence: `its count of ${pages} pages`, count, total };
  return total !== undefined && total > count
    ? { evidence: `its count of ${total} records, of which it has ${count}`, count, total }
    : undefined;
}
