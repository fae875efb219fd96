/** @module-tag slow */
// What holds of delivery on any system under any schedule. The checks read 5-minute means, and not the validator's paths.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unitOutputs } from '../../src/results/unit-outputs.js';
import { changeRamp, givenTime } from '../../src/scenario/start-times.js';
import { mean, total } from '../../src/support/numbers.js';
import { isoTime, MINUTE } from '../../src/support/time.js';
import { rolled, solved } from '../support/in-process.js';
import { operatorCase, operatorKeys } from '../support/operator-system.js';
import { producerCase } from '../support/producer-system.js';
import { randomSchedule, randomSettings, randomTimes } from '../support/random-settings.js';
import { caseKeys, randomCase } from '../support/random-system.js';
import { richCase, richKeys } from '../support/rich-system.js';
import { ALONE, at, unit, writeScenario } from '../support/scenarios.js';
import { A_FEW, drawing, producing, under, WITHIN } from '../support/sense.js';

const anySettings = { settings: randomSettings, thermal: randomTimes, hydro: randomTimes };
const BALANCING = { referencePerMwh: 50, upPerMwh: 30, downPerMwh: 20 };

/** One with ramps may have them for some kinds of unit alone. */
const anySchedule = fc
  .tuple(randomSchedule, fc.option(fc.subarray(['thermal', 'hydro', 'cables', 'batteries', 'pumps'])))
  .map(([own, kinds]) =>
    own.rampMinutes && kinds
      ? { ...own, rampMinutes: Object.fromEntries(kinds.map((kind) => [kind, own.rampMinutes])) }
      : own,
  );

/** The full suite has time for all the cases of such a property, and CI for a few. */
function testLong(name, cases, check) {
  test(name, { ...WITHIN, tags: ['long'] }, () => drawing(cases, check));
  test(`in a few cases, ${name}`, WITHIN, () => drawing(cases, check, A_FEW));
}

async function replayed(keys, own, balancing = BALANCING) {
  const run = await rolled(
    writeScenario({ ...keys, balancing, schedules: { continuous: false, ...ALONE, own } }),
  );
  expect(run.results.flatMap(({ replanning }) => replanning?.fallback ?? [])).toEqual([]);
  expect(run.summary.warnings.filter((text) => text.startsWith('The dispatch breaks'))).toEqual([]);
  return { ...run, rows: run.results.flatMap((results) => unitOutputs(run.scenario.system, results)) };
}

function keepsItsLimits({ scenario, rows }) {
  const { system, outages = [] } = scenario;
  for (const kind of ['thermal', 'hydro', 'cables']) {
    for (const machine of system[kind]) {
      const own = rows.filter((row) => row.kind === kind && row.unit === machine.id);
      const out = outages.filter(({ unit }) => unit === `${kind}.${machine.id}`);
      const capAt = (time) =>
        Math.min(
          ...out
            .filter(
              ({ from, to = Infinity, announced = from }) => Math.max(from, announced) <= time && time < to,
            )
            .map(({ maxMw }) => maxMw),
        );
      const fastest = (change, running) =>
        kind === 'thermal'
          ? Math.max(
              changeRamp(machine, change),
              (machine.minMw * MINUTE) / (givenTime(machine, change) ?? Infinity) || 0,
            )
          : (running ?? Infinity);
      for (const [i, { time, deliveredMw }] of own.entries()) {
        const where = `${machine.id} at ${isoTime(time)}`;
        const least = kind === 'cables' ? -(machine.maxReverseMw ?? machine.maxMw) : 0;
        expect(deliveredMw, where).toBeGreaterThan(Math.max(least, -capAt(time)) - 1e-3);
        expect(deliveredMw, where).toBeLessThan(Math.min(machine.maxMw, capAt(time)) + 1e-3);
        if (i === 0 || capAt(time) < Infinity) continue;
        const change = deliveredMw - own[i - 1].deliveredMw;
        expect(change, where).toBeLessThan(5 * fastest('start', machine.rampUpMwPerMin) + 1e-3);
        expect(-change, where).toBeLessThan(5 * fastest('stop', machine.rampDownMwPerMin) + 1e-3);
      }
    }
  }
}

function energyAddsUp({ scenario: { system }, results, rows }) {
  for (const { time, area, supplyMw, deliveryMw } of results.flatMap(({ imbalances }) => imbalances)) {
    const brought = (row, mw) => {
      if (row.kind !== 'cables') return row.area === area ? (row.kind === 'pumps' ? -mw : mw) : 0;
      const inwards = row.area === area ? -mw : mw;
      return inwards > 0 ? inwards * (1 - (system.cables[0].lossFraction ?? 0)) : inwards;
    };
    const own = rows.filter((row) => row.time === time);
    const late = own.filter(({ kind }) => kind !== 'renewables');
    expect(supplyMw).toBeCloseTo(total(own.map((row) => brought(row, row.deliveredMw))), 3);
    expect(deliveryMw).toBeCloseTo(
      total(late.map((row) => brought(row, row.scheduledMw) - brought(row, row.deliveredMw))),
      3,
    );
  }
}

/** The validator has followed each reservoir's flows. This ties the flows to the energy that was delivered. */
function waterAddsUp({ scenario: { system }, dispatch, rows }) {
  for (const { id, segments } of system.hydro.filter((plant) => plant.segments.length > 0)) {
    const mw = total(
      rows.filter((row) => row.kind === 'hydro' && row.unit === id).map((row) => row.deliveredMw),
    );
    const m3s = total(dispatch.hydro[id].dischargeM3s.map(mean));
    const yields = segments.map(({ mwPerM3s }) => mwPerM3s);
    expect(mw).toBeGreaterThan(m3s * Math.min(...yields) - 1e-2);
    expect(mw).toBeLessThan(m3s * Math.max(...yields) + 1e-2);
  }
}

test("no delivered output breaks a machine's limit, and energy and water add up", WITHIN, () =>
  drawing(fc.record({ ...anySettings, rich: richCase, own: anySchedule }), async (drawn) => {
    const run = await replayed(under(richKeys(drawn.rich), drawn), drawn.own);
    keepsItsLimits(run);
    energyAddsUp(run);
    waterAddsUp(run);
  }),
);

testLong(
  'limits are kept with generators, markets and calls of reserve too',
  fc.record({
    ...anySettings,
    rich: richCase,
    producer: producerCase,
    operator: fc.option(operatorCase, { freq: 2 }),
    own: anySchedule,
  }),
  async (drawn) => {
    const keys = producing(drawn);
    keepsItsLimits(await replayed(drawn.operator ? operatorKeys(keys, drawn.operator) : keys, drawn.own));
  },
);

test('after a sudden trip, no schedule has less imbalance than the ramps allow', WITHIN, () =>
  drawing(
    fc.record({
      settings: randomSettings,
      own: anySchedule,
      ramps: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 }),
      lostMw: fc.integer({ min: 40, max: 100 }),
      sample: fc.integer({ min: 6, max: 17 }),
    }),
    async ({ settings, own, ramps, lostMw, sample }) => {
      const slow = ramps.map((ramp, j) =>
        unit(`slow${j}`, { rampUpMwPerMin: ramp, rampDownMwPerMin: ramp, costPerMwh: 50 + j }),
      );
      const keys = {
        ...settings,
        system: { thermal: [unit('base', { maxMw: lostMw, costPerMwh: 5 }), ...slow] },
        load: { a: () => lostMw + 20 },
        outages: [{ unit: 'base', from: isoTime(at(sample / 12)), sudden: true }],
        span: [-30, 18],
      };
      const { summary } = await replayed(keys, own);
      expect(summary.imbalanceMwh.own.a).toBeGreaterThan(lostMw ** 2 / (2 * total(ramps)) / 60 - 1e-3);
    },
  ),
);

/**
 * Any delivered dispatch is a solution of this problem in 5-minute steps: no minimum, no start, each plant at its best
 * efficiency, and imbalance as a market at the prices of balancing.
 */
function relaxed(keys) {
  const { thermal, hydro, cables, cuts } = keys.system;
  const { referencePerMwh, upPerMwh, downPerMwh } = BALANCING;
  const price = () => referencePerMwh + (upPerMwh - downPerMwh) / 2;
  const system = {
    thermal: thermal.map(({ id, area, maxMw, costPerMwh }) => ({ id, area, maxMw, costPerMwh })),
    hydro: hydro.map(({ segments, startMinutes: _start, stopMinutes: _stop, ...plant }) => {
      const [maxM3s, mwPerM3s] = [
        total(segments.map((own) => own.maxM3s)),
        Math.max(...segments.map((own) => own.mwPerM3s)),
      ];
      return {
        ...plant,
        minMw: 0,
        maxMw: maxM3s * mwPerM3s,
        creekInflowM3s: 0,
        segments: [{ maxM3s, mwPerM3s }],
      };
    }),
    markets: ['a', 'b'].map((area) => ({ id: area, area, spreadPerMwh: upPerMwh + downPerMwh })),
    ...{ cables, cuts },
  };
  return { ...keys, system, price: { a: price, b: price }, horizon: {} };
}

test("under a perfect forecast, no schedule's total cost lies below a bound that holds for all", WITHIN, () =>
  drawing(fc.record({ ...anySettings, base: randomCase, own: anySchedule }), async (drawn) => {
    const given = under(caseKeys(drawn.base), drawn);
    // With its turbines' water leaving the river, a plant at its best efficiency can only gain.
    const hydro = given.system.hydro.map((plant) => ({
      ...plant,
      creekInflowM3s: 0,
      dischargeTo: undefined,
    }));
    const keys = {
      ...given,
      system: { ...given.system, hydro },
      start: '2024-01-15T00:00',
      forecast: 'perfect',
    };
    const { bound } = await solved(writeScenario(relaxed(keys)), { stepMinutes: 5 });
    const { summary } = await replayed(keys, drawn.own);
    expect(summary.schedules.own.totalCost).toBeGreaterThan(bound - 0.01);
  }),
);

testLong(
  'a valid curve is delivered unchanged',
  fc.record({ ...anySettings, rich: richCase, leadMinutes: fc.constantFrom(0, 20) }),
  async (drawn) => {
    const keys = under(richKeys(drawn.rich), drawn);
    const { results } = await replayed(keys, { shape: 'curves', leadMinutes: drawn.leadMinutes });
    // A plant that a lack of water has stopped needs its start time to come back.
    const dry = results.findIndex(({ operation }) => operation.cutMw);
    for (const { operation, imbalances } of dry < 0 ? results : results.slice(0, dry)) {
      expect(operation.paths).toBeUndefined();
      expect(imbalances.filter(({ deliveryMw }) => deliveryMw !== 0)).toEqual([]);
    }
  },
);
