// What is settled before any day is replayed.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { daysBetween } from '../../src/backtest/days.js';
import { inputReader, jobOf, lackOfData } from '../../src/backtest/inputs.js';
import { loadVariants } from '../../src/backtest/variants.js';
import { backtest } from '../../src/commands/backtest.js';
import { loadScenario } from '../../src/scenario/load.js';
import { InputError } from '../../src/support/errors.js';
import { HOUR, isoTime } from '../../src/support/time.js';
import { writeFiles } from '../support/files.js';
import { at } from '../support/scenarios.js';
import { FIRST, tinyScenario, wave } from './support.js';

function edited(file, edit) {
  const value = parse(readFileSync(file, 'utf8'));
  edit(value);
  writeFileSync(file, stringify(value));
  return file;
}

describe('days', () => {
  const hours = (...range) => daysBetween(...range).map(({ start, end }) => (end - start) / HOUR);

  test('run from local midnight, and include the last', () => {
    const days = daysBetween('2019-01-30', '2019-01-31', 'America/New_York');
    expect(days.map(({ date, start }) => [date, isoTime(start)])).toEqual([
      ['2019-01-30', '2019-01-30T05:00:00Z'],
      ['2019-01-31', '2019-01-31T05:00:00Z'],
    ]);
  });

  test('are 23 and 25 hours where the clocks change, also at midnight', () => {
    expect(hours('2024-03-30', '2024-04-01', 'Europe/Oslo')).toEqual([24, 23, 24]);
    expect(hours('2024-10-26', '2024-10-28', 'Europe/Oslo')).toEqual([24, 25, 24]);
    expect(hours('2024-09-07', '2024-09-09', 'America/Santiago')).toEqual([24, 23, 24]);
    expect(hours('2024-11-02', '2024-11-04', 'America/Havana')).toEqual([24, 25, 24]);
  });
});

describe('variants', () => {
  const file = tinyScenario();

  test('are every combination, and reach list items by id', () => {
    const vary = ['system.cables[a.b].maxMw=5,50', 'horizon.fine=null,{stepMinutes: 30, hours: 1}'];
    const shown = loadVariants(file, { vary }).map(({ name, scenario: { system, horizon } }) => [
      name,
      system.cables[0].maxMw,
      horizon.fine?.stepMinutes,
    ]);
    expect(shown).toEqual([
      ['system.cables[a.b].maxMw=5, horizon.fine=null', 5, undefined],
      ['system.cables[a.b].maxMw=5, horizon.fine={stepMinutes: 30, hours: 1}', 5, 30],
      ['system.cables[a.b].maxMw=50, horizon.fine=null', 50, undefined],
      ['system.cables[a.b].maxMw=50, horizon.fine={stepMinutes: 30, hours: 1}', 50, 30],
    ]);
  });

  test("from a file keep their order, and reach into a system's own file", () => {
    const text = `today:\n2030: { system.cables.hvdc.maxMw: 80 }\n2025: { system.thermal.coal: null }`;
    const variants = join(writeFiles({ 'variants.yaml': text }), 'variants.yaml');
    const shown = loadVariants('scenarios/synthetic-day.yaml', { variants, vary: ['forecast=learned'] }).map(
      ({ name, scenario: { system } }) => [name, system.cables[0].maxMw, system.thermal.length],
    );
    expect(shown).toEqual([
      ['today, forecast=learned', 50, 4],
      ['2030, forecast=learned', 80, 4],
      ['2025, forecast=learned', 50, 3],
    ]);
  });

  test('change one place, where an alias put the same object in two', () => {
    const aliased = edited(tinyScenario(), ({ load }) => Object.assign(load, { b: load.a }));
    const [{ scenario }] = loadVariants(aliased, { vary: ['load.b.scale=2'] });
    expect(scenario.series.map(({ scale }) => scale)).toEqual([1, 2]);
  });

  test.each([
    [{ vary: ['forecast'] }, /--vary forecast: write it as KEY=VALUE/],
    [{ vary: ['horizon.fine={hours: 1'] }, /write it as KEY=VALUE/],
    [
      { vary: ['forecast=perfect,lerned'] },
      /variant "forecast=lerned": .*forecast: must be perfect, learned/,
    ],
    [{ vary: ['horizon.stepMinute=30'] }, /unknown key; did you mean "stepMinutes"/],
    [{ vary: ['system.thermal.cheep.maxMw=1'] }, /system.thermal: has no item "cheep"; did you mean "cheap"/],
    [{ vary: ['system.thermal.cheap.maxMw=-1'] }, /maxMw: must not be negative/],
    [{ vary: ['forecast.kind=1'] }, /forecast: is a single value/],
    [{ vary: ['horizon..hours=1'] }, /"horizon..hours" is no key/],
    [{ vary: ['timezone=UTC'] }, /timezone: cannot vary/],
    [{ vary: ['replanMinutes=60,60'] }, /lists a value twice/],
    [{ vary: ['replanMinutes=60', 'replanMinutes=30'] }, /is given twice/],
    [{ vary: ['forecast=given'] }, /variant "forecast=given": .*no series has forecast.file/],
    [{ vary: ['load.a.file=nowhere.csv'] }, /no file matches/],
    [{ variants: 'nowhere.yaml' }, /nowhere.yaml/],
    [{ from: '2024-01-15T06:00' }, /--from: "2024-01-15T06:00" is no date/],
    [{ to: '2024-02-30' }, /--to: "2024-02-30" is no date/],
    [{ to: '2024-01-14' }, /comes before --from/],
    [{ to: '9024-01-15' }, /the limit is 20000/],
    [{ from: '2025-01-01', to: '2025-01-02' }, /no day has data.*load.a does not cover this day/],
    [{ jobs: 0 }, /--jobs must be a whole number/],
    [{ jobs: 2, nats: 'nats://127.0.0.1:1' }, /give it to each worker/],
  ])('%j is refused', async (options, message) => {
    const error = await backtest(file, { from: FIRST, to: FIRST, ...options }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe('jobs', () => {
  const days = daysBetween(FIRST, '2024-01-17', 'UTC');
  const inputsOf = (file) => inputReader({ from: at(0), to: at(72) })(loadScenario(file));
  const withPeak = (load) =>
    edited(tinyScenario({ load }), (value) => Object.assign(value.load.a, { peakMw: 50 }));
  const peak = ({ events, scenario }) =>
    Math.max(
      ...events
        .filter(({ series, time }) => series === 0 && time >= scenario.start)
        .map(({ value }) => value),
    );
  const steps = (hours) => 100 * (1 + Math.floor(hours / 24));

  test.each([
    ['whole data', () => 40],
    ['a long gap', (hours) => (hours > 30 && hours < 40 ? '' : 40)],
  ])("have one factor for peakMw, that of the scenario's own day, with %s", (_, b) => {
    const inputs = inputsOf(withPeak({ a: steps, b }));
    expect(days.map((day) => peak(jobOf(inputs, day, {})))).toEqual([50, 100, 150]);
  });

  test('hold nothing of the future unless the forecast is perfect', () => {
    const { events, future } = jobOf(inputsOf(tinyScenario({ forecast: 'learned' })), days[1], {});
    expect([events[0].time, events.at(-1).time]).toEqual([at(0), at(48 - 1 / 12)]);
    expect(future).toEqual([[], []]);
  });

  test('are not made for a day with no load in it', () => {
    const inputs = inputsOf(
      tinyScenario({ load: { a: wave, b: (hours) => (hours > 20 && hours < 50 ? '' : 40) } }),
    );
    expect(days.map((day) => lackOfData(inputs, day))).toEqual([
      undefined,
      'load.b has no data on this day',
      undefined,
    ]);
  });

  test('of variants that read the files alike come from one reading', () => {
    const file = tinyScenario();
    const [narrow, wide] = loadVariants(file, { vary: ['system.cables[a.b].maxMw=5,50'] });
    const read = inputReader({ from: at(0), to: at(72) });
    const first = read(narrow.scenario);
    writeFileSync(join(dirname(file), 'series.csv'), '');
    expect(read(wide.scenario).series).toBe(first.series);
  });
});
