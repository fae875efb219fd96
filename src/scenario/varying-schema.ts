// A limit or a cost that may vary in time, and the series that are known before their time.
import { z } from 'zod';
import { optional } from './fields.js';
import { announcedSeries } from './series-schema.js';

const DATE = /^(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/;

/** A seasonal table, or else a series. */
export type Variation = z.output<typeof announcedSeries> & {
  readonly seasons?: Readonly<Record<string, number>>;
};

function variation(value: z.ZodNumber): z.ZodType<Variation, Variation> {
  const seasons = z
    .record(z.string(), value)
    .refine((table) => Object.keys(table).length > 0, 'must list at least one date')
    .refine(
      (table) => Object.keys(table).every((day) => DATE.test(day)),
      'must have dates such as 05-15, month first',
    );
  return announcedSeries
    .extend({
      seasons: optional(
        seasons,
        'By date, such as `05-15`: the value from that day of each year on.',
        'a series',
      ),
    })
    .refine(({ seasons, ...series }) => !seasons || Object.keys(series).length === 0, {
      path: ['seasons'],
      message: 'leaves no use for the keys of a series; give one or the other',
    }) as z.ZodType<Variation, Variation>;
}

/** The type of a key that takes a number, a seasonal table or a series. */
export function varying(value: z.ZodNumber): z.ZodType<number | Variation, number | Variation> {
  return z.union(
    [value, variation(value)],
    'must be a number, { seasons: … } or a series with file and column',
  );
}

export type Fixed<Unit, Key extends keyof Unit> = Omit<Unit, Key> & {
  [Own in keyof Pick<Unit, Key>]: Exclude<Unit[Own], Variation>;
} & { varying?: Readonly<Record<string, Variation>> };

/** The unit with a number in each of these keys, and under `varying` those that vary. `standIns` gives that number. */
export function fixed<Unit extends object, Key extends keyof Unit & string>(
  unit: Unit,
  standIns: Readonly<Record<Key, number>>,
): Fixed<Unit, Key> {
  const keys = (Object.keys(standIns) as Key[]).filter((key) => typeof unit[key] === 'object');
  const pairs = (from: Readonly<Record<Key, unknown>>): object =>
    Object.fromEntries(keys.map((key) => [key, from[key]]));
  return { ...unit, ...pairs(standIns), ...(keys.length > 0 && { varying: pairs(unit) }) } as Fixed<
    Unit,
    Key
  >;
}
