// A plan or a dispatch as CSV, with a row for each period and unit.

import { stringify } from 'csv-stringify/sync';
import { DateTime } from 'luxon';
import { asText } from '../metrics/files.js';
import type { Plan } from '../plan/plan.js';
import type { Route } from '../plan/routes.js';
import { isStep, STEP_RULE } from '../scenario/series-schema.js';
import { InputError } from '../support/errors.js';
import { rounded } from '../support/numbers.js';
import { DAY, floorTo, MINUTE } from '../support/time.js';
import { COLUMNS, subjectsOf } from './subjects.js';

export interface TableSettings {
  /** The length of a period. */
  readonly minutes: number;
  readonly timezone: string;
  readonly routes?: readonly Route[];
  /** Leaves out what lies before. */
  readonly from?: number;
}

/** Of the table that `solve` writes, and of the live view's. It is the market's time unit. */
export const USUAL_MINUTES = 15;

/** `name` is that of the flag or parameter which gave the length. */
export function checkMinutes(name: string, minutes: number): void {
  if (!isStep(minutes)) throw new InputError(`${name}: ${STEP_RULE}, such as 15 or 0.5, but is ${minutes}`);
}

/** The periods keep to the local clock, so the first and the last may be short, and a day has 23 to 25 hours. */
function* periodsOf(
  from: number,
  to: number,
  { minutes, timezone }: TableSettings,
): Generator<[number, number]> {
  const step = Math.round(minutes * MINUTE);
  const midnight = DateTime.fromMillis(from, { zone: timezone }).startOf('day');
  for (let [left, n] = [from, 1]; left < to; n++) {
    const edge =
      step % DAY === 0
        ? midnight.plus({ days: (n * step) / DAY }).toMillis()
        : floorTo(left, step, midnight.toMillis()) + step;
    yield [left, Math.min(edge, to)];
    left = edge;
  }
}

/** A spreadsheet would also change a name such as 007, 1-2 or 1e5, but not a plain whole number. */
function nameCell(id: string): string {
  const wouldChange = /^\.?\d[\d\s.,:/%e+-]*$/i.test(id) && !/^(0|[1-9]\d{0,10})$/.test(id);
  return wouldChange ? `'${id}` : asText(id);
}

function line(cells: readonly string[]): string {
  return stringify([cells]).slice(0, -1);
}

/** The header, and then the rows of one period at a time. */
export function* tableText(plan: Plan, settings: TableSettings): Generator<string> {
  const { knots } = plan;
  const subjects = subjectsOf(plan, settings.routes);
  const used = new Set(subjects.flatMap(({ cells }) => [...cells.keys()]));
  const columns = [...new Set([...COLUMNS.filter((name) => used.has(name)), ...used])];
  const names = subjects.map(({ kind, id, key }) => line([kind, nameCell(id), key]));
  yield `${line(['time', 'clock', 'minutes', 'kind', 'unit', 'key', ...columns])}\n`;
  const first = Math.max(knots[0], settings.from ?? knots[0]);
  for (const [from, to] of periodsOf(first, knots[knots.length - 1], settings)) {
    const time = DateTime.fromMillis(from, { zone: settings.timezone });
    const stamp = time.toISO({ suppressMilliseconds: true }) as string;
    const period = [stamp, stamp.slice(0, 19).replace('T', ' '), rounded((to - from) / MINUTE, 6)].join(',');
    const rows = subjects.map(({ cells }, i) => {
      const numbers = columns.map((name) => {
        const value = cells.get(name)?.(from, to);
        return value === undefined ? '' : rounded(value, 6);
      });
      return `${period},${names[i]},${numbers.join(',')}\n`;
    });
    yield rows.join('');
  }
}

/** The same for a file. A spreadsheet reads names beyond ASCII rightly only after a byte order mark. */
export function* tableFile(plan: Plan, settings: TableSettings): Generator<string> {
  if (subjectsOf(plan).some(({ key }) => /[^ -~]/.test(key))) yield '\ufeff';
  yield* tableText(plan, settings);
}
