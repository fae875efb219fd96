import { parse } from 'yaml';
import { z } from 'zod';
import { withChange } from '../scenario/changes.js';
import { SourceDocument } from '../scenario/document.js';
import { name } from '../scenario/fields.js';
import { parseKeyPath } from '../scenario/key-path.js';
import { scenarioFrom } from '../scenario/load.js';
import type { Scenario } from '../scenario/scenario.js';
import { isMapping } from '../scenario/written.js';
import { InputError } from '../support/errors.js';

export interface VariantOptions {
  /** Each is `KEY=VALUE,VALUE,...`. Every combination is a variant. */
  readonly vary?: readonly string[];
  /** The path of a file of named variants, each of which is combined with `vary`. */
  readonly variants?: string;
}

/** Values by key path, in the order in which they are set. */
type Changes = readonly (readonly [string, unknown])[];

interface Choice {
  readonly name: string;
  readonly changes: Changes;
}

export interface Variant extends Choice {
  readonly scenario: Scenario;
}

/** With these the same in all variants, so are the days and the span that `peakMw` looks at. */
const FIXED_KEYS = ['timezone', 'start', 'end'];
const MOST_VARIANTS = 1000;

const variantsFile = z.record(z.string(), z.record(z.string(), z.unknown()).nullable());

function fileChoices(file: string): Choice[] {
  const document = new SourceDocument(file);
  const entries = Object.entries(document.parse(variantsFile, document.value));
  if (entries.length === 0) throw document.error([{ path: [], message: 'must name at least one variant' }]);
  // An object puts names such as 2030 first, and the first variant is the one that the others are compared with.
  const order = document.yaml.keysInOrder();
  entries.sort(([a], [b]) => order.indexOf(a) - order.indexOf(b));
  return entries.map(([label, changes]) => {
    const { error } = name.safeParse(label);
    if (error) throw document.error([{ path: [label], message: error.issues[0].message }]);
    return { name: label, changes: Object.entries(changes ?? {}) };
  });
}

/** A value in one line, much as it was written. */
export function valueText(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  if (!isMapping(value)) return String(value);
  const entries = Object.entries(value).map(([key, item]) => `${key}: ${valueText(item)}`);
  return `{${entries.join(', ')}}`;
}

function parseValues(list: string): unknown[] {
  try {
    const values: unknown = parse(`[${list}]`, { logLevel: 'error' });
    return Array.isArray(values) ? values : [];
  } catch {
    return [];
  }
}

function flagChoices(text: string): Choice[] {
  const [, key, list = ''] = /^((?:\[[^\]]*\]|[^=[])+)=(.*)$/s.exec(text) ?? [];
  const values = parseValues(list);
  if (values.length === 0)
    throw new InputError(`--vary ${text}: write it as KEY=VALUE,VALUE, such as forecast=perfect,learned`);
  const choices = values.map(
    (value): Choice => ({ name: `${key}=${valueText(value)}`, changes: [[key, value]] }),
  );
  if (new Set(choices.map((choice) => choice.name)).size < choices.length)
    throw new InputError(`--vary ${text}: lists a value twice`);
  return choices;
}

function combinations({ vary = [], variants }: VariantOptions): Choice[] {
  const flags = vary.map(flagChoices);
  const keys = flags.map(([{ changes }]) => changes[0][0]);
  const twice = keys.find((key, i) => keys.indexOf(key) < i);
  if (twice) throw new InputError(`--vary ${twice}: is given twice; list its values in one, with commas`);
  const axes = [...(variants === undefined ? [] : [fileChoices(variants)]), ...flags];
  const count = axes.reduce((product, axis) => product * axis.length, 1);
  if (count > MOST_VARIANTS)
    throw new InputError(`that makes ${count} variants, and the limit is ${MOST_VARIANTS}; vary less`);
  if (axes.length === 0) return [{ name: 'base', changes: [] }];
  return axes.reduce((all, axis) =>
    all.flatMap((left) =>
      axis.map((right) => ({
        name: `${left.name}, ${right.name}`,
        changes: [...left.changes, ...right.changes],
      })),
    ),
  );
}

function changed(document: SourceDocument, changes: Changes): Scenario {
  let edited = document.value;
  for (const [key, value] of changes) {
    if (FIXED_KEYS.includes(parseKeyPath(key)[0]))
      throw new InputError(`${key}: cannot vary, since all variants run the same days`);
    edited = withChange(document.file, edited, key, value);
  }
  return scenarioFrom(document, edited);
}

/** An `InputError` of the work says which variant it belongs to, unless that is the scenario as it stands. */
export function inVariant<Result>(variant: Choice, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof InputError) || variant.changes.length === 0) throw cause;
    throw new InputError(`variant "${variant.name}": ${cause.message}`, { cause });
  }
}

/** Every variant of the scenario in that file, each checked as a scenario is. */
export function loadVariants(file: string, options: VariantOptions): Variant[] {
  const document = new SourceDocument(file);
  scenarioFrom(document, document.value);
  return combinations(options).map((choice) => ({
    ...choice,
    scenario: inVariant(choice, () => changed(document, choice.changes)),
  }));
}
