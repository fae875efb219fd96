// What each format's reader gives.
import { DateTime } from 'luxon';
import type { z } from 'zod';
import { type Fault, keyName } from '../../scenario/document.js';
import type { scenarioSchema } from '../../scenario/scenario.js';
import type { System } from '../../scenario/system.js';
import { systemFaults } from '../../scenario/system-checks.js';
import { systemSchema } from '../../scenario/system-schema.js';
import { InputError } from '../../support/errors.js';
import type { Assumption, Unused } from './assumptions.js';

export type SystemEntry = z.input<typeof systemSchema>;
export type PlantEntry = NonNullable<SystemEntry['hydro']>[number] & { id: string };
export type ScenarioEntry = Omit<z.input<typeof scenarioSchema>, 'version' | 'name' | 'system'>;

export interface Imported {
  readonly name: string;
  readonly format: 'JulES' | 'SHOP' | 'RTS-GMLC';
  readonly system: SystemEntry;
  /** Where the source has series. */
  readonly scenario?: ScenarioEntry;
  /** The text of further files, by name. */
  readonly files?: ReadonlyMap<string, string>;
  readonly assumptions: readonly Assumption[];
  readonly unused: readonly Unused[];
}

/** The system as a scenario will read it. */
export function checked(source: string, entry: SystemEntry): System {
  const { data, error } = systemSchema.safeParse(entry);
  const faults: readonly Fault[] = data ? [...systemFaults(data)] : error.issues;
  if (data && faults.length === 0) return data;
  const lines = faults.map(({ path, message }) => {
    const [list, index, ...rest] = path;
    const item = (entry as unknown as Record<PropertyKey, { id?: string }[] | undefined>)[list]?.[
      Number(index)
    ];
    return `${source}: ${item?.id ? `${item.id}: ${keyName(rest)}` : keyName(path)}: ${message}`;
  });
  throw new InputError(lines.join('\n'));
}

/** Midnight in UTC. */
export function dayOf(date: string): DateTime {
  const day = DateTime.fromFormat(date, 'yyyy-MM-dd', { zone: 'UTC' });
  if (!day.isValid) throw new InputError(`--date: "${date}" is no date; write it as 2019-01-15`);
  return day;
}
