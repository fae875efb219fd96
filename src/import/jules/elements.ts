// A JulES data set is a list of [concept, type, name, [key, value], ...], in which elements refer to others by name.

import { z } from 'zod';
import { checkSchema } from '../../scenario/schema-faults.js';
import { InputError, messageOf } from '../../support/errors.js';
import { readText } from '../../support/text-file.js';
import type { Unused } from '../common/assumptions.js';

const word = z.string().regex(/^[^\p{Cc}]+$/u);
const elementSchema = z.tuple([word, word, word], z.tuple([word, z.unknown()]));
const SHAPE = '[concept, type, name, [key, value], ...]';

/** One element, which remembers what has been read of it. */
export class Element {
  private readonly unread: Set<string>;
  private used = false;
  private rest = { reason: 'not understood', matters: true };
  private omission?: Pick<Unused, 'reason' | 'matters'>;

  constructor(
    private readonly file: string,
    readonly concept: string,
    readonly type: string,
    readonly name: string,
    private readonly fields: ReadonlyMap<string, unknown>,
  ) {
    this.unread = new Set(fields.keys());
  }

  error(message: string): InputError {
    return new InputError(`${this.file}: ${this.name}: ${message}`);
  }

  use(): this {
    this.used = true;
    return this;
  }

  /** Marks it as understood, but not imported. */
  omit(reason: string, matters = true): void {
    this.omission = { reason, matters };
  }

  /** Says why the keys that were not read do not matter. */
  omitRest(reason: string): void {
    this.rest = { reason, matters: false };
  }

  /** The value under `key`, which must be as `wanted` says. */
  read<Value>(key: string, schema: z.ZodType<Value>, wanted: string): Value {
    if (!this.fields.has(key)) throw this.error(`${key} is missing`);
    const result = checkSchema(schema, this.fields.get(key));
    if ('faults' in result)
      throw this.error(`${key} must be ${wanted}, but is ${shown(this.fields.get(key))}`);
    this.use().unread.delete(key);
    return result.data;
  }

  text(key: string): string {
    return this.read(key, word, 'a name');
  }

  choice<const Choice extends string>(key: string, ...choices: [Choice, ...Choice[]]): Choice {
    return this.read(key, z.enum(choices), choices.join(' or '));
  }

  get unused(): Unused[] {
    const about = { element: this.name, type: `${this.concept}/${this.type}` };
    if (this.omission) return [{ ...about, ...this.omission }];
    if (!this.used)
      return [{ ...about, reason: 'not understood, or part of nothing that was imported', matters: true }];
    return [...this.unread].map((key) => ({ ...about, key, ...this.rest }));
  }
}

function shown(value: unknown): string {
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'another list' : 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

function parseJson(file: string): unknown {
  const { text, encoding } = readText(file);
  if (!encoding.startsWith('utf'))
    throw new InputError(`${file}: not Unicode, so its names cannot be trusted; save it as UTF-8`);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const position = messageOf(cause).match(/position (\d+)/)?.[1];
    const line = position === undefined ? '' : `:${text.slice(0, Number(position)).split('\n').length}`;
    throw new InputError(`${file}${line}: not valid JSON: ${messageOf(cause).replace(/\s+/g, ' ')}`, {
      cause,
    });
  }
}

export class DataSet {
  private readonly elements = new Map<string, Element>();

  constructor(readonly file: string) {
    const json = parseJson(file);
    if (!Array.isArray(json))
      throw new InputError(`${file}: not a JulES data set, which is a list of ${SHAPE}`);
    for (const [i, entry] of json.entries()) {
      if (!z.validate(elementSchema, entry))
        throw new InputError(`${file}: element ${i + 1} is not of the form ${SHAPE}`);
      const [concept, type, name, ...pairs] = entry;
      const fields = new Map(pairs);
      const element = new Element(file, concept, type, name, fields);
      if (fields.size < pairs.length) throw element.error('has a key twice; remove one');
      if (this.find(concept, name)) throw element.error(`there are two of this ${concept}; remove one`);
      this.elements.set(`${concept}\n${name}`, element);
    }
  }

  all(concept: string, ...types: string[]): Element[] {
    return [...this.elements.values()].filter((one) => one.concept === concept && types.includes(one.type));
  }

  find(concept: string, name: string): Element | undefined {
    return this.elements.get(`${concept}\n${name}`);
  }

  /** The element that `from` names, which must be of one of the `types` if any are given. */
  follow(from: Element, concept: string, name: string, ...types: string[]): Element {
    const found = this.find(concept, name);
    if (!found) throw from.error(`names the ${concept} "${name}", which is not in the file`);
    if (types.length > 0 && !types.includes(found.type))
      throw from.error(`"${name}" is a ${found.type}, but only ${types.join(' or ')} can be read here`);
    return found;
  }

  get unused(): Unused[] {
    return [...this.elements.values()].flatMap((element) => element.unused);
  }
}
