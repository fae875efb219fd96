// Tries the keys that a refusal would suggest, so that it suggests only those with which the files are read.
import { InputError } from '../../support/errors.js';
import { type Advice, type Cure, isRefusal, type Refusal, refusal } from './tables/refusal.js';

/** A cure may lead to another refusal, whose cures are then added to it, up to this many times. */
const DEPTH = 3;
const SHOWN = 4;
const MOST_TRIALS = 60;
/** Bytes that all the trials together may read. */
const BUDGET = 40 * 2 ** 20;

/** `read` reads files of that many `bytes` with more keys, and throws if it fails. */
export function withTriedCures(error: Refusal, bytes: number, read: (cure: Cure) => void): Refusal {
  let trials = Math.min(MOST_TRIALS, Math.floor(BUDGET / Math.max(1, bytes)));

  function outcomesOf(cure: Cure, depth: number): Cure[] {
    // Large files take too long to read again and again, so their cures stand as the reader proposed them.
    if (trials-- <= 0) return depth === 1 && bytes > BUDGET / MOST_TRIALS ? [cure] : [];
    try {
      read(cure);
      return [cure];
    } catch (next) {
      if (!(next instanceof InputError)) throw next;
      return isRefusal(next) && depth < DEPTH ? working(next.advice, cure, depth + 1) : [];
    }
  }

  function working({ cures, lastResorts = [] }: Advice, base: Cure, depth: number): Cure[] {
    const found: Cure[][] = [];
    for (const candidates of depth === 1 ? [cures, lastResorts] : [cures]) {
      for (const cure of candidates) {
        // A second `where` or `blanks` extends the first. Any other key has had its chance.
        const isNew = Object.keys(cure).every((key) => !(key in base) || key === 'where' || key === 'blanks');
        const outcomes = isNew && found.length < SHOWN ? outcomesOf({ ...base, ...cure }, depth) : [];
        if (outcomes.length > 0) found.push(outcomes);
      }
      if (found.length > 0) break;
    }
    // Each cure is shown once before any is shown with a second continuation.
    return [...found.map(([first]) => first), ...found.flatMap((outcomes) => outcomes.slice(1))].slice(
      0,
      SHOWN,
    );
  }

  const found = new Map(working(error.advice, {}, 1).map((cure) => [JSON.stringify(cure), cure]));
  return refusal(error.problem, { ...error.advice, cures: [...found.values()], lastResorts: [] });
}
