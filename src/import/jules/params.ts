// The value of a JulES parameter by the day: a number, or a Level times a Profile, each a number or a time vector.
import { DateTime } from 'luxon';
import { z } from 'zod';
import type { DataSet, Element } from './elements.js';

export interface Quantity {
  readonly value: number;
  /** It changes with the date. */
  readonly dated: boolean;
  /** Its value on any day, given as midnight in UTC. */
  readonly on: (day: DateTime) => number;
}

const VECTORS = ['OneYearTimeVector', 'InfiniteTimeVector', 'ConstantTimeVector'];
const amount = z.number().min(0).max(1e12);
export const numberOrName = z.union([amount, z.string()]);
export const NUMBER_OR_NAME = 'a name, or a number from 0 to 1e12';

function steady(value: number): Quantity {
  return { value, dated: false, on: () => value };
}

/** The day's place in a year that repeats by ISO week and weekday, as in JulES. */
function dayInYear({ weekNumber, weekday, hour }: DateTime): number {
  return 7 * weekNumber + weekday + hour / 24;
}

/** The position of the last number in an ascending list that is at most `limit`, or -1. */
function lastAtMost(ascending: readonly number[], limit: number): number {
  let [low, high] = [-1, ascending.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (ascending[middle] <= limit) low = middle;
    else high = middle;
  }
  return low;
}

/** The times of an index, in the two forms in which vectors look them up. */
interface TimeIndex {
  readonly instants: readonly number[];
  /** Absent if the times lie in more than one ISO year. */
  readonly daysInYear?: readonly number[];
}

export class Params {
  // Many parameters share one index or one list of values, which is therefore read once.
  private readonly indexes = new Map<Element, TimeIndex>();
  private readonly lists = new Map<Element, { values: number[]; dated: boolean }>();

  constructor(
    private readonly data: DataSet,
    /** Midnight in UTC. */
    private readonly date: DateTime,
  ) {}

  /** In m³/s. A bare number would be a volume for each of JulES's periods, whose length the file does not give. */
  flow(owner: Element, name: string): Quantity {
    return this.product(this.data.follow(owner, 'Param', name, 'M3SToMM3SeriesParam'));
  }

  /** As `flow`, but a profile that cannot be read counts as 1, and is named. */
  inflow(owner: Element, name: string): Quantity & { readonly lacks?: string } {
    const param = this.data.follow(owner, 'Param', name, 'M3SToMM3SeriesParam');
    const profile = param.read('Profile', numberOrName, NUMBER_OR_NAME);
    if (typeof profile === 'number' || VECTORS.includes(this.data.find('TimeVector', profile)?.type ?? ''))
      return this.product(param);
    return { ...this.factor(param, 'Level'), lacks: profile };
  }

  /** A volume, a price or a conversion. */
  plain(owner: Element, given: number | string): Quantity {
    if (typeof given === 'number') return steady(given);
    return this.product(this.data.follow(owner, 'Param', given, 'MeanSeriesParam'));
  }

  /** An arrow's factor, which may also stand in an element of its own. */
  conversion(arrow: Element): Quantity {
    const given = arrow.read('Conversion', numberOrName, NUMBER_OR_NAME);
    if (typeof given === 'number' || !this.data.find('Conversion', given)) return this.plain(arrow, given);
    const own = this.data.follow(arrow, 'Conversion', given, 'BaseConversion', 'PumpConversion');
    const quantity = this.plainAt(own, 'Param');
    if (own.type === 'PumpConversion') own.omitRest('says how a pump depends on head, which is constant');
    return quantity;
  }

  plainAt(owner: Element, key: string): Quantity {
    return this.plain(owner, owner.read(key, numberOrName, NUMBER_OR_NAME));
  }

  private product(param: Element): Quantity {
    const [level, profile] = [this.factor(param, 'Level'), this.factor(param, 'Profile')];
    return {
      value: level.value * profile.value,
      dated: level.dated || profile.dated,
      on: (day) => level.on(day) * profile.on(day),
    };
  }

  private factor(param: Element, key: string): Quantity {
    const given = param.read(key, numberOrName, NUMBER_OR_NAME);
    if (typeof given === 'number') return steady(given);
    const vector = this.data.follow(param, 'TimeVector', given, ...VECTORS);
    if (vector.type === 'ConstantTimeVector')
      return steady(vector.read('Value', amount, 'a number from 0 to 1e12'));
    const { instants, daysInYear } = this.timesOf(
      this.data.follow(vector, 'TimeIndex', vector.text('TimeIndex'), 'VectorTimeIndex'),
    );
    const { values, dated } = this.valuesOf(
      this.data.follow(vector, 'TimeValues', vector.text('TimeValues'), 'VectorTimeValues'),
    );
    if (values.length !== instants.length)
      throw vector.error(`has ${instants.length} times but ${values.length} values`);
    // Each value holds from its time on.
    function on(day: DateTime): number {
      if (vector.type === 'InfiniteTimeVector')
        return values[lastAtMost(instants, day.toMillis())] ?? values[0];
      if (!daysInYear) throw vector.error('has times in more than one ISO year');
      return values[lastAtMost(daysInYear, dayInYear(day))] ?? values[values.length - 1];
    }
    return { value: on(this.date), dated, on };
  }

  private valuesOf(list: Element): { values: number[]; dated: boolean } {
    const known = this.lists.get(list);
    if (known) return known;
    const values = list.read('Vector', z.array(amount), 'a list of numbers from 0 to 1e12');
    const read = { values, dated: new Set(values).size > 1 };
    this.lists.set(list, read);
    return read;
  }

  private timesOf(index: Element): TimeIndex {
    const known = this.indexes.get(index);
    if (known) return known;
    const texts = index.read('Vector', z.array(z.string()).min(1), 'a list of times');
    const times = texts.map((text) => DateTime.fromISO(text.trim().replace(' ', 'T'), { zone: 'UTC' }));
    for (const [i, time] of times.entries()) {
      const shown = JSON.stringify(texts[i]);
      if (!time.isValid || !/^\s*\d{4}-\d\d-\d\d/.test(texts[i]))
        throw index.error(`${shown} is no time; write it as 1981-04-27 00:00:00`);
      if (i > 0 && time < times[i - 1]) throw index.error(`${shown} is out of order`);
    }
    const isOneYear = times[0].weekYear === times[times.length - 1].weekYear;
    const read = {
      instants: times.map((time) => time.toMillis()),
      daysInYear: isOneYear ? times.map(dayInYear) : undefined,
    };
    this.indexes.set(index, read);
    return read;
  }
}
