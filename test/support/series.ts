import { join } from 'node:path';
import { loadScenario } from '../../src/scenario/load.js';
import { readSeries, samplesOf } from '../../src/streams/files/series.js';
import { writeFiles } from './files.js';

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

export const rows = (...lines) => ['time,mw', ...lines.map((line) => `2024-01-15T${line}`)].join('\n');
export const PLAIN = rows('00:00,1200.5', '00:05,-3', '00:10,7');
