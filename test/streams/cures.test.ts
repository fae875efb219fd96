/** @module-tag slow */
// Every key that a refusal suggests is applied as it is written, and one of them has to give the right values.
import { expect, test } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import {
  across,
  csv,
  HOURS,
  local,
  marketDocument,
  readDay,
  records,
  timeSeries,
  two,
  utc,
  VALUES,
} from '../support/day-files.js';
import { suggestionsIn } from '../support/series.js';

function refusalOf(content, keys) {
  try {
    readDay(content, keys);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('it was read');
}

const contract = (type) => `<contract_MarketAgreement.type>${type}</contract_MarketAgreement.type>`;

test.each([
  ['two dates in the title', across('19/06/2024;20/06/2024'), 'date'],
  ['no date at all', across('Prices'), 'date'],
  ['hours down, and no date', csv('Hour,x', (h, x) => `${h + 1},${x}`), 'date'],
  ['a date that is not there', across('2024-06-20'), 'date', { date: 'third' }],
  ['two columns of dates', `A,B,${HOURS.map((h) => h + 1)}\n2024-06-19,2024-06-20,${VALUES}`, 'dateColumn'],
  ['two columns of times', csv('a,b,x', (h, x) => `${local(h - 24)},${local(h)},${x}`), 'timeColumn'],
  [
    'a start that equals its end',
    csv('Start,End,x', (h, x) => `${local(h + 1)},${local(h + 1)},${x}`),
    'stamps',
  ],
  [
    'that, as times of day',
    csv('Date,From,To,x', (h, x) => `2024-06-20,${two(h)}:00,${two(h)}:00,${x}`),
    'stamps',
  ],
  ['that, as a range', csv('MTU,x', (h, x) => `${local(h + 1)} - ${local(h + 1)},${x}`), 'stamps'],
  ['two zones', csv('All times in UTC\nTime (CET/CEST),x', (h, x) => `${local(h)},${x}`), 'timezone'],
  ['two units', csv('time,x (kW),unit', (h, x) => `${local(h)},${x},MW`), 'unit', { column: 'x (kW)' }],
  [
    'a header against a line on all values',
    csv('All values in kW\ntime,x (MW)', (h, x) => `${local(h)},${x}`),
    'unit',
    { column: 'x (MW)' },
  ],
  ['two titles with units', csv('Load (kW)\nLoad (MW)\ntime,x', (h, x) => `${local(h)},${x}`), 'unit'],
  ['two columns of units', csv('time,x,a,b', (h, x) => `${local(h)},${x},kW,MW`), 'unit'],
  [
    'two kinds of auction',
    marketDocument([timeSeries(contract('A07'), 0, 24, 9), timeSeries(contract('A01'))]),
    'where',
  ],
  [
    'auctions that are spliced',
    csv('time,market,x', (h, x) => `${local(h)},${h < 12 ? 'DA' : 'IDA1'},${x}`),
    'where',
  ],
  [
    'zones in two columns',
    csv('time,a,b,x', (h, x) => ['n,u', 'n,v', 's,u'].map((labels, k) => `${local(h)},${labels},${x + k}`)),
    'where',
  ],
  ['numbered zones', csv('time,n,x', (h, x) => [1, 2].map((n) => `${local(h)},${n},${x + n - 1}`)), 'where'],
  [
    'a where that no row meets',
    csv('time,zone,x', (h, x) => `${local(h)},"a, b",${x}`),
    'where',
    { where: { zone: 'c' } },
  ],
  [
    'rows of a day for two zones',
    `Day,Zone,Kind,${HOURS.map((h) => h + 1)}\n2024-06-20,x,a,${VALUES}\n2024-06-20,x,b,${HOURS}`,
    'where',
  ],
  [
    'two lists with the field',
    { a: records((h, x) => ({ time: utc(h), x })), b: records((h) => ({ time: utc(h), x: 1 })) },
    'where',
  ],
  [
    'values that were published twice',
    csv('time,published,x', (h, x) => [2, 1].map((n) => `${local(h)},${utc(h + n)},${x + 2 - n}`)),
    'revisions',
  ],
  [
    'two values and nothing to tell them apart',
    csv('time,x', (h, x) => [`${local(h)},1`, `${local(h)},${x}`]),
    'duplicates',
  ],
  ['several columns of values', csv('time,zone,a,b', (h, x) => `${local(h)},x,1,${x}`), 'column'],
  [
    'periods under a header of units',
    csv('date,unit,x', (h, x) => `2024-06-20,${h + 1},${x}`),
    'periodColumn',
  ],
  [
    'the start of the day and a position',
    csv('start,n,x', (h, x) => `${utc(0)},${h + 1},${x}`),
    'periodColumn',
  ],
  [
    'periods under unknown headers',
    `Day,${HOURS.map((h) => `t[${h}]`)},Sum\n2024-06-20,${VALUES},2676`,
    'periodsFrom',
  ],
  ['an unknown form of time', csv('k,x', (h, x) => `20062024_${two(h)}00,${x}`), 'timeFormat'],
  ['that, in two columns', csv('a,b,x', (h, x) => `2024:172,${h}~00,${x}`), 'timeFormat'],
  ['that, in JSON', { data: records((h, x) => ({ k: `${two(h)}h 20~06~2024`, x })) }, 'timeFormat'],
  [
    'a wrong format',
    csv('k,x', (h, x) => `20062024_${two(h)}00,${x}`),
    'timeFormat',
    { timeFormat: 'yyyy-MM-dd' },
  ],
  ['a list of plain values', { start: utc(0), values: VALUES }, 'periodColumn', { column: 'value' }],
  [
    'a wrong path',
    { data: { rows: records((h, x) => ({ time: utc(h), x })) } },
    'records',
    { records: 'data.items' },
  ],
  ['no header', records((h, x) => `${local(h)},${x}`).join('\n'), 'column'],
  ['no header, and a date in parts', csv('PRICES;', (h, x) => `2024;06;20;${h + 1};${x};`, '*'), 'column'],
  ['a decimal mark', csv('time;x', (h, x) => `${local(h)};${x}.000`), 'decimal'],
  ['a wrong decimal mark', csv('time;x', (h, x) => `${local(h)};${x},0`), 'decimal', { decimal: '.' }],
  [
    'words for no value',
    csv('time,x', (h, x) => `${local(h)},${x}`, `${local(24)},Ice\n${local(25)},Eqp`),
    'blanks',
  ],
  [
    'a code for no value',
    csv('time,x', (h, x) => `${local(h)},${x}`, `${local(24)},-9999`),
    'blanks',
    { kind: 'inflow' },
  ],
  [
    'a wrong order of day and month',
    csv('time,x', (h, x) => `20/06/2024 ${h}:00,${x}`),
    'dateOrder',
    { dateOrder: 'mdy' },
  ],
])('%s', (_, content, key, keys = {}) => {
  const message = refusalOf(content, keys);
  const cures = suggestionsIn(message);
  expect(cures.flatMap(Object.keys), message).toContain(key);
  expect(
    cures.map((cure) => readDay(content, { ...keys, ...cure }).hourly),
    message,
  ).toContainEqual(VALUES);
});

test.each([
  ['day or month', 'time,x\n01/02/2024 00:00,1', 'dateOrder', 2],
  ['a part of a day in periods', 'date,Period,x\n2024-06-20,1,1\n2024-06-20,2,2', 'periodMinutes', 4],
  ['a part of a day in hours', 'date,Hour,x\n2024-06-20,3,1\n2024-06-20,4,2', 'stamps', 2],
  ['a skipped hour', 'time,x\n2024-03-31 01:00,1\n2024-03-31 02:00,2', 'timezone', 1],
  [
    'a repeated hour',
    ['time,x', ...['02:00,1', '00:00,2', '04:00,3', '02:00,4'].map((row) => `2024-10-27 ${row}`)].join('\n'),
    'repeatedHour',
    3,
  ],
])('%s has alternatives that are all read, each in its own way', (_, content, key, count) => {
  const cures = suggestionsIn(refusalOf(content));
  expect(cures.map(Object.keys)).toEqual(Array(count).fill([key]));
  expect(new Set(cures.map((cure) => JSON.stringify([...readDay(content, cure).values]))).size).toBe(count);
});

test('each name that is offered for a wrong one is read', () => {
  const content = csv('time,note,a,b', (h, x) => `${local(h)},,${x},${x}`);
  const [, names] = /Choose from: (.*)/.exec(refusalOf(content));
  expect(names.split(', ').map((column) => readDay(content, { column }).hourly)).toEqual([VALUES, VALUES]);
});

test('a key that would not help is not suggested', () => {
  const content = csv('time,x', (h, x) => `${h < 23 ? '20' : '31'}/06/2024 ${h}:00,${x}`);
  expect(refusalOf(content)).toMatch(/:25: "31\/06\/2024 23:00" is no real time; correct it$/);
});

const plain = csv('time,x', (h, x) => `${local(h)},${x}`);

test.each([
  [{ timeColumn: 'tim' }, /named "tim"; did you mean "time"/],
  [{ records: 'rows' }, /neither JSON nor XML/],
])('the key %j, which names what the file lacks, is refused', (keys, message) => {
  expect(refusalOf(plain, keys)).toMatch(message);
});

test.each([
  [plain, { date: '2024-06-21' }],
  [plain, { periodsFrom: 'x' }],
  [across('2024-06-20'), { timeFormat: 'ddMMyy' }],
])('a key that the layout has no use for is reported: %#', (content, keys) => {
  const { hourly, warnings } = readDay(content, keys);
  expect([hourly, warnings]).toEqual([
    VALUES,
    [expect.stringContaining(`${Object.keys(keys)} has no effect`)],
  ]);
});
