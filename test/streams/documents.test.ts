// Series in JSON and XML.
import { expect, test } from 'vitest';
import { InputError } from '../../src/support/errors.js';
import { isoTime, SAMPLE } from '../../src/support/time.js';
import { START } from '../support/scenarios.js';
import { readAs } from '../support/series.js';

const VALUES = [1.234, -3, 7];
const TIMES = VALUES.map((_, n) => START + n * SAMPLE);
const each = (make) => VALUES.map((x, n) => make(isoTime(TIMES[n]), x, TIMES[n]));
const valuesOf = (...args) => {
  const { values } = readAs(...args);
  return TIMES.map((time) => values.get(time));
};

test.each([
  ['plain records', each((time, x) => ({ time, x }))],
  [
    'records in an envelope',
    { createdAt: isoTime(0), data: each((_, x, ts) => ({ x, ts })), page: { next: 2 } },
  ],
  ['nested fields', each((at, x) => ({ at, meter: { x, y: 9 } })), { column: 'meter.x' }],
  [
    'numbers as text, in the rows of a zone',
    each((time, x) => [
      { time, zone: 'x', value: `${x}` },
      { time, zone: 'y', value: '9' },
    ]).flat(),
  ],
  ['lists side by side', { hourly: { time: each((time) => time), x: VALUES } }],
  ['pairs', { name: 'load', points: each((_, x, ms) => [ms, x]) }, { column: 'value' }],
  [
    "InfluxDB's answer",
    {
      results: [
        {
          series: ['n', 's'].map((area) => ({
            name: 'load',
            tags: { area },
            columns: ['time', 'x'],
            values: each((time, x) => [time, area === 's' ? x : 9]),
          })),
        },
      ],
    },
    { where: { area: 's' } },
  ],
  [
    "Grafana's frames",
    [
      {
        schema: {
          fields: [
            { name: 'Time', type: 'time' },
            { name: 'Value', config: { displayNameFromDS: 'x' } },
          ],
        },
        data: { values: [TIMES, VALUES] },
      },
    ],
  ],
])('reads %s', (_, document, spec = {}) => {
  for (const indent of [0, 2])
    expect(valuesOf('load', JSON.stringify(document, null, indent), spec)).toEqual(VALUES);
});

test('reads JSON Lines', () => {
  expect(valuesOf('load', `${each((time, x) => JSON.stringify({ time, x })).join('\n')}\n\n`)).toEqual(
    VALUES,
  );
});

test("reads HydAPI's observations, by parameter and in their unit", () => {
  const series = (parameter, unit, factor) => ({
    stationId: '1.2.0',
    parameter,
    unit,
    observations: each((time, x) => ({ time, value: factor * x, correction: 0, quality: 1 })),
  });
  const content = JSON.stringify({
    createdAt: isoTime(START),
    data: [series(1000, 'm', 5), series(1001, 'l/s', 1000)],
  });
  expect(valuesOf('inflow', content, { column: 'value', where: { parameter: 1001 } })).toEqual(VALUES);
  expect(() => readAs('inflow', content, { column: 'value' })).toThrow('where: { "parameter": "1000" }');
});

test('NaN is a gap', () => {
  const content = JSON.stringify(each((time, x) => ({ time, x }))).replace('-3', 'NaN');
  expect([...readAs('load', content).filled]).toEqual([TIMES[1]]);
});

test('the number that stands for no value is a gap', () => {
  const values = each((dateTime, x) => ({ dateTime, value: x < 0 ? '-999999' : `${x}` }));
  const content = JSON.stringify({ variable: { noDataValue: -999999 }, values });
  expect([...readAs('inflow', content, { column: 'value' }).filled]).toEqual([TIMES[1]]);
});

const point = (position, value, field = 'quantity') =>
  `<Point><position>${position}</position><${field}>${value}</${field}></Point>`;
const timeSeries = (fields, ...points) =>
  `<TimeSeries>${fields}<Period><timeInterval><start>2024-01-15T00:00Z</start><end>2024-01-15T00:15Z</end></timeInterval><resolution>PT5M</resolution>${points.join('')}</Period></TimeSeries>`;
const xml = (...parts) => `<?xml version="1.0"?>\n<GL_MarketDocument>${parts.join('\n')}</GL_MarketDocument>`;

test('a point that is left out repeats the last in a curve of blocks, and is a gap in any other', () => {
  const curve = (type) =>
    readAs('load', xml(timeSeries(`<curveType>${type}</curveType>`, point(1, 5), point(3, 7))), {
      column: 'quantity',
    });
  expect([[...curve('A03').values.values()], [...curve('A03').filled]]).toEqual([[5, 5, 7], []]);
  expect([...curve('A01').filled]).toEqual([TIMES[1]]);
});

test('a document gives its unit, and the fields that tell its series apart', () => {
  const kind = (type, value) =>
    timeSeries(
      `<quantity_Measure_Unit.name>MWH</quantity_Measure_Unit.name><curveType>A03</curveType><MktPSRType><psrType>${type}</psrType></MktPSRType>`,
      point(1, value),
    );
  const content = xml(kind('B16', 1), kind('B19', 2));
  expect(valuesOf('load', content, { column: 'quantity', where: { psrType: 'B19' } })).toEqual([24, 24, 24]);
  expect(() => readAs('load', content, { column: 'quantity' })).toThrow('where: { "psrType": "B16" }');
  const price = timeSeries(
    '<currency_Unit.name>EUR</currency_Unit.name><price_Measure_Unit.name>MWH</price_Measure_Unit.name>',
    ...VALUES.map((x, n) => point(n + 1, x, 'price.amount')),
  );
  expect(valuesOf('balancing', xml(price), { column: 'price.amount' })).toEqual(VALUES);
});

test.each([
  ['cut JSON', '[{"time": "2024-01-15T00:00Z", "x": 1}, {"ti', /x\.csv: not valid JSON/],
  ['a bad line', '{"time": "2024-01-15T00:00Z", "x": 1}\n{"time": }\n', /x\.csv:2: not valid JSON/],
  ['no records', '{"error": "no key"}', /holds no records with a time/],
  ['another field', '[{"time": "2024-01-15T00:00Z", "mw": 1}]', /is named "x".*mw/],
  ['deep JSON', `${'['.repeat(100_000)}${']'.repeat(100_000)}`, /nested more than 32 levels/],
  ['deep XML', xml('<a>'.repeat(100_000)), /nested more than 32 levels/],
  ['cut XML', xml(timeSeries('', point(1, 5))).slice(0, -60), /ends before its last tag/],
  ['a point beyond its period', xml(timeSeries('', point(4, 5))), /3 intervals, and a point at position 4/],
  [
    'endless periods',
    xml(timeSeries('', point(1, 5)).replace('PT5M', 'PT1S').replace('<end>2024', '<end>2124')),
    /more than 3000000 rows/,
  ],
  [
    'a refusal',
    '<Acknowledgement_MarketDocument><Reason><text>No matching data</text></Reason></Acknowledgement_MarketDocument>',
    /no time series, and says "No matching data"/,
  ],
  ['a login page', '<!DOCTYPE html><html><body>Log in</body></html>', /a web page, and not the data/],
  ['other XML', '<?xml version="1.0"?><rows/>', /XML of the kind <rows>/],
])('refuses %s', (_, content, message) => {
  expect(() => readAs('load', content)).toThrow(InputError);
  expect(() => readAs('load', content)).toThrow(message);
});
