import { Point } from '@influxdata/influxdb-client';

/** Numbers are floats, and counts are bigints. A field that is undefined is left out. */
export type Fields = Record<string, number | bigint | boolean | string | undefined>;

export function point(
  measurement: string,
  time: number,
  tags: Record<string, string>,
  fields: Fields,
): Point {
  const made = new Point(measurement).timestamp(new Date(time));
  for (const [key, value] of Object.entries(tags)) made.tag(key, value);
  for (const [key, value] of Object.entries(fields)) {
    if (typeof value === 'number') made.floatField(key, value);
    else if (typeof value === 'bigint') made.intField(key, Number(value));
    else if (typeof value === 'boolean') made.booleanField(key, value);
    else if (value !== undefined) made.stringField(key, value);
  }
  return made;
}
