/** @module-tag slow */
// What a file says of itself is used where it is plain, and reported where it is not.
import { describe, expect, test } from 'vitest';
import { readFiles } from '../../src/streams/files/read-files.js';
import { DAY, HOUR, isoTime } from '../../src/support/time.js';
import {
  across,
  csv,
  HOURS,
  local,
  MIDNIGHT,
  marketDocument,
  readDay,
  records,
  timeSeries,
  two,
  utc,
  VALUES,
} from '../support/day-files.js';
import { writeFiles } from '../support/files.js';
import { suggestionsIn } from '../support/series.js';

const inUtc = (h) => utc(h).slice(0, 16);
const kw = (x) => 1000 * x;
const cfs = (x) => x / 0.3048 ** 3;
const sequence = (n) =>
  `<classificationSequence_AttributeInstanceComponent.position>${n}</classificationSequence_AttributeInstanceComponent.position>`;
const quarters = (label) =>
  `Day,${records((h) => [1, 2, 3, 4].map((q) => label(h + 1, q)))},Peak 1\n2024-06-20,${records((_, x) => [x, 0, 0, 0])},7`;

const PLAIN = {
  dates: [
    ['an issue date before the day', across('Report;Issued: 19/06/2024;;20/06/2024')],
    ['an issue date after the day', across('Prices 20.06.2024\nErstellt am 21.06.2024')],
    ['a date with a time of day', across('19/06/2024 13:20;20/06/2024')],
    ['a date of delivery', across('Auction 2024-06-19, delivery 2024-06-20')],
    ['a range above the day', across('From 2024-06-01 to 2024-06-30\n2024-06-20')],
    ['a day as a range', across('20.06.2024 00:00 - 21.06.2024 00:00')],
    ['a title above the corner', `2024-06-25\n2024-06-20,${HOURS.map((h) => `${h}:00`)}\nx,${VALUES}`],
    ['an issue date, and the day in the name', across('Published 2024-06-19'), { name: 'p_20240620.csv' }],
    ['a column of issue dates', `Published,Day,${HOURS.map((h) => h + 1)}\n2024-06-19,2024-06-20,${VALUES}`],
    [
      'hours down, under a title',
      csv('Load on 20 June 2024\nHour,x', (h, x) => `${h + 1},${x}`, 'Total,2676'),
    ],
    [
      'times down, and the day in the name',
      csv('Tid;x', (h, x) => `${two(h)}:00;${x}`),
      { name: '2024-06-20.csv' },
    ],
  ],
  edges: [
    ['an end in GMT', csv('Interval,GMTIntervalEnd,x', (h, x) => `${local(h + 1)},${inUtc(h + 1)},${x}`)],
    [
      'an end in UTC, with a zone for the other column',
      csv('Interval,utc_end,x', (h, x) => `${local(h + 1)},${inUtc(h + 1)},${x}`),
      { timezone: 'Europe/Oslo' },
    ],
    [
      'an end that equals the time',
      csv('Time,Period Ending,x', (h, x) => `${local(h + 1)},${local(h + 1)},${x}`),
    ],
    [
      'a local start and an end in UTC',
      csv('Start,End (UTC),x', (h, x) => `${local(h)},${inUtc(h + 1)},${x}`),
    ],
    [
      'ends that leave out the last minute',
      csv('From,To,x (MWh)', (h, x) => `${local(h)},${local(h + 59 / 60)},${x}`),
      { column: 'x (MWh)' },
    ],
    [
      'two times of day',
      csv('Datum;von;bis;x', (h, x) => `20.06.2024;${two(h)}:00;${two((h + 1) % 24)}:00;${x}`),
    ],
    ['a header that says middle', csv('midTime,x', (h, x) => `${local(h + 0.5)},${x}`)],
    ['the key middle', csv('time,x', (h, x) => `${local(h + 0.5)},${x}`), { stamps: 'middle' }],
  ],
  'time columns': [
    ['a date that stands still', csv('Date,when,x', (h, x) => `2024-06-25 08:00,${local(h)},${x}`)],
    [
      'a timestamp that keeps no step',
      csv('timestamp,mtu,x', (h, x) => `2024-06-25 08:${two((h * h) % 59)}:${two(h)},${local(h)},${x}`),
    ],
    [
      'a time under a misleading header',
      csv('time,updated,x', (h, x) => `2024-06-25 08:00,${local(h)},${x}`),
    ],
    [
      'an id that looks like a date',
      csv('meter,ts,x', (h, x) => `20190131,${MIDNIGHT / 1000 + 3600 * h},${x}`),
    ],
    ['epoch times under any header', csv('site,k,x', (h, x) => `a,${MIDNIGHT + HOUR * h},${x}`)],
    ['serial numbers under any header', csv('n,x', (h, x) => `${(45463 + h / 24).toFixed(6)},${x}`)],
    [
      'a duration before the time',
      csv('date,duration,start,x', (h, x) => `2024-06-20,01:00,${two(h)}:00,${x}`),
    ],
    ['an interval that is a length', csv('Date,Interval,Hour,x', (h, x) => `2024-06-20,60,${h + 1},${x}`)],
    ['a period that stands still', csv('Date,Period,Slot,x', (h, x) => `2024-06-20,6,${h + 1},${x}`)],
    ['periods in any language', csv('Data;Godzina;x', (h, x) => `2024-06-20;${h + 1};${x}`)],
    [
      'quarters under a header of hours',
      csv('Fecha;Hora;x', (h, x) => [1, 2, 3, 4].map((q) => `20/06/2024;${4 * h + q};${x}`)),
    ],
    [
      'hours with their quarters',
      csv('Date,MTU,x', (h, x) => [1, 2, 3, 4].map((q) => `2024-06-20,H${h + 1}Q${q},${x}`)),
    ],
    ['four digits under any header', csv('d,k,x', (h, x) => `2024-06-20,${two(h)}00,${x}`)],
    [
      'year, month and day in any language',
      csv('Año;Mes;Día;Periodo;x', (h, x) => `2024;06;20;${h + 1};${x}`),
    ],
    ['Hour 1 Q1', quarters((h, q) => `Hour ${h} Q${q}`)],
    ['H01Q1', quarters((h, q) => `H${two(h)}Q${q}`)],
    ['Hour 1 - Quarter 1', quarters((h, q) => `Hour ${h} - Quarter ${q}`)],
    ['00Q1', quarters((h, q) => `${two(h - 1)}Q${q}`)],
    [
      'no header',
      csv('MARGINALPDBC;', (h, x) => `2024;06;20;${h + 1};7.5;${x};`, '*'),
      { column: 'column6' },
    ],
  ],
  zones: [
    ['a footer', csv('time,x', (h, x) => `${inUtc(h)},${x}`, 'All times UTC')],
    ['a full name in a comment', csv('# timezone: Europe/London\ntime,x', (h, x) => `${local(h - 1)},${x}`)],
    ['a column of full names', csv('time,timezone,x', (h, x) => `${local(h - 1)},Europe/London,${x}`)],
    [
      'a field of the document',
      { tz: 'America/New_York', data: records((h, x) => ({ time: local(h - 6), x })) },
    ],
    ['a header in one word', csv('TimeUTCStart,x', (h, x) => `${inUtc(h)},${x}`)],
    ["a region's summer time", csv('Time (EDT),x', (h, x) => `${local(h - 6)},${x}`)],
    ['CET, where the scenario keeps it', csv('Time (CET),x', (h, x) => `${local(h)},${x}`)],
    ['CEST, where the scenario does not', csv('Time CEST,x', (h, x) => `${local(h)},${x}`), { zone: 'UTC' }],
    [
      "a station's zone beside a header",
      { timezone: 'Europe/Oslo', data: records((h, x) => ({ time_utc: inUtc(h), x })) },
    ],
  ],
  units: [
    [
      'unit_of_measure',
      records((h, x) => ({ properties: { time: utc(h), x: cfs(x), unit_of_measure: 'ft^3/s' } })),
      { kind: 'inflow' },
    ],
    ['a column under any header', csv('time,x,Maßgröße', (h, x) => `${local(h)},${kw(x)},kW`)],
    ["another column's unit", csv('time,wind,wind_unit,x,x_unit', (h, x) => `${local(h)},1,GW,${kw(x)},kW`)],
    ["only another column's unit", csv('time,wind,windUnit,x', (h, x) => `${local(h)},1,GW,${x}`)],
    [
      'a field of the document',
      { meta: { measure: 'kW' }, data: records((h, x) => ({ time: utc(h), x: kw(x) })) },
    ],
    [
      'units by field',
      { hourly_units: { x: 'kW', y: 'GW' }, hourly: { time: records(utc), x: VALUES.map(kw), y: VALUES } },
    ],
    ['a footer', csv('time,x', (h, x) => `${local(h)},${kw(x)}`, 'All values in kW')],
    [
      'the title of the next table',
      csv('time,x', (h, x) => `${local(h)},${x}`, '\nAll values in kW\nday,peak\n2024-06-20,123000'),
    ],
    [
      'MW and MWh, by the hour',
      csv('All values in MWh\ntime,x (MW)', (h, x) => `${local(h)},${x}`),
      { column: 'x (MW)' },
    ],
    [
      'per',
      csv('time,SEK_per_kWh', (h, x) => `${local(h)},${x / 1000}`),
      { kind: 'balancing', column: 'SEK_per_kWh' },
    ],
    [
      'cents',
      csv('time,x (¢/kWh)', (h, x) => `${local(h)},${x / 10}`),
      { kind: 'balancing', column: 'x (¢/kWh)' },
    ],
  ],
  documents: [
    [
      'other lists with times',
      {
        blocks: [
          { start: utc(8), mean: 1 },
          { start: utc(20), mean: 2 },
        ],
        prices: records((h, x) => ({ from: utc(h), x })),
      },
    ],
    [
      'a field by the end of its path',
      { entries: records((h, x) => ({ start: utc(h), perArea: { x, y: 1 } })) },
    ],
    [
      'values under their times',
      { x: Object.fromEntries(records((h, x) => [[utc(h), x]])) },
      { column: 'value' },
    ],
    [
      'a time in the object around',
      records((h, x) => ({
        time: utc(h),
        areas: [
          { name: 'a', x },
          { name: 'b', x: 1 },
        ],
      })),
      { where: { name: 'a' } },
    ],
    ['a date in the object around', { day: '2024-06-20', hours: records((h, x) => ({ hour: h + 1, x })) }],
    [
      'XML with elements',
      `<rows><unit>kW</unit>${records((h, x) => `<row><t>${utc(h)}</t><x>${kw(x)}</x></row>`).join('')}</rows>`,
    ],
    [
      'XML with attributes',
      `<?xml version="1.0"?><a:ts>${records((h, x) => `<a:x at="${utc(h)}">${x}</a:x>`).join('')}</a:ts>`,
    ],
    ['a last page', { next: null, total: 24, data: records((h, x) => ({ time: utc(h), x })) }],
    [
      'a link on the last page',
      { _links: { next: '/2' }, total: 24, data: records((h, x) => ({ time: utc(h), x })) },
    ],
    [
      'all the pages',
      { next: '/2', data: records((h, x) => (h < 12 ? { time: utc(h), x } : [])) },
      { more: { 'y.json': { next: null, data: records((h, x) => (h < 12 ? [] : { time: utc(h), x })) } } },
    ],
    [
      'the auction that where names',
      marketDocument([timeSeries(sequence(1), 0, 24, 9), timeSeries(sequence(2))]),
      { where: { sequence: 2 } },
    ],
    [
      "that, by the document's name",
      marketDocument([timeSeries(sequence(1), 0, 24, 9), timeSeries(sequence(2))]),
      { where: { classificationSequence_AttributeInstanceComponent_position: 2 } },
    ],
    [
      'a later revision in an earlier file',
      marketDocument([timeSeries('')], '<revisionNumber>2</revisionNumber>'),
      { more: { 'y.xml': marketDocument([timeSeries('', 0, 24, 9)], '<revisionNumber>1</revisionNumber>') } },
    ],
  ],
  keys: [
    ['timeColumn', csv('a,b,x', (h, x) => `${local(h + 5)},${local(h)},${x}`), { timeColumn: 'b' }],
    [
      'dateColumn and periodColumn',
      csv('a,b,unit,x', (h, x) => `2024-06-19,2024-06-20,${h + 1},${x}`),
      { dateColumn: 'b', periodColumn: 'unit' },
    ],
    [
      'lists of columns',
      csv('d,m,y,hh,mi,x', (h, x) => `20,6,2024,${h},0,${x}`),
      { dateColumn: ['y', 'm', 'd'], timeColumn: ['hh', 'mi'] },
    ],
    [
      'an hour and its part',
      csv('date,a,b,x', (h, x) => [1, 2].map((k) => `2024-06-20,${h + 1},${k},${x}`)),
      { periodColumn: ['a', 'b'] },
    ],
    [
      'a start and a position',
      { start: utc(0), values: VALUES },
      {
        records: 'values',
        column: 'value',
        timeColumn: 'start',
        periodColumn: 'position',
        periodMinutes: 60,
      },
    ],
    ['timeFormat', csv('k,x', (h, x) => `${two(h)}00 200624,${x}`), { timeFormat: 'HHmm ddMMyy' }],
    [
      "strftime's format, over two columns",
      csv('a,b,x', (h, x) => `2024-172,${h}h,${x}`),
      { dateColumn: 'a', timeColumn: 'b', timeFormat: '%Y-%j %-Hh' },
    ],
    [
      'a format of the date alone',
      csv('a,Hour,x', (h, x) => `20062024,${h + 1},${x}`),
      { timeFormat: 'DDMMYYYY' },
    ],
    [
      'a format with an offset',
      csv('k,x', (h, x) => `${two(h)}~20~06~2024~+0200,${x}`),
      { timeFormat: 'HH~dd~MM~yyyy~ZZZ' },
    ],
    [
      'a format, with a day per row',
      `Day,${HOURS.map((h) => h + 1)}\n20062024,${VALUES}`,
      { dateColumn: 'Day', timeFormat: 'ddMMyyyy' },
    ],
    [
      'records',
      {
        a: { rows: records((h) => ({ time: utc(h), x: 1 })) },
        b: { rows: records((h, x) => ({ time: utc(h), x })) },
      },
      { records: '$.b.rows[*]' },
    ],
    [
      'records in XML',
      `<r>${['a', 'b'].map((tag) => `<${tag}>${records((h, x) => `<p t="${utc(h)}" x="${tag === 'b' ? x : 1}"/>`).join('')}</${tag}>`).join('')}</r>`,
      { records: '/r/b/p' },
    ],
    [
      'records by position',
      [1, 0].map((k) => ({ rows: records((h, x) => [[utc(h), 9, x + k]]) })),
      { records: '1.rows', column: 'column3' },
    ],
  ],
};

describe.each(Object.entries(PLAIN))('plain evidence of %s', (_, cases) => {
  test.each(cases)('%s', (_name, content, keys = {}) => {
    const { hourly, warnings } = readDay(content, keys);
    expect({ hourly, warnings }).toEqual({ hourly: VALUES, warnings: [] });
  });
});

const rows = records((h, x) => ({ time: utc(h), x }));

describe('evidence that is not used', () => {
  test.each([
    [
      'a second date that only the name settles',
      across('19/06/2024;20/06/2024'),
      /also names 19\/06\/2024/,
      { name: 'p20240620.csv' },
    ],
    [
      'another date in the name',
      across('Prices 2024-06-20'),
      /also names 20240621/,
      { name: 'p20240621.csv' },
    ],
    ['only a date of issue', across('Published 2024-06-20'), /day on which it was issued/],
    [
      'a zone in a title',
      csv('Generated 10:00 EST\ntime,x', (h, x) => `${local(h)},${x}`),
      /another zone in "Generated/,
    ],
    [
      'a zone in the name',
      csv('time,x', (h, x) => `${local(h)},${x}`),
      /another zone in "load_utc.csv"/,
      { name: 'load_utc.csv' },
    ],
    [
      'CET in summer',
      csv('Time (CET),x', (h, x) => `${local(h)},${x}`),
      /standard time all year/,
      { zone: 'UTC' },
    ],
    [
      'a unit within a remark',
      csv('Metered kW at the busbar\ntime,x', (h, x) => `${local(h)},${x}`),
      /names kW in "Metered/,
    ],
    [
      'a unit in a description',
      { about: 'Discharge, cubic feet per second, hourly', rows },
      /names cfs/,
      { kind: 'inflow' },
    ],
    [
      "a unit in a row's label",
      csv('time,what,x', (h, x) => `${local(h)},"Flow, l/s at the weir",${x}`),
      /names l\/s/,
      { kind: 'inflow' },
    ],
    [
      'a unit in the name',
      csv('time,x', (h, x) => `${local(h)},${x}`),
      /names kW in its name/,
      { name: 'load_kW.csv' },
    ],
    [
      'a unit in a title, against the header',
      csv('Report (GW)\ntime,x (MW)', (h, x) => `${local(h)},${x}`),
      /names GW/,
      { column: 'x (MW)' },
    ],
    ['a unit that is unknown', csv('time,x,uom', (h, x) => `${local(h)},${x},MVA`), /"MVA" under "uom"/],
    [
      'a link',
      {
        rows,
        links: [
          { rel: 'self', href: '/1' },
          { rel: 'next', href: '/2' },
        ],
      },
      /one page of several/,
    ],
    ['a next page', { rows, pagination: { nextPage: 2 } }, /one page of several/],
    ['a token', { rows, '@odata.nextLink': '/2' }, /one page of several/],
    ['more to come', { rows, has_more: true }, /one page of several/],
    ['a total', { response: { total: '5000', data: rows } }, /5000 records, of which it has 24/],
    ['a count of pages', { _meta: { totalPages: 3, currentPage: 1 }, rows }, /3 pages/],
    [
      'a link in XML',
      `<feed><link rel="next" href="/2"/>${records((h, x) => `<e><t>${utc(h)}</t><x>${x}</x></e>`).join('')}</feed>`,
      /one page of several/,
    ],
    [
      'a second auction',
      marketDocument([timeSeries(sequence(2), 0, 24, 9), timeSeries(sequence(1))]),
      /sequence 1 is read/,
    ],
    ['a second auction alone', marketDocument([timeSeries(sequence(2))]), /only the auction of sequence 2/],
    [
      'a second auction in a table',
      csv('MTU,Sequence,x', (h, x) => [2, 1].map((n) => `${local(h)},Sequence ${n},${x + n - 1}`)),
      /sequence 1 is read/,
    ],
    [
      'revisions',
      csv('time,revision,x', (h, x) => [1, 3, 2].map((n) => `${local(h)},${n},${x + 3 - n}`)),
      /48 values that a later revision/,
    ],
    [
      'a change of station',
      csv('time,station,x', (h, x) => `${local(h)},${h < 12 ? 'a' : 'b'},${x}`),
      /different "station", namely a, b/,
    ],
    [
      'a key with no effect',
      csv('from,to,x', (h, x) => `${local(h)},${local(h + 1)},${x}`),
      /stamps: end has no effect/,
      { stamps: 'end' },
    ],
  ])('%s is reported, and the keys that the warning suggests end it', (_, content, warning, keys = {}) => {
    const { hourly, warnings } = readDay(content, keys);
    expect({ hourly, warnings }).toEqual({ hourly: VALUES, warnings: [expect.stringMatching(warning)] });
    for (const cure of suggestionsIn(warnings[0]))
      expect(readDay(content, { ...keys, ...cure }).warnings).toEqual([]);
  });

  test('a page that is missing between two others is reported', () => {
    const page = (from, to, next) => ({ next, rows: rows.slice(from, to) });
    expect(readDay(page(0, 8, '/2'), { more: { 'z.json': page(16, 24, null) } }).warnings).toEqual([
      expect.stringMatching(/x.csv is one page/),
    ]);
  });

  test('a key overrules the file, and check still lists what the file said', () => {
    const { hourly, warnings, report } = readDay(
      csv('Time (UTC),x (kW)', (h, x) => `${local(h)},${x}`),
      { column: 'x (kW)', unit: 'MW', timezone: 'Europe/Oslo' },
    );
    expect([hourly, warnings]).toEqual([VALUES, []]);
    expect(report.unused).toEqual([
      expect.stringMatching(/another zone in "Time \(UTC\)"/),
      expect.stringMatching(/names kW/),
    ]);
  });
});

test('where the first auction lacks, the series has a gap, within a file and between files', () => {
  const [first, second] = [timeSeries(sequence(1), 0, 12), timeSeries(sequence(2), 12, 24, 9)];
  for (const series of [
    readDay(marketDocument([first, second])),
    readDay(marketDocument([first]), { more: { 'y.xml': marketDocument([second]) } }),
  ]) {
    expect(series.gaps).toEqual([{ from: MIDNIGHT + 12 * HOUR, to: MIDNIGHT + DAY }]);
    expect(series.warnings).toEqual([expect.stringMatching(/sequence 1 is read/)]);
  }
});

test('a forecast is never taken from its latest revision unasked', () => {
  const folder = writeFiles({
    f: csv('time,version,x', (h, x) => [1, 2].map((n) => `${local(h)},${n},${x + n}`)),
  });
  expect(() =>
    readFiles([`${folder}/f`], { kind: 'load', column: 'x', timezone: 'UTC', vintages: 'file' }),
  ).toThrow(/set where: \{ "version": "1" \}/);
});

describe('a value a day', () => {
  const days = (clock, head = 'time,x') =>
    [head, ...[19, 20, 21, 22].map((day) => `2024-06-${day}${clock},${day}`)].join('\n');
  const opens = ({ values }) => isoTime([...values].find(([, value]) => value === 20)[0]);

  test.each([
    ['a mean at noon', days('T12:00', 'Daily mean\ntime,x'), '2024-06-19T22:00:00Z', 0],
    ['a mean at noon in standard time', days('T11:00Z', 'Daily mean\ntime,x'), '2024-06-19T23:00:00Z', 0],
    ['at noon, with no word of a mean', days('T12:00'), '2024-06-19T22:00:00Z', 1],
    ['at midnight, written in UTC', days('T22:00Z'), '2024-06-20T22:00:00Z', 0],
    ['in the morning', days('T06:00'), '2024-06-20T04:00:00Z', 1],
  ])('%s', (_, content, from, warnings) => {
    const series = readDay(content);
    expect([opens(series), series.warnings.length]).toEqual([from, warnings]);
    expect(readDay(content, { stamps: 'start' }).warnings).toEqual([]);
  });

  test('a column Hour beside one row a day is no time', () => {
    const content = 'date,Hour,x\n2024-06-19,18,19\n2024-06-20,17,20\n2024-06-21,18,21';
    expect(readDay(content).hourly).toEqual(HOURS.map(() => 20));
  });
});

test('stamps halfway through the hour are reported', () => {
  expect(readDay(csv('time,x', (h, x) => `${local(h + 0.5)},${x}`)).warnings).toEqual([
    expect.stringMatching(/halfway.*stamps: middle/),
  ]);
});

test('quarters keep their hour on the days on which the clocks change', () => {
  const labels = [1, 2, '3A', '3B', ...HOURS.slice(3).map((h) => h + 1)].flatMap((hour) =>
    [1, 2, 3, 4].map((q) => `Hour ${hour} Q${q}`),
  );
  for (const [day, lacking, count] of [
    ['2024-03-31', / 3[AB] /, 92],
    ['2024-10-27', /^$/, 100],
  ]) {
    let n = 0;
    const { values, filled } = readDay(
      `Day,${labels}\n${day},${labels.map((label) => (lacking.test(label) ? '' : n++))}`,
    );
    const inOrder = [...values].sort(([a], [b]) => a - b).map(([, value]) => value);
    expect([inOrder, filled.size]).toEqual([
      Array.from({ length: 3 * count }, (_, i) => Math.floor(i / 3)),
      0,
    ]);
  }
});
