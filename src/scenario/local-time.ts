import { DateTime } from 'luxon';
import { SAMPLE } from '../support/time.js';

/** Reads a time that a user wrote. Returns the time, or what is wrong with it. */
export function parseTime(text: string, zone: string): number | string {
  const iso = text.trim().replace(' ', 'T');
  const time = DateTime.fromISO(iso, { zone });
  if (!/^\d{4}-\d\d-\d\d/.test(iso) || !time.isValid)
    return `"${text}" is no time; write it as 2019-01-31T06:00`;
  if (/T[\d:.]+$/.test(iso)) {
    if (DateTime.fromISO(iso, { zone: 'UTC' }).toFormat('dd HH:mm') !== time.toFormat('dd HH:mm')) {
      return `the clocks skip "${text}" in ${zone}; choose a time that exists`;
    }
    if (time.getPossibleOffsets().length > 1) {
      return `"${text}" occurs twice in ${zone}; add the offset, as in ${iso}${time.toFormat('ZZ')}`;
    }
  }
  return time.toMillis();
}

/** The same, for a time that bounds a run. */
export function parseRunTime(text: string, zone: string): number | string {
  const time = parseTime(text, zone);
  return typeof time === 'number' && time % SAMPLE !== 0
    ? `"${text}" is off the 5-minute grid; round it`
    : time;
}

export function localTime(time: number, zone: string): string {
  return DateTime.fromMillis(time, { zone }).toFormat("yyyy-MM-dd'T'HH:mmZZ");
}
