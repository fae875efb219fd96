// The zone of a table's stamps, from all that the table says of it.
import { basename } from 'node:path';
import { DateTime, FixedOffsetZone, Info } from 'luxon';
import { DAY, MINUTE } from '../../../support/time.js';
import type { Extract, Notice } from '../tables/entry.js';
import { type Cure, eachOf, refusal } from '../tables/refusal.js';
import { offsetOf, zoneInHeader } from './zones.js';

export interface ZoneKeys {
  readonly timezone: string;
  /** The zone is the scenario's, so one that the file states overrules it. */
  readonly zoneInherited?: boolean;
}

interface Naming {
  readonly zone: string;
  readonly text: string;
  /** The name is used both for local time and for one offset all year, as `CET` is. This is that offset. */
  readonly orFixed?: string;
}

/** Publishers who keep one offset all year and do not say so, by their header and the lines above it. */
const PUBLISHERS: [RegExp, string][] = [
  // IESO.
  [/Ontario Demand|^\\\\Created at /m, 'UTC-5'],
  // AEMO.
  [/(^|,)SETTLEMENTDATE(,|$)/m, 'UTC+10'],
];

/** Names that stand for the local time of a region, or for one of its two offsets. */
const REGIONS: [RegExp, string][] = [
  [/(?<![A-Za-z])(CES?T|MES?Z)(?![a-z])|Central European|_cest?$|_cet$/, 'Europe/Brussels'],
  [/(?<![A-Za-z])EES?T(?![a-z])|Eastern European/, 'Europe/Athens'],
  [/\bBST\b|British Summer|UK (local )?[Tt]ime/, 'Europe/London'],
  [/\bEDT\b|\(ET\)|Eastern (Daylight )?[Tt]ime/, 'America/New_York'],
  [/\bCDT\b|\(CT\)|Central (Daylight )?[Tt]ime/, 'America/Chicago'],
  [/\bMDT\b|\(MT\)|Mountain (Daylight )?[Tt]ime/, 'America/Denver'],
  [/\bPDT\b|\(PT\)|Pacific (Daylight )?[Tt]ime/, 'America/Los_Angeles'],
];
const STANDARD_MARK = /(?<![A-Za-z])([ECMP]ST|A[ECW]ST|NZST|JST)(?![a-z/])/;
const STANDARD_WORDS = /standard time|\bLST\b|normaltid|vintertid|winterzeit/i;
const ABOUT_ZONE =
  /time.?zone|tidssone|tidszon|zeitzone|fuseau|(?<![a-z])tz(?![a-z])|\b(times?|hours?|dates?|(time)?stamps?) (are|is|in|given|shown|reported)\b|\ball times\b|zeiten in|zeitangaben/i;
/** Its zone is that of a moment, such as the one at which the file was made. */
const HAS_CLOCK = /\d:\d\d(:\d\d)? ?([AP]M)? ?\(?[A-Z]{3}/;

/** As a name that shows the offset, such as `UTC-5`. */
export function standardTimeOf(zone: string, year: number): string {
  const offsets = [1, 7].map((month) => DateTime.fromObject({ year, month }, { zone }).offset);
  return FixedOffsetZone.instance(Math.min(...offsets)).name;
}

function namingIn(text: string, local: string, year: number): Naming[] {
  const named = zoneInHeader(text);
  if (named) return [{ zone: named, text }];
  const region = REGIONS.find(([pattern]) => pattern.test(text))?.[1];
  const isWinterName = /(?<![A-Za-z])(CET|MEZ|EET)(?![a-z])|_cet$/.test(text);
  if (region && STANDARD_WORDS.test(text) && !/summer|daylight/i.test(text))
    return [{ zone: standardTimeOf(region, year), text }];
  if (region)
    return [{ zone: region, text, orFixed: isWinterName ? standardTimeOf(region, year) : undefined }];
  if (/daylight|prevailing|summer/i.test(text)) return [];
  const mark =
    STANDARD_MARK.exec(text)?.[1] ??
    /(Eastern|Central|Mountain|Pacific) Standard/.exec(text)?.[1].replace(/(.).*/, '$1ST');
  if (mark) return [{ zone: FixedOffsetZone.instance((offsetOf(mark) as number) / MINUTE).name, text }];
  return STANDARD_WORDS.test(text) ? [{ zone: standardTimeOf(local, year), text }] : [];
}

/** A few times from the first of `walls` to the last, enough to meet both summer and winter time. */
function probesOf(walls: readonly number[]): number[] {
  let [first, last] = [Infinity, -Infinity];
  for (const wall of walls)
    if (Number.isFinite(wall)) [first, last] = [Math.min(first, wall), Math.max(last, wall)];
  const extent = Math.min(last - first, 300 * DAY);
  return first > last ? [] : [0, 1 / 3, 2 / 3, 1].map((share) => first + share * extent);
}

/** The zone of the stamps that are not marked with one. `walls` are the times that they show. */
export function zoneOf(
  file: string,
  extract: Extract,
  { timezone, zoneInherited }: ZoneKeys,
  walls: readonly number[],
): { zone: string; notices: Notice[] } {
  const { timeHeader, signature, labels, notes, footnotes, fields } = extract;
  const probes = probesOf(walls);
  if (probes.length === 0) return { zone: timezone, notices: [] };
  const year = new Date(probes[0]).getUTCFullYear();
  const namings = (texts: readonly string[]): Naming[] =>
    texts.flatMap((text) => namingIn(text.slice(0, 1000), timezone, year));
  const agree = (one: string, other: string): boolean =>
    one === other ||
    probes.every((time) => Info.normalizeZone(one).offset(time) === Info.normalizeZone(other).offset(time));
  const isAbout = (text: string): boolean => ABOUT_ZONE.test(text) && !HAS_CLOCK.test(text);
  const lines = [...notes, ...footnotes];
  const said = fields.map(({ name, text }) => `${name}: ${text}`);
  const stated = namings([timeHeader, ...lines.filter(isAbout)]);
  // A field may give the zone of a station or an area, so it yields to what is said of the times themselves.
  const plain = stated.length > 0 ? stated : namings(said.filter((_, i) => ABOUT_ZONE.test(fields[i].name)));
  const all = [
    ...plain,
    ...namings([...lines, ...labels, ...fields.map(({ text }) => text), basename(file)]),
  ];

  const first = plain.find(({ orFixed }) => !orFixed) ?? plain[0];
  const published = PUBLISHERS.find(([pattern]) => pattern.test([signature, ...notes].join('\n')))?.[1];
  const zone = zoneInherited ? (first?.zone ?? published ?? timezone) : (extract.zone ?? timezone);
  const differs = (other: Naming): boolean =>
    !agree(other.zone, zone) && !(other.orFixed && agree(other.orFixed, zone));
  const quoted = ({ text }: Naming): string => `"${text.slice(0, 100)}"`;
  const cures = (other: string): Cure[] => eachOf('timezone', [zone, other].map(ianaName));
  const contrary = plain.find(differs);
  if (zoneInherited && contrary)
    throw refusal(`${file}: ${quoted(first)} and ${quoted(contrary)} name different zones`, {
      cures: cures(contrary.zone),
    });
  if (zoneInherited && first?.orFixed && !agree(first.orFixed, zone) && !agree(timezone, zone)) {
    const problem = `${file} is read in ${zone} by ${quoted(first)}, which may also mean standard time all year`;
    return {
      zone,
      notices: [{ kind: 'zone', text: refusal(problem, { cures: cures(first.orFixed) }).message }],
    };
  }
  const other = all.find(differs);
  if (!other) return { zone, notices: [] };
  const error = refusal(`${file} is read in ${zone}, but names another zone in ${quoted(other)}`, {
    cures: cures(other.zone),
  });
  // Dates alone would hardly be moved by the zone in which the file was made.
  const isAside = HAS_CLOCK.test(other.text) && walls.every((wall) => wall % DAY === 0);
  const isSettled = !zoneInherited || (first ?? published) !== undefined || isAside;
  return { zone, notices: [{ kind: 'zone', text: isSettled ? error.problem : error.message, isSettled }] };
}

/** The name by which a scenario takes a fixed offset. Its sign is the opposite. */
export function ianaName(fixed: string): string {
  return fixed.replace(/^UTC([+-])(\d+)$/, (_, sign, hours) => `Etc/GMT${sign === '+' ? '-' : '+'}${hours}`);
}
