// An error that says which keys of the series would settle it.
import { InputError } from '../../../support/errors.js';

type KeyValue = string | number | readonly KeyValue[] | { readonly [key: string]: KeyValue };

/** Keys to set on a series, all of them together. */
export type Cure = Readonly<Record<string, KeyValue>>;

export interface Advice {
  /** Each is an alternative to the others. */
  readonly cures: readonly Cure[];
  /** Suggested only where none of `cures` works. */
  readonly lastResorts?: readonly Cure[];
  /** When the cures are right, such as `it keeps standard time`. */
  readonly condition?: string;
  /** What can be done without a key, such as `correct the row`. */
  readonly otherwise?: string;
}

export interface Refusal extends InputError {
  readonly problem: string;
  readonly advice: Advice;
}

function asYaml(value: KeyValue): string {
  if (Array.isArray(value)) return `[${value.map(asYaml).join(', ')}]`;
  if (typeof value === 'object') {
    const pairs = Object.entries(value).map((pair) => pair.map((part) => JSON.stringify(part)).join(': '));
    return `{ ${pairs.join(', ')} }`;
  }
  const isPlain = /^(?!(true|false|null)$)[a-z][\w./+-]*$/i.test(String(value));
  return isPlain ? String(value) : JSON.stringify(value);
}

/** Each alternative is written so that it can be pasted into the series' braces. */
export function adviceText({ cures, lastResorts = [], condition, otherwise }: Advice): string {
  const alternatives = (cures.length > 0 ? cures : lastResorts).map((cure) =>
    Object.entries(cure)
      .map(([key, value]) => `${key}: ${asYaml(value)}`)
      .join(', '),
  );
  if (alternatives.length === 0) return otherwise ?? 'no key settles that, so check the file';
  return `set ${alternatives.join(' or ')} ${condition ? `if ${condition}` : 'on the series'}${otherwise ? `; or ${otherwise}` : ''}`;
}

/** `problem` begins with the file, and the line if there is one. */
export function refusal(problem: string, advice: Advice, Kind = InputError): Refusal {
  return Object.assign(new Kind(`${problem}; ${adviceText(advice)}`), { problem, advice });
}

export function isRefusal(error: unknown): error is Refusal {
  return error instanceof InputError && 'advice' in error;
}

/** One cure for each value of a key. */
export function eachOf(key: string, values: readonly KeyValue[]): Cure[] {
  return values.map((value) => ({ [key]: value }));
}
