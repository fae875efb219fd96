// JSON Schemas for editors, made from the schemas that read the files.
import { z } from 'zod';
import { scenarioSchema } from '../scenario/scenario.js';
import { systemSchema } from '../scenario/system-schema.js';
import { DESCRIPTIONS } from './descriptions.js';
import type { SchemaKind } from './schema-line.js';

type JsonSchema = z.core.JSONSchema.BaseSchema;

function descriptionOf(path: readonly string[]): string | undefined {
  return path.map((_, i) => DESCRIPTIONS[path.slice(i).join('.')]).find((text) => text !== undefined);
}

function describeKeys(node: unknown, path: readonly string[]): void {
  if (typeof node !== 'object' || node === null) return;
  const { properties = {}, items, additionalProperties, anyOf = [], oneOf = [] } = node as JsonSchema;
  for (const [key, child] of Object.entries(properties)) {
    if (typeof child === 'object') child.description ??= descriptionOf([...path, key]);
    describeKeys(child, [...path, key]);
  }
  for (const child of [items, additionalProperties, ...anyOf, ...oneOf]) describeKeys(child, path);
}

/** In draft 7, which every editor reads. What it cannot say, such as that a named area exists, is left to `check`. */
export function jsonSchema(kind: SchemaKind): JsonSchema {
  const whole = scenarioSchema.extend({ system: z.union([z.string(), systemSchema]) });
  const schema = z.toJSONSchema(kind === 'system' ? systemSchema : whole, { io: 'input', target: 'draft-7' });
  describeKeys(schema, kind === 'system' ? ['system'] : []);
  return { title: `Hydrotwin ${kind}`, ...schema };
}

export function schemaText(kind: SchemaKind): string {
  return `${JSON.stringify(jsonSchema(kind), null, 2)}\n`;
}
