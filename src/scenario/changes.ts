// One change to a scenario as it was written: a key is set, or with `*` after it multiplied.

import { InputError } from '../support/errors.js';
import { parseKeyPath, valuesAt, withValue } from './key-path.js';
import { isMapping, withSystemInline } from './written.js';

/** The keys that hold a series for each area, plant, farm or market. */
const SERIES_KEYS = ['load', 'inflow', 'renewable', 'price', 'trades', 'live', 'volume'];
/** Inflow that the system states. */
const OTHER_INFLOWS = ['inflowM3s', 'creekInflowM3s'].map((key) => ['system', 'hydro', '*', key]);

/** Of a number, a seasonal table or a series. Nothing for anything else. */
function multiplied(value: unknown, by: number): unknown {
  if (typeof value === 'number') return value * by;
  if (!isMapping(value)) return undefined;
  if (isMapping(value.seasons)) {
    const seasons = Object.entries(value.seasons).map(([day, own]) => [day, multiplied(own, by)]);
    return { ...value, seasons: Object.fromEntries(seasons) };
  }
  return value.file === undefined ? undefined : { ...value, factor: multiplied(value.factor ?? 1, by) };
}

function withProduct(file: string, written: unknown, key: string, by: unknown): unknown {
  if (typeof by !== 'number' || by < 0) throw new InputError(`${key}*: must be a number from 0, such as 0.7`);
  const path = parseKeyPath(key);
  const isAll = path.length === 1 && SERIES_KEYS.includes(path[0]);
  const paths = [isAll ? [...path, '*'] : path, ...(key === 'inflow' ? OTHER_INFLOWS : [])];
  const whole = withSystemInline(file, written);
  const found = paths.flatMap((own) => valuesAt(whole, own)).filter(([, value]) => value !== undefined);
  if (found.length === 0) throw new InputError(`${key}: the scenario has nothing there to multiply`);
  return found.reduce((edited, [own, value]) => {
    const product = multiplied(value, by);
    if (product === undefined)
      throw new InputError(
        `${own.join('.')}: is no number and no series in a file, so it cannot be multiplied`,
      );
    return withValue(edited, own, product);
  }, whole);
}

/** `written` is the scenario of that file. */
export function withChange(file: string, written: unknown, key: string, value: unknown): unknown {
  if (/[^.]\*$/.test(key)) return withProduct(file, written, key.slice(0, -1), value);
  const path = parseKeyPath(key);
  const whole = path[0] === 'system' && path.length > 1 ? withSystemInline(file, written) : written;
  const found = valuesAt(whole, path);
  if (found.length === 0) throw new InputError(`${key}: the scenario has no items there`);
  return found.reduce((edited, [own]) => withValue(edited, own, value), whole);
}
