import { IANAZone } from 'luxon';
import { z } from 'zod';

/** Names end up in object keys, subjects and InfluxDB tags, where no escape exists for these few. */
export const name = z
  .union([z.string(), z.number().transform(String)], 'must be a name')
  .refine((text) => text.trim() !== '', 'must not be blank')
  .refine(
    (text) => !/[\p{Cc}\p{Cs}\\]/u.test(text),
    'must hold no backslash, line break or control character',
  )
  .refine((text) => text !== '__proto__', 'is reserved; choose another name');

export const amount = z.number().min(0, 'must not be negative');
export const positive = z.number().positive('must be above zero');
export const minutes = positive.multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample');
export const zone = z
  .string()
  .refine((text) => IANAZone.isValidZone(text), 'must be an IANA time zone, such as Europe/Oslo or UTC');

/** A unit's state at the start. */
export const initial = z.strictObject({
  on: z.boolean(),
  mw: amount.optional(),
  forMinutes: amount.optional(),
});
