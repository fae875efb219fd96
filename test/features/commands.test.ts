// The features together, through the commands and on the real servers.
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { mean } from '../../src/support/numbers.js';
import { cli, json, summaryOf } from '../support/cli.js';
import { time } from '../support/features.js';
import { readJson, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { plant, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { addTable, edited, shadowing, townLoad } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send, held, stored, everything } = shadowing(nats, influx);

const plain = writeScenario({
  name: 'fleet',
  system: {
    areas: [{ id: 'a', reserveUpMw: 5 }, { id: 'b' }],
    thermal: [unit('coal', { minMw: 10, costPerMwh: 20 }), unit('gas', { mustRun: true })],
    hydro: [
      plant('top', {
        area: 'b',
        minMw: 2,
        startupCost: 40,
        dischargeTo: 'run',
        travelMinutes: 45,
        minFlowM3s: 4,
      }),
      plant('run', { area: 'b', maxMm3: 0, initialMm3: 0, minFlowM3s: 1 }),
    ],
    pumps: [{ id: 'lift', area: 'b', to: 'top', maxMw: 5, mwPerM3s: 1 }],
    renewables: [{ id: 'wind', area: 'a', maxMw: 30 }],
    batteries: [{ id: 'cell', area: 'a', maxMw: 10, maxMwh: 20, initialMwh: 10, chargeEfficiency: 0.9 }],
    cables: [{ id: 'c', from: 'b', to: 'a', maxMw: 20, maxReverseMw: 9, lossFraction: 0.03 }],
    cuts: waterWorth({ top: 30 }),
  },
  load: { a: townLoad, b: () => 25 },
  renewable: { wind: (h) => 12 + 8 * Math.sin(2 * h) },
  balancing: { upPerMwh: 60, downPerMwh: 25 },
  forecast: 'learned',
  hours: 1.5,
  span: [-28, 3],
  horizon: { hours: 2 },
});
const tripping = edited(
  plain,
  (scenario) =>
    Object.assign(scenario, { outages: [{ unit: 'coal', from: time(0.5), to: time(1.25), sudden: true }] }),
  'tripping.yaml',
);

test('a notice on the stream, with a restart in the outage, gives what a replay of that outage does', {
  tags: 'slow',
}, async () => {
  const [replayed, shadowed] = [scratch(), scratch()];
  const summary = await json([
    'replay',
    tripping,
    '--out',
    replayed,
    '--influx',
    influx.url,
    '--run',
    'files',
  ]);
  expect(summary).toMatchObject({
    fallbacks: 0,
    violations: 0,
    trips: [{ time: time(0.5), unit: 'thermal.coal', toMw: 0 }],
  });
  // Nothing is on its way to the lower plant at the start.
  expect(summary.breaches[0]).toMatchObject({
    subject: 'hydro.run',
    from: time(0),
    to: time(0.75),
    worst: 1,
  });

  const history = edited(plain, (scenario) => Object.assign(scenario, { end: time(0.25) }), 'history.yaml');
  await json(['publish', history, '--nats', nats.url]);
  const notices = [{ to: time(1.25), reason: 'boiler' }, { unit: 'cole' }, { maxMW: 5 }, { to: time(0.25) }];
  await send(notices.map((keys) => ['hydrotwin.fleet.outage', { time: time(0.5), unit: 'coal', ...keys }]));
  await json(['publish', plain, '--nats', nats.url]);
  summaryOf(await start(plain, ['--run', 'live', '--out', shadowed, '--until', time(2 / 3)]).done);
  const live = summaryOf(await start(plain, ['--run', 'live', '--out', shadowed]).done);

  for (const key of [
    'cost',
    'trips',
    'breaches',
    'balancingCost',
    'balancingSaving',
    'beyondReserveMwh',
    'violations',
  ])
    expect(live[key], key).toEqual(summary[key]);
  expect(readJson(shadowed, 'dispatch.json')).toEqual(readJson(replayed, 'dispatch.json'));
  expect(await everything('live')).toEqual(await everything('files'));
  expect((await held('hydrotwin.fleet.dead.live')).map((letter) => letter.json().reason)).toEqual([
    expect.stringMatching(/unknown unit or cable "cole"; did you mean "coal"/),
    expect.stringMatching(/unknown key "maxMW"; did you mean "maxMw"/),
    expect.stringMatching(/to must come after from/),
  ]);
  expect(await stored('live', 'trip')).toMatchObject([{ time: time(0.5), unit: 'thermal.coal', toMw: 0 }]);
  // The dispatch says which outage it ran under, so it is valid for a scenario that knows of none.
  expect(await json(['check', plain, '--plan', join(shadowed, 'dispatch.json')])).toMatchObject({
    valid: true,
    breaches: summary.breaches,
    warnings: expect.arrayContaining([expect.stringMatching(/"top" has a travel time but no priorM3s/)]),
  });
});

test('an outage that is added to the scenario after it began trips its unit at the restart', {
  tags: 'slow',
}, async () => {
  const file = writeScenario({
    name: 'edited',
    system: { thermal: [unit('t', { minMw: 5 })] },
    load: { a: () => 40 },
    forecast: 'learned',
    hours: 0.5,
    span: [-1, 1],
  });
  await json(['publish', file, '--nats', nats.url]);
  summaryOf(await start(file, ['--run', 'edited', '--until', time(0.25)]).done);
  edited(file, (scenario) => Object.assign(scenario, { outages: [{ unit: 't', from: time(0) }] }));
  expect(summaryOf(await start(file, ['--run', 'edited']).done)).toMatchObject({
    fallbacks: 0,
    trips: [{ time: time(0.25), unit: 'thermal.t', fromMw: near(40), toMw: 0 }],
  });
});

test('solve scores the live schedule where there is one', async () => {
  const file = writeScenario({
    system: { thermal: [unit('t')] },
    load: { a: () => 40 },
    hours: 1,
    balancing: { upPerMwh: 9, downPerMwh: 2 },
  });
  const out = scratch();
  edited(file, (scenario) =>
    Object.assign(scenario, { live: { a: addTable(file, 'live.csv', [0, 0.5], 0.25, () => 34) } }),
  );
  const summary = await json(['solve', file, '--out', out]);
  expect([summary.imbalanceMwh.live.a, summary.balancingSaving.live]).toEqual(near([3, 27]));
  expect(summary.warnings).toEqual([expect.stringMatching(/^live\.a lacks 6 samples/)]);
});

test('solve plans for the outage, states its saving in money, and stores its prices', async () => {
  const out = scratch();
  const planned = edited(
    tripping,
    ({ outages }) => Object.assign(outages[0], { from: time(1), to: time(2) }),
    'planned.yaml',
  );
  const { status, stdout } = await cli([
    'solve',
    planned,
    '--out',
    out,
    '--gap',
    0.01,
    '--influx',
    influx.url,
    '--run',
    'once',
  ]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Balancing cost.*\n.*Saved by continuous/)]);
  expect((await json(['check', planned, '--plan', join(out, 'plan.json')])).violations).toEqual([]);
  const plan = readJson(out, 'plan.json');
  expect(plan.thermal.coal.mw[1]).toEqual([0, 0, 0, 0]);
  const firstHour = (rows, field) => mean(rows.slice(0, 12).map((row) => row[field]));
  const [prices, values] = [await stored('once', 'price'), await stored('once', 'waterValue')];
  expect([
    firstHour(
      prices.filter(({ area }) => area === 'a'),
      'perMwh',
    ),
    firstHour(
      values.filter((row) => row.plant === 'top'),
      'perMm3',
    ),
  ]).toEqual(near([mean(plan.areas.a.pricePerMwh[0]), 30 / 0.0036]));
});
