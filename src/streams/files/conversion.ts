// From the unit of a file's values to the twin's own.

import { rounded } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import {
  conversionOf,
  isPerInterval,
  ownUnit,
  type SeriesKind,
  suits,
  type Unit,
  unitNamed,
  unitNames,
} from '../../support/units.js';
import { mentionedUnits, type StatedUnit, statedUnits } from './layouts/stated-unit.js';
import { isBlank, unitInCell } from './tables/cell-numbers.js';
import type { Entry, Extract, Notice } from './tables/entry.js';
import { eachOf, refusal } from './tables/refusal.js';
import { rowError, type Table } from './tables/table.js';

export interface UnitKeys {
  readonly kind: SeriesKind;
  readonly column: string;
  /** Overrules the file's. */
  readonly unit?: string;
  /**
   * Set where a scale is to be applied to the numbers as they stand. A number is the conversion that this scale already
   * holds, since it was made for another file.
   */
  readonly scaleHolds?: number | 'all';
}

export interface Conversion {
  /** With the interval, for an amount. */
  readonly unit: string;
  /** Where it was stated. */
  readonly source: string;
  /** To the twin's own unit. Null if the series cannot be in that one. */
  readonly factor: number | null;
  /** It is not if `scale` or `peakMw` takes its place. */
  readonly applied: boolean;
}

/** Without `unit`, a series' own `scale` or `peakMw` stands for all of the conversion. */
export function heldByScale({
  scale = 1,
  peakMw,
  unit,
}: {
  scale?: number;
  peakMw?: number;
  unit?: string;
}): 'all' | undefined {
  return unit === undefined && (peakMw !== undefined || Math.abs(scale) !== 1) ? 'all' : undefined;
}

/** A row that leaves out its unit has that of the others, if they agree. */
function withUnitsFilled(table: Table, entries: readonly Entry[]): readonly Entry[] {
  const unit = entries.find((entry) => entry.unit)?.unit;
  const lacking = unit && entries.find((entry) => !entry.unit && !isBlank(entry.value));
  if (!lacking) return entries;
  if (entries.some((entry) => entry.unit && entry.unit.name !== unit.name))
    throw rowError(table, lacking.line, 'has no known unit, and the other rows have several; add it');
  return entries.map((entry) => ({ ...entry, unit }));
}

/** Converts the values of one table, and remembers how. */
export class Converter {
  /** With each unit taken out of its cell. */
  readonly entries: readonly Entry[];
  private readonly inCells = new Map<number, Unit>();
  private readonly stated?: StatedUnit;
  /** All that the file states, the nearest first. */
  private readonly statements: readonly StatedUnit[];
  private readonly used = new Map<string, Conversion>();
  /** The last one that was used, which mostly serves again. */
  private last?: { unit: Unit; length: number; factor: number };

  constructor(
    private readonly table: Table,
    private readonly extract: Extract,
    private readonly keys: UnitKeys,
  ) {
    const given = unitNamed(keys.unit ?? '');
    this.statements = statedUnits(extract, keys.column, keys.kind);
    this.stated = given ? { unit: given, source: 'the key unit' } : this.statements[0];
    this.entries = withUnitsFilled(table, extract.entries).map((entry, i) => {
      const [value, unit] = unitInCell(entry.value) ?? [];
      if (value === undefined || !unit) return entry;
      if (!suits(keys.kind, unit))
        throw rowError(
          table,
          entry.line,
          `"${entry.value}" is not in a unit of ${keys.kind} (${unitNames(keys.kind).join(', ')}); check the column`,
        );
      this.inCells.set(i, unit);
      return { ...entry, value };
    });
  }

  get conversions(): Conversion[] {
    return [...this.used.values()];
  }

  /** What the file says of the unit beside what is used, for values that last `step`. Throws where it plainly contradicts itself. */
  notices(step: number): Notice[] {
    const { table, extract, keys } = this;
    const { kind, scaleHolds } = keys;
    const inColumn = this.entries.find((entry) => entry.unit)?.unit;
    const all = [...(inColumn ? [{ unit: inColumn, source: 'a column of units' }] : []), ...this.statements];
    const used: StatedUnit | undefined = keys.unit === undefined ? all[0] : this.stated;
    const factorOf = (own?: StatedUnit): number =>
      own && suits(kind, own.unit) ? conversionOf(kind, own.unit, step) : 1;
    const differs = (other: StatedUnit): boolean =>
      suits(kind, other.unit) && Math.abs(factorOf(other) / factorOf(used) - 1) > 1e-9;
    if (this.inCells.size > 0) return [];
    const stated = all.filter(differs);
    const [other] = stated.length > 0 ? stated : mentionedUnits(table.file, extract, kind).filter(differs);
    if (!other) return [];
    const isTold = keys.unit !== undefined || scaleHolds === 'all';
    const cures = eachOf('unit', [
      used && suits(kind, used.unit) ? used.unit.name : ownUnit(kind),
      other.unit.name,
    ]);
    const read = used ? `is in ${used.unit.name} by ${used.source}` : `is taken to be in ${ownUnit(kind)}`;
    const error = refusal(`${table.file} ${read}, but names ${other.unit.name} in ${other.source}`, {
      cures,
    });
    // A title yields to a header, but two titles are equals.
    if (!isTold && stated.some(({ isLoose }) => !isLoose || used?.isLoose)) throw error;
    const isSettled = isTold || (used !== undefined && stated.length === 0);
    return [{ kind: 'unit', text: isSettled ? error.problem : error.message, isSettled }];
  }

  /** For the entry at that position, which holds for `length`. */
  factorAt(i: number, length: number): number {
    const inCell = this.inCells.get(i);
    if (inCell) return this.use({ unit: inCell, source: 'its cells' }, length, true);
    const beside = this.keys.unit === undefined && this.entries[i].unit;
    const stated = beside ? { unit: beside, source: 'a column of units' } : this.stated;
    return stated ? this.use(stated, length, this.keys.unit !== undefined) : 1;
  }

  private use({ unit, source }: StatedUnit, length: number, always: boolean): number {
    if (!always && this.last?.unit === unit && this.last.length === length) return this.last.factor;
    const { kind, scaleHolds } = this.keys;
    const whole = suits(kind, unit) ? conversionOf(kind, unit, length) : null;
    const applied = whole !== null && (always || scaleHolds !== 'all');
    const name = isPerInterval(kind, unit) ? `${unit.name} per ${rounded(length / MINUTE)} min` : unit.name;
    this.used.set(name + source, { unit: name, source, factor: whole, applied });
    const factor = applied ? whole / (typeof scaleHolds === 'number' ? scaleHolds : 1) : 1;
    this.last = always ? undefined : { unit, length, factor };
    return factor;
  }
}

/** How a forecast or a live schedule is read that takes the scale of another series. */
export function following(leader: {
  readonly scaleHolds?: 'all';
  readonly units: readonly Conversion[];
}): UnitKeys['scaleHolds'] {
  const [only, ...others] = leader.units;
  if (!only || others.length > 0 || only.factor === null) return leader.scaleHolds;
  return only.applied ? undefined : only.factor;
}
