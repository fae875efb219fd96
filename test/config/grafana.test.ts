/** @module-tag slow */
// Grafana itself is not run. Every query of its files is, on a real InfluxDB, as Grafana would expand it.

import { readFileSync } from 'node:fs';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { parse } from 'yaml';
import { grafanaFiles } from '../../scripts/grafana/files.js';
import { valueAt } from '../../src/curves/bernstein.js';
import { meanOver } from '../../src/curves/spline.js';
import { mean, total } from '../../src/support/numbers.js';
import { floorTo, isoTime, SAMPLE, SECOND } from '../../src/support/time.js';
import { line, square } from '../grid/support.js';
import { json, summaryOf } from '../support/cli.js';
import { readImbalance, readJson, scratch } from '../support/files.js';
import { near } from '../support/in-process.js';
import { operatorScenario } from '../support/operator.js';
import { producerScenario, spotPrice } from '../support/producer.js';
import { ALONE, at, plant, START, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { edited, fullScenario, liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send, held } = shadowing(nats, influx);

const dashboard = readJson('config/grafana/dashboards/hydrotwin.json');
const provisioned = (kind) =>
  parse(readFileSync(`config/grafana/provisioning/${kind}/hydrotwin.yaml`, 'utf8'));
const panels = dashboard.panels.filter(({ type }) => type !== 'row');
const [{ rules }] = provisioned('alerting').groups;

const [NAME, RUN, A] = ['a day.*', "it's (1)/2", `N.Y.C., "x" = '/|$`];
const CHOICE = { scenario: NAME, run: RUN, area: [A, 'b'] };
const OF_PRODUCER = [
  'Market prices',
  'Trade',
  'Head',
  'Water beyond the plan so far',
  'Limits and costs that vary',
];

const OF_OPERATOR = ['Reserve products', 'Reserve prices', 'Reserve called', 'Left after calling reserve'];
const OF_GRID = /netting|Control error|^Line |^Frequency|outside the band|of the (hour|day)$/;
const OF_SLOW = ['Imbalance from delivery', 'Units behind their set-points'];

function choiceFor(title) {
  if (OF_GRID.test(title)) return { scenario: 'grid', run: 'g', area: ['a', 'b'] };
  if (OF_SLOW.includes(title)) return { scenario: 'slow', run: 's', area: 'a' };
  if (OF_OPERATOR.includes(title)) return { scenario: 'operator', run: 'o', area: 'a' };
  return OF_PRODUCER.includes(title) ? { scenario: 'producer', run: 'p', area: 'a' } : CHOICE;
}

function expand(query, choice = CHOICE, [from, to] = [START, at(6) - 1], interval = '5m') {
  const escaped = (text) => text.replace(/[^\w\s"',=-]/g, '\\$&');
  return query
    .replaceAll('$timeFilter', `time >= ${from}ms and time <= ${to}ms`)
    .replaceAll('$__interval', interval)
    .replace(/\$\{(\w+):regex\}/g, (_, name) =>
      Array.isArray(choice[name]) ? `(${choice[name].map(escaped).join('|')})` : escaped(choice[name]),
    );
}

/** What a panel draws: the values of each series, under the name that its alias gives it. */
async function drawn(title, choice = CHOICE, interval = undefined) {
  const series = {};
  for (const { query, alias = '$col' } of panels.find((panel) => panel.title === title).targets) {
    for (const { time, ...row } of await influx.query(expand(query, choice, undefined, interval))) {
      for (const [column, value] of Object.entries(row).filter(([, cell]) => typeof cell === 'number')) {
        const name = alias.replace(/\$col|\$tag_(\w+)/g, (_, tag) => (tag ? row[tag] : column));
        series[name] = [...(series[name] ?? []), value];
      }
    }
  }
  return series;
}

const sizes = (values) => values.map(Math.abs);
const above = (values) => values.map((value) => Math.max(0, value));
const below = (values) => values.map((value) => Math.min(0, value));

let expected: Record<string, object>;
let summary: Record<string, never>;
let twoWayDispatch: Record<string, never>;

async function prepare() {
  const out = scratch();
  const scenario = edited(
    fullScenario(NAME, { area: A, balancing: { upPerMwh: 30, downPerMwh: 30 } }),
    ({ system }) => {
      // The plant's 100 MW, less its least load, are far short of this.
      system.areas[1].reserveUpMw = 150;
      system.cables.push({ id: 'd', from: 'b', to: A, maxMw: 2, maxReverseMw: 1 });
    },
  );
  summary = await json(['replay', scenario, '--out', out, '--influx', influx.url, '--run', RUN]);
  // Another run and another scenario whose names match if they are taken as patterns.
  await json(['solve', fullScenario('a dayX'), '--influx', influx.url, '--run', RUN]);
  await json(['publish', scenario, '--nats', nats.url]);
  await start(scenario, ['--run', "it's 1/2"]).done;
  const plans = (await held('hydrotwin.a%20day%2E%2A.plan.*')).map((message) => message.json());

  const [rows, dispatch] = [readImbalance(out), readJson(out, 'dispatch.json')];
  const column = (key, schedule, area = undefined) =>
    rows.filter((row) => row.schedule === schedule && (area ?? row.area) === row.area).map((row) => row[key]);
  const mwh = (schedule, area = undefined) => total(column('mw', schedule, area).map(Math.abs)) / 12;
  const running = (values) => values.map((_, i) => total(values.slice(0, i + 1)));
  const byArea = (make) =>
    Object.fromEntries(
      [A, 'b'].flatMap((area) =>
        Object.entries(make(area)).map(([name, values]) => [`${area} ${name}`, values]),
      ),
    );
  const times = dispatch.knots.slice(0, -1);
  const every = (value) => times.map(() => value);
  const bySeries = (make) => Object.assign({}, ...[`load.${A}`, 'load.b', 'inflow.p', `live.${A}`].map(make));
  /** Each hour has the plan made at its start, and the last plan has the rest. */
  const planned = (curveOf) =>
    Array.from({ length: 24 }, (_, i) => {
      const plan = plans[12 * Math.min(2, Math.floor(i / 4))];
      return meanOver(plan.knots.map(Date.parse), curveOf(plan), at(i / 4), at((i + 1) / 4));
    });
  const schedules = ['continuous', 'steps60', 'steps15'];

  const against = (key) =>
    Object.fromEntries(
      Object.entries(summary.savings).map(([name, saving]) => [`against ${name}`, [saving[key]]]),
    );

  expected = {
    'Net saving': against('net'),
    'Imbalance saved by the shape': against('shapeMwh'),
    'Imbalance saved by a fresher forecast': against('forecastMwh'),
    'Shortfall by schedule': Object.fromEntries(schedules.map((schedule) => [schedule, every(0)])),
    'Saved against hourly steps': {
      sum: [
        total(Object.values(summary.imbalanceMwh.steps60)) -
          total(Object.values(summary.imbalanceMwh.continuous)),
      ],
    },
    'Saved against 15-minute steps': { sum: [mwh('steps15') - mwh('continuous')] },
    'Saved against the live schedule': { sum: [mwh('live') - mwh('continuous', A)] },
    'Continuous imbalance': { sum: [mwh('continuous')] },
    'Samples filled': { mean: [1 / (3 * 36)] },
    'Imbalance by schedule': byArea((area) =>
      Object.fromEntries(
        [...schedules, ...(area === A ? ['live'] : [])].map((schedule) => [
          schedule,
          sizes(column('mw', schedule, area)),
        ]),
      ),
    ),
    'Largest imbalance each way': byArea((area) =>
      Object.fromEntries(
        [...schedules, ...(area === A ? ['live'] : [])].flatMap((schedule) =>
          ['highest', 'lowest'].map((side) => [`${schedule} ${side}`, column('mw', schedule, area)]),
        ),
      ),
    ),
    'Balancing energy so far': Object.fromEntries(
      [...schedules, 'live'].map((schedule) => [
        schedule,
        running(
          times.map((time) =>
            total(
              rows
                .filter((row) => row.time === time && row.schedule === schedule)
                .map(({ mw }) => Math.abs(mw) / 12),
            ),
          ),
        ),
      ]),
    ),
    'Parts of the continuous imbalance': byArea((area) => ({
      'forecast error': sizes(column('forecastErrorMw', 'continuous', area)),
      structural: sizes(column('structuralMw', 'continuous', area)),
    })),
    Load: byArea((area) => ({
      realised: column('loadMw', 'continuous', area),
      forecast: column('forecastMw', 'continuous', area),
      shortfall: above(dispatch.areas[area].shortfallMw.map(mean)),
      surplus: below(dispatch.areas[area].shortfallMw.map(mean)),
    })),
    Dispatch: { 't (thermal)': dispatch.thermal.t.mw.map(mean), 'p (hydro)': dispatch.hydro.p.mw.map(mean) },
    'Cable flow': {
      'c forward': above(dispatch.cables.c.mw.map(mean)),
      'c reverse': below(dispatch.cables.c.mw.map(mean)),
      'c upper limit': every(20),
      'c lower limit': every(-20),
      'd forward': above(dispatch.cables.d.mw.map(mean)),
      'd reverse': below(dispatch.cables.d.mw.map(mean)),
      'd upper limit': every(2),
      'd lower limit': every(-1),
    },
    Reservoirs: {
      p: dispatch.hydro.p.correctionMm3.map((jump, i) => (100 * (dispatch.hydro.p.volumeMm3[i] + jump)) / 3),
    },
    'Operating cost so far': { cost: running(dispatch.thermal.t.mw.map((piece) => (50 * mean(piece)) / 12)) },
    'Power prices': Object.fromEntries(
      [A, 'b'].map((area) => [area, dispatch.areas[area].pricePerMwh.map(mean)]),
    ),
    'Water values': { p: dispatch.hydro.p.waterValuePerMm3.map(mean) },
    'Balancing cost saved so far': Object.fromEntries(
      ['steps60', 'steps15', 'live'].map((schedule) => {
        const areas = schedule === 'live' ? [A] : [A, 'b'];
        const costs = (name, i) =>
          total(areas.map((area) => (30 * Math.abs(column('mw', name, area)[i])) / 12));
        return [
          `against ${schedule}`,
          running(times.map((_, i) => costs(schedule, i) - costs('continuous', i))),
        ];
      }),
    ),
    Reserve: byArea((area) => ({
      up: dispatch.areas[area].reserveUpMw.map(mean),
      'up required': every(area === A ? 0 : 150),
      down: every(0),
      'down required': every(0),
    })),
    'Soft limits broken': {
      'areas.b reserveUpMw': dispatch.areas.b.reserveUpMw.map(
        (piece) => 150 - Math.min(...Array.from({ length: 11 }, (_, i) => valueAt(piece, i / 10))),
      ),
    },
    'Planned dispatch': {
      't (thermal)': planned((plan) => plan.thermal.t.mw),
      'p (hydro)': planned((plan) => plan.hydro.p.mw),
    },
    'Planned load and cable flow': {
      ...byArea((area) => ({ load: planned((plan) => plan.areas[area].loadMw) })),
      'c flow': planned((plan) => plan.cables.c.mw),
      'd flow': planned((plan) => plan.cables.d.mw),
    },
    'Age of the last usable sample': bySeries((key) => ({ [key]: every(0) })),
    'Samples filled or flagged': bySeries((key) => ({
      [`${key} filled`]: every(0).with(6, Number(key === `load.${A}`)),
      [`${key} spikes`]: every(0),
    })),
    'Troubled messages': {},
    'Fallbacks and timeouts': { fallbacks: every(0), timeouts: every(0) },
  };

  await json(['replay', producerScenario('producer'), '--out', out, '--influx', influx.url, '--run', 'p']);
  const { hydro, markets } = readJson(out, 'dispatch.json');
  const hours = markets.spot.mw.map((_, i) => (i + 0.5) / 12);
  Object.assign(expected, {
    'Market prices': { spot: hours.map(spotPrice) },
    Trade: { 'spot bought': above(markets.spot.mw.map(mean)), 'spot sold': below(markets.spot.mw.map(mean)) },
    Head: { dam: hydro.dam.levelM.map(([m]) => m - 100) },
    'Water beyond the plan so far': { dam: running(hydro.dam.curveErrorMm3) },
    'Limits and costs that vary': {
      'thermal.gas costPerMwh': hours.map((h) => (h < 1 ? 60 : 40)),
      'hydro.dam minFlowM3s': hours.map(() => 2),
      'hydro.pond creekInflowM3s': hours.map((h) => 3 + Math.floor(h)),
    },
  });

  await json(['replay', operatorScenario('operator'), '--out', out, '--influx', influx.url, '--run', 'o']);
  const { reserves } = readJson(out, 'dispatch.json');
  function uncovered(schedule, file) {
    const plan = readJson(out, file);
    const units = [plan.thermal, plan.hydro, plan.batteries].flatMap(Object.values);
    const own = readImbalance(out).filter((row) => row.schedule === schedule);
    return sizes(own.map(({ mw }, i) => mw - total(units.map(({ calledMw }) => mean(calledMw?.[i] ?? [0])))));
  }
  Object.assign(expected, {
    'Reserve products': {
      'quick held': reserves.quick.mw.map(mean),
      'quick required': hours.slice(0, 12).map((h) => (h < 0.5 ? 2 : 4)),
      'back held': reserves.back.mw.map(mean),
      'back required': new Array(12).fill(3),
    },
    'Reserve prices': {
      quick: reserves.quick.pricePerMwh.map(mean),
      back: reserves.back.pricePerMwh.map(mean),
    },
    'Reserve called': Object.fromEntries(
      Object.entries(reserves).map(([id, { mw, calledMw }]) => [
        id,
        mw.map((_, i) => mean(calledMw?.[i] ?? [0])),
      ]),
    ),
    'Left after calling reserve': {
      'a continuous': uncovered('continuous', 'dispatch.json'),
      'a steps60': uncovered('steps60', 'dispatch-steps60.json'),
    },
  });

  // Hourly steps lack 20 MW in a and have 30 too much in b for half an hour, and then the reverse.
  const grid = writeScenario({
    name: 'grid',
    system: {
      lines: [line('ab', { maxMw: 5 })],
      thermal: [unit('t', { minMw: 100, maxMw: 100 }), unit('u', { area: 'b', maxMw: 300 })],
      frequency: [{ area: 'a', containmentMwPerHz: 50 }],
    },
    load: { a: square(100, 20), b: square(100, -30) },
    hours: 1,
    span: [-2, 6],
    horizon: { hours: 3 },
    schedules: { continuous: false, steps15: false },
  });
  await json(['replay', grid, '--out', out, '--influx', influx.url, '--run', 'g']);
  const halves = (first, second = first) => [...new Array(6).fill(first), ...new Array(6).fill(second)];
  const byMinute = (name, value) =>
    Object.fromEntries(halves(0).map((_, n) => [`${String(5 * n).padStart(2, '0')} ${name}`, [value]]));
  Object.assign(expected, {
    'Left after netting': { 'a steps60': halves(15), 'b steps60': halves(25) },
    'Control error': { 'a steps60': halves(20), 'b steps60': halves(30) },
    'Line flow': { 'ab steps60': halves(-22.5, 22.5) },
    'Line overload': { 'ab steps60': halves(17.5) },
    Frequency: { 'a steps60 highest': halves(0.2, -0.2), 'a steps60 lowest': halves(0.2, -0.2) },
    'Minutes outside the band so far': { 'a steps60': running(halves(5)) },
    'Imbalance by minute of the hour': byMinute('steps60', 40),
    'Imbalance by hour of the day': { '00 steps60': [40] },
    'Frequency by minute of the hour': byMinute('a steps60', 0.2),
    'Frequency by hour of the day': { '00 a steps60': [0.2] },
  });

  // The unit takes 20 minutes over the step of 60 MW.
  const slow = writeScenario({
    name: 'slow',
    system: { thermal: [unit('t', { rampUpMwPerMin: 3 })] },
    load: { a: (h) => (h < 1 ? 40 : 100) },
    hours: 2,
    span: [0, 6],
    schedules: { continuous: false, steps15: false },
  });
  await json(['replay', slow, '--out', out, '--influx', influx.url, '--run', 's']);
  const behind = [...new Array(10).fill(0), 7.5, 22.5, 22.5, 7.5, ...new Array(10).fill(0)];
  Object.assign(expected, {
    'Imbalance from delivery': { 'a steps60': behind },
    'Units behind their set-points': { 'steps60: t (thermal)': behind },
  });

  // Power is cheap and dear by turns, so the market, the battery and the cable turn within the hours shown.
  const twoWay = writeScenario({
    name: 'twoway',
    system: {
      thermal: [unit('t', { area: 'b', maxMw: 60 })],
      hydro: [plant('p', { maxMw: 5, segments: [{ maxM3s: 5, mwPerM3s: 1 }] })],
      cuts: waterWorth({ p: 50 }),
      pumps: [{ id: 'lift', area: 'a', to: 'p', maxMw: 4, mwPerM3s: 1.2 }],
      batteries: [{ id: 'cell', area: 'a', maxMw: 5, maxMwh: 10, initialMwh: 2 }],
      markets: [{ id: 'm', area: 'a', maxBuyMw: 60, maxSellMw: 60 }],
      cables: [{ id: 'c', from: 'a', to: 'b', maxMw: 40 }],
    },
    price: { m: (h) => (h % 2 < 1 ? 10 : 90) },
    // The load of b freezes after an hour.
    load: { a: () => 10, b: (h) => 20 + Math.sin(50 * Math.min(h, 1)) },
    hours: 2,
    span: [-4, 6],
    horizon: { stepMinutes: 15 },
    replanMinutes: 30,
    schedules: ALONE,
  });
  await json(['replay', twoWay, '--out', out, '--influx', influx.url, '--run', 't']);
  twoWayDispatch = readJson(out, 'dispatch.json');

  // A run whose load never comes, so that nothing is scored.
  const dry = {
    system: { areas: [{ id: 'a' }], hydro: [plant('p')] },
    inflow: { p: {} },
    stream: { latenessMinutes: 0 },
  };
  const unscored = start(liveScenario('unscored', dry), ['--run', 'u', '--until', isoTime(at(0.25))]);
  await unscored.listening();
  await send([0, 1, 2, 3].map((i) => ['hydrotwin.unscored.inflow.p', sampleAt(START + i * SAMPLE)]));
  expect(summaryOf(await unscored.done).steps).toBe(0);

  // A run with trouble: b falls silent after an hour, the solver then hangs, and a's load doubles at 1:30.
  const system = { areas: [{ id: 'a' }, { id: 'b' }], thermal: [unit('t'), unit('u', { area: 'b' })] };
  const troubled = start(
    liveScenario('troubled', { system, schedules: ALONE, stream: { latenessMinutes: 0 } }),
    ['--run', 'r', '--until', isoTime(at(2)), '--time-limit', 1],
  );
  const feed = (from, to) =>
    send(
      Array.from({ length: 12 * (to - from) }, (_, i) => at(from) + i * SAMPLE).flatMap((time) => [
        ['hydrotwin.troubled.load.a', sampleAt(time, time < at(1.5) ? 50 : 100)],
        ['hydrotwin.troubled.load.b', time < at(1) ? sampleAt(time, 20) : 'broken'],
      ]),
    );
  await troubled.listening();
  await feed(-1, 1);
  await expect.poll(() => held('hydrotwin.troubled.plan.r')).toHaveLength(13);
  const { pid } = troubled.child;
  process.kill(Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')), 'SIGSTOP');
  await feed(1, 2);
  expect(summaryOf(await troubled.done).fallbacks).toBe(1);
}

// Once, but within a test, which a shadow needs to be cleaned up.
let prepared: Promise<void>;
beforeEach(() => {
  prepared ??= prepare();
  return prepared;
});

test('the files are those that the SDK builds, and use the provisioned data source', () => {
  for (const [path, text] of Object.entries(grafanaFiles()))
    expect(readFileSync(path, 'utf8'), `run npm run grafana`).toBe(text);
  const used = [
    ...panels.flatMap((panel) => [panel, ...panel.targets]),
    ...dashboard.templating.list,
    ...rules.map(({ data }) => data[0].model),
  ];
  const [{ type, uid }] = provisioned('datasources').datasources;
  for (const { datasource } of used) expect(datasource).toEqual({ type, uid });
  expect(panels.filter(({ gridPos }) => gridPos.x + gridPos.w > 24)).toEqual([]);
});

test('the variables list the names', async () => {
  const options = await Promise.all(
    dashboard.templating.list.map(async ({ name, query }) => [
      name,
      [...new Set((await influx.query(expand(query))).map(({ value }) => value))].sort(),
    ]),
  );
  expect(Object.fromEntries(options)).toEqual({
    scenario: [NAME, 'a dayX', 'grid', 'operator', 'producer', 'slow', 'troubled', 'twoway', 'unscored'],
    run: [RUN, "it's 1/2"],
    area: [A, 'b'],
  });
});

test.each(
  panels.map(({ title }) => title).filter((title) => !['Time per step', 'Net saving so far'].includes(title)),
)('%s shows what the replay gave', async (title) => {
  expect(await drawn(title, choiceFor(title))).toEqual(
    Object.fromEntries(Object.entries(expected[title]).map(([name, values]) => [name, near(values, 8)])),
  );
});

test('Net saving so far ends at the net saving', async () => {
  const ends = Object.entries(await drawn('Net saving so far')).map(([name, sums]) => [
    name,
    sums.length,
    sums.at(-1),
  ]);
  expect(ends).toEqual(
    ['steps15', 'steps60'].map((name) => [`against ${name}`, 36, near(summary.savings[name].net)]),
  );
});

test('Time per step shows the slowest step', async () => {
  const { seconds } = await drawn('Time per step');
  expect([seconds.length, Math.max(...seconds)]).toEqual([36, summary.slowestStepSeconds]);
});

test('the area variable narrows the top row', async () => {
  const { steps60, continuous } = summary.imbalanceMwh;
  expect(await drawn('Saved against hourly steps', { ...CHOICE, area: 'b' })).toEqual({
    sum: near([steps60.b - continuous.b]),
  });
});

test.each([
  ['Imbalance by schedule', `${A} steps15`],
  ['Parts of the continuous imbalance', `${A} structural`],
  ['Imbalance from delivery', 'a steps60'],
  ['Units behind their set-points', 'steps60: t (thermal)'],
  ['Left after calling reserve', 'a steps60'],
])('%s keeps its energy when the view is zoomed out', async (title, name) => {
  const energy = total(expected[title][name]);
  expect(energy).toBeGreaterThan(0.1);
  // Grafana takes 15 minutes for a week.
  for (const minutes of [15, 60]) {
    const means = (await drawn(title, choiceFor(title), `${minutes}m`))[name];
    expect((total(means) * minutes) / 5).toBeCloseTo(energy, 6);
  }
});

const TWO_WAY = { scenario: 'twoway', run: 't', area: ['a', 'b'] };

test('what goes both ways has a series for each, also within one interval', async () => {
  const [market, battery, pump, cable] = [
    ['markets', 'm'],
    ['batteries', 'cell'],
    ['pumps', 'lift'],
    ['cables', 'c'],
  ].map(([list, id]) => twoWayDispatch[list][id].mw.map(mean));
  const parts = {
    Dispatch: {
      'm (bought)': above(market),
      'm (sold)': below(market),
      'cell (discharging)': above(battery),
      'cell (charging)': below(battery),
      'lift (pump)': pump.map((mw) => -mw),
    },
    Trade: { 'm bought': above(market), 'm sold': below(market) },
    'Cable flow': { 'c forward': above(cable), 'c reverse': below(cable) },
  };
  for (const [title, series] of Object.entries(parts)) {
    const whole = await drawn(title, TWO_WAY, '2h');
    for (const [name, values] of Object.entries(series)) {
      expect(Math.abs(mean(values)), name).toBeGreaterThan(0.1);
      expect(whole[name], name).toEqual([near(mean(values), 1)]);
    }
  }
});

test.each(['Dispatch', 'Planned dispatch'])('%s stacks each sign apart', async (title) => {
  const { targets, fieldConfig } = panels.find((panel) => panel.title === title);
  const groupOf = (refId) =>
    (
      fieldConfig.overrides.find(({ matcher }) => matcher.options === refId)?.properties[0].value ??
      fieldConfig.defaults.custom.stacking
    ).group;
  for (const { refId, query } of targets) {
    const rows = await influx.query(expand(query, TWO_WAY));
    const values = rows
      .flatMap(({ time: _, ...row }) => Object.values(row))
      .filter((cell) => typeof cell === 'number');
    const signs = new Set(values.filter(Boolean).map((mw) => (mw > 0 ? 'above' : 'below')));
    expect([...signs], refId).toEqual([groupOf(refId)]);
  }
});

test('a frozen series is counted, grows old, and has no imbalance drawn', async () => {
  const frozen = (await drawn('Samples filled or flagged', TWO_WAY))['load.b frozen'];
  expect(total(frozen)).toBe(8);
  expect((await drawn('Age of the last usable sample', TWO_WAY))['load.b'].at(-1)).toBe(55);
  expect((await drawn('Imbalance by schedule', TWO_WAY))['b continuous']).toHaveLength(16);
});

const TROUBLED = { scenario: 'troubled', run: 'r', area: ['a', 'b'] };

test('the health panels show trouble', async () => {
  const sums = async (title) =>
    Object.fromEntries(
      Object.entries(await drawn(title, TROUBLED)).map(([name, values]) => [name, total(values)]),
    );
  expect(await sums('Troubled messages')).toEqual({ rejected: 12, late: 0, corrected: 0, repeated: 0 });
  expect(await sums('Fallbacks and timeouts')).toEqual({ fallbacks: 1, timeouts: 1 });
  expect(await sums('Samples filled or flagged')).toMatchObject({ 'load.a spikes': 2, 'load.b filled': 12 });
  expect((await drawn('Age of the last usable sample', TROUBLED))['load.b'].at(-1)).toBe(60);
});

/** The value of each instance of a rule for the troubled run, and whether it fires. */
async function evaluated(uid, hours) {
  const [source, , threshold] = rules.find((rule) => rule.uid === `hydrotwin-${uid}`).data;
  const rows = await influx.query(
    expand(source.model.query, {}, [at(hours) - source.relativeTimeRange.from * SECOND, at(hours) - 1]),
  );
  return rows
    .filter((row) => row.scenario === 'troubled')
    .map((row) => {
      const value = Object.values(row).at(-1);
      return [
        row.area ?? row.series ?? row.run,
        value,
        value > threshold.model.conditions[0].evaluator.params[0],
      ];
    });
}

test('each alert is quiet while all is well, and fires when it is not', async () => {
  const missed = await influx.query(
    `SELECT mw, loadMw FROM imbalance WHERE run = 'r' AND area = 'a' AND schedule = 'continuous' AND time >= ${at(1.25)}ms`,
  );
  const percent =
    (100 * total(missed.map(({ mw }) => Math.abs(mw)))) / total(missed.map(({ loadMw }) => loadMw));
  const results = {};
  for (const { uid } of rules)
    results[uid] = [
      await evaluated(uid.replace('hydrotwin-', ''), 1),
      await evaluated(uid.replace('hydrotwin-', ''), 2),
    ];
  expect(results).toEqual({
    'hydrotwin-imbalance': [
      [
        ['a', near(0), false],
        ['b', near(0), false],
      ],
      [
        ['a', near(percent), true],
        ['b', near(0), false],
      ],
    ],
    'hydrotwin-stale': [
      [
        ['load.a', 0, false],
        ['load.b', 0, false],
      ],
      [
        ['load.a', 0, false],
        ['load.b', 60, true],
      ],
    ],
    'hydrotwin-fallbacks': [[['r', 0, false]], [['r', 0, false]]],
    'hydrotwin-stopped': [[], []],
  });
  expect(await evaluated('fallbacks', 1.5)).toEqual([['r', 1, true]]);
});

test('no alert fires for want of data, as in the demo, whose day is long past', () => {
  expect(new Set(rules.map(({ noDataState }) => noDataState))).toEqual(new Set(['OK']));
});

test('a run on the wall clock raises an alert when it has stopped', async () => {
  const end = floorTo(Date.now(), SAMPLE);
  const scenario = liveScenario('walled', {
    start: isoTime(end - 2 * SAMPLE),
    stream: { latenessMinutes: 0 },
  });
  const walled = start(scenario, ['--clock', 'wall', '--run', 'w', '--until', isoTime(end)]);
  summaryOf(await walled.done);
  const [source, , threshold] = rules.find(({ uid }) => uid === 'hydrotwin-stopped').data;
  const { type, params } = threshold.model.conditions[0].evaluator;
  async function fires(now) {
    const rows = await influx.query(
      expand(source.model.query, {}, [now - source.relativeTimeRange.from * SECOND, now]),
    );
    return rows.at(-1)?.moving_average < params[0];
  }
  const minutes = [0, 20, 50, 23 * 60, 25 * 60];
  expect([type, await Promise.all(minutes.map((later) => fires(end + 60 * later * SECOND)))]).toEqual([
    'lt',
    [false, false, true, true, false],
  ]);
});
