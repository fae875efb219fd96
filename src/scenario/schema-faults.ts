// Checks a value against a schema, and puts what zod finds into our words.
import { z } from 'zod';
import { type Fault, firstFaults, type KeyPath, suggestion } from './faults.js';

/** zod gathers every fault before it returns, which exhausts its stack or the heap. So it gets this many values at a time. */
const PIECE = 10_000;

/** The keys that `schema` accepts at `path`. */
function keysAt(schema: z.ZodType, path: KeyPath): string[] {
  let node = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as z.core.JSONSchema.BaseSchema;
  for (const key of path) {
    node = (node.properties?.[String(key)] ?? node.items ?? node.additionalProperties ?? {}) as typeof node;
    node = node.anyOf?.find(({ properties }) => properties) ?? node;
  }
  return Object.keys(node.properties ?? {});
}

/** `within` is the path of the piece that the issues are about, and `schema` is that of the whole. */
function* faultsOf(
  issues: readonly z.core.$ZodIssue[],
  within: KeyPath,
  schema: z.ZodType,
): Generator<Fault> {
  for (const issue of issues) {
    const path = [...within, ...issue.path];
    // Where a key takes a plain value or an object, the faults of an object are those of its own keys.
    const inner =
      issue.code === 'invalid_union' &&
      issue.errors.find((own) =>
        own.every(({ path, code }) => path.length > 0 || code === 'unrecognized_keys'),
      );
    if (inner && !Array.isArray(issue.input)) yield* faultsOf(inner, path, schema);
    else if (issue.code === 'unrecognized_keys') {
      const known = keysAt(schema, path);
      for (const key of issue.keys)
        yield { path: [...path, key], message: `unknown key; ${suggestion(key, known)}` };
    } else if (issue.input === undefined && issue.code !== 'custom')
      yield { path, message: 'is missing; add it' };
    else {
      const shown = typeof issue.input === 'string' ? `"${issue.input}"` : issue.input;
      const found = issue.input && typeof issue.input === 'object' ? '' : `, but is ${shown ?? 'empty'}`;
      const wanted = issue.code === 'invalid_type' ? `must be of type ${issue.expected}` : issue.message;
      yield { path, message: wanted + found };
    }
  }
}

/** The number of values in `value`, counted only until it is above `most`. */
function sizeOf(value: unknown, most: number): number {
  const found = [value];
  for (const own of found) {
    if (typeof own !== 'object' || own === null) continue;
    for (const entry of Array.isArray(own) ? own : Object.values(own))
      if (found.push(entry) > most) return found.length;
  }
  return found.length;
}

/** The schema that the entry under `key` must fit, if that is certain. A list's keys are numbers. */
function entrySchema(schema: z.core.$ZodType, key: string | number): z.core.$ZodType | undefined {
  if (schema instanceof z.ZodPipe) return entrySchema(schema.in, key);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodNullable)
    return entrySchema(schema.unwrap(), key);
  if (schema instanceof z.ZodUnion) {
    const fitting = schema.options.flatMap((option) => entrySchema(option, key) ?? []);
    return fitting.length === 1 ? fitting[0] : undefined;
  }
  if (typeof key === 'number') return schema instanceof z.ZodArray ? schema.element : undefined;
  if (schema instanceof z.ZodRecord) return schema.valueType;
  if (!(schema instanceof z.ZodObject)) return undefined;
  if (Object.hasOwn(schema.shape, key)) return schema.shape[key];
  return schema.def.catchall instanceof z.ZodNever ? undefined : schema.def.catchall;
}

/** The faults in the entries of a large list or map, found one entry at a time. */
function* entryFaults(
  schema: z.core.$ZodType,
  value: object,
  path: KeyPath,
  whole: z.ZodType,
): Generator<Fault> {
  const isList = Array.isArray(value);
  const itemSchema = isList ? entrySchema(schema, 0) : undefined;
  for (const key of isList ? value.keys() : Object.keys(value)) {
    const own = isList ? itemSchema : entrySchema(schema, key);
    if (!own) continue;
    const entry = (value as Record<PropertyKey, unknown>)[key];
    if (sizeOf(entry, PIECE) > PIECE) yield* entryFaults(own, entry as object, [...path, key], whole);
    else if (!z.validate(own, entry))
      yield* faultsOf(
        z.safeParse(own, entry, { reportInput: true }).error?.issues ?? [],
        [...path, key],
        whole,
      );
  }
}

/** The value as the schema reads it, or else its first faults. */
export function checkSchema<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
): { data: z.output<Schema> } | { faults: Fault[] } {
  if (sizeOf(value, PIECE) > PIECE) {
    const faults = firstFaults(entryFaults(schema, value as object, [], schema));
    if (faults.length > 0) return { faults };
  }
  const result = schema.safeParse(value, { reportInput: true });
  return result.success
    ? { data: result.data }
    : { faults: firstFaults(faultsOf(result.error.issues, [], schema)) };
}
