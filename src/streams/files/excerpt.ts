// Reads the rows of a long text that lie near a span, where the rest cannot change how those are read.
import type { TextFile } from '../../support/text-file.js';
import { DAY, HOUR } from '../../support/time.js';
import type { Gap } from './gaps.js';
import type { Outline } from './outlines/outline.js';
import { extractSeries, readingsOf, type TableKeys, type TableReadings } from './readings.js';
import { shownBy, unitInCell } from './tables/cell-numbers.js';
import { parseTable } from './tables/table.js';
import { commonest } from './times/commonest.js';
import { edgeShownBy } from './times/edge.js';

/** The lines that a table's delimiter and layout are judged by, and some to spare. */
const HEAD = 2400;
/** Covers any zone's offset, and a run of steps long enough to be a grid of its own. */
const MARGIN = 2 * DAY;
/** The stamps that are kept on each side, whatever their time. */
const BESIDE = 30;

/**
 * The step and phase of stamps [from, to), if three in four keep to them and have equally many lines. A series that
 * has a row under nearly all of them is then sure to have that grid.
 */
function cadenceOf(
  walls: readonly number[],
  numbers: readonly number[],
  from: number,
  to: number,
): { step: number; phase: number } | undefined {
  const indices = Array.from({ length: to - from - 1 }, (_, i) => from + i);
  const gap = commonest(indices.map((i) => walls[i + 1] - walls[i])) ?? 0;
  const step = Math.abs(gap);
  if (HOUR % step !== 0) return undefined;
  const steady = indices.filter((i) => walls[i + 1] - walls[i] === gap);
  const phase = commonest(steady.map((i) => walls[i] % step)) ?? 0;
  const lines = commonest(steady.map((i) => numbers[i + 1] - numbers[i]));
  const typical = steady.filter((i) => walls[i] % step === phase && numbers[i + 1] - numbers[i] === lines);
  return typical.length > 0.75 * indices.length ? { step, phase } : undefined;
}

/** Forwards or backwards, but for the hour that the clocks repeat. A row out of order may have a mistyped date. */
function isInOrder(walls: readonly number[]): boolean {
  const direction = Math.sign(walls[walls.length - 1] - walls[0]) || 1;
  return walls.every((wall, i) => i === 0 || direction * (wall - walls[i - 1]) >= -HOUR);
}

/** The positions from the first stamp near the span to after the last. If none is near, the nearest serves. */
function stampsNear(walls: readonly number[], { from, to }: Gap): [number, number] {
  const distance = (wall: number): number => Math.max(MARGIN, from - wall, wall - to);
  const least = walls.reduce((best, wall) => Math.min(best, distance(wall)), Infinity);
  const isNear = (wall: number): boolean => distance(wall) === least;
  return [
    Math.max(0, walls.findIndex(isNear) - BESIDE),
    Math.min(walls.length, walls.findLastIndex(isNear) + 1 + BESIDE),
  ];
}

/** Whether any number in the text could have a decimal comma. */
function mayShowComma(text: string, delimiter: string): boolean {
  return delimiter !== ',' || /"[^"\n,]*\d,\d|\.\d{3}\.\d{3}/.test(text);
}

/** Nothing where the whole text has to be read, or little would be saved. */
export function readExcerpt(
  file: string,
  { text, encoding }: TextFile,
  { lines, datings }: Outline,
  keys: TableKeys,
  span: Gap,
): TableReadings | undefined {
  if (!lines || datings.length > 1) return undefined;
  const { offsets, numbers, column } = lines;
  const [{ walls, order }] = datings;
  const headEnd = numbers.findIndex((line) => line > HEAD);
  if (headEnd < 0 || !isInOrder(walls)) return undefined;
  const [from, to] = stampsNear(walls, span);
  const resumes = Math.max(from, headEnd);
  if (headEnd + Math.max(0, to - resumes) > 0.7 * walls.length) return undefined;
  const [whole, near] = [cadenceOf(walls, numbers, 0, walls.length), cadenceOf(walls, numbers, from, to)];
  if (!whole || whole.step !== near?.step || whole.phase !== near.phase) return undefined;

  const kept = text.slice(0, offsets[headEnd]) + text.slice(offsets[resumes], offsets[to]);
  const table = parseTable(file, { text: kept, encoding });
  const extract = extractSeries(table, keys);
  const dropped = numbers[resumes] - numbers[headEnd];
  const entries = extract.entries.filter(
    ({ line }) => line < numbers[0] || (line >= numbers[from] - dropped && line < numbers[to] - dropped),
  );
  const present = new Set(entries.map(({ stamp }) => stamp)).size > 0.9 * (to - from);
  if (extract.dateColumn !== column || !present || entries[0].slot || extract.sequence !== undefined)
    return undefined;

  // The first number that shows a decimal mark settles it for the whole table.
  const early = extract.entries.filter(
    ({ line, value }) => line < numbers[headEnd] && !keys.blanks?.includes(value),
  );
  const decimal = keys.decimal ?? shownBy(early.map(({ value }) => unitInCell(value)?.[0] ?? value));
  if (!decimal && entries.some(({ value }) => /[.,]/.test(value)) && mayShowComma(text, table.delimiter))
    return undefined;
  // Rows that are cut out of a file show nothing of its edge.
  const stamps = keys.stamps ?? extract.stamps;
  const shown = edgeShownBy(walls);
  if (!stamps && whole.phase !== 0) return undefined;
  if (!stamps && !extract.spans && ((shown ?? 'start') !== 'start' || /[ T]24:00/.test(kept)))
    return undefined;
  const read = {
    ...readingsOf(
      table,
      { ...extract, entries },
      { ...keys, decimal, dateOrder: order, stamps: stamps ?? 'start' },
    ),
    shown: stamps ? undefined : shown,
  };
  return read.step === whole.step ? read : undefined;
}
