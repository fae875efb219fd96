// The blocks of SHOP's ASCII format, and its three kinds of value: a single one, a curve, and a series.
import { DateTime } from 'luxon';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { DAY, HOUR, MINUTE, SAMPLE, SECOND } from '../../support/time.js';

const OBJECTS =
  `OPTIMIZATION GLOBAL_SETTINGS SIZE NETWORK CONNECT STARTRES INITIAL_STATE RESERVOIR PLANT GENERATOR PUMP GATE
  TUNNEL RIVER JUNCTION JUNCTION_GATE CREEK_INTAKE MARKET MULTI_MARKET CUT_GROUP NEEDLE_COMB PRESSURE_POINT CONTRACT THERMAL
  PLANT_OUTLET RESERVE_GROUP COMMIT_GROUP DISCHARGE_GROUP PRODUCTION_GROUP BID_GROUP VOLUME_CONSTRAINT SCENARIO
  SHOP_WATER_VALUES SHOP_EXT_WATER_VALUES NAMELIST NAMELIST_ICC CUTORDER LOSE_SPILL MULTI_OBJECT_DATA`.split(
    /\s+/,
  );
const OPENS_BLOCK = new RegExp(`^[ \\t]*(${OBJECTS.join('|')})(?=\\s|$)`);
const UNITS: Readonly<Record<string, number>> = { SECOND, MINUTE, HOUR, DAY, WEEK: 7 * DAY };

/** Whether a text's first line that is no comment opens a block. */
export function isShopAscii(text: string): boolean {
  return OPENS_BLOCK.test(/^[ \t]*[^#\s].*/m.exec(text)?.[0] ?? '');
}

/** A clock time, counted as if it were UTC, in the form that SHOP's YAML has. */
export function stampOf(time: number): string {
  return new Date(time).toISOString().slice(0, 19).replace('T', ' ');
}

/** A line that names an object, and the rows of words under it. SINTEF's own files miscount their rows, so counts are not read. */
export class Block {
  readonly rows: string[][] = [];

  constructor(
    private readonly place: string,
    readonly head: readonly string[],
  ) {}

  error(message: string): InputError {
    return new InputError(`${this.place}: ${this.head.join(' ')}: ${message}`);
  }

  number(word: string | undefined): number {
    if (word === undefined) throw this.error('a number is missing');
    if (/^nan$/i.test(word)) return Number.NaN;
    if (!Number.isFinite(Number(word))) throw this.error(`"${word}" is no number`);
    return Number(word);
  }

  /** Digits that are left out at the end are zeros. */
  time(word = ''): number {
    const time = DateTime.fromFormat(word.padEnd(17, '0'), 'yyyyMMddHHmmssSSS', { zone: 'UTC' });
    if (!time.isValid) throw this.error(`"${word}" is no time; write it as 2021010100`);
    return time.toMillis();
  }

  get isSeries(): boolean {
    return this.rows[0]?.length >= 8 && Object.hasOwn(UNITS, this.rows[0][3].toUpperCase());
  }

  get isCurve(): boolean {
    return this.rows[0]?.length === 6 && Number.isNaN(Number(this.rows[0][4]));
  }

  curve(rows: readonly string[][] = this.rows): { ref: number; x: number[]; y: number[] } {
    const words = rows.slice(1).flat();
    if (words.length % 2 !== 0) throw this.error('must have as many x as y');
    const [x, y] = [0, 1].map((side) =>
      words.filter((_, i) => i % 2 === side).map((word) => this.number(word)),
    );
    return { ref: this.number(rows[0][2]), x, y };
  }

  /** Values that each hold until the next, with the series' repeats and slopes written out as far as `end`. */
  series(end: number): Record<string, number> {
    const [[, , first, unit, period, kind], ...rows] = this.rows;
    if (rows.some(({ length }) => length !== 2)) throw this.error('each row must have a time and one value');
    const given = rows.map(([time, value]) => [this.time(time), this.number(value)]);
    const [start, every] = [this.time(first), this.number(period) * UNITS[unit.toUpperCase()]];
    const repeats = every > 0 ? Math.max(1, Math.ceil((end - start) / every)) : 1;
    const slopes = this.number(kind) === 0;
    if (repeats * given.length + (slopes ? (end - start) / SAMPLE : 0) > LIMITS.shopCells / 100)
      throw this.error('has too many values once it is written out to the end; begin it later');
    const points = Array.from({ length: repeats }, (_, n) =>
      given.flatMap(([time, value]) =>
        repeats > 1 && time >= start + every ? [] : [[time + n * every, value]],
      ),
    ).flat();
    const steps = points.flatMap(([time, value], i) => {
      const [next, then] = points[i + 1] ?? [time, value];
      const count =
        slopes && then !== value && time < end ? Math.ceil((Math.min(next, end) - time) / SAMPLE) : 0;
      if (count === 0 || Number.isNaN(then)) return [[time, value]];
      const slope = ((then - value) * SAMPLE) / (next - time);
      return Array.from({ length: count }, (_, n) => [time + n * SAMPLE, value + (n + 0.5) * slope]);
    });
    return Object.fromEntries(steps.map(([time, value]) => [stampOf(time), value]));
  }

  /** A number or a word, or a list of them. */
  plain(): unknown {
    const values = this.rows.flat().map((word) => (Number.isNaN(Number(word)) ? word : Number(word)));
    if (values.length === 0) throw this.error('has no value');
    return values.length === 1 ? values[0] : values;
  }
}

export function blocksOf(file: string, text: string): Block[] {
  const blocks: Block[] = [];
  for (const [i, line] of text.split(/\r?\n/).entries()) {
    const words = line.trim().split(/\s+/);
    if (words[0] === '' || words[0].startsWith('#')) continue;
    if (OPENS_BLOCK.test(line)) blocks.push(new Block(`${file}:${i + 1}`, words));
    else if (blocks.length > 0) blocks[blocks.length - 1].rows.push(words);
    else throw new InputError(`${file}:${i + 1}: "${words[0]}" is no object of SHOP's`);
  }
  return blocks;
}
