// What is wrong with a file, and how it is told.
import { distance } from 'fastest-levenshtein';
import { InputError } from '../support/errors.js';

/** An error lists this many faults. No more are sought, since a large file may have millions. */
const MOST_FAULTS = 50;
const LONGEST_LINE = 4000;

export type KeyPath = readonly PropertyKey[];

/** One thing wrong with a file. The message says what, and how to mend it. */
export interface Fault {
  readonly path: KeyPath;
  readonly message: string;
}

export function keyName(path: KeyPath): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return parts.join('').replace(/^\./, '') || 'top level';
}

/** The cure for a name that is not among the `known` ones. */
export function suggestion(wrong: string, known: readonly string[]): string {
  if (known.length === 0) return 'there are none to choose from';
  const apart = (text: string): number => distance(wrong.toLowerCase(), text.toLowerCase());
  const nearest = known.reduce((best, text) => (apart(text) < apart(best) ? text : best));
  // A key is often written without its unit.
  const longer = known.find((text) => wrong.length > 3 && text.toLowerCase().startsWith(wrong.toLowerCase()));
  const meant = apart(nearest) <= Math.max(2, wrong.length / 3) ? nearest : longer;
  const hint = meant === undefined ? '' : `did you mean "${meant}"? `;
  return `${hint}Choose from: ${known.join(', ')}`;
}

/** As many faults as an error lists, and one more if there is one. */
export function firstFaults(faults: Iterable<Fault>): Fault[] {
  const first: Fault[] = [];
  for (const fault of faults) if (first.push(fault) > MOST_FAULTS) break;
  return first;
}

/** An error with a line for each fault. `place` says where a path leads, beginning with the file. */
export function faultList(faults: readonly Fault[], place: (path: KeyPath) => string): InputError {
  const lines = faults.slice(0, MOST_FAULTS).map(({ path, message }) => {
    const line = `${place(path)}: ${message}`;
    return line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line;
  });
  if (faults.length > MOST_FAULTS) lines.push(`These are the first ${MOST_FAULTS} faults; there are more.`);
  return new InputError(lines.join('\n'));
}

/** A fault if one of an item's keys lies above another. */
export function* above<Key extends string>(
  path: KeyPath,
  item: { id: string } & Record<Key, number>,
  low: Key,
  high: Key,
): Generator<Fault> {
  if (item[low] <= item[high]) return;
  const message = `${item[low]} is above ${high} (${item[high]}) for "${item.id}"; lower it or raise ${high}`;
  yield { path: [...path, low], message };
}
