import { z } from 'zod';
import { InputError } from '../../support/errors.js';
import { NO_DIFFERENCE, type Unused } from '../common/assumptions.js';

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

/** Attributes that say how SHOP solves, that others repeat, or that are its results. */
const HARMLESS =
  /^(lrl|hrl|p_nom|type|num_\w+|l\w+itude|flow_descr|net_head|\w+_(height|elevation)|diameter|length|mip_\w+|\w*_eps|n_\w*seg_\w+|\w+_flag|junc_slack|droop_\w+|p_(fcr|frr|rr)_\w+|storage|head|production|discharge|sim_\w+|\w+_result)$/;

function isNothing(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.values(value).every(isNothing) : !value;
}

/** One object of a case, which remembers what has been read of it. */
export class Item {
  private readonly unread: Set<string>;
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
    return this.read(key, z.number(), 'a number');
  }

  text(key: string): string | undefined {
    return this.read(key, z.string(), 'text');
  }

  numbers(key: string): number[] {
    return [this.read(key, z.union([z.number(), z.array(z.number())]), 'a list of numbers') ?? []].flat();
  }

  curves(key: string): Xy[] {
    return [this.read(key, z.union([xy, z.array(xy)]), 'curves, each with as many x as y') ?? []].flat();
  }

  /** A mean for each row of the case. It is NaN before the first value, and where the attribute's flag is off. */
  series(key: string): number[] | undefined {
    const cell = z.union([z.number(), z.nan(), z.string(), z.null(), z.array(z.number())]);
    const given = this.read(key, z.union([z.number(), z.record(z.string(), cell)]), 'a value for each time');
    if (given === undefined) return undefined;
    const values = typeof given === 'number' ? this.grid.times.map(() => given) : this.means(key, given);
    const flags = this.series(`${key}_flag`);
    return flags ? values.map((value, i) => (flags[i] === 0 ? Number.NaN : value)) : values;
  }

  /** Says why something that was understood is not imported. Without a key, that is all of the object. */
  omit(reason: string, key?: string, matters = true): void {
    this.omitted.push({ element: this.name, type: this.type, ...(key && { key }), reason, matters });
    if (key === undefined) this.unread.clear();
    else this.unread.delete(key);
  }

  /** Whether it has no value but zero. */
  get isEmpty(): boolean {
    return isNothing(this.attributes);
  }

  get unused(): Unused[] {
    const rest = [...this.unread].map((key) => {
      const matters = !HARMLESS.test(key) && !isNothing(this.attributes[key]);
      const reason = matters ? 'the model has nothing like it' : NO_DIFFERENCE;
      return { element: this.name, type: this.type, key, reason, matters };
    });
    return [...this.omitted, ...rest];
  }

  private read<Value>(key: string, schema: z.ZodType<Value>, wanted: string): Value | undefined {
    this.unread.delete(key);
    if (!Object.hasOwn(this.attributes, key) || this.attributes[key] === null) return undefined;
    const { data, success } = schema.safeParse(this.attributes[key]);
    if (!success) throw this.error(key, `must be ${wanted}`);
    return data;
  }

  /** Each value holds until the next. */
  private means(key: string, given: Readonly<Record<string, number | string | number[] | null>>): number[] {
    const { times, step, timeOf } = this.grid;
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
