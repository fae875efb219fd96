// Reads the pairs of schedules that `--compare` names.

import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { InputError } from '../support/errors.js';
import type { Pair } from './savings.js';

/** A schedule's name may hold a comma, so the text is split at each one in turn. */
function readings(text: string): Pair[] {
  return [...text.matchAll(/,/g)].map(({ index }) => ({
    schedule: text.slice(0, index).trim(),
    against: text.slice(index + 1).trim(),
  }));
}

/** `namesByVariant` has each variant's schedules. */
function parsePair(text: string, namesByVariant: readonly (readonly string[])[]): Pair {
  const refusal = (reason: string): InputError => new InputError(`--compare ${text}: ${reason}`);
  const known = [...new Set(namesByVariant.flat())];
  const unknownIn = ({ schedule, against }: Pair): string | undefined =>
    [schedule, against].find((name) => !known.includes(name));
  const all = readings(text);
  const pair = all.find((own) => unknownIn(own) === undefined) ?? all.at(0);
  if (!pair) throw refusal('name two schedules with a comma between them, such as steps15,steps60');
  const unknown = unknownIn(pair);
  if (unknown === 'live')
    throw refusal('the live schedule has no total cost, since its cost of operation is unknown');
  if (unknown !== undefined)
    throw refusal(`there is no schedule "${unknown}"; there are ${known.join(', ')}`);
  if (pair.schedule === pair.against) throw refusal('name two different schedules');
  if (!namesByVariant.some((names) => names.includes(pair.schedule) && names.includes(pair.against)))
    throw refusal('no variant has both schedules');
  return pair;
}

export function parsePairs(
  texts: readonly string[],
  variants: readonly { readonly scenario: Scenario }[],
): Pair[] {
  const namesByVariant = variants.map(({ scenario }) => schedulesOf(scenario).map(({ name }) => name));
  return [...new Set(texts)].map((text) => parsePair(text, namesByVariant));
}
