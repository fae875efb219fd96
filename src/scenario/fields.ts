import { IANAZone } from 'luxon';
import { z } from 'zod';

// Each key is declared once, by one of these three. The JSON Schemas and docs/reference/keys.md are made from them.
// A key whose name does not end in its unit says it with `.meta({ unit })`.

export function required<T extends z.ZodType>(type: T, description: string): T {
  return type.meta({ description });
}

/** A key that loads as `value` when it is left out. */
export function preset<T extends z.ZodType>(type: T, value: Output<T>, description: string): z.ZodDefault<T> {
  return type.default(value).meta({ description });
}

/** A key that loads as absent when it is left out. `absent` is the value, or in words the rule, that then applies. */
export function optional<T extends z.ZodType>(type: T, description: string, absent?: Rule): z.ZodOptional<T> {
  if (typeof absent === 'string' || absent === undefined)
    return type.optional().meta({ description, absent });
  // Zod leaves `default` out of the JSON schema of a type that transforms its input.
  return type.optional().meta({ description, default: absent, absent: `\`${absent}\`` });
}

type Output<T> = z.core.util.NoUndefined<z.output<T>>;
type Rule = string | number | boolean;

/** Names end up in object keys, subjects and InfluxDB tags, where no escape exists for these few. */
export const name = z
  .union([z.string(), z.number().transform(String)], 'must be a name')
  .refine((text) => text.trim() !== '', 'must not be blank')
  .refine(
    (text) => !/[\p{Cc}\p{Cs}\\]/u.test(text),
    'must hold no backslash, line break or control character',
  )
  .refine((text) => text !== '__proto__', 'is reserved; choose another name');

/** Stands for no limit in MW, m³/s or Mm³ where a number is needed. No system comes near it. */
export const UNLIMITED = 1e6;

export const amount = z.number().min(0, 'must not be negative');
export const positive = z.number().positive('must be above zero');
export const minutes = positive.multipleOf(5, 'must be a multiple of 5 minutes, the length of a sample');
export const zone = z
  .string()
  .refine((text) => IANAZone.isValidZone(text), 'must be an IANA time zone, such as Europe/Oslo or UTC');

export const id = required(name, 'The name by which other keys and the results refer to it.');
export const area = required(name, 'The area to which it is connected.');
export const carrier = optional(
  name,
  'What it runs on, such as `gas`. Results are summed by it.',
  'its kind',
);

const state = z.strictObject({
  on: required(z.boolean(), 'Whether it runs.'),
  mw: optional(z.number(), 'Its output.'),
  forMinutes: optional(amount, 'How long it has been on, or off.', 'long enough to switch'),
});
export const initial = optional(state, 'Its state at `start`.', 'the first plan chooses');

/** The keys that give a generator's starts and stops a time of their own. `absent` is the rule without them. */
export function startTimes(
  absent: string,
): Record<'startMinutes' | 'stopMinutes', z.ZodOptional<typeof amount>> {
  const time = amount.max(2880, 'must be at most 2880, two days');
  return {
    startMinutes: optional(time, 'How long its output takes from zero up to `minMw`.', absent),
    stopMinutes: optional(time, 'How long its output takes from `minMw` down to zero.', absent),
  };
}
