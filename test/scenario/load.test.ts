import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadScenario } from '../../src/scenario/load.js';
import { operatingZones } from '../../src/scenario/pq-curve.js';
import { InputError } from '../../src/support/errors.js';
import { writeFiles } from '../support/files.js';

const TEXT = readFileSync('test/cases/small-1/scenario.yaml', 'utf8');
const load = (content, others = {}) =>
  loadScenario(join(writeFiles({ 'scenario.yaml': content, ...others }), 'scenario.yaml'));

function changed(path, value) {
  const scenario = parse(TEXT);
  const keys = path.split('.');
  keys.slice(0, -1).reduce((node, key) => node[key], scenario)[keys.at(-1)] = value;
  return scenario;
}

test.each([
  ['horizon.stepMinuts', 60, /horizon\.stepMinuts: unknown key; did you mean "stepMinutes"\?/],
  [
    'system.thermal.1.colour',
    'red',
    /system\.thermal\[1\]\.colour: unknown key; Choose from: id, area, minMw/,
  ],
  ['load.north.colum', 'x', /load\.north\.colum: unknown key; did you mean "column"/],
  [
    'system.hydro.0.dischargeTo',
    'lowr',
    /hydro\[0\]\.dischargeTo: unknown plant "lowr"; did you mean "lower"/,
  ],
  ['system.cables.0.to', 'east', /cables\[0\]\.to: unknown area "east";.*north, south/],
  ['system.cables.0.to', 'north', /ends where it begins/],
  ['system.cuts.0.waterValuePerMm3.nile', 1, /waterValuePerMm3\.nile: unknown plant/],
  ['load.west', { file: 'a', column: 'b' }, /load\.west: unknown area/],
  [
    'system.hydro.2.spillTo',
    'upper',
    /hydro\[2\]\.spillTo: closes a waterway cycle \(upper → lower → upper\); lead it/,
  ],
  ['system.hydro.2.bypassTo', 'lower', /cycle \(lower → lower\)/],
  ['system.thermal.0.minMw', 70, /thermal\[0\]\.minMw: 70 is above maxMw \(60\) for "slow"; lower it/],
  ['system.hydro.0.minMw', 80, /hydro\[0\]\.minMw: 80 is above maxMw/],
  ['system.hydro.0.initialMm3', -3, /initialMm3: must not be negative/],
  ['system.hydro.0.initialMm3', 23, /initialMm3: 23 is above maxMm3/],
  ['system.hydro.0.creekInflowM3s', 99, /more than turbine and bypass can pass/],
  ['system.hydro.0.segments', [{ maxM3s: 1, mwPerM3s: 1 }], /no permitted segment/],
  ['system.thermal.1.id', 'slow', /"slow" is used twice/],
  ['system.thermal.0.initial', { on: true, mw: 5 }, /cannot give 5 MW while on; give 12 to 60/],
  ['system.thermal.0.maxMw', '60 MW', /maxMw: must be of type number, but is "60 MW"/],
  ['system.thermal.0.maxMw', undefined, /maxMw: is missing/],
  ['system.thermal.0.rampUpMwPerMin', -1, /must not be negative, but is -1/],
  ['system', 'nowhere.yaml', /system: .*nowhere\.yaml does not exist/],
  ['version', 2, /version: must be 1/],
  ['name', 'a\\', /no backslash/],
  ['timezone', 'Norway/Trondheim', /IANA/],
  ['start', '15.01.2024', /start: .* is no time/],
  ['start', '2024-01-15T00:02', /off the 5-minute grid/],
  ['end', '2024-01-15T00:00', /end: must come after start/],
  ['horizon.stepMinutes', 7, /multiple of 5/],
  ['horizon.fine', { stepMinutes: 25 }, /must divide/],
  ['replanMinutes', 600, /longer than the horizon/],
  ['system.thermal.0.costSteps', [{ aboveMw: 30, costPerMwh: 1 }], /must be convex/],
  ['system.thermal.0.costSteps', [{ aboveMw: 60, costPerMwh: 999 }], /between 0 and maxMw \(60\)/],
  ['system.hydro.0.segments', undefined, /hydro\[0\]\.segments: is missing; add it$/],
  ['system.hydro.0.initialMm3', undefined, /initialMm3: is missing/],
  ['system.hydro.0.travelMinutes', 7, /multiple of 5/],
  ['system.hydro.2.spillTravelMinutes', 10, /leaves the system; add spillTo/],
  ['system.hydro.0.minMm3', 21, /more than the reservoir holds/],
  ['system.hydro.0.minDischargeM3s', 999, /more than may be discharged/],
  ['system.hydro.0.maxReleaseM3s', 9, /is for a reservoir with no turbine/],
  ['system.hydro.0.minFlow', 9, /did you mean "minFlowM3s"/],
  ['system.cables.0.lossFraction', 3, /such as 0\.03 for 3%/],
  ['system.pumps', [{ id: 'p', area: 'north', to: 'uper', maxMw: 1, mwPerM3s: 1 }], /did you mean "upper"/],
  ['system.batteries', [{ id: 'b', area: 'north', maxMw: 1, maxMwh: 2, initialMwh: 3 }], /3 is above maxMwh/],
  [
    'system.batteries',
    [{ id: 'b', area: 'north', maxMw: 1, maxMwh: 2, initialMwh: 1, chargeEfficiency: 95 }],
    /such as 0\.95/,
  ],
  ['renewable', { wind: { file: 'a', column: 'b' } }, /renewable\.wind: unknown renewable/],
  [
    'outages',
    [{ unit: 'slw', from: '2024-01-15T01:00' }],
    /outages\[0\]\.unit: unknown unit or cable "slw"; did you mean "slow"/,
  ],
  [
    'outages',
    [{ unit: 'slow', from: '2024-01-15T01:00', to: '2024-01-15T01:00' }],
    /to: must come after from/,
  ],
  ['outages', [{ unit: 'slow', from: 'noon' }], /from: "noon" is no time/],
  ['balancing', { upPerMwh: 1, downPerMwh: 1, areas: { nort: {} } }, /did you mean "north"/],
])('%s: %j is refused with the file, the key and the cure', (path, value, message) => {
  const attempt = () => load(changed(path, value));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(/scenario\.yaml:\d+: /);
  expect(attempt).toThrow(message);
});

test('an outage is widened to whole samples, and an id that two lists share needs its list', () => {
  const withOutage = (unit) => ({
    ...changed('system.thermal.0.id', 'upper'),
    timezone: 'UTC',
    outages: [{ unit, from: '2024-01-15T01:02', to: '2024-01-15T01:11', sudden: true }],
  });
  expect(() => load(withOutage('upper'))).toThrow(/ambiguous; write thermal\.upper or hydro\.upper/);
  const [from, announced, to] = ['00', '05', '15'].map((minute) => Date.parse(`2024-01-15T01:${minute}Z`));
  expect(load(withOutage('hydro.upper')).outages).toEqual([
    { unit: 'hydro.upper', from, to, announced, maxMw: 0 },
  ]);
});

test('an error gives the line of the key', () => {
  const line = TEXT.split('\n').indexOf('      minMw: 12') + 1;
  expect(() => load(TEXT.replace('minMw: 12', 'minMw: 99'))).toThrow(
    `scenario.yaml:${line}: system.thermal[0].minMw`,
  );
});

test('an error in a system of its own names that file', () => {
  const { system } = changed('system.hydro.0.area', 'x');
  expect(() => load(changed('system', 'plants.yaml'), { 'plants.yaml': system })).toThrow(
    /plants\.yaml:\d+: hydro\[0\]\.area/,
  );
});

test('broken YAML, a repeated key and a code page are refused', () => {
  expect(() => load(Buffer.from('name: Sørungen', 'latin1'))).toThrow(/save it as UTF-8/);
  expect(() => load('name: [')).toThrow(/not valid YAML/);
  expect(() => load(`${TEXT}name: again\n`)).toThrow(/unique/);
});

test('times are read in the zone, and a time that it skips or repeats is refused', () => {
  const inOslo = (start) => load({ ...changed('timezone', 'Europe/Oslo'), start, end: undefined });
  expect(inOslo('2024-07-01 06:00').start).toBe(Date.parse('2024-07-01T04:00Z'));
  expect(inOslo('2024-10-27T02:30+01:00').start).toBe(Date.parse('2024-10-27T01:30Z'));
  expect(() => inOslo('2024-03-31T02:30')).toThrow(/clocks skip/);
  expect(() => inOslo('2024-10-27T02:30')).toThrow(/occurs twice/);
});

test('JSON, UTF-16 and Windows line ends read the same', () => {
  const { system } = load(TEXT);
  expect(load(JSON.stringify(parse(TEXT))).system).toEqual(system);
  expect(load(Buffer.from(`\uFEFF${TEXT.replaceAll('\n', '\r\n')}`, 'utf16le')).system).toEqual(system);
});

test('operating zones leave out forbidden segments and what lies beyond the limits', () => {
  const segment = (forbidden) => ({ maxM3s: 10, mwPerM3s: 2, forbidden });
  const zones = operatingZones({ minMw: 5, maxMw: 90, segments: [false, true, false, true].map(segment) });
  expect(zones.map(({ minMw, maxMw }) => [minMw, maxMw])).toEqual([
    [5, 20],
    [40, 60],
    [80, 80],
  ]);
});

test.each([
  ['deep nesting', `a: ${'['.repeat(100_000)}`, /s.yaml:1: nested more than 32 levels/],
  [
    'deep indentation',
    Array.from({ length: 40 }, (_, i) => `${' '.repeat(i)}a:`).join('\n'),
    /s.yaml:3\d: nested more than 32 levels/,
  ],
  [
    'aliases of aliases',
    [
      'a0: &a0 [x, x]',
      ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`),
    ].join('\n'),
    /s.yaml:\d+: its aliases stand for more than 2000000 values/,
  ],
  [
    'merges of merges',
    [
      'a0: &a0 {x: 1}',
      ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} {<<: [*a${i}, *a${i}]}`),
    ].join('\n'),
    /aliases stand for more than/,
  ],
  ['too many aliases', `a: &a 1\nb: [${'*a, '.repeat(10_001)}]`, /s.yaml:2: more than 10000 aliases/],
  ['an alias within itself', 'a: &a { <<: *a }', /s.yaml:1: the alias \*a stands within its own anchor/],
  ['a large file', '#'.repeat(17 * 2 ** 20), /larger than the limit of 16 MB/],
])('YAML with %s is refused', (_, text, message) => {
  expect(() => loadScenario(join(writeFiles({ 's.yaml': text }), 's.yaml'))).toThrow(message);
});
