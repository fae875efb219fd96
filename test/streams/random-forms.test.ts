/** @module-tag slow */
// A series is written in a form drawn at random, and must read back the same.
import { gzipSync } from 'node:zlib';
import AdmZip from 'adm-zip';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { DateTime } from 'luxon';
import { expect, test } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { InputError } from '../../src/support/errors.js';
import { seededRandom, shuffled } from '../../src/support/random.js';
import { MINUTE, timesBetween } from '../../src/support/time.js';
import { read } from '../support/series.js';

const SEED = Number(process.env.HYDROTWIN_SEED ?? 1);
const RUNS = Number(process.env.HYDROTWIN_RUNS ?? 400);
const NAME = 'Sør Øst';
const DATES = [
  'yyyy-MM-dd',
  'MM/dd/yyyy',
  'M/d/yy',
  'dd.MM.yyyy',
  'dd/MM/yyyy',
  'd-MMM-yyyy',
  'yyyy/MM/dd',
  'MMM d, yyyy',
];
const CLOCKS = ['HH:mm', 'H:mm', 'HH:mm:ss', 'h:mm a'];
/** Two days each, the second ordinary or with a change of the clocks. */
const DAYS = [
  ['Europe/Oslo', '2024-01-14'],
  ['Europe/Oslo', '2024-03-30'],
  ['Europe/Oslo', '2024-10-26'],
  ['America/New_York', '2018-11-03'],
  ['America/New_York', '2019-03-09'],
  ['Australia/Adelaide', '2024-04-06'],
];

const form = fc.record({
  day: fc.constantFrom(...DAYS),
  minutes: fc.constantFrom(5, 15, 60),
  layout: fc.constantFrom('wide', 'long', 'across', 'days'),
  stamp: fc.constantFrom('local', 'apart', 'offset', 'seconds', 'milliseconds', 'range', 'end', '24:00'),
  date: fc.constantFrom(...DATES),
  clock: fc.constantFrom(...CLOCKS),
  delimiter: fc.constantFrom(',', ';', '\t'),
  marks: fc.constantFrom(['.', ''], ['.', ','], [',', ''], [',', '.'], [',', '\u00a0'], ['.', "'"]),
  order: fc.constantFrom('forward', 'backward', 'shuffled'),
  ending: fc.constantFrom('\n', '\r\n', '\r'),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
  packing: fc.constantFrom('plain', 'plain', 'gz', 'zip', 'xlsx'),
  extras: fc.subarray(['bom', 'title', 'comments', 'blank rows', 'trailer', 'shouting', 'quotes', 'overlap']),
  seed: fc.nat(1000),
});

function stampCells({ stamp, date, clock, minutes }, time) {
  const [local, later] = [time, time.plus({ minutes })];
  const whole = (at) => at.toFormat(`${date} ${clock}`);
  const cells = {
    local: () => [whole(local)],
    apart: () => [local.toFormat(date), local.toFormat(clock)],
    offset: () => [local.toISO()],
    seconds: () => [`${local.toSeconds()}`],
    milliseconds: () => [`${local.toMillis()}`],
    range: () => [`${whole(local)} - ${whole(later)}`],
    end: () => [whole(later)],
    '24:00': () => [later.hour + later.minute === 0 ? `${local.toFormat(date)} 24:00` : whole(later)],
  };
  return cells[stamp]();
}

/** The header and the data rows, with each value as `number` writes it. */
function tableOf(drawn, samples, name, number) {
  const { layout, stamp, date, clock } = drawn;
  const heads = stamp === 'apart' ? ['Date', 'Time'] : ['Timestamp'];
  if (layout === 'wide')
    return [
      [
        [...heads, 'Nord', name],
        samples.map(([time, mw]) => [...stampCells(drawn, time), number(1.5), number(mw)]),
      ],
    ];
  if (layout === 'long')
    return [
      [
        ['Zone', ...heads, 'Load'],
        samples.flatMap(([time, mw]) => [
          ['Nord', ...stampCells(drawn, time), number(1.5)],
          [name, ...stampCells(drawn, time), number(mw)],
        ]),
      ],
    ];
  const days = [...new Set(samples.map(([time]) => time.toISODate()))].map((day) =>
    samples.filter(([time]) => time.toISODate() === day),
  );
  const values = (day) => day.map(([, mw]) => number(mw));
  if (layout === 'across')
    return days.map((day) => [
      [`Load ${day[0][0].toFormat(date)}`, ...day.map(([time]) => time.toFormat(clock))],
      [
        ['Nord', ...day.map(() => number(1.5))],
        [name, ...values(day)],
      ],
    ]);
  const longest = Math.max(...days.map(({ length }) => length));
  return [
    [
      ['Date', 'Zone', ...Array.from({ length: longest }, (_, i) => `${i + 1}`)],
      days.map((day) => [day[0][0].toFormat(date), name, ...values(day)]),
    ],
  ];
}

async function fileOf(drawn, samples) {
  const { delimiter, marks, order, ending, encoding, packing, extras, layout, stamp } = drawn;
  const has = (extra) => extras.includes(extra);
  const number = (mw) =>
    packing === 'xlsx'
      ? mw
      : mw
          .toFixed(1)
          .replace('.', '#')
          .replace(/\B(?=(\d{3})+#)/g, marks[1])
          .replace('#', marks[0]);
  // Shuffled local times would leave a repeated hour open.
  const free =
    ['offset', 'seconds', 'milliseconds'].includes(stamp) || layout === 'days' || drawn.day === DAYS[0];
  const arranged = (data) =>
    order === 'shuffled' && free
      ? shuffled(data, seededRandom(drawn.seed))
      : order === 'backward'
        ? data.toReversed()
        : data;
  const rows = [
    ...(has('title') ? [['Load, as measured; all zones'], ['Exported', '2020-02-20 10:00'], []] : []),
    ...tableOf(
      drawn,
      samples,
      has('shouting') ? ` ${NAME.toUpperCase().replace(' ', '  ')}` : NAME,
      number,
    ).flatMap(([header, data]) => [
      header,
      ...arranged(data).flatMap((row, i) => [
        row,
        ...(i % 7 === 1 && has('comments') ? [['# checked 12 times']] : []),
        ...(i % 5 === 0 && has('blank rows') ? [[]] : []),
      ]),
    ]),
    ...(has('trailer')
      ? [[], ['Summary'], ['Measure', 'Amount'], ['Peak', number(5000)], ['Mean', number(2500)]]
      : []),
  ];
  if (packing === 'xlsx') return writeXlsx(rows).toBuffer();
  const cell = (text) => (text.includes(delimiter) || has('quotes') ? `"${text}"` : text);
  const bytes = iconv.encode(rows.map((row) => row.map(cell).join(delimiter)).join(ending), encoding, {
    addBOM: has('bom'),
  });
  if (packing !== 'zip') return packing === 'gz' ? gzipSync(bytes) : bytes;
  const archive = new AdmZip();
  archive.addFile('data/load.csv', bytes);
  return archive.toBuffer();
}

function samplesFor({ day: [zone, date], minutes, seed }) {
  const [first, random] = [DateTime.fromISO(date, { zone, locale: 'en-US' }), seededRandom(seed)];
  return timesBetween(first.toMillis(), first.plus({ days: 2 }).toMillis(), minutes * MINUTE).map((time) => [
    DateTime.fromMillis(time, { zone, locale: 'en-US' }),
    Math.round(50_000 * random() - 5000) / 10,
  ]);
}

function specOf({ day, stamp, layout }) {
  return {
    column: NAME,
    timezone: day[0],
    ...(['end', '24:00'].includes(stamp) && ['wide', 'long'].includes(layout) && { stamps: 'end' }),
  };
}

test('any form gives the samples that were written', async () => {
  await fc.assert(
    fc.asyncProperty(form, async (drawn) => {
      const samples = samplesFor(drawn);
      const content = await fileOf(drawn, samples);
      const overlap = drawn.extras.includes('overlap') ? { file: ['load.csv', 'again.csv'] } : {};
      const series = read(content, { ...specOf(drawn), ...overlap }, {}, { 'again.csv': content });
      expect([series.first, series.filled.size, series.report.overlappingSamples]).toEqual([
        samples[0][0].toMillis(),
        0,
        0,
      ]);
      expect(series.samples()).toEqual(
        samples.flatMap(([, mw]) => new Array(drawn.minutes / 5).fill(mw + 0)),
      );
    }),
    { seed: SEED, numRuns: RUNS },
  );
});

test('a file that is damaged anywhere is read or refused, and never crashes the reader', async () => {
  const damage = fc.array(
    fc.tuple(
      fc.nat(),
      fc.constantFrom(...'",;\t\n:-/. #0x'.split('').map((mark) => mark.charCodeAt(0)), 0, 255),
    ),
    { minLength: 1, maxLength: 6 },
  );
  await fc.assert(
    fc.asyncProperty(form, damage, fc.option(fc.nat(2000)), async (drawn, changes, cut) => {
      const bytes = await fileOf({ ...drawn, minutes: 60 }, samplesFor({ ...drawn, minutes: 60 }));
      for (const [i, [at, byte]] of changes.entries())
        bytes[at % (i % 2 ? bytes.length : Math.min(300, bytes.length))] = byte;
      let outcome: unknown;
      try {
        outcome = [...read(bytes.subarray(0, cut ?? undefined), specOf(drawn)).values].every(
          ([time, value]) => Number.isFinite(time + value),
        );
      } catch (error) {
        outcome = error instanceof InputError || error;
      }
      expect(outcome).toBe(true);
    }),
    { seed: SEED, numRuns: RUNS },
  );
});
