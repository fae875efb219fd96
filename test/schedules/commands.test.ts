/** @module-tag slow */
// The user's own schedules, through the commands and real servers.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { check, loadScenario, replay, solve } from '../../src/index.js';
import { isoTime, MINUTE, SAMPLE, timesBetween } from '../../src/support/time.js';
import { cli, json, summaryOf } from '../support/cli.js';
import { readJson, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { ALONE, at, unit, writeScenario } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { addTable, edited, fullScenario, liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send, held, everything, stored } = shadowing(nats, influx);

const steps5 = { shape: 'steps', stepMinutes: 5 };
const balancing = { upPerMwh: 30, downPerMwh: 20 };
const plain = (keys) =>
  writeScenario({
    system: { thermal: [unit('t')] },
    load: { a: (h) => 60 + 12 * h },
    hours: 2,
    span: [0, 6],
    ...keys,
  });

test('a schedule under any name is in the terminal, the files, the report and InfluxDB', async () => {
  const name = '=../<b>"a, b"';
  const file = plain({
    balancing,
    schedules: { steps60: false, [name]: steps5, constructor: { ...steps5, rampMinutes: 5 } },
  });
  const out = scratch();
  const { stdout } = await cli(['replay', file, '--out', out, '--influx', influx.url, '--run', 'named']);
  expect(stdout.split('\n')[2]).toContain(name);
  expect(stdout.split('\n')[4]).toMatch(/Net saving of continuous +│ +│ +33\.3 │ +-?0\.0 │/);
  expect(stdout).toContain('priced at 50 per MWh in a, derived from the marginal cost');
  // Every plan is optimal, so only a saving of nothing has no certain sign.
  expect(stdout).toMatch(/^Against =[^\n]*b", the difference is within the search's gap \(up to 0\)/m);
  const dispatches = readdirSync(out).filter((entry) => /^dispatch.*json$/.test(entry));
  expect(dispatches).toEqual([
    'dispatch-=..%2F%3Cb%3E%22a, b%22.json',
    'dispatch-constructor.json',
    'dispatch-steps15.json',
    'dispatch.json',
  ]);
  for (const entry of dispatches)
    expect(check(loadScenario(file), { plan: join(out, entry) }).violations).toEqual([]);
  expect(readFileSync(join(out, 'imbalance.csv'), 'utf8')).toContain(`,"'=../<b>""a, b""",`);
  expect(readFileSync(join(out, 'dispatch.csv'), 'utf8')).toContain(`,"'=../<b>""a, b""",`);
  const page = readFileSync(join(out, 'report.html'), 'utf8');
  expect(page).toMatch(
    /<p class="lead">With every cost counted, the net saving of the continuous schedule is\s+<b>33 /,
  );
  expect(page).not.toContain(name);
  const points = await stored('named', 'schedule');
  expect(new Set(points.map(({ schedule }) => schedule))).toEqual(
    new Set(['continuous', 'steps15', name, 'constructor']),
  );

  const once = scratch();
  const summary = await solve(loadScenario(file), { out: once });
  expect(summary.savings.steps15.net).toBeCloseTo(100 / 3, 4);
  expect(readJson(once, 'plan-constructor.json').knots).toHaveLength(25);
});

describe('inside the sample', () => {
  const schedules = { steps60: false, steps5, ramped: { ...steps5, rampMinutes: 5 } };
  // The load climbs by 1 MW a minute. The minutes of a 5-minute step miss it by 2, 1, 0, 1 and 2 MW.
  function minutely(keys) {
    const file = plain({ hours: 1, schedules, ...keys });
    return edited(file, (scenario) => {
      scenario.load.a = addTable(file, 'minutes.csv', [-1, 3], 1 / 60, (h) => 30 + 60 * h + 0.5);
      scenario.system.thermal[0].maxMw = 400;
    });
  }

  test.each([replay, solve])('a load by the minute tells 5-minute steps from curves', async (command) => {
    const { imbalanceMwh, fineImbalanceMwh } = await command(loadScenario(minutely({})));
    expect([imbalanceMwh.continuous.a, imbalanceMwh.steps5.a]).toEqual(near([0, 0]));
    const { continuous, steps15, steps5: flat, ramped } = fineImbalanceMwh;
    expect([continuous.a, flat.a, steps15.a]).toEqual(near([0, 6 / 5, 56 / 15], 4));
    // Only the ends of the run have no ramp.
    expect(ramped.a).toBeLessThan(flat.a / 10);
    expect(
      (await command(loadScenario(plain({ hours: 1, schedules: ALONE })))).fineImbalanceMwh,
    ).toBeUndefined();
  });

  test('a stream gives the same, from publish and minute by minute', async () => {
    const file = minutely({ name: 'published', forecast: 'learned' });
    const expected = await replay(loadScenario(file));
    await json(['publish', file, '--nats', nats.url]);
    expect(summaryOf(await start(file).done).fineImbalanceMwh).toEqual(expected.fineImbalanceMwh);

    const raw = start(edited(file, (keys) => Object.assign(keys, { name: 'raw' }), 'raw.yaml'));
    await raw.listening();
    await send(
      timesBetween(at(-1), at(1), MINUTE).map((time, i) => [
        'hydrotwin.raw.load.a',
        sampleAt(time, i - 29.5),
      ]),
    );
    const { fineImbalanceMwh } = summaryOf(await raw.done);
    for (const [name, { a }] of Object.entries(expected.fineImbalanceMwh))
      expect(fineImbalanceMwh[name].a).toBeCloseTo(a, 6);
  });
});

describe('shadow', () => {
  test.each([0, 5])(
    'with a lead of %i minutes publishes a plan as soon as its samples have come',
    async (leadMinutes) => {
      const name = `lead${leadMinutes}`;
      const run = start(liveScenario(name, { leadMinutes, schedules: ALONE }), [
        '--run',
        'r',
        '--until',
        isoTime(at(1)),
      ]);
      const feed = (from, to) =>
        send(timesBetween(from, to).map((time) => [`hydrotwin.${name}.load.a`, sampleAt(time, 50)]));
      const published = async () =>
        (await held(`hydrotwin.${name}.plan.r`)).map(({ header }) =>
          Date.parse(header.get('Hydrotwin-Time')),
        );
      await run.listening();
      await feed(at(-1), at(0.5));
      await expect.poll(published).toEqual(timesBetween(at(0), at(0.5) + leadMinutes * MINUTE + SAMPLE));
      await feed(at(0.5), at(1));
      expect(summaryOf(await run.done)).toMatchObject({ steps: 12, fallbacks: 0 });
      expect(await published()).toEqual(timesBetween(at(0), at(1) + leadMinutes * MINUTE));
    },
  );

  test('ends equal to a replay for every schedule, when it is killed with plans waiting', async () => {
    const schedules = {
      steps5: { ...steps5, tracking: 'economic' },
      ramped: { shape: 'steps', stepMinutes: 15, rampMinutes: 10 },
      early: { shape: 'steps', stepMinutes: 60, leadMinutes: 60 },
    };
    const outages = [{ unit: 'c', from: isoTime(at(1.25)), to: isoTime(at(1.6)), sudden: true }];
    const file = fullScenario('killed', { hours: 2, leadMinutes: 15, schedules, outages });
    edited(file, (keys) => {
      keys.balancing = { ...balancing, upPerMwh: addTable(file, 'up.csv', [-3, 2], 1, (h) => 30 + 5 * h) };
    });
    await json(['publish', file, '--nats', nats.url]);
    const [files, live] = [scratch(), scratch()];
    const expected = await json(['replay', file, '--out', files, '--influx', influx.url, '--run', 'files']);
    const flags = ['--run', 'live', '--out', live];
    await start(file, [...flags, '--until', isoTime(at(7 / 12))]).done;
    const killed = start(file, flags);
    await killed.reaches(1);
    killed.child.kill('SIGKILL');
    await killed.done;
    const summary = summaryOf(await start(file, flags).done);
    expect(summary.schedules).toEqual(expected.schedules);
    expect(
      Object.values(summary.schedules).map(({ violations, fallbacks }) => violations + fallbacks),
    ).toEqual([0, 0, 0, 0, 0, 0]);
    expect(await everything('live')).toEqual(await everything('files'));
    for (const entry of readdirSync(files).filter((own) => own !== 'report.html'))
      expect(readFileSync(join(live, entry), 'utf8'), entry).toBe(readFileSync(join(files, entry), 'utf8'));
  });

  test('takes a new schedule up from the stores, drops one that is gone, and refuses one that changed shape', async () => {
    const file = fullScenario('changing', { hours: 2, schedules: { mine: steps5 } });
    await json(['publish', file, '--nats', nats.url]);
    const under = (schedules, ...flags) =>
      start(
        edited(file, (keys) => Object.assign(keys, { schedules }), 'other.yaml'),
        ['--run', 'changing', ...flags],
      ).done;
    await under({ mine: steps5 }, '--until', isoTime(at(1)));
    expect(await under({ mine: { ...steps5, stepMinutes: 10 } })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('schedules.mine.stepMinutes was 5 and is 10'),
    });
    const summary = summaryOf(await under({ steps60: false, added: steps5 }, '--out', scratch()));
    expect(Object.keys(summary.imbalanceMwh)).toEqual(['continuous', 'steps15', 'added', 'live']);
    expect(summary.schedules.added).toMatchObject({ steps: 12, fallbacks: 0, violations: 0 });
    expect(Math.abs(summary.savings.added.net)).toBeLessThan(0.01 * Math.abs(summary.cost));
  });
});

test('a backtest gives the net saving with its interval over days', async () => {
  // The load climbs by 1, 2 and 3 MW a sample through each hour of the three days, and falls back in the next.
  const load = { a: (h) => 100 + 12 * (1 + Math.floor(h / 24)) * (1 - Math.abs((h % 2) - 1)) };
  const schedules = {
    continuous: false,
    steps15: false,
    late: { shape: 'steps', stepMinutes: 60, leadMinutes: 60 },
    halves: { shape: 'steps', stepMinutes: 30 },
  };
  const [file, out] = [plain({ load, balancing, schedules, span: [0, 80] }), scratch()];
  const args = ['backtest', file, '--from', '2024-01-15', '--to', '2024-01-17', '--out', out];
  const { savings } = (await json(args)).variants[0].perDay;
  // Halving the step halves the 72 MWh a day, at 25 each, for each MW a sample.
  expect(savings.halves).toMatchObject({
    net: near(-1800, 3),
    interval: near([-1800 - 2235.7, -1800 + 2235.7], 0),
    daysBetter: 0,
    withinGap: false,
  });
  expect(savings.late).toMatchObject({ net: near(0), withinGap: true });
  const { stdout } = await cli(args);
  expect(stdout).toMatch(/steps60 against halves +│ +−1,800 │ +−4,036 to 436/);
  expect(stdout).toContain("Against late, the difference is within the search's gap");
  expect(readFileSync(join(out, 'backtest.csv'), 'utf8')).toContain('netSaving.halves');
  expect(readdirSync(join(out, 'days', readdirSync(join(out, 'days'))[0]))).toContain('dispatch-halves.json');
});
