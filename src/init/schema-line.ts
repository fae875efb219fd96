export const SCHEMA_FILES = { scenario: 'scenario.schema.json', system: 'system.schema.json' } as const;
export type SchemaKind = keyof typeof SCHEMA_FILES;

/** The first line of a YAML file, by which an editor finds the schema beside it. */
export function schemaLine(kind: SchemaKind): string {
  return `# yaml-language-server: $schema=./${SCHEMA_FILES[kind]}`;
}
