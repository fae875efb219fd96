/** @module-tag slow */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isoTime } from '../../src/support/time.js';
import { cli, json } from '../support/cli.js';
import { writeFiles } from '../support/files.js';
import { ALONE, at, plant, unit, writeScenario } from '../support/scenarios.js';

test('check shows a cell of each series as it stands, beside its instant and its value', async () => {
  const scenario = {
    ...{ version: 1, name: 'x', timezone: 'Europe/Oslo', start: '2024-01-15T00:00', end: '2024-01-15T01:00' },
    forecast: 'perfect',
    system: { areas: [{ id: 'a' }], hydro: [plant('p')] },
    load: { a: { file: 'load.csv', column: 'Last (kW)', stamps: 'end' } },
    volume: { p: { file: 'lake.csv', column: 'Mm3', scale: 2 } },
  };
  const folder = writeFiles({
    's.yaml': scenario,
    'load.csv': 'Tid;Last (kW)\n15.01.2024 00:30;12 500,5\n15.01.2024 01:00;13 000,0\n',
    'lake.csv': 'time,Mm3\n2024-01-14T23:00Z,20.5\n2024-01-14T23:30Z,21\n',
  });
  const { stdout } = await cli(['check', join(folder, 's.yaml')]);
  expect(stdout.match(/example .*/g)).toEqual([
    'example "12 500,5" at "15.01.2024 00:30" (load.csv:2) is 12.5005 MW from 2024-01-15T00:00+01:00 to 2024-01-15T00:30+01:00',
    'example "20.5" at "2024-01-14T23:00Z" (lake.csv:2) is 41 Mm3 at 2024-01-15T00:00+01:00',
  ]);
});

test('replay warns of its data as check does, once for each kind', async () => {
  const areas = ['a', 'b', 'c'];
  const readings = [0, 0.25].map((hours) => ({ time: isoTime(at(hours)), value: 50 }));
  const page = { data: readings, links: { next: 'https://example.org/lake?page=2' } };
  const noisy = (hour) => 100 + 10 * Math.sin(hour) + Math.sin(50 * hour);
  const file = writeScenario({
    system: { thermal: areas.map((area) => unit(area, { area })), hydro: [plant('p')] },
    load: {
      a: noisy,
      b: (hour) => (hour < 0 ? noisy(hour) : 97),
      c: (hour) => (hour < 0 ? noisy(hour) : 98),
    },
    volume: {
      p: { file: join(writeFiles({ 'lake.json': JSON.stringify(page) }), 'lake.json'), column: 'value' },
    },
    ...{ forecast: 'learned', hours: 1, span: [-24, 1], schedules: ALONE },
  });
  const [checked, replayed] = await Promise.all([json(['check', file]), json(['replay', file])]);
  expect(checked.warnings).toEqual([
    'The system has no cuts, so water is free.',
    expect.stringMatching(
      /^load.a has under two days of history.* 2 more warnings of this kind, for load.b, load.c;/,
    ),
    expect.stringMatching(/^volume.p: .*page/),
    expect.stringMatching(/^load.b .* frozen .* 1 more series froze, such as load.c;/),
  ]);
  expect(replayed.warnings).toEqual(expect.arrayContaining(checked.warnings.slice(1)));
  expect(checked.dataWarnings.map(({ series }) => series)).toEqual([
    'load.a',
    'load.b',
    'load.c',
    'volume.p',
  ]);
  expect(checked.frozen).toEqual(replayed.frozen);
});
