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

export class Params {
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
    const times = this.timesOf(
      this.data.follow(vector, 'TimeIndex', vector.text('TimeIndex'), 'VectorTimeIndex'),
    );
    const values = this.data
      .follow(vector, 'TimeValues', vector.text('TimeValues'), 'VectorTimeValues')
      .read('Vector', z.array(amount), 'a list of numbers from 0 to 1e12');
    if (values.length !== times.length)
      throw vector.error(`has ${times.length} times but ${values.length} values`);
    const on = (day: DateTime): number => this.pick(vector, times, values, day);
    return { value: on(this.date), dated: new Set(values).size > 1, on };
  }

  private timesOf(index: Element): DateTime[] {
    const texts = index.read('Vector', z.array(z.string()).min(1), 'a list of times');
    const times = texts.map((text) => DateTime.fromISO(text.trim().replace(' ', 'T'), { zone: 'UTC' }));
    for (const [i, time] of times.entries()) {
      const shown = JSON.stringify(texts[i]);
      if (!time.isValid || !/^\s*\d{4}-\d\d-\d\d/.test(texts[i]))
        throw index.error(`${shown} is no time; write it as 1981-04-27 00:00:00`);
      if (i > 0 && time < times[i - 1]) throw index.error(`${shown} is out of order`);
    }
    return times;
  }

  /** Each value holds from its time on. A year repeats by ISO week and weekday, as in JulES. */
  private pick(
    vector: Element,
    times: readonly DateTime[],
    values: readonly number[],
    day: DateTime,
  ): number {
    if (vector.type === 'InfiniteTimeVector') return values.findLast((_, i) => times[i] <= day) ?? values[0];
    if (times.some(({ weekYear }) => weekYear !== times[0].weekYear))
      throw vector.error('has times in more than one ISO year');
    const dayOf = ({ weekNumber, weekday, hour }: DateTime): number => 7 * weekNumber + weekday + hour / 24;
    return values.findLast((_, i) => dayOf(times[i]) <= dayOf(day)) ?? values[values.length - 1];
  }
}
