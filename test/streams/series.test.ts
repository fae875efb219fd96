import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { HOUR, SAMPLE } from '../../src/support/time.js';
import { DATA } from '../support/files.js';
import { START } from '../support/scenarios.js';

import { PLAIN, read, rows } from '../support/series.js';

test.each([
  ['plain', PLAIN],
  ['a byte-order mark and CRLF', `\uFEFF${PLAIN.replaceAll('\n', '\r\n')}\r\n\r\n`],
  ['UTF-16 with tabs', Buffer.from(`\uFEFF${PLAIN.replaceAll(',', '\t')}`, 'utf16le')],
  ['a code page and a title', Buffer.from(`Målt last, januar\n\n${PLAIN}`, 'latin1')],
  [
    'semicolons and decimal commas',
    'sep=;\nTime; MW\n15.01.2024 00:00;1.200,5\n;\n15.01.2024 00:05;−3\n15.01.2024 00:10;7',
  ],
  [
    'an American spreadsheet',
    'mw,when\n"1,200.5",1/15/2024 12:00:00 AM\n-3,1/15/2024 12:05:00 AM\n7,1/15/2024 12:10:00 AM',
  ],
  ['date and time apart', 'date,time,mw\n2024-01-15,00:00,1200.5\n2024-01-15,0:05,-3\n2024-01-15,00:10,7'],
  [
    'offsets, newest first',
    'time,mw\n2024-01-15T01:10+01:00,7\n2024-01-14T19:05:00-0500,-3\n2024-01-15 00:00:00.000Z,1200.5',
  ],
  [
    'a row per zone',
    'time,zone,value\n2024-01-15T00:00,mw,1200.5\n2024-01-15T00:00,x,9\n2024-01-15T00:05,mw,-3\n2024-01-15T00:10,mw,7',
  ],
  ['time across', 'Demand 01/15/2024,00:00,00:05,00:10\nother,1,2,3\nmw,1200.5,-3,7,'],
  [
    'a margin and a remark beside time across',
    ',Demand 01/15/2024,00:00,00:05,00:10,Note\n,mw,1200.5,-3,7,checked',
  ],
  [
    'a row of units over zones',
    'time,zone,load\n,,MW\n2024-01-15T00:00,mw,1200.5\n2024-01-15T00:05,mw,-3\n2024-01-15T00:10,mw,7',
  ],
  ['two files pasted together', `${rows('00:00,1200.5', '00:05,-3')}\n${rows('00:05,-3', '00:10,7')}`],
])('reads %s', (_, content) => {
  const { first, samples } = read(content);
  expect([first, samples()]).toEqual([START, [1200.5, -3, 7]]);
});

test.each([
  [rows('00:00,1', '00:05,12 mW'), /load\.csv:3: "12 mW" is not a number/],
  [rows('00:00,1', '00:05,12 cfs'), /load\.csv:3: "12 cfs" is not in a unit of load/],
  [rows('00:00,1', '00:05,1e999'), /load\.csv:3: "1e999" is not a number/],
  [rows('00:00,1', '00:05,1,5'), /load\.csv:3: has 3 cells/],
  [rows('00:00,"1,200"'), /may hold a decimal or a thousands mark; set decimal/],
  [rows('00:00,1', '00:00,2'), /load\.csv:3: .* 2 here and 1 on line 2/],
  [rows('00:00,1', '25:00,2'), /load\.csv:3: .* is no real time/],
  [rows('00:00,1', '0x:05,2'), /load\.csv:3: "2024-01-15T0x:05" is not a time/],
  ['time,mw\nnoon,1\n2024-01-15T00:05,1', /load\.csv:2: "noon" is not a time/],
  ['time,mw\n01/02/2024 00:00,1', /day or the month first; set dateOrder/],
  ['time,mwh\n2024-01-15T00:00,1', /named "mw"; did you mean "mwh"/],
  ['time,mw,mw\n2024-01-15T00:00,1,2', /stands 2 times/],
  ['2024-01-15T00:00,1', /no header/],
  [rows('00:00,'), /every value .* is blank/],
  ['time,Time Zone,mw\n2024-01-15 00:00,XYZ,1', /the zone "XYZ" is unknown/],
  [
    'time,zone,load\n2024-01-15T00:00,mw,#REF!\n2024-01-15T00:05,mw,1',
    /load\.csv:2: "#REF!" is not a number/,
  ],
  ['time,mw,note\n2024-01-15T00:00,1,"two\nlines"\n\n2024-01-15T00:05,x,', /load\.csv:5: "x"/],
  ['', /empty/],
])('refuses %j', (content, message) => {
  expect(() => read(content)).toThrow(InputError);
  expect(() => read(content)).toThrow(message);
});

test('dateOrder and decimal settle what a file leaves open', () => {
  const { first, samples } = read('time;mw\n01/02/2024 00:00;1,200', { dateOrder: 'dmy', decimal: ',' });
  expect([first, samples()]).toEqual([Date.parse('2024-02-01'), [1.2]]);
});

test('finer series are averaged, and coarser ones held', () => {
  expect(
    read(rows(...[0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map((minute) => `00:0${minute},${minute}`))).samples(),
  ).toEqual([expect.closeTo(2), expect.closeTo(7)]);
  expect(read(rows('00:00,1', '00:15,2')).samples()).toEqual([1, 1, 1, 2, 2, 2]);
});

test('stamps may end their interval', () => {
  const { first, samples } = read(rows('00:15,1', '00:30,2'), { stamps: 'end' });
  expect([first, samples()]).toEqual([START, [1, 1, 1, 2, 2, 2]]);
});

test('a stamp off the grid serves only to fill a gap', () => {
  expect(
    read(rows('00:00,1', '00:02:30,99', '00:05,2', '00:10,3', '00:16:10,44', '00:20,5', '00:25,6')).samples(),
  ).toEqual([1, 2, 3, 44, 5, 6]);
});

test('a short gap is interpolated and marked, and a long one is reported', () => {
  const content = rows('00:00,1', '00:05,2', '00:10,N/A', '00:20,8', '00:25,9');
  const { samples, filled } = read(content);
  expect([samples(), [...filled]]).toEqual([
    [1, 2, 4, 6, 8, 9],
    [START + 2 * SAMPLE, START + 3 * SAMPLE],
  ]);
  const long = read(content, { maxGapMinutes: 5 });
  expect([long.gaps, long.filled.size]).toEqual([[{ from: START + 2 * SAMPLE, to: START + 4 * SAMPLE }], 0]);
  expect(() => samples(START, START + HOUR)).toThrow(/no data from 2024-01-15T00:30.*add files/);
});

test('peakMw scales the maximum within the run, and scale multiplies', () => {
  const content = rows('00:00,1', '00:05,2', '00:10,8');
  expect(read(content, { peakMw: 100 }, { end: '2024-01-15T00:10' }).samples()).toEqual([50, 100, 400]);
  expect(read(content, { scale: 0.5 }).samples()).toEqual([0.5, 1, 4]);
});

test('of overlapping files the later counts, and the overlap is reported', () => {
  const { samples, report } = read(
    PLAIN,
    { file: ['load.csv', 'more*.csv'] },
    {},
    { 'more (1).csv': rows('00:10,8', '00:15,9') },
  );
  expect([samples(), report.overlappingSamples]).toEqual([[1200.5, -3, 8, 9], 1]);
  expect(() => read(PLAIN, { file: 'none*.csv' })).toThrow(/load\.a\.file: no file matches/);
});

test("a last column of 00:00 belongs to the next day, and yields to that day's own file", () => {
  const day = (date, values) => `Demand ${date},00:00,23:50,23:55,00:00\nmw,${values}`;
  const { values } = read(
    day('01/16/2024', '5,6,7,8'),
    { file: ['load.csv', 'before.csv'] },
    {},
    { 'before.csv': day('01/15/2024', '1,2,3,4') },
  );
  expect([0, 24, 48].map((hours) => values.get(START + hours * HOUR))).toEqual([1, 5, 8]);
});

test('a repeated hour is read in order, and a value in a skipped one is refused', () => {
  const oslo = { timezone: 'Europe/Oslo' };
  const autumn = ['time,mw', ...[1, 2, 2, 3].map((hour, i) => `2024-10-27 0${hour}:00,${i}`)].join('\n');
  expect(
    read(autumn, oslo)
      .samples()
      .filter((_, i) => i % 12 === 0),
  ).toEqual([0, 1, 2, 3]);
  expect(() => read('time,mw\n2024-03-31 02:30,1', oslo)).toThrow(/clocks skip/);
});

describe.skipIf(!DATA)("the operators' files", () => {
  const nyiso = (day) => read('', { file: `${DATA}/nyiso/pal/${day}pal.csv`, column: 'MILLWD' });
  const caiso = (day) =>
    read('', {
      file: `${DATA}/caiso/CAISO-netdemand-${day}.csv`,
      column: 'Net demand',
      timezone: 'America/Los_Angeles',
    });

  test.each([
    ['20190101', 288],
    ['20190111', 288],
    ['20190130', 288],
    ['20181104', 300],
    ['20190310', 276],
  ])('NYISO %s has %i samples', (day, count) => {
    expect(nyiso(day).samples()).toHaveLength(count);
  });

  test("NYISO's zone column fixes the time, and its extra stamps change nothing", () => {
    const { first, report, filled } = nyiso('20190101');
    expect([first, report.offGridStamps, report.samplesFromOffGridStamps, filled.size]).toEqual([
      Date.parse('2019-01-01T05:00Z'),
      2,
      0,
      0,
    ]);
  });

  test.each([
    ['20190101', 288, 0],
    ['20190310', 276, 0],
    ['20181104', 300, 12],
    ['20180411', 92, 0],
  ])('CAISO %s has %i samples, %i of them interpolated', (day, count, interpolated) => {
    const { samples, filled } = caiso(day);
    expect([samples().length, filled.size]).toEqual([count, interpolated]);
  });

  test('a blank CAISO day is refused', () => {
    expect(() => caiso('20180920')).toThrow(/is blank/);
  });

  test.each([
    ['aemo/*.csv', { column: 'TAS1', timezone: 'Australia/Brisbane' }, '2024-03-31T14:00Z', 5],
    ['entsoe/*.csv', { column: 'Actual Total Load [MW] - BZN|DE-LU' }, '2021-12-31T23:00Z', 15],
    ['bpa/*.csv', { column: 'Load', timezone: 'America/Los_Angeles' }, '2014-04-15T17:10Z', 5],
    ['nve/*.csv', { column: 'Vannføring (m³/s)' }, '2024-06-01T00:00Z', 60],
  ])('%s is read too', (file, spec, begins, step) => {
    const { first, report } = read('', { file: `${DATA}/${file}`, ...spec });
    expect([first, report.stepMinutes]).toEqual([Date.parse(begins), [step]]);
  });
});
