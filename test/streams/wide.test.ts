// A table that many series share gives each what it would alone.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { readNamedSeries, readSeries } from '../../src/streams/files/series.js';
import { isoTime, timesBetween } from '../../src/support/time.js';
import { writeFiles } from '../support/files.js';
import { at } from '../support/scenarios.js';

const NAMES = Array.from({ length: 30 }, (_, n) => `bus ${n}`);

function scenarioOf(text) {
  const scenario = {
    ...{ version: 1, name: 'wide', start: isoTime(at(0)), end: isoTime(at(1)), horizon: { hours: 1 } },
    system: { areas: NAMES.map((id) => ({ id })) },
    load: Object.fromEntries(NAMES.map((column) => [column, { file: 'wide.csv', column }])),
  };
  return loadScenario(join(writeFiles({ 'scenario.yaml': scenario, 'wide.csv': text }), 'scenario.yaml'));
}

const table = (cell, delimiter = ',', more = []) =>
  [
    ['time', ...more.map(([head]) => head), ...NAMES],
    ...timesBetween(at(0), at(1)).map((time, row) => [
      isoTime(time),
      ...more.map(([, value]) => value),
      ...NAMES.map((_, n) => cell(row, n)),
    ]),
  ]
    .map((cells) => cells.join(delimiter))
    .join('\n');

test.each([
  ['plain', table((row, n) => row + n / 8)],
  ['with a title and a note', `Load, in GW\n\n${table((row, n) => row + n)}\n# provisional`],
  ['with a column of units', table((row, n) => row * n + 1, ',', [['unit', 'kW']])],
  ['with one column that shows the decimal comma', table((_, n) => (n === 20 ? '7,5' : '1.234'), ';')],
  ['with blanks', table((row, n) => (row === (n % 10) + 1 ? '' : row))],
])('%s', (_, text) => {
  const scenario = scenarioOf(text);
  expect(readNamedSeries(scenario)).toEqual(scenario.series.map((spec) => readSeries(scenario, spec)));
});

test('a fault names its line', () => {
  const scenario = scenarioOf(`Load\n\n${table((row, n) => (row === 4 && n === 9 ? 'broken' : row))}`);
  expect(() => readNamedSeries(scenario)).toThrow(/wide\.csv:8: .*"broken"/);
});
