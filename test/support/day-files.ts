// Files of 20 June 2024 in Oslo, in which the hour that begins at h o'clock has the value 100 + h.
import { HOUR } from '../../src/support/time.js';
import { readAs } from './series.js';

export const MIDNIGHT = Date.parse('2024-06-19T22:00Z');
export const HOURS = Array.from({ length: 24 }, (_, h) => h);
export const VALUES = HOURS.map((h) => 100 + h);

export const two = (number) => String(number).padStart(2, '0');
/** The hour's start as an ISO time in UTC, and as the clocks of Oslo show it. */
export const utc = (h) => `${new Date(MIDNIGHT + h * HOUR).toISOString().slice(0, 16)}Z`;
export const local = (h) =>
  utc(h + 2)
    .slice(0, 16)
    .replace('T', ' ');

/** `row` is given the hour and its value, and returns one line or several. */
export const csv = (head, row, foot = '') =>
  [head, ...HOURS.flatMap((h) => row(h, 100 + h)), foot].join('\n');
export const records = (make) => HOURS.flatMap((h) => make(h, 100 + h));
export const across = (titles, corner = '') =>
  `${titles}\n${corner};${HOURS.map((h) => h + 1).join(';')}\nx;${VALUES.join(';')}`;

/** Reads text, or an object as JSON. The keys `kind`, `name`, `more` and `zone` are those of the test, and the rest the series'. */
export function readDay(
  content,
  { kind = 'load', name = 'x.csv', more = {}, zone = 'Europe/Oslo', ...spec } = {},
) {
  const asText = (own) => (typeof own === 'string' ? own : JSON.stringify(own));
  const files = Object.fromEntries(
    Object.entries({ [name]: content, ...more }).map(([file, own]) => [file, asText(own)]),
  );
  const series = readAs(
    kind,
    '',
    { file: Object.keys(files), ...spec },
    { timezone: zone, start: '2024-06-20T00:00' },
    files,
  );
  return {
    ...series,
    hourly: HOURS.map((h) => series.values.get(MIDNIGHT + h * HOUR)).map(
      (value) => value && Number(value.toFixed(6)),
    ),
    warnings: [...new Set(series.doubts.map(({ text }) => text))],
  };
}

export const marketDocument = (series, head = '') =>
  `<?xml version="1.0"?><Publication_MarketDocument>${head}${series.join('')}</Publication_MarketDocument>`;
/** The hours [from, to) of the day, with `extra` added to each value. */
export const timeSeries = (fields, from = 0, to = 24, extra = 0) =>
  `<TimeSeries>${fields}<Period><timeInterval><start>${utc(from)}</start><end>${utc(to)}</end></timeInterval><resolution>PT60M</resolution>${HOURS.slice(
    from,
    to,
  )
    .map((h) => `<Point><position>${h - from + 1}</position><x>${100 + h + extra}</x></Point>`)
    .join('')}</Period></TimeSeries>`;
