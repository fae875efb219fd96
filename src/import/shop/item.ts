import { z } from 'zod';
import { checkSchema } from '../../scenario/schema-faults.js';
import { InputError } from '../../support/errors.js';
import { NO_DIFFERENCE, type Unused } from '../common/assumptions.js';
import { fateOf, flagOf } from './attributes.js';

export interface Grid {
  readonly source: string;
  readonly times: readonly number[];
  readonly step: number;
  readonly timeOf: (text: string) => number;
}

const xy = z
  .looseObject({ ref: z.number().default(0), x: z.array(z.number()).min(1), y: z.array(z.number()) })
  .refine(({ x, y }) => x.length === y.length);
export type Xy = z.output<typeof xy>;
const number = z.number();
const numbers = z.union([number, z.array(number)]);
const curves = z.union([xy, z.array(xy)]);
const valuesByTime = z.union([
  number,
  z.record(z.string(), z.union([number, z.nan(), z.string(), z.null(), z.array(number)])),
]);

type ByTime = Exclude<z.output<typeof valuesByTime>, number>;

/** Whether it has no number but those that `isVoid` accepts. Text counts as something. */
function holdsOnly(value: unknown, isVoid: (number: number) => boolean): boolean {
  if (value === null || typeof value === 'string') return value === null || /^(\.?nan)?$/i.test(value.trim());
  if (typeof value !== 'object') return isVoid(Number(value));
  return Object.values('y' in value ? { y: value.y } : value).every((own) => holdsOnly(own, isVoid));
}

const isZero = (value: unknown): boolean => holdsOnly(value, (number) => !number);

/** One object of a case, which remembers what has been read of it. */
export class Item {
  private readonly unread: Set<string>;
  /** It is a generator that some product may use. */
  holdsReserve = false;
  private readonly omitted: Unused[] = [];

  constructor(
    private readonly grid: Grid,
    readonly type: string,
    readonly name: string,
    private readonly attributes: Readonly<Record<string, unknown>>,
  ) {
    this.unread = new Set(Object.keys(attributes));
  }

  error(key: string, message: string): InputError {
    return new InputError(
      `${this.grid.source}: model.${this.type}.${this.name}${key && `.${key}`}: ${message}`,
    );
  }

  number(key: string): number | undefined {
    return this.read(key, number, 'a number');
  }

  text(key: string): string | undefined {
    return this.read(key, z.string(), 'text');
  }

  numbers(key: string): number[] {
    return [this.read(key, numbers, 'a list of numbers') ?? []].flat();
  }

  curves(key: string): Xy[] {
    return [this.read(key, curves, 'curves, each with as many x as y') ?? []].flat();
  }

  /** A mean for each row of the case. It is NaN before the first value, and where the attribute's flag is off. */
  series(key: string): number[] | undefined {
    const given = this.read(key, valuesByTime, 'a value for each time');
    if (given === undefined) return undefined;
    const values = typeof given === 'number' ? this.grid.times.map(() => given) : this.means(key, given);
    const flag = flagOf(key);
    const flags = (flag !== undefined && this.series(flag)) || [];
    // A gate's schedule_flag of 2 has its flow follow the level instead.
    const isOff = (i: number): boolean => flags[i] === 0 || (flag === 'schedule_flag' && flags[i] === 2);
    if (flag === 'schedule_flag' && flags.includes(2))
      this.omit('a gate whose flow follows the level can be set at will', flag);
    return values.map((value, i) => (isOff(i) ? Number.NaN : value));
  }

  /** The value at each of these times, of a result that holds at instants. */
  instants(key: string, times: readonly number[]): number[] | undefined {
    const given = this.read(key, valuesByTime, 'a value for each time');
    if (typeof given !== 'object') return undefined;
    const points = this.pointsOf(key, given);
    const [x, y] = [points.map(({ time }) => time), points.map(({ value }) => value)];
    // SHOP leaves out a value that repeats the one before, so one holds until the step before the next.
    return points.length > 0
      ? times.map(
          (time) =>
            y[
              Math.max(
                0,
                x.findLastIndex((own) => own <= time),
              )
            ],
        )
      : undefined;
  }

  /** Says why something that was understood is not imported. Without a key, that is all of the object. */
  omit(reason: string, key?: string, matters = true): void {
    if (this.omitted.some((own) => own.key === key && own.reason === reason)) return;
    this.omitted.push({ element: this.name, type: this.type, ...(key && { key }), reason, matters });
    if (key === undefined) this.unread.clear();
    else this.unread.delete(key);
  }

  /** Whether it has no value but zero. */
  get isEmpty(): boolean {
    return isZero(this.attributes);
  }

  /** Whether objects of its type have that attribute imported. */
  isUsed(key: string): boolean {
    return fateOf(this.type, key) === 'used';
  }

  get unused(): Unused[] {
    const rest = [...this.unread].map((key) => {
      const loss = this.lossOf(key);
      return {
        element: this.name,
        type: this.type,
        key,
        reason: loss ?? NO_DIFFERENCE,
        matters: loss !== undefined,
      };
    });
    return [...this.omitted, ...rest];
  }

  /** Why an attribute that was not read may change the result, or nothing if it cannot. */
  private lossOf(key: string): string | undefined {
    const [fate, value, flag] = [fateOf(this.type, key), this.attributes[key], flagOf(key)];
    const flags = flag !== undefined && Object.hasOwn(this.attributes, flag) ? this.attributes[flag] : null;
    const isSwitchedOff = !holdsOnly(flags, Number.isNaN) && isZero(flags);
    if (fate === 'leftOutOfReserve' && !this.holdsReserve) return undefined;
    if (fate === 'noEffect' || isSwitchedOff || holdsOnly(value, Number.isNaN)) return undefined;
    if (fate === undefined) return "is not in SHOP's documentation; check its spelling";
    if (fate === 'leftOut' || fate === 'leftOutOfReserve') return 'the model has nothing like it';
    // Of a used attribute too, only a limit from above means something at zero.
    if (isZero(value) && (fate === 'leftOutCharge' || !/^(max|ramping)_/.test(key))) return undefined;
    return fate === 'used' ? 'the model has no place for it on this object' : 'the model has nothing like it';
  }

  private read<Value>(key: string, schema: z.ZodType<Value>, wanted: string): Value | undefined {
    this.unread.delete(key);
    if (!Object.hasOwn(this.attributes, key) || this.attributes[key] === null) return undefined;
    const result = checkSchema(schema, this.attributes[key]);
    if ('faults' in result) throw this.error(key, `must be ${wanted}`);
    return result.data;
  }

  private pointsOf(key: string, given: ByTime): { time: number; value: number }[] {
    const { timeOf } = this.grid;
    const rows = Object.entries(given).filter(([time]) => !time.includes('#'));
    const points = rows
      .map(([time, cell]) => {
        const all = typeof cell === 'string' ? cell.trim().split(/[\s,]+/) : [cell ?? Number.NaN].flat();
        if (Number.isNaN(Number(all[0])) && !/nan$/i.test(String(all[0])))
          throw this.error(key, `"${cell}" at ${time} is no number`);
        return { time: timeOf(time), value: Number(all[0]), count: all.length };
      })
      .sort((a, b) => a.time - b.time);
    if (points.some(({ count }) => count > 1)) this.omit('all scenarios but the first', key);
    return points;
  }

  /** Each value holds until the next. */
  private means(key: string, given: ByTime): number[] {
    const [{ times, step }, points] = [this.grid, this.pointsOf(key, given)];
    let n = -1;
    return times.map((from) => {
      let sum = 0;
      for (let at = from; at < from + step; ) {
        while (points[n + 1]?.time <= at) n++;
        const to = Math.min(from + step, points[n + 1]?.time ?? Infinity);
        sum += ((points[n]?.value ?? Number.NaN) * (to - at)) / step;
        at = to;
      }
      return sum;
    });
  }
}

/** The series with `value` wherever it has none. */
export function orElse(series: readonly number[], value: number): number[] {
  return series.map((own) => (Number.isNaN(own) ? value : own));
}
