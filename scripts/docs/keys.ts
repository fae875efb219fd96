// Every key of a scenario and its system, as the schemas declare it.
import { z } from 'zod';
import { wholeSchema } from '../../src/init/json-schemas.js';

type Node = z.core.JSONSchema.BaseSchema;

export interface Key {
  /** Such as `system.hydro[].segments[].maxM3s` or `load.NAME.file`. */
  readonly path: string;
  readonly type: string;
  readonly unit: string;
  readonly default: string;
  readonly meaning: string;
}

/** By the ending of a key's name. The first that fits counts. */
const UNITS = {
  MwPerMin: 'MW/min',
  MwPerHour: 'MW/h',
  MwPerHz: 'MW/Hz',
  Hz: 'Hz',
  Mws: 'MW·s',
  M3sPerMin: 'm³/s per min',
  MwPerM3s: 'MW per m³/s',
  PerM3s: 'money per m³/s',
  PerMm3Hour: 'money per Mm³ and hour',
  PerMm3: 'money/Mm³',
  PerMwh: 'money/MWh',
  PerHour: 'money/h',
  Cost: 'money',
  Mwh: 'MWh',
  Mw: 'MW',
  M3s: 'm³/s',
  Mm3: 'Mm³',
  Minutes: 'min',
  Hours: 'h',
  Bytes: 'bytes',
  Fraction: 'fraction',
  Efficiency: 'fraction',
};

function unitOf(name: string): string {
  const capitalised = name[0].toUpperCase() + name.slice(1);
  return Object.entries(UNITS).find(([ending]) => capitalised.endsWith(ending))?.[1] ?? '';
}

function asNode(value: unknown): Node | undefined {
  return typeof value === 'object' && value !== null ? (value as Node) : undefined;
}

function typeOf(node: Node): string {
  const values = node.enum ?? (node.const === undefined ? undefined : [node.const]);
  if (values) return values.map((value) => `\`${value}\``).join(' or ');
  if (node.properties?.seasons) return 'varying';
  const types = node.anyOf?.map(typeOf) ?? [node.type].flat();
  // A name may be written as a number, and is read as text.
  if (types.join() === 'string,number') return 'text';
  const words: Record<string, string> = {
    string: 'text',
    array: 'list',
    object: node.properties ? 'object' : 'map',
  };
  return types.map((type = '') => words[type] ?? type).join(' or ');
}

function defaultOf(node: Node, required: boolean): string {
  if (required) return 'required';
  if (node.absent) return String(node.absent);
  return node.default === undefined || typeof node.default === 'object' ? '' : `\`${node.default}\``;
}

function* keysOf(node: Node | undefined, path: string): Generator<Key> {
  if (!node) return;
  for (const [name, value] of Object.entries(node.properties ?? {})) {
    const child = asNode(value) ?? {};
    const own = path ? `${path}.${name}` : name;
    yield {
      path: own,
      type: typeOf(child),
      unit: String(child.unit ?? unitOf(name)),
      default: defaultOf(child, node.required?.includes(name) ?? false),
      meaning: child.description ?? '',
    };
    yield* keysOf(child, own);
  }
  yield* keysOf(asNode(node.items), `${path}[]`);
  yield* keysOf(asNode(node.additionalProperties), `${path}.NAME`);
  for (const choice of node.anyOf ?? []) yield* keysOf(choice, path);
}

export function allKeys(): Key[] {
  return [...keysOf(z.toJSONSchema(wholeSchema, { io: 'input' }), '')];
}
