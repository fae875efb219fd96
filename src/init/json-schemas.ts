// JSON Schemas for editors, made from the schemas that read the files.
import { z } from 'zod';
import { scenarioSchema } from '../scenario/scenario.js';
import { systemSchema } from '../scenario/system-schema.js';
import type { SchemaKind } from './schema-line.js';

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** The scenario with its system spelt out, which the loader reads in a second pass. */
export const wholeSchema = scenarioSchema.extend({
  system: z.union([z.string(), systemSchema]).meta({ ...scenarioSchema.shape.system.meta() }),
});

/** `absent` and `unit` are no keywords of JSON Schema, so an editor gets them in the description. */
function override({ jsonSchema: node }: { jsonSchema: JsonSchema }): void {
  const { unit, absent = '' } = node;
  delete node.unit;
  delete node.absent;
  if (!node.description) return;
  if (unit) node.description += ` In ${unit}.`;
  const rule = String(absent);
  if (rule) node.description += rule.startsWith('required') ? ` It is ${rule}.` : ` If left out: ${rule}.`;
}

/** In draft 7, which every editor reads. What it cannot say, such as that a named area exists, is left to `check`. */
export function jsonSchema(kind: SchemaKind): JsonSchema {
  const schema = kind === 'system' ? systemSchema : wholeSchema;
  const json = z.toJSONSchema(schema, { io: 'input', target: 'draft-7', override });
  return { title: `Hydrotwin ${kind}`, ...json };
}

export function schemaText(kind: SchemaKind): string {
  return `${JSON.stringify(jsonSchema(kind), null, 2)}\n`;
}
