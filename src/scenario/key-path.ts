// Changes to a scenario as it was written, by paths such as `system.cables.hvdc.maxMw`.

import { InputError } from '../support/errors.js';
import { suggestion } from './faults.js';
import { isMapping } from './written.js';

/** A key, or any text in brackets, which is how a name with a dot is written. */
const STEP = /\[([^\]]+)\]|(?:^|\.)([^.[\]]+)/gy;

export function parseKeyPath(text: string): string[] {
  const steps = [...text.matchAll(STEP)];
  if (steps.length === 0 || steps.map(([whole]) => whole).join('') !== text)
    throw new InputError(`"${text}" is no key; write it as horizon.stepMinutes or system.cables.ID.maxMw`);
  return steps.map(([, bracketed, plain]) => bracketed ?? plain);
}

/** By id, or by position in a list whose items have none. */
function namesIn(list: readonly unknown[]): string[] {
  return list.map((item, i) => String(isMapping(item) ? (item.id ?? i) : i));
}

function indexIn(list: readonly unknown[], step: string, where: string): number {
  const names = namesIn(list);
  if (names.includes(step)) return names.indexOf(step);
  throw new InputError(`${where}: has no item "${step}"; ${suggestion(step, names)}`);
}

/**
 * A copy with `value` at the path, or with nothing there if it is null. The original is left alone, and so is any
 * other place where a YAML alias put the same object. The step `+` adds an item to a list.
 */
export function withValue(root: unknown, path: readonly string[], value: unknown, depth = 0): unknown {
  if (depth === path.length) return value;
  const [step, where] = [path[depth], path.slice(0, depth).join('.')];
  const removes = value === null && depth === path.length - 1;
  const list = root ?? [];
  if (step === '+' && Array.isArray(list) && !namesIn(list).includes(step))
    return [...list, withValue(undefined, path, value, depth + 1)];
  if (Array.isArray(root)) {
    const index = indexIn(root, step, where);
    return removes
      ? root.toSpliced(index, 1)
      : root.with(index, withValue(root[index], path, value, depth + 1));
  }
  if (root === undefined && value === null) return undefined;
  const mapping = root ?? {};
  if (!isMapping(mapping)) throw new InputError(`${where}: is a single value, so it has no key "${step}"`);
  const { [step]: _, ...others } = mapping;
  const inner = withValue(Object.hasOwn(mapping, step) ? mapping[step] : undefined, path, value, depth + 1);
  return removes || inner === undefined ? others : { ...mapping, [step]: inner };
}

function entriesIn(value: unknown): [string, unknown][] {
  if (Array.isArray(value)) return namesIn(value).map((name, i) => [name, value[i]]);
  return isMapping(value) ? Object.entries(value) : [];
}

/** The paths that one with `*` for every item stands for, each with what stands there. */
export function valuesAt(root: unknown, [step, ...rest]: readonly string[]): [string[], unknown][] {
  if (step === undefined) return [[[], root]];
  const entries = entriesIn(root);
  const named = entries.find(([name]) => name === step);
  const matches = step === '*' && !named ? entries : [named ?? ([step, undefined] as const)];
  return matches.flatMap(([name, item]) =>
    valuesAt(item, rest).map(([path, value]): [string[], unknown] => [[name, ...path], value]),
  );
}
