// One message's fields, in the standard form or a site's own.
import { DateTime } from 'luxon';
import { z } from 'zod';
import type { Mapping } from '../../scenario/series-schema.js';
import { SECOND } from '../../support/time.js';

/** What is wrong with a message. */
export class Malformed extends Error {}

const isoWithOffset = z.iso.datetime({ offset: true });
/** HiGHS takes magnitudes from 1e20 as infinite, and meters send such values to say that they have none. */
const LARGEST = 1e9;
/** Epoch times below this are seconds, and from it on milliseconds: 1973 in the one, 5138 in the other. */
export const FIRST_MILLISECOND = 1e11;
const LAST_TIME = Date.UTC(9999, 0);

function child(value: unknown, key: string): unknown {
  const holds = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return holds ? (value as Record<string, unknown>)[key] : undefined;
}

export class Payload {
  constructor(
    private readonly json: unknown,
    private readonly mapping?: Mapping,
  ) {}

  /** A field by its name, or by a path such as `meter.power`. */
  get(field: string): unknown {
    return child(this.json, field) ?? field.split('.').reduce(child, this.json);
  }

  get keys(): string[] {
    return typeof this.json === 'object' ? Object.keys(this.json ?? {}) : [];
  }

  /** Whether the message is meant for this mapping, among the several that may share a subject. */
  get matches(): boolean {
    return Object.entries(this.mapping?.match ?? {}).every(
      ([field, value]) => typeof this.get(field) !== 'object' && String(this.get(field)) === String(value),
    );
  }

  /** A site may also send epoch times, and local ones if its zone is given. */
  time(field: string): number {
    const value = this.get(field);
    if (typeof value === 'string' && isoWithOffset.safeParse(value).success) return Date.parse(value);
    if (this.mapping && typeof value === 'number' && value > 0 && value < LAST_TIME)
      return Math.round(value < FIRST_MILLISECOND ? value * SECOND : value);
    if (this.mapping && typeof value === 'string' && /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(value)) {
      const marked = /(Z|[+-]\d\d:?(\d\d)?)$/i.test(value.slice(16));
      const zone = marked ? 'UTC' : this.mapping.timezone;
      const time = zone === undefined ? undefined : DateTime.fromISO(value.replace(' ', 'T'), { zone });
      if (time?.isValid) {
        if (
          !marked &&
          (time.getPossibleOffsets().length > 1 || time.toFormat('HH:mm') !== value.slice(11, 16))
        )
          throw new Malformed(`${field} is a local time that the clocks repeat or skip; send an offset`);
        return time.toMillis();
      }
    }
    throw new Malformed(`${field} must be a time with an offset, such as 2019-01-01T05:00:00Z`);
  }

  /** A site may also send a number as text. */
  number(field: string, value: unknown, factor: number): number {
    const numeral =
      this.mapping && typeof value === 'string' && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(value);
    if (typeof value !== 'number' && !numeral) throw new Malformed(`${field} must be a number`);
    const scaled = Number(value) * factor;
    if (!(Math.abs(scaled) <= LARGEST)) throw new Malformed(`${field} is out of range`);
    return scaled;
  }
}
