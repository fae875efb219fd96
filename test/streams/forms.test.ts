// One small file for each form in which a series may come.
import { gzipSync } from 'node:zlib';
import AdmZip from 'adm-zip';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { InputError } from '../../src/support/errors.js';
import { HOUR, SAMPLE } from '../../src/support/time.js';
import { START } from '../support/scenarios.js';
import { PLAIN, read, rows } from '../support/series.js';

const VALUES = [1200.5, -3, 7];
const table = (header, ...stamps) =>
  [header, ...stamps.map((stamp, i) => `${stamp},${VALUES[i]}`)].join('\n');
const every5 = (header, stampAt) =>
  table(
    header,
    ...[0, 5, 10].map((minute) => stampAt(String(minute).padStart(2, '0'), START + minute * 60_000)),
  );
const two = (minute) => String(Number(minute) + 5).padStart(2, '0');

function expectPlain(content, spec = {}, keys = {}, files = {}) {
  const series = read(content, spec, keys, files);
  expect([series.first, series.samples()]).toEqual([START, VALUES]);
  return series;
}

function zip(members) {
  const archive = new AdmZip();
  for (const [name, content] of Object.entries(members)) archive.addFile(name, Buffer.from(content));
  return archive.toBuffer();
}

test.each([
  ['a month by name', every5('time,mw', (m) => `15-Jan-2024 00:${m}`)],
  ['a month first, and a weekday', every5('time,mw', (m) => `"Mon, January 15, 2024 12:${m} a.m."`)],
  ['a Norwegian month', every5('tid,mw', (m) => `15. januar 2024 kl. 00.${m}`)],
  ['a short year', every5('time,mw', (m) => `1/15/24 0:${m}`)],
  ['digits alone', every5('time,mw', (m) => `2024011500${m}`)],
  ['basic ISO', every5('time,mw', (m) => `20240115T01${m}00+0100`)],
  ['a zone by name', every5('time,mw', (m) => `2024-01-14 19:${m}:00 EST`)],
  ['GMT with an offset', every5('time,mw', (m) => `2024-01-15 01:${m} GMT+1`)],
  ['epoch seconds', every5('ts,mw', (_, time) => time / 1000)],
  ['epoch milliseconds, second', every5('id,timestamp,mw', (_, time) => `7,${time}`)],
  ['epoch nanoseconds', every5('time,mw', (_, time) => `${time}000000`)],
  ["a spreadsheet's serial", every5('Date,mw', (_, time) => (time / 864e5 + 25569).toFixed(6))],
  ['a range', every5('MTU,mw', (m) => `15.01.2024 00:${m} - 15.01.2024 00:${two(m)}`)],
  ['an ISO interval', every5('time,mw', (m) => `2024-01-15T01:${m}+01:00/2024-01-15T01:${two(m)}+01:00`)],
  ['a range of times beside a date', every5('date,period,mw', (m) => `2024-01-15,00:${m}-00:${two(m)}`)],
  [
    'an end and a start',
    every5('Interval End,Interval Start,mw', (m) => `2024-01-15 00:${two(m)},2024-01-15 00:${m}`),
  ],
  ['a header that says its stamps end', every5('interval_end,mw', (m) => `2024-01-15 00:${two(m)}`)],
  [
    'a local column and one in UTC',
    every5('local,time_utc,mw', (m) => `2024-01-15 07:${m},2024-01-15 00:${m}`),
  ],
  ['a column of issue times', every5('issued,time,mw', (m) => `2024-01-14 12:00,2024-01-15 00:${m}`)],
  ['24:00', table('time,mw', '2024-01-14 24:00', '2024-01-15 00:05', '2024-01-15 00:10')],
  [
    'year, month, day, hour and minute',
    every5('Year,Month,Day,Hour,Minute,mw', (m) => `2024,1,15,0,${Number(m)}`),
  ],
  ['a date with midnight, and a time', every5('date,time,mw', (m) => `2024-01-15 00:00:00,00:${m}:00`)],
  ['a time as four digits', every5('date,time,mw', (m) => `20240115,00${m}`)],
  ['a date that stands once', table('date,time,mw', '2024-01-15,00:00', ',00:05', ',00:10')],
  ['midnight without its time', table('time,mw', '2024-01-15', '2024-01-15 00:05', '2024-01-15 00:10')],
  ['an index without a name', every5(',mw', (m) => `2024-01-15 00:${m}:00+00:00`)],
  ['a header as a comment', PLAIN.replace('time', '# time')],
  [
    'titles with the name, dates and a stray quote',
    `"Load" at 5" pipes\nSeries:,mw\nFrom,2024-01-01,To,2024-02-01\n\n${every5('time,other,mw', (m) => `2024-01-15 00:${m},9`)}`,
  ],
  [
    'comments and remarks',
    PLAIN.replace('\n2024-01-15T00:05', '\n# checked, 12\n\nNote: meter replaced, see log\n2024-01-15T00:05'),
  ],
  ['a footer', `${PLAIN}\nTotal,1204.5\n,1204.5\nSource: the operator, 2024\n3 rows\x1a`],
  ['a trailing table', `${PLAIN}\n\nStatistic,Value\nMax,1200.5\n2024,9`],
  ['a trailing table with dates', `${PLAIN}\n\nPeaks\nDay,Peak\n2024-01-15,99`],
  ['a trailing table with the same header', `${PLAIN}\n\nDaily means\ntime,mw\n2024-01-15,401.5`],
  ['a trailing table of another series', `${PLAIN}\ntime,price\n2024-01-15T00:15,40`],
  ['another table above', `time,price\n2024-01-15T00:00,40\n\n${PLAIN}`],
  [
    'pasted files whose columns changed places',
    `${rows('00:00,1200.5')}\n\uFEFFmw,x,time\n-3,0,2024-01-15T00:05\n7,0,2024-01-15T00:10`,
  ],
  ['unsorted rows', rows('00:10,7', '00:00,1200.5', '00:05,-3')],
  ['spaces and case', PLAIN.replace('time,mw', ' Time , "  MW " ')],
  ["an accountant's numbers", rows("00:00,1'200.50", '00:05,(3)', '00:10,+7.0E+00')],
  [
    'a long table with a price',
    `zone,time,price,Total Demand\n${['00:00,4,1200.5', '00:05,4,-3', '00:10,4,7'].map((row) => `mw,2024-01-15 ${row}\nother,2024-01-15 ${row.slice(0, 7)},0`).join('\n')}`,
  ],
  ['whole stamps across', 'zone,2024-01-15 00:00,2024-01-15 00:05,2024-01-15 00:10\nx,1,2,3\nmw,1200.5,-3,7'],
  [
    'times across, the date in a title',
    'Load for 15 January 2024\nZone,0:00,0:05,0:10\nmw,1200.5,-3,7\n\nTotal,1204.5',
  ],
  ['a day per row', 'date,00:00,00:05,00:10\n2024-01-15,1200.5,-3,7'],
  [
    'a day per row and zone',
    'zone,date,00:00-00:05,00:05-00:10,00:10-00:15,Sum\nx,2024-01-15,1,2,3,6\nmw,2024-01-15,1200.5,-3,7,1204.5',
  ],
  [
    'a table of days for each zone',
    ['x', 'mw']
      .map((zone, i) => `Zone: ${zone}\ndate,00:00,00:05,00:10\n2024-01-15,${i ? VALUES : [1, 2, 3]}\n`)
      .join('\n'),
  ],
  ['times backward, and the labels last', '00:10,00:05,00:00,zone,date\n7,-3,1200.5,mw,45306\n1,2,3,x,45306'],
  ['a day per column', 'time,2024-01-15,2024-01-16,2024-01-17\n00:00,1200.5,,\n00:05,-3,,\n00:10,7,,'],
  ['gzip', gzipSync(PLAIN)],
  [
    'a zip of days, with a readme',
    zip({
      'd/10.csv': rows('00:05,-3', '00:10,7'),
      'd/9.csv.gz': gzipSync(rows('00:00,1200.5', '00:05,0')),
      'readme.txt': 'Hello',
      'logo.png': '\x89PNG\0\0\0\r',
      '__MACOSX/._9.csv': 'x',
    }),
  ],
])('reads %s', (_, content) => void expectPlain(content));

test.each(['windows-1252', 'cp865', 'macintosh', 'utf-16be', 'utf-32le'])(
  'reads a name in %s',
  (encoding) => {
    expectPlain(iconv.encode(PLAIN.replace('mw', 'Vannføring'), encoding), { column: 'vannføring' });
  },
);

test('a zone in the header overrules the scenario, and yields to the series', () => {
  const content = every5('Time (UTC),mw', (m) => `2024-01-15 00:${m}`);
  expect(expectPlain(content, {}, { timezone: 'Europe/Oslo' }).report.zones).toEqual(['UTC']);
  expect(read(content, { timezone: 'Europe/Oslo' }).first).toBe(START - HOUR);
});

test('where, blanks and part pick what a name cannot', () => {
  const long = [
    'time,zone,kind,a,b',
    ...VALUES.flatMap((mw, i) =>
      ['n,load', 'n,wind', 's,load'].map(
        (labels, k) => `2024-01-15 00:${two(5 * i - 5)},${labels},9,${k ? 0 : mw}`,
      ),
    ),
  ].join('\n');
  expect(() => read(long, { column: 'n' })).toThrow(
    /load.csv:1: .*which of a, b .* where: \{ "zone": "n" \}/,
  );
  expect(() => read(long, { column: 'b' })).toThrow(/load.csv:3: .*where: \{ "kind": "load", "zone": "n" \}/);
  expectPlain(long, { column: 'b', where: { Zone: 'N', kind: 'load' } });
  expect(
    read(rows('00:00,1', '00:05,-9999.0', '00:10,Ice', '00:15,4'), { blanks: [-9999, 'Ice'] }).samples(),
  ).toEqual([1, 2, 3, 4]);
  const both = zip({ 'north.csv': PLAIN, 'south.csv': rows('00:00,5') });
  expectPlain(both, { part: 'north.csv' });
  expect(() => read(both, { part: 'nort.csv' })).toThrow(/did you mean "north.csv"/);
});

describe('a workbook', () => {
  const at = (i, format) => ({ value: new Date(START + i * SAMPLE), type: Date, format });
  const sheet = (values, name = 'Load') => ({
    sheet: name,
    data: [
      ['Report'],
      [],
      [null, 'time', 'mw'],
      ...values.map((value, i) => [null, at(i, 'dd/mm/yyyy hh:mm'), value]),
    ],
  });
  const book = (...sheets) => writeXlsx(sheets).toBuffer();

  test('is read from the sheet that holds the series', async () => {
    const { report } = expectPlain(await book({ sheet: 'Notes', data: [['About & <more>']] }, sheet(VALUES)));
    expect(report.passedOver).toEqual([expect.stringMatching(/load.csv\[Notes\]$/)]);
  });

  test('may have date and time apart, and numbers as text', async () => {
    const data = [
      ['date', 'time', 'mw'],
      ...['1 200,5', -3, 7].map((value, i) => [
        at(0, 'yyyy-mm-dd'),
        { value: i / 288, type: Number, format: 'hh:mm' },
        value,
      ]),
    ];
    expectPlain(await book({ sheet: 'a', data }));
  });

  test('has numbers that no decimal mark changes', async () => {
    expect(read(await book(sheet([1.234, null, 3.234])), { decimal: ',' }).samples()).toEqual([
      1.234, 2.234, 3.234,
    ]);
  });

  test('names the sheet and the row of a fault, and does not choose between sheets', async () => {
    expect(() => read(zip({}))).toThrow(InputError);
    const [faulty, twice] = [
      await book(sheet([1, 'x'])),
      await book(sheet(VALUES, 'North'), sheet([1, 2, 3], 'South')),
    ];
    expect(() => read(faulty)).toThrow(/load.csv\[Load\]:5: "x" is not a number/);
    expect(() => read(twice)).toThrow(/\[North\] and .*\[South\] both hold the series.*set part/);
    expectPlain(twice, { part: 'north' });
  });
});

describe('numbered periods', () => {
  const oslo = { timezone: 'Europe/Oslo' };
  const hourly = (series) => series.samples().filter((_, i) => i % 12 === 0);
  const count = (length, from = 1) => Array.from({ length }, (_, i) => from + i);
  const down = (header, day, numbers) =>
    [header, ...numbers.map((number, i) => `${day},${number},${i}`)].join('\n');

  test.each([
    ['hours ending', down('Date,Hour Ending,mw', '2024-01-15', count(24)), 24],
    ['hours from 0', down('Date,Hour,mw', '2024-01-15', count(24, 0)), 24],
    ['25 hours as they pass', down('Date,Hour,mw', '2024-10-27', count(25)), 25],
    ['25 hours by the clock', down('Date,HE,mw', '2024-10-27', [1, 2, '3A', '3B', ...count(21, 4)]), 25],
    ['23 hours as they pass', down('Date,HE,mw', '2024-03-31', count(23)), 23],
    ['23 hours by the clock', down('Date,Hour,mw', '2024-03-31', [1, 2, ...count(21, 4)]), 23],
    [
      'hours across, with a spare column',
      `Date,${count(25).map((h) => `H${h}`)}\n2024-10-26,${count(24, 0)},\n2024-10-27,${count(25, 24)}`,
      49,
    ],
    [
      'hours across, with a blank for the skipped one',
      `Date,${count(24)}\n2024-03-31,0,1,,${count(21, 2)}`,
      23,
    ],
  ])('%s', (_, content, hours) => {
    const series = read(content, oslo);
    expect([hourly(series), series.filled.size]).toEqual([count(hours, 0), 0]);
    expect(new Date(series.first).toLocaleTimeString('en-GB', { timeZone: 'Europe/Oslo' })).toBe('00:00:00');
  });

  test('half hours, and intervals within an hour', () => {
    expect(hourly(read(down('Settlement Date,Settlement Period,mw', '2024-10-27', count(50)), oslo))).toEqual(
      count(25, 0).map((h) => 2 * h),
    );
    const intervals = count(24).flatMap((hour) => count(12).map((interval) => `${hour},${interval}`));
    expect(read(down('Date,Hour,Interval,mw', '2024-01-15', intervals)).samples()).toEqual(count(288, 0));
  });

  test('a daily series with a column H has no hours', () => {
    expect(read('date,H,mw\n2024-01-15,153,1\n2024-01-16,12,2').samples()).toHaveLength(576);
  });

  test('a part of a day needs a key', () => {
    const [periods, hours] = ['Period', 'Hour'].map((header) =>
      down(`Date,${header},mw`, '2024-01-15', count(3)),
    );
    expect(() => read(periods)).toThrow(/load.csv:2: .*set periodMinutes/);
    expect(read(periods, { periodMinutes: 5 }).samples()).toEqual([0, 1, 2]);
    expect(() => read(hours)).toThrow(/load.csv:2: .*set stamps/);
    expect(['start', 'end'].map((stamps) => read(hours, { stamps }).first)).toEqual([START + HOUR, START]);
  });
});

describe('what a file leaves open', () => {
  const autumn = (...lines) => ['time,mw', ...lines.map((line) => `2024-10-27 0${line}`)].join('\n');
  const hourly = (content, spec = {}) =>
    read(content, { timezone: 'Europe/Oslo', ...spec })
      .samples()
      .filter((_, i) => i % 12 === 0);

  test('a repeated hour is told by the order, forward or backward, and by a key where there is none', () => {
    const lines = ['0:00,0', '1:00,1', '2:00,2', '2:00,3', '3:00,4', '4:00,5'];
    expect([hourly(autumn(...lines)), hourly(autumn(...lines.toReversed()))]).toEqual([
      [0, 1, 2, 3, 4, 5],
      [0, 1, 2, 3, 4, 5],
    ]);
    const shuffled = autumn(...[3, 0, 5, 2, 1, 4].map((i) => lines[i]));
    expect(() => hourly(shuffled)).toThrow(
      /load.csv:5: "2024-10-27 02:00" occurs twice in Europe\/Oslo.*set repeatedHour/,
    );
    expect(['earlierFirst', 'laterFirst'].map((repeatedHour) => hourly(shuffled, { repeatedHour }))).toEqual([
      [0, 1, 3, 2, 4, 5],
      [0, 1, 2, 3, 4, 5],
    ]);
    expect(read(shuffled, { timezone: 'Europe/Oslo', repeatedHour: 'skip' }).gaps).toEqual([
      { from: Date.parse('2024-10-27T00:00Z'), to: Date.parse('2024-10-27T02:00Z') },
    ]);
  });

  test('a sample that the first pass lacks does not take the place of the second', () => {
    const { values } = read(autumn('1:30,0', '2:30,2', '2:00,3', '2:30,4', '3:00,5'), {
      timezone: 'Europe/Oslo',
    });
    expect(['00:30', '01:00', '01:30'].map((time) => values.get(Date.parse(`2024-10-27T${time}Z`)))).toEqual([
      2, 3, 4,
    ]);
  });

  test('an end at the moment of the change may show either clock', () => {
    for (const lines of [
      ['1:00,0', '2:00,1', '2:00,2', '3:00,3', '4:00,4'],
      ['1:00,0', '2:00,1', '3:00,2', '3:00,3', '4:00,4'],
    ])
      expect(hourly(autumn(...lines), { stamps: 'end' })).toEqual([0, 1, 2, 3, 4]);
  });

  test("day and month are told by samples that run on, by the file's name, or by a file like it", () => {
    const day = (date, ...times) => ['time,mw', ...times.map((time) => `${date} ${time},1`)].join('\n');
    const open = day('01/02/2024', '23:50', '23:55');
    expect(() => read(open)).toThrow(/load.csv:2: .*set dateOrder/);
    const firsts = [
      read(`${open}\n01/03/2024 00:00,1`),
      read(`${open}\n02/02/2024 00:00,1`),
      read('', { file: 'load_20240102.csv' }, {}, { 'load_20240102.csv': open }),
      read(open, { file: '*.csv' }, {}, { 'z.csv': day('13/02/2024', '00:00') }),
    ].map(({ first }) => new Date(first).toISOString().slice(0, 10));
    expect(firsts).toEqual(['2024-01-02', '2024-02-01', '2024-01-02', '2024-02-01']);
  });

  test('a decimal mark is told by the other columns, or not at all', () => {
    expect(read('time;mw;x\n2024-01-15 00:00;1.200;0,5').samples()).toEqual([1200]);
    for (const content of [
      'time;mw\n2024-01-15 00:00;1.200',
      'time\tmw\n2024-01-15 00:00\t1.200\n2024-01-15 00:05\t987',
    ])
      expect(() => read(content)).toThrow(/load.csv:2: "1.200" .*set decimal/);
  });
});

test('a file that moves from hours to quarter hours keeps both', () => {
  const stamps = [
    ...Array.from({ length: 24 }, (_, h) => h),
    ...Array.from({ length: 16 }, (_, q) => 24 + q / 4),
  ];
  const { samples, filled } = read(
    ['time,mw', ...stamps.map((h) => `${new Date(START + h * HOUR).toISOString()},${h}`)].join('\n'),
  );
  expect([samples(), filled.size]).toEqual([
    Array.from({ length: 28 * 12 }, (_, i) => (i < 288 ? Math.floor(i / 12) : Math.floor(i / 3) / 4)),
    0,
  ]);
});

describe('limits', () => {
  const huge = Buffer.alloc(129 * 2 ** 20, '\n');

  test.each([
    ['a large file', () => huge, /larger than the limit of 128 MB/],
    ['a gzip bomb', () => gzipSync(huge, { level: 1 }), /unpacks to more than the limit of 128 MB/],
    ['a zip bomb', () => zip({ 'a.csv': huge }), /a.csv: unpacks to more than the limit of 128 MB/],
    [
      'a zip that lies about its size',
      () => {
        const bytes = zip({ 'a.csv': huge.subarray(0, 2 ** 20) });
        bytes.writeUInt32LE(10, bytes.indexOf('PK\x01\x02', 0, 'latin1') + 24);
        return bytes;
      },
      /a.csv: unpacks to more/,
    ],
    ['too many rows', () => huge.subarray(0, 4e6), /more than 3000000 rows/],
    ['too many cells', () => Buffer.alloc(31e6, ','), /more than 30000000 cells/],
    [
      'archives within archives',
      () => [1, 2, 3, 4].reduce((bytes) => gzipSync(bytes), Buffer.from(PLAIN)),
      /packed more than 3 times/,
    ],
    ['a cut-off download', () => gzipSync(PLAIN).subarray(0, 30), /cannot be unpacked.*download it again/],
    [
      'a century of months ahead',
      () =>
        [
          'time,mw',
          ...Array.from({ length: 1200 }, (_, i) => `${new Date(Date.UTC(2024, i)).toISOString()},1`),
        ].join('\n'),
      /more than 4000000 5-minute samples/,
    ],
  ])('%s is refused', (_, content, message) => {
    expect(() => read(content())).toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
    );
  });
});
