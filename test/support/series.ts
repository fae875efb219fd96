import { join } from 'node:path';
import { parse } from 'yaml';
import { loadScenario } from '../../src/scenario/load.js';
import { readSeries, samplesOf } from '../../src/streams/files/series.js';
import { writeFiles } from './files.js';
import { plant, unit } from './scenarios.js';

/** Reads `content` as the series `load.a`, from a file `load.csv` and a column `mw` unless `spec` says otherwise. */
export function read(content, spec = {}, keys = {}, files = {}) {
  const base = { version: 1, name: 'x', start: '2024-01-15T00:00', system: { areas: [{ id: 'a' }] } };
  const load = { a: { file: 'load.csv', column: 'mw', ...spec } };
  const scenario = loadScenario(
    join(writeFiles({ 's.yaml': { ...base, load, ...keys }, 'load.csv': content, ...files }), 's.yaml'),
  );
  const series = readSeries(scenario, scenario.series[0]);
  return {
    ...series,
    samples: (from = series.first, to = series.end) => samplesOf(scenario, series, from, to),
  };
}

/** A scenario with an area `a` and a plant `a`, and `series` under their kinds. Its files are written beside it. */
export function scenarioWith(series, files, keys = {}) {
  const system = { areas: [{ id: 'a' }], thermal: [unit('gas')], hydro: [plant('a')] };
  const scenario = {
    version: 1,
    name: 'x',
    start: '2024-01-15T00:00',
    end: '2024-01-15T00:10',
    system,
    ...series,
    ...keys,
  };
  return loadScenario(join(writeFiles({ 's.yaml': scenario, ...files }), 's.yaml'));
}

/** Reads `content` as a series of that kind, from its column `x` unless `spec` says otherwise. */
export function readAs(kind, content, spec = {}, keys = {}, files = {}) {
  const own = { file: 'x.csv', column: 'x', ...spec };
  const series =
    kind === 'balancing' ? { balancing: { upPerMwh: own, downPerMwh: 0 } } : { [kind]: { a: own } };
  const scenario = scenarioWith(series, { 'x.csv': content, ...files }, { end: undefined, ...keys });
  return readSeries(
    scenario,
    scenario.series.find(({ file }) => file),
  );
}

export const rows = (...lines) => ['time,mw', ...lines.map((line) => `2024-01-15T${line}`)].join('\n');
export const PLAIN = rows('00:00,1200.5', '00:05,-3', '00:10,7');

/** The alternatives that a refusal or a warning suggests, each as the keys that a user would paste. */
export function suggestionsIn(message) {
  const [, text] = /; set (\w+: .*?) (?:on the series|if (?:it|that) )/.exec(message) ?? [];
  return text?.split(/ or (?=\w+: )/).map((keys) => parse(`{ ${keys} }`)) ?? [];
}
