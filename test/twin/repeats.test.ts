import { describe, expect, test } from 'vitest';
import { causalForecaster } from '../../src/forecast/forecaster.js';
import { RunTotals } from '../../src/results/run-totals.js';
import { loadScenario } from '../../src/scenario/load.js';
import { schedule } from '../../src/scheduler/schedule.js';
import { stringifyExact } from '../../src/support/exact-json.js';
import { HOUR, SAMPLE } from '../../src/support/time.js';
import { knownNotices, withNotice } from '../../src/twin/known-notices.js';
import { initialState } from '../../src/twin/state.js';
import { step } from '../../src/twin/step.js';
import { time } from '../support/features.js';
import { wasm } from '../support/in-process.js';
import { ALONE, at, plant, unit, waterWorth } from '../support/scenarios.js';
import { liveScenario } from '../support/shadow.js';

const outage = (issued, keys = {}) => ({
  type: 'outage',
  time: issued,
  unit: 'thermal.t',
  from: issued,
  maxMw: 0,
  ...keys,
});
const frameAt = (i) => at(0) + i * SAMPLE;

describe('outage notices', () => {
  /** `sent` gives the notices of each frame. Returns what is kept at the end, and the outages that this amounts to. */
  function told(frames, sent, keys = {}) {
    const scenario = loadScenario(liveScenario('notices', keys));
    let notices = [];
    for (let i = 0; i < frames; i++)
      for (const event of sent(frameAt(i), i)) notices = withNotice(scenario, notices, event, frameAt(i));
    return { notices, outages: knownNotices(scenario, { notices }, frameAt(frames - 1)).outages };
  }
  const first = { unit: 'thermal.t', from: at(0), maxMw: 0, announced: at(0) };

  test.each([
    ['without from', (now) => [outage(now)], first],
    ['without from, with an end', (now) => [outage(now, { to: at(99) })], { ...first, to: at(99) }],
    ['with from', (now) => [outage(now, { from: at(0) })], first],
    ['before its correction', (now) => [20, 0].map((maxMw) => outage(now, { from: at(0), maxMw })), first],
  ])('one that is repeated %s is one outage', (_, sent, only) => {
    const { notices, outages } = told(600, sent);
    expect([notices.length, outages]).toEqual([1, [only]]);
  });

  test('another limit, end or unit is an outage of its own', () => {
    const system = { areas: [{ id: 'a' }], thermal: [unit('t'), unit('u')] };
    const others = [{}, { maxMw: 20 }, { to: at(5) }, { unit: 'thermal.u' }];
    expect(told(12, (now, i) => [outage(now, others[i % 4])], { system }).outages).toHaveLength(4);
  });

  test('an old repeat does not bring back an outage that was withdrawn, but a new notice does', () => {
    const story = [
      outage(at(0)),
      outage(frameAt(1)),
      outage(frameAt(2), { from: at(0), cancelled: true }),
      outage(frameAt(1)),
      outage(frameAt(4)),
    ];
    const withdrawn = { ...first, withdrawn: frameAt(2) };
    expect(told(4, (_, i) => [story[i]]).outages).toEqual([withdrawn]);
    expect(told(5, (_, i) => [story[i]]).outages).toEqual([
      withdrawn,
      { ...first, from: frameAt(4), announced: frameAt(4) },
    ]);
  });

  test.each([
    ['of the stream', {}],
    ['of the scenario', { outages: [{ unit: 't', from: time(0) }] }],
  ])('an outage %s that is given and withdrawn by turns leaves only its last hours', (_, keys) => {
    const sent = (now, i) => [
      outage(now, { from: at(0), maxMw: 10, ...(i % 2 === 1 && { cancelled: true }) }),
    ];
    const [short, long] = [100, 600].map((frames) => told(frames, sent, keys));
    expect(long.notices).toHaveLength(short.notices.length);
    expect(long.outages.filter(({ maxMw, withdrawn }) => maxMw !== 10 || withdrawn === undefined)).toEqual(
      [],
    );
  });

  test("the withdrawal of a scenario's outage is not forgotten", () => {
    const sent = (now, i) =>
      i === 1
        ? [outage(now, { from: at(0), cancelled: true })]
        : i === 500
          ? [outage(now, { maxMw: 5 })]
          : [];
    const { outages } = told(600, sent, { outages: [{ unit: 't', from: time(0) }] });
    expect(outages.map(({ maxMw }) => maxMw)).toEqual([5]);
  });
});

test('over 600 frames, repeats of every kind of message add nothing to what is saved', {
  tags: 'slow',
}, async () => {
  const system = {
    areas: [{ id: 'a' }],
    thermal: [unit('t'), unit('u'), unit('v')],
    hydro: [plant('p', { minFlowM3s: {} })],
    markets: [{ id: 'm', area: 'a', maxBuyMw: 5, maxSellMw: 5 }],
    cuts: waterWorth({ p: 60 }),
  };
  const keys = {
    system,
    load: { a: {} },
    trades: { m: {} },
    forecast: 'given',
    schedules: ALONE,
    replanMinutes: 60,
  };
  const scenario = loadScenario(liveScenario('repeats', keys));
  const values = (series, now, value) => ({
    type: 'forecast',
    series,
    time: now,
    from: at(0),
    step: HOUR,
    values: new Array(60).fill(value),
  });
  const messages = (now) => [
    outage(now, { maxMw: 100 }),
    outage(now, { unit: 'thermal.u', from: at(1), maxMw: 100 }),
    outage(now, { unit: 'thermal.v', from: at(2) }),
    outage(now, { unit: 'thermal.v', from: at(2), cancelled: true }),
    { type: 'cuts', time: now, cuts: waterWorth({ p: 70 }) },
    { type: 'volume', plant: 0, time: at(0), value: 40 },
    ...[50, 55, 1, 2].map((value, series) => values(series, now, value)),
  ];
  async function saved(isRepeated) {
    const scheduler = { schedule: (request) => schedule(wasm, request) };
    const twin = { scenario, scheduler, forecaster: causalForecaster(scenario), seconds: 120 };
    const totals = new RunTotals(scenario, 0);
    let state = initialState(scenario);
    for (let i = 0; i < 600; i++) {
      const updates = i === 0 || isRepeated ? messages(frameAt(i)) : [];
      const [next, results] = await step(twin, state, {
        time: frameAt(i),
        measurements: [{ value: 50 }, { value: 55 }],
        updates,
        late: [],
      });
      totals.add(results);
      state = next;
    }
    const { steps, cost } = totals.summary();
    return { steps, cost, bytes: stringifyExact([state, totals.snapshot()]).length };
  }
  const [once, repeated] = [await saved(false), await saved(true)];
  expect(repeated).toEqual({ ...once, bytes: expect.any(Number) });
  expect(repeated.bytes).toBeLessThan(once.bytes + 500);
});
