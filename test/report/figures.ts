// What a report should show, from a run's own files.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { parse, stringify } from 'yaml';
import { total } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { json } from '../support/cli.js';
import { readImbalance, scratch } from '../support/files.js';
import { at } from '../support/scenarios.js';
import { numberIn } from './browser.js';

export const LABELS = {
  continuous: 'Continuous',
  steps15: '15-minute steps',
  steps60: 'Hourly steps',
  live: 'Live schedule',
};
export const wave = (level, size) => (hours) => level + size * Math.sin(2.5 * hours);
export const without = (from, to, valueAt) => (hours) => (hours >= from && hours < to ? '' : valueAt(hours));
/** Matches what these numbers are when rounded to so many decimals. */
export const shown = (values, digits = 2) =>
  values.map((value) =>
    value === null || value === undefined ? null : expect.closeTo(value, digits - 0.01),
  );
export const numbers = (rows) =>
  Object.fromEntries(rows.slice(1).map(([name, ...cells]) => [name, cells.map(numberIn)]));

/** Changes the keys of a scenario that has been written. */
export function amend(file, change) {
  const keys = parse(readFileSync(file, 'utf8'));
  change(keys);
  writeFileSync(file, stringify(keys));
  return file;
}

export async function run(command, scenario) {
  const out = scratch();
  const summary = await json([command, scenario, '--out', out]);
  return { out, summary, rows: readImbalance(out) };
}

/** A column of `imbalance.csv` for every sample, with null where it has no row or `keep` refuses one. */
export function column(rows, count, area, schedule, key, keep = (_) => true) {
  return Array.from({ length: count }, (_, i) => {
    const time = isoTime(at(i / 12));
    const row = rows.find((row) => row.time === time && row.area === area && row.schedule === schedule);
    return row && keep(row) ? row[key] : null;
  });
}

export async function expectTotals(view, caption, sums, digits) {
  const schedules = Object.keys(LABELS).filter((schedule) => sums[schedule]);
  const row = (cell) =>
    shown(
      schedules.map((schedule) => cell(new Map(Object.entries(sums[schedule])))),
      digits,
    );
  expect(numbers(await view.table(caption))).toMatchObject({
    ...Object.fromEntries(Object.keys(sums.continuous).map((area) => [area, row((own) => own.get(area))])),
    'All areas': row((own) => total([...own.values()])),
  });
}
