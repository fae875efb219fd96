// Keeps a page readable however large the system or long the run.
import { foremost, foremostAreas } from '../../results/foremost.js';
import { positionIn } from '../../scenario/positions.js';
import type { System } from '../../scenario/system.js';
import { folded, note, type Table, table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import type { Content } from '../page/html.js';
import type { Run } from './run.js';

const OPEN_ITEMS = 4;
/** An area has several charts in each section, so fewer of them are open. */
const OPEN_AREAS = 2;
const OPEN_ROWS = 8;
const LISTED_ROWS = 20;

/** The first few, and the rest folded. */
export function firstFew(items: readonly Content[], plural: string, open = OPEN_ITEMS): Content {
  if (items.length <= open + 1) return items;
  return [items.slice(0, open), folded(`${items.length - open} more ${plural}`, items.slice(open))];
}

/** All areas in their order, or of many those with the most imbalance. */
export function shownAreas({ scenario: { system }, summary }: Run): System['areas'] {
  const ids = foremostAreas(summary);
  return ids.length > 0 && ids.length < system.areas.length
    ? ids.map((id) => system.areas[positionIn(system.areas, id)])
    : system.areas;
}

/** Says so if some are left out. `which` names those that are shown, such as `largest`. */
export function leftOut(
  shown: readonly unknown[],
  all: readonly unknown[],
  which: string,
  plural: string,
): string | undefined {
  return shown.length < all.length
    ? `Of ${figure(all.length)} ${plural}, these are the ${shown.length} ${which}.`
    : undefined;
}

/** Where some areas are folded, those with the most imbalance come first. A live page keeps its order, so that no chart moves. */
function inReadingOrder({ summary, live }: Run, areas: System['areas']): System['areas'] {
  if (live || areas.length <= OPEN_AREAS + 1) return areas;
  const mwh = new Map(Object.entries(summary.imbalanceMwh[summary.mainSchedule] ?? {}));
  return areas.toSorted((a, b) => (mwh.get(b.id) ?? 0) - (mwh.get(a.id) ?? 0));
}

/** The content of each area that is shown. An area whose content is `false` is passed over. */
export function perShownArea(run: Run, content: (area: System['areas'][number]) => Content): Content {
  const areas = shownAreas(run);
  const words = leftOut(areas, run.scenario.system.areas, 'with the most imbalance', 'areas');
  const contents = inReadingOrder(run, areas)
    .map(content)
    .filter((own) => own !== false);
  return [words && note(words), firstFew(contents, 'areas', OPEN_AREAS)];
}

/** The content of each unit, or of many of the largest. It gets the unit's position too. */
export function perLargeUnit<Unit extends { readonly maxMw: number }>(
  units: readonly Unit[],
  plural: string,
  content: (unit: Unit, index: number) => Content,
): Content {
  const shown = foremost([...units.keys()], (i) => units[i].maxMw);
  const words = leftOut(shown, units, 'largest', plural);
  return [
    words && note(words),
    firstFew(
      shown.map((i) => content(units[i], i)),
      plural,
    ),
  ];
}

/** A table of all the rows, of which the first few are open. */
export function longTable({ rows, ...layout }: Table, plural: string): Content {
  if (rows.length <= OPEN_ROWS + 1) return table({ ...layout, rows });
  const rest = table({ ...layout, caption: undefined, rows: rows.slice(OPEN_ROWS) });
  return [
    table({ ...layout, rows: rows.slice(0, OPEN_ROWS) }),
    folded(`${figure(rows.length - OPEN_ROWS)} more ${plural}`, rest),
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
