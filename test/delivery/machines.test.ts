import { describe, expect, test } from 'vitest';
import { follow } from '../../src/simulator/machines/follow.js';
import { validateDelivery } from '../../src/simulator/validator/machines.js';
import { mean } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { near } from '../support/in-process.js';
import { at, plant, unit, waterWorth } from '../support/scenarios.js';
import { BALANCING, HOURLY, ramp, replayed } from './support.js';

const slow = (id, mwPerMin, keys = {}) =>
  unit(id, { rampUpMwPerMin: mwPerMin, rampDownMwPerMin: mwPerMin, ...keys });
const stepUp = (fromMw, toMw) => ({ a: (h) => (h < 1 ? fromMw : toMw) });

test('no schedule escapes a trip of 600 MW that a unit of 10 MW/min has to make up', async () => {
  const { summary } = await replayed({
    system: { thermal: [unit('nuke', { maxMw: 600, costPerMwh: 8 }), slow('chp', 10, { maxMw: 2500 })] },
    load: { a: () => 2000 },
    outages: [{ unit: 'nuke', from: isoTime(at(1)), sudden: true }],
    replanMinutes: 30,
    schedules: { ahead: { shape: 'steps', stepMinutes: 60, leadMinutes: 60 } },
  });
  const { continuous, ...steps } = summary.imbalanceMwh;
  expect(steps).toEqual({ steps60: { a: near(300) }, steps15: { a: near(300) }, ahead: { a: near(300) } });
  expect(continuous.a).toBeGreaterThan(300);
  expect(summary.deliveryMwh).toMatchObject({ continuous: { a: 0 }, steps60: { a: near(300) } });
});

describe('a cable of 30 MW/min that is to turn by 1,800 MW', () => {
  const keys = {
    system: {
      areas: [{ id: 'a' }, { id: 'b' }],
      cables: [{ id: 'link', from: 'a', to: 'b', maxMw: 900, rampMwPerMin: 30 }],
      markets: [{ id: 'spot', area: 'b' }],
      thermal: [unit('dam', { maxMw: 4000, costPerMwh: 40 })],
    },
    load: { a: () => 2000 },
    price: { spot: (h) => (h < 1 ? 100 : 10) },
    balancing: BALANCING,
    schedules: HOURLY,
  };

  test('takes the hour around the edge, and misses its steps by ΔP² / 4R at each end', async () => {
    const { output, summary, dispatch } = await replayed(keys);
    expect(output('steps60', 'link')).toEqual(near(ramp([30, 90], [900, -900])));
    expect(dispatch.cables.link.mw.map(mean)).toEqual(near(ramp([59.9, 60.1], [900, -900])));
    expect(summary.deliveryMwh.steps60).toEqual({ a: near(450), b: near(450) });
    expect(summary.schedules.steps60.balancingCost).toBeCloseTo(900 * 20, 4);
  });

  test('jumps under instant delivery, which one schedule may have alone', async () => {
    const paper = { shape: 'steps', stepMinutes: 60, delivery: 'instant' };
    const { output, summary } = await replayed({ ...keys, schedules: { ...HOURLY, paper } });
    expect(output('paper', 'link')).toEqual(output('steps60', 'link', 'scheduledMw'));
    expect(summary.imbalanceMwh.paper).toEqual({ a: near(0), b: near(0) });
    expect(summary.savings.paper.net).toBeLessThan(-18_000);
  });

  test('turns by less under economic tracking, where the turn would cost more than it earns', async () => {
    const dear = { ...keys, balancing: { upPerMwh: 300, downPerMwh: 300 } };
    const economic = { shape: 'steps', stepMinutes: 60, tracking: 'economic' };
    const { output, summary } = await replayed({ ...dear, schedules: { ...HOURLY, economic } });
    const flows = output('economic', 'link', 'scheduledMw');
    expect(flows[0] - flows[23]).toBeLessThan(900);
    expect(summary.savings.economic.net).toBeLessThan(-100_000);
  });
});

test('plants step and cables ramp over 20 minutes', async () => {
  const { output, summary } = await replayed({
    system: { cables: [{ id: 'link', from: 'b', to: 'a', maxMw: 200 }], thermal: [unit('t', { area: 'b' })] },
    load: { ...stepUp(40, 160), b: () => 0 },
    schedules: { ...HOURLY, steps60: { rampMinutes: { cables: 20 } } },
  });
  expect(output('steps60', 'link', 'scheduledMw')).toEqual(near(ramp([50, 70], [40, 160])));
  expect(output('steps60', 'link')).toEqual(output('steps60', 'link', 'scheduledMw'));
  expect(output('steps60', 't')).toEqual(near(ramp([59.9, 60.1], [40, 160])));
  expect(summary).toMatchObject({ shortfallMwh: 0, imbalanceMwh: { steps60: { a: near(10), b: near(10) } } });
  expect(summary.deliveryMwh.steps60).toEqual({ a: 0, b: 0 });
});

test("a unit that is slower than its schedule's ramp still centres its own", async () => {
  const schedules = { ...HOURLY, steps60: { rampMinutes: 10 } };
  const { output } = await replayed({
    system: { thermal: [slow('t', 3)] },
    load: stepUp(40, 160),
    schedules,
  });
  expect(output('steps60', 't', 'scheduledMw')).toEqual(near(ramp([55, 65], [40, 160])));
  expect(output('steps60', 't')).toEqual(near(ramp([40, 80], [40, 160])));
});

test('a unit turns towards a new plan only when that is made', async () => {
  // The forecast has seen the load rise only as the second hour begins.
  const keys = { system: { thermal: [slow('t', 2)] }, forecast: 'learned', schedules: HOURLY };
  const { output } = await replayed({ ...keys, load: { a: (h) => (h < 0.5 ? 40 : 100) } });
  expect(output('steps60', 't').slice(0, 12)).toEqual(near(Array(12).fill(40)));
  expect(output('steps60', 't').slice(12, 14)).toEqual(near([45, 55]));
});

test('a unit is down by the time that a known outage begins', async () => {
  const system = { thermal: [slow('t', 4, { costPerMwh: 10 }), unit('spare')] };
  const outages = [{ unit: 't', from: isoTime(at(1)) }];
  const { output } = await replayed({ system, outages, load: { a: () => 80 }, schedules: HOURLY });
  expect(output('steps60', 't')).toEqual(near(ramp([40, 60], [80, 0])));
});

test('a start takes its time, and fuel is paid on what was delivered', async () => {
  const system = { thermal: [unit('t', { minMw: 60, startMinutes: 30, initial: { on: false } })] };
  const { output, summary } = await replayed({ system, load: { a: () => 60 }, schedules: HOURLY });
  expect(output('steps60', 't')).toEqual(near(ramp([0, 30], [0, 60])));
  expect(summary.cost).toBeCloseTo(50 * (120 - 15), 4);
});

test('a start and a stop have their extra ramps above the minimum too, as they do under curves', async () => {
  const keys = {
    minMw: 10,
    startupExtraRampMwPerMin: 3,
    shutdownExtraRampMwPerMin: 3,
    initial: { on: false },
  };
  const system = { thermal: [slow('t', 1, keys)] };
  const { output } = await replayed({ system, load: stepUp(120, 0), schedules: HOURLY });
  const delivered = output('steps60', 't');
  expect(delivered.slice(0, 2)).toEqual(near([10, 30]));
  // It turns at 96 MW, from where its running ramp takes it half way down by the edge.
  expect(delivered.slice(11, 16)).toEqual(near([62.5, 50, 30, 10, 0]));
});

test('a start for which a unit has set out is not taken back', async () => {
  const peaker = unit('peaker', {
    minMw: 40,
    costPerMwh: 90,
    startupCost: 500,
    startMinutes: 40,
    initial: { on: false },
  });
  const keys = {
    system: { thermal: [unit('t', { maxMw: 100 }), peaker] },
    forecast: 'learned',
    schedules: HOURLY,
  };
  // On every earlier day the load rose at one o'clock. Today it falls just before.
  const load = { a: (h) => (h > 0.6 ? 45 : (h + 240) % 24 >= 1 && (h + 240) % 24 < 6 ? 140 : 90) };
  const { output, dispatch } = await replayed({ ...keys, load, span: [-100, 9] });
  expect(output('steps60', 'peaker')[11]).toBeGreaterThan(10);
  expect(dispatch.thermal.peaker.commitment[12]).toEqual([1, 1, 1, 1]);
});

describe('a plant', () => {
  const cuts = waterWorth({ p: 10 });

  test('keeps its discharge ramp on its way to a step, and uses the water of what it delivers', async () => {
    const segments = [
      { maxM3s: 50, mwPerM3s: 1 },
      { maxM3s: 100, mwPerM3s: 0.5 },
    ];
    const system = { hydro: [plant('p', { segments, dischargeRampM3sPerMin: 2 })], cuts };
    const { dispatch, summary } = await replayed({ system, load: stepUp(30, 70), schedules: HOURLY });
    expect(dispatch.hydro.p.dischargeM3s.map(mean)).toEqual(near(ramp([50, 80], [30, 90]), 3));
    expect((50 - dispatch.hydro.p.volumeMm3.at(-1)) / 0.0036).toBeCloseTo(115, 3);
    expect(summary.breaches).toEqual([]);
  });

  test("has the whole step for its reservoir's release, which is no machine", async () => {
    const lake = {
      id: 'lake',
      maxMm3: 100,
      initialMm3: 50,
      maxReleaseM3s: 100,
      dischargeRampM3sPerMin: 1,
      dischargeTo: 'p',
    };
    const system = {
      hydro: [lake, plant('p', { maxMm3: 0, initialMm3: 0 })],
      cuts: waterWorth({ lake: 10 }),
    };
    const { output, summary } = await replayed({ system, load: stepUp(30, 70), schedules: HOURLY });
    expect(output('steps60', 'p')).toEqual(near(ramp([59.9, 60.1], [30, 70])));
    expect(summary.breaches).toEqual([]);
  });

  test('opens its gate while it stops, so that the river keeps its least flow', async () => {
    const keys = { minMw: 30, stopMinutes: 20, minFlowM3s: 25, maxBypassM3s: 30 };
    const { output, summary } = await replayed({
      system: { hydro: [plant('p', keys)], cuts },
      load: stepUp(30, 0),
      schedules: HOURLY,
    });
    expect(output('steps60', 'p')).toEqual(near(ramp([50, 70], [30, 0])));
    expect(summary.breaches).toEqual([]);
  });

  test('takes no more than its turbine can as the head falls', async () => {
    const generators = [{ id: 'u', efficiency: 0.9, maxM3s: 100 }];
    const levels = { mm3: [0, 2], m: [60, 100] };
    const hydro = [{ id: 'd', area: 'a', maxMm3: 2, initialMm3: 1.5, levels, tailwaterM: 50, generators }];
    const keys = {
      system: { hydro, markets: [{ id: 'm', area: 'a' }] },
      price: { m: () => 100 },
      schedules: HOURLY,
    };
    const { dispatch, summary } = await replayed(keys);
    expect(Math.max(...dispatch.hydro.d.dischargeM3s.flat())).toBeCloseTo(100, 4);
    expect(summary.deliveryMwh.steps60.a).toBeGreaterThan(0.5);
  });
});

test('the rules of the machines find what instant delivery leaves out', async () => {
  const system = {
    thermal: [
      slow('t', 2, { area: 'b' }),
      unit('timed', { minMw: 30, maxMw: 30, costPerMwh: 90, startMinutes: 20, noLoadCostPerHour: 1 }),
    ],
    cables: [{ id: 'link', from: 'b', to: 'a', maxMw: 100, rampMwPerMin: 2 }],
  };
  const keys = { system, load: { ...stepUp(20, 130), b: () => 0 }, schedules: HOURLY };
  const faultsUnder = async (delivery) => {
    const { scenario, results } = await replayed({ ...keys, delivery });
    const found = validateDelivery(
      scenario.system,
      results.map(({ operation }) => operation),
    );
    return found.map(({ subject, time, message }) => `${subject} ${isoTime(time).slice(11, 16)} ${message}`);
  };
  expect(await faultsUnder('physical')).toEqual([]);
  expect(await faultsUnder('instant')).toEqual([
    'thermal.t 01:00 jumps from 20 to 100 MW',
    'thermal.timed 01:00 its start takes 0 minutes, but needs 20',
    'cables.link 01:00 jumps from 20 to 100 MW',
  ]);
});

test('a move of a few milliseconds keeps its ramp, although the clock rounds its length', async () => {
  const system = {
    thermal: [unit('t', { area: 'b' })],
    cables: ['link', 'other'].map((id) => ({ id, from: 'b', to: 'a', maxMw: 100, rampMwPerMin: 30 })),
    cableGroups: [{ id: 'sea', cables: ['link', 'other'], rampMwPerMin: 30 }],
  };
  const { scenario, results } = await replayed({
    system,
    load: { a: () => 20, b: () => 0 },
    schedules: HOURLY,
  });
  const { piece } = results[0].operation;
  const [from, to] = piece.knots;
  const faultsOf = (mw, rampMwPerMin) => {
    const bands = [{ topMw: Infinity, up: rampMwPerMin, down: rampMwPerMin }];
    const path = follow(bands, [{ time: from, mw: 20 + mw, by: from }], to, 20);
    return validateDelivery(scenario.system, [{ piece, paths: { 'cables.link': path } }]).map(
      ({ rule }) => rule,
    );
  };
  const sizes = Array.from({ length: 100 }, (_, n) => 6e-4 + n * 1.37e-5);
  expect(sizes.flatMap((mw) => faultsOf(mw, 30))).toEqual([]);
  expect(faultsOf(0.01, 30.1)).toEqual(['ramp', 'ramp']);
});

test('steps that do not divide a block still change their trade at its edge alone', async () => {
  const { output } = await replayed({
    system: { markets: [{ id: 'm', area: 'a', stepMinutes: 60 }], thermal: [unit('t')] },
    price: { m: () => 100 },
    trades: { m: (h) => (h < 1 ? '' : -5) },
    schedules: { ...HOURLY, steps60: false, odd: { shape: 'steps', stepMinutes: 25 } },
  });
  expect(output('odd', 'm')).toEqual(near(ramp([59.9, 60.1], [-200, -5])));
});

test('a plan may overrun an outage that begins later in its step, while another outage holds already', async () => {
  const thermal = [
    slow('t', 0.1, { minMw: 20, costPerMwh: 10, initial: { on: true, mw: 60 } }),
    unit('spare'),
  ];
  const outages = [
    { unit: 't', from: isoTime(at(0)), to: isoTime(at(2)), maxMw: 60 },
    { unit: 't', from: isoTime(at(1.5)), announced: isoTime(at(0.5)) },
  ];
  const { output } = await replayed({
    system: { thermal },
    outages,
    load: { a: () => 80 },
    schedules: HOURLY,
  });
  expect(output('steps60', 't')[17]).toBeGreaterThan(40);
  expect(output('steps60', 't')[18]).toBe(0);
});
