// From the unit of a file's values to the twin's own.

import { rounded } from '../../support/numbers.js';
import { MINUTE } from '../../support/time.js';
import {
  conversionOf,
  isPerInterval,
  type SeriesKind,
  suits,
  type Unit,
  unitNamed,
  unitNames,
} from '../../support/units.js';
import { type StatedUnit, statedUnit } from './layouts/stated-unit.js';
import { isBlank, unitInCell } from './tables/cell-numbers.js';
import type { Entry, Extract } from './tables/entry.js';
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
  private readonly used = new Map<string, Conversion>();
  /** The last one that was used, which mostly serves again. */
  private last?: { unit: Unit; length: number; factor: number };

  constructor(
    table: Table,
    extract: Extract,
    private readonly keys: UnitKeys,
  ) {
    const given = unitNamed(keys.unit ?? '');
    this.stated = given
      ? { unit: given, source: 'the key unit' }
      : statedUnit(extract, keys.column, keys.kind);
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
