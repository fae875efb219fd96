// Keeps a page readable however large the system or long the run.
import { foremost, foremostAreas } from '../../results/foremost.js';
import { positionIn } from '../../scenario/positions.js';
import type { System } from '../../scenario/system.js';
import { folded, note, type Table, table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import type { Content } from '../page/html.js';
import type { Run } from './run.js';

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

/** The content of each area that is shown. */
export function perShownArea(run: Run, content: (area: System['areas'][number]) => Content): Content {
  const areas = shownAreas(run);
  const words = leftOut(areas, run.scenario.system.areas, 'with the most imbalance', 'areas');
  return [words && note(words), firstFew(areas.map(content), 'areas')];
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
