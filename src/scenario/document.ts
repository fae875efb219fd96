import { distance } from 'fastest-levenshtein';
import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { InputError, messageOf } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';
import { readText } from '../support/text-file.js';
import { aliasExcess, tooDeepAt } from './yaml-limits.js';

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

/** The keys that `schema` accepts at `path`. */
function keysAt(schema: z.ZodType, path: KeyPath): string[] {
  let node = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as z.core.JSONSchema.BaseSchema;
  for (const key of path) {
    node = (node.properties?.[String(key)] ?? node.items ?? node.additionalProperties ?? {}) as typeof node;
    node = node.anyOf?.find(({ properties }) => properties) ?? node;
  }
  return Object.keys(node.properties ?? {});
}

function faultsOf(issue: z.core.$ZodIssue, schema: z.ZodType): Fault[] {
  const { path } = issue;
  // Where a key takes a plain value or an object, the faults of an object are those of its own keys.
  const inner =
    issue.code === 'invalid_union'
      ? issue.errors.find((own) =>
          own.every(({ path, code }) => path.length > 0 || code === 'unrecognized_keys'),
        )
      : undefined;
  if (inner && !Array.isArray(issue.input))
    return inner.flatMap((own) => faultsOf({ ...own, path: [...path, ...own.path] }, schema));
  if (issue.code === 'unrecognized_keys') {
    const known = keysAt(schema, path);
    return issue.keys.map((key) => ({
      path: [...path, key],
      message: `unknown key; ${suggestion(key, known)}`,
    }));
  }
  if (issue.input === undefined && issue.code !== 'custom') return [{ path, message: 'is missing; add it' }];
  const shown = typeof issue.input === 'string' ? `"${issue.input}"` : String(issue.input ?? 'empty');
  const found = issue.input && typeof issue.input === 'object' ? '' : `, but is ${shown}`;
  const wanted = issue.code === 'invalid_type' ? `must be of type ${issue.expected}` : issue.message;
  return [{ path, message: wanted + found }];
}

/** Text that was pasted from a page has spaces that do not break. Those that lay it out become plain, and those in names stay. */
function withPlainSpaces(text: string): string {
  if (!text.includes('\u00a0')) return text;
  return text.replace(
    /^[ \u00a0-]+|(?<=(?:^[ \u00a0-]*|[{,][ \u00a0]*)[\w"-]+:|[{[,])[ \u00a0]+|\u00a0(?=[}\]#]|$)/gm,
    (spaces) => spaces.replaceAll('\u00a0', ' '),
  );
}

/** A YAML or JSON file whose errors name the file, the line and the key. */
export class SourceDocument {
  readonly value: unknown;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(readonly file: string) {
    const { text: written, encoding } = readText(file);
    const text = withPlainSpaces(written);
    if (!encoding.startsWith('utf'))
      throw new InputError(`${file}: not Unicode, so its names cannot be trusted; save it as UTF-8`);
    const beyond = (offset: number, message: string): InputError =>
      new InputError(`${file}:${text.slice(0, offset).split('\n').length}: ${message}`);
    const deep = tooDeepAt(text);
    if (deep !== undefined)
      throw beyond(deep, `nested more than ${LIMITS.yamlDepth} levels deep, which is the limit`);
    this.document = parseDocument(text, { lineCounter: this.lines, merge: true });
    const excess = aliasExcess(this.document.contents);
    if (excess) throw beyond(excess.offset, excess.message);
    try {
      if (this.document.errors.length > 0) throw this.document.errors[0];
      this.value = this.document.toJS({ maxAliasCount: -1 });
    } catch (cause) {
      throw new InputError(`${file}: not valid YAML: ${messageOf(cause)}`, { cause });
    }
  }

  /** Reads `value`, which stands at `prefix` in this file. */
  parse<Schema extends z.ZodType>(schema: Schema, value: unknown, prefix: KeyPath = []): z.output<Schema> {
    const result = schema.safeParse(value, { reportInput: true });
    if (result.success) return result.data;
    const faults = result.error.issues.flatMap((issue) => faultsOf(issue, schema));
    throw this.error(faults, prefix);
  }

  error(faults: readonly Fault[], prefix: KeyPath = []): InputError {
    const lines = faults.map(({ path, message }) => {
      const whole = [...prefix, ...path];
      return `${this.file}:${this.lineOf(whole)}: ${keyName(whole)}: ${message}`;
    });
    return new InputError(lines.join('\n'));
  }

  /** The line of the key, or of the nearest enclosing one that exists. */
  private lineOf(path: KeyPath): number {
    if (path.length === 0) return 1;
    const parent = this.document.getIn(path.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key
      : this.document.getIn(path, true);
    return isNode(node) && node.range
      ? this.lines.linePos(node.range[0]).line
      : this.lineOf(path.slice(0, -1));
  }
}
