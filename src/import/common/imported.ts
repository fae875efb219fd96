// What each format's reader gives.
import { DateTime } from 'luxon';
import type { z } from 'zod';
import { faultList, firstFaults, keyName } from '../../scenario/faults.js';
import type { scenarioSchema } from '../../scenario/scenario.js';
import { checkSchema } from '../../scenario/schema-faults.js';
import type { System } from '../../scenario/system.js';
import { systemFaults } from '../../scenario/system-checks.js';
import { systemSchema } from '../../scenario/system-schema.js';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import type { Assumption, Unused } from './assumptions.js';

export type SystemEntry = z.input<typeof systemSchema>;
export type PlantEntry = NonNullable<SystemEntry['hydro']>[number] & { id: string };
export type ScenarioEntry = Omit<z.input<typeof scenarioSchema>, 'version' | 'name' | 'system'>;

export interface Imported {
  readonly name: string;
  readonly format: 'JulES' | 'SHOP' | 'RTS-GMLC' | 'PyPSA';
  readonly system: SystemEntry;
  /** Where the source has series. */
  readonly scenario?: ScenarioEntry;
  /** The text of further files, by name. */
  readonly files?: ReadonlyMap<string, string>;
  readonly assumptions: readonly Assumption[];
  readonly unused: readonly Unused[];
  /** Of what looks wrong in the source, and was imported as it stands. */
  readonly warnings?: readonly string[];
}

/** The system as a scenario will read it. */
export function checked(source: string, entry: SystemEntry): System {
  const result = checkSchema(systemSchema, entry);
  const faults = 'faults' in result ? result.faults : firstFaults(systemFaults(result.data));
  if ('data' in result && faults.length === 0) return result.data;
  throw faultList(faults, (path) => {
    const [list, index, ...rest] = path;
    const item = (entry as unknown as Record<PropertyKey, { id?: string }[] | undefined>)[list]?.[
      Number(index)
    ];
    return `${source}: ${item?.id ? `${item.id}: ${keyName(rest)}` : keyName(path)}`;
  });
}

/** Refuses a source that has too many of `what`. */
export function checkParts(source: string, count: number, what: string): void {
  if (count > LIMITS.importParts)
    throw new InputError(`${source}: more than ${LIMITS.importParts} ${what}, which is the limit; split it`);
}

/** Midnight in UTC. */
export function dayOf(date: string): DateTime {
  const day = DateTime.fromFormat(date, 'yyyy-MM-dd', { zone: 'UTC' });
  if (!day.isValid) throw new InputError(`--date: "${date}" is no date; write it as 2019-01-15`);
  return day;
}
