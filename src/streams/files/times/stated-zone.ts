// The zone that a table states or implies for its stamps.
import { DateTime, FixedOffsetZone } from 'luxon';
import { MINUTE } from '../../../support/time.js';
import type { Extract } from '../tables/entry.js';
import { offsetOf, zoneInHeader } from './zones.js';

/** Publishers who keep one offset all year and do not say so, by their header and the lines above it. */
const PUBLISHERS: [RegExp, string][] = [
  // IESO.
  [/Ontario Demand|^\\\\Created at /m, 'UTC-5'],
  // AEMO.
  [/(^|,)SETTLEMENTDATE(,|$)/m, 'UTC+10'],
];

const STANDARD_MARK = /(?<![a-z])([ECMP]ST|A[ECW]ST|NZST|JST)(?![a-z/])/;
const STANDARD_WORDS = /standard time|\bLST\b|normaltid|vintertid|winterzeit/i;
const ABOUT_ZONE =
  /time ?zone|tidssone|zeitzone|\b(times?|hours?|stamps?) (are )?(given |shown |reported )?in\b/i;

/** As a name that shows the offset, such as `UTC-5`. */
export function standardTimeOf(zone: string, year: number): string {
  const offsets = [1, 7].map((month) => DateTime.fromObject({ year, month }, { zone }).offset);
  return FixedOffsetZone.instance(Math.min(...offsets)).name;
}

function zoneIn(text: string, local: string, year: number): string | undefined {
  const named = zoneInHeader(text);
  if (named || /daylight|prevailing|summer|\b[ECMP]DT\b/i.test(text)) return named;
  const mark = STANDARD_MARK.exec(text)?.[1];
  if (mark) return FixedOffsetZone.instance((offsetOf(mark) as number) / MINUTE).name;
  return STANDARD_WORDS.test(text) ? standardTimeOf(local, year) : undefined;
}

/** `local` is the scenario's zone, and `year` that of the stamps. */
export function statedZone(
  { timeHeader, signature, notes }: Extract,
  local: string,
  year: number,
): string | undefined {
  const all = [signature, ...notes].join('\n');
  return (
    [timeHeader, ...notes.filter((note) => ABOUT_ZONE.test(note))]
      .map((text) => zoneIn(text, local, year))
      .find(Boolean) ?? PUBLISHERS.find(([pattern]) => pattern.test(all))?.[1]
  );
}

/** The name by which a scenario takes a fixed offset. Its sign is the opposite. */
export function ianaName(fixed: string): string {
  return fixed.replace(/^UTC([+-])(\d+)$/, (_, sign, hours) => `Etc/GMT${sign === '+' ? '-' : '+'}${hours}`);
}
