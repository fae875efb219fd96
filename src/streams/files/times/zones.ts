import { IANAZone, Info } from 'luxon';
import { DAY, floorTo, HOUR, MINUTE } from '../../../support/time.js';

/** Hours ahead of UTC, as North American, European and Australasian operators mean them. */
const ZONE_HOURS = new Map(
  Object.entries({
    Z: 0,
    UTC: 0,
    GMT: 0,
    WET: 0,
    WEST: 1,
    BST: 1,
    CET: 1,
    MEZ: 1,
    CEST: 2,
    MESZ: 2,
    EET: 2,
    EEST: 3,
    EST: -5,
    EDT: -4,
    CST: -6,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
    JST: 9,
    AWST: 8,
    ACST: 9.5,
    ACDT: 10.5,
    AEST: 10,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
  }),
);

/** Words that leave no doubt of the zone. */
const HEADER_ZONES: [RegExp, string][] = [
  [/(?<![a-z])(utc|gmt)(?![a-z]| ?[+-]|\/)/i, 'UTC'],
  [/[a-z](Utc|UTC|Gmt|GMT)(?![a-z+-])|(?<![A-Za-z])(UTC|GMT|utc|gmt)[A-Z]/, 'UTC'],
  [/CET\/CEST|MEZ\/MESZ/, 'Europe/Brussels'],
  [/EET\/EEST/, 'Europe/Athens'],
  [/WET\/WEST/, 'Europe/Lisbon'],
  [/GMT\/BST/, 'Europe/London'],
  [/EST\/EDT|\bEPT\b|[Ee]astern [Pp]revailing/, 'America/New_York'],
  [/CST\/CDT|\bCPT\b|[Cc]entral [Pp]revailing/, 'America/Chicago'],
  [/MST\/MDT|\bMPT\b|[Mm]ountain [Pp]revailing/, 'America/Denver'],
  [/PST\/PDT|\bPPT\b|[Pp]acific [Pp]revailing/, 'America/Los_Angeles'],
];

/** `WEST` is also the name of many a load zone. */
export function isZoneMark(text: string): boolean {
  return ZONE_HOURS.has(text.toUpperCase()) && !/^(west|wet|z)$/i.test(text);
}

export function offsetOf(mark: string): number | undefined {
  const digits = /([+-])(\d\d?):?(\d\d)?$/.exec(mark);
  if (!digits)
    return ZONE_HOURS.has(mark.toUpperCase())
      ? (ZONE_HOURS.get(mark.toUpperCase()) as number) * HOUR
      : undefined;
  const size = Number(digits[2]) * HOUR + Number(digits[3] ?? 0) * MINUTE;
  return size > 14 * HOUR ? undefined : Number(`${digits[1]}1`) * size;
}

export function zoneInHeader(header: string): string | undefined {
  const [, sign, hours, minutes = '00'] =
    /(?:UTC|GMT) ?([+-])(0?\d|1[0-4])(?::?(00|30|45))?(?![\d:])/i.exec(header) ?? [];
  // The names of fixed zones have the opposite sign, and exist for whole hours alone.
  if (sign)
    return minutes === '00'
      ? `Etc/GMT${sign === '+' ? '-' : '+'}${Number(hours)}`
      : `UTC${sign}${Number(hours)}:${minutes}`;
  const named = header.match(
    /\b(Africa|America|Antarctica|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US)\/[\w/+-]+/,
  )?.[0];
  if (named && IANAZone.isValidZone(named)) return named;
  return HEADER_ZONES.find(
    ([pattern]) => pattern.test(header) || pattern.test(header.replaceAll('_', ' ')),
  )?.[1];
}

/** By zone and day. Asking a zone is slow, and neighbouring files ask about the same days. */
const DAILY_OFFSETS = new Map<string, Map<number, number>>();

/** The instants at which a zone's clocks show a wall time: none in a skipped hour, two in a repeated one. */
export function instantsIn(zoneName: string): (wall: number) => number[] {
  const zone = Info.normalizeZone(zoneName);
  const daily = DAILY_OFFSETS.get(zoneName) ?? new Map<number, number>();
  DAILY_OFFSETS.set(zoneName, daily);
  const offsetOn = (day: number): number =>
    daily.get(day) ?? (daily.set(day, zone.offset(day) * MINUTE).get(day) as number);
  return (wall) => {
    const day = floorTo(wall, DAY);
    const [before, after] = [offsetOn(day - DAY), offsetOn(day + 2 * DAY)];
    if (before === after) return [wall - before];
    return [before, after]
      .filter((offset) => zone.offset(wall - offset) * MINUTE === offset)
      .map((offset) => wall - offset);
  };
}
