// A JSON or XML document as plain objects, lists and values.
import { InputError } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import { parseStamp } from '../times/stamp.js';

export type Node = Readonly<Record<string, unknown>>;
/** Texts by their path, which has dots between its keys. */
export type Fields = ReadonlyMap<string, string>;

const TIME_KEY = /time|date|stamp|epoch|unix|^ts$|^t$|^x$/i;

export function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isTime(key: string, value: unknown): boolean {
  if (typeof value === 'string' && parseStamp(value)) return true;
  return typeof value !== 'object' && /^\d{9,19}(\.\d+)?$/.test(String(value)) && TIME_KEY.test(key);
}

export function pathTo(path: string, key: string): string {
  return path && key ? `${path}.${key}` : path || key;
}

export function tooDeep(file: string): InputError {
  return new InputError(`${file}: nested more than ${LIMITS.nesting} levels deep, which is the limit`);
}

export function checkValues(file: string, count: number): void {
  if (count > LIMITS.documentValues)
    throw new InputError(`${file}: more than ${LIMITS.documentValues} values, which is the limit; split it`);
}

/** The plain values of an object, and of those within it. Of lists, only one of one item counts. */
export function fieldsIn(value: unknown, path = '', found = new Map<string, string>()): Map<string, string> {
  if (isNode(value)) {
    for (const key in value) fieldsIn(value[key], pathTo(path, key), found);
  } else if (Array.isArray(value)) {
    if (value.length === 1) fieldsIn(value[0], path, found);
  } else {
    found.set(path, String(value ?? '').trim());
  }
  return found;
}
