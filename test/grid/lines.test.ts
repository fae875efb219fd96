import { expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { validatePlan } from '../../src/simulator/validator/validate.js';
import { mean } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { near, solved } from '../support/in-process.js';
import { at, unit, writeScenario } from '../support/scenarios.js';
import { areas, line, replayed, triangle } from './support.js';

const firstOf = (section, key = 'mw') => Object.values(section).map((own) => mean(own[key][0]));
const flat = (system) => writeScenario({ system, load: { c: () => 300 }, hours: 2 });

test.each([0, 60])(
  'with reactances, a full line sets three prices (steps of %i minutes)',
  async (stepMinutes) => {
    const { plan } = await solved(flat(triangle({ maxMw: 150 })), { stepMinutes });
    expect(firstOf(plan.thermal)).toEqual(near([150, 150]));
    expect(firstOf(plan.lines)).toEqual(near([0, 150, 150]));
    // One more MW in c takes two from b, and one less from a.
    expect(firstOf(plan.areas, 'pricePerMwh')).toEqual(near([10, 40, 70]));
  },
);

test('without reactances, power goes round a full line and the price is one', async () => {
  const { plan } = await solved(flat(triangle({ maxMw: 150 }, {})));
  expect(firstOf(plan.lines)).toEqual(near([150, 150, 150]));
  expect(firstOf(plan.areas, 'pricePerMwh')).toEqual(near([10, 10, 10]));
});

test('curves divide by the reactances at every instant, and the validator finds a flow that does not', async () => {
  const file = writeScenario({
    system: triangle({ reactance: 0.5 }),
    load: { c: (h) => 200 + 80 * Math.sin(h) },
  });
  const { plan, context } = await solved(file);
  expect(plan.lines.ac.mw).toEqual(near(plan.areas.c.loadMw.map((piece) => piece.map((mw) => 0.8 * mw))));
  const circling = (id, mw) => ({ mw: plan.lines[id].mw.map((piece) => piece.map((own) => own + mw)) });
  const lines = { ab: circling('ab', 5), bc: circling('bc', 5), ac: circling('ac', -5) };
  expect(new Set(validatePlan(context, { ...plan, lines }).map(({ rule }) => rule))).toEqual(
    new Set(['kirchhoff']),
  );
});

test('a limit that varies, and one in reverse, hold for every schedule', { tags: 'slow' }, async () => {
  const { output } = await replayed({
    system: {
      lines: [line('ba', { maxReverseMw: (h) => (h < 1 ? 80 : 30) })],
      thermal: [unit('cheap', { costPerMwh: 10 }), unit('dear', { area: 'b' })],
    },
    load: { a: () => 10, b: () => 100 },
  });
  for (const name of ['continuous', 'steps60', 'steps15']) {
    expect(output(name, 'ba').slice(0, 6)).toEqual(near(Array(6).fill(-80), name === 'continuous' ? -2 : 5));
    expect(output(name, 'ba').slice(12)).toEqual(near(Array(12).fill(-30)));
  }
});

test.each([
  ['that is known', {}, {}],
  ['without notice', { sudden: true }, {}],
  ['without notice, under a lead time', { sudden: true }, { leadMinutes: 15 }],
])(
  'the outage of a line %s sends its flow round the other way',
  { tags: 'slow' },
  async (_, notice, keys) => {
    const { output, summary } = await replayed({
      system: triangle(),
      load: { c: () => 300 },
      outages: [{ unit: 'ac', from: isoTime(at(1)), ...notice }],
      ...keys,
    });
    for (const name of ['continuous', 'steps60', 'steps15']) {
      expect(output(name, 'ac')).toEqual(near([...Array(12).fill(200), ...Array(12).fill(0)]));
      expect(output(name, 'bc')).toEqual(near([...Array(12).fill(100), ...Array(12).fill(300)]));
      expect(summary.nettedImbalanceMwh[name]).toBeCloseTo(0, 5);
    }
  },
);

test.each([
  [
    triangle({ reactance: undefined }),
    /lines\[2\]\.reactance: is missing, but "ac" lies on a loop with "ab", "bc"/,
  ],
  [{ ...triangle(), lines: [line('ab')] }, /load\.c: lies on an island with no supply/],
  [{ ...triangle(), lines: [line('ad')] }, /lines\[0\]\.to: unknown area "d"/],
  [triangle({ reactance: 0 }), /lines\[2\]\.reactance: must be/],
  [
    { ...triangle(), frequency: ['a', 'c'].map((area) => ({ area, containmentMwPerHz: 1 })) },
    /frequency\[1\]\.area: "c" is in the same synchronous area as "a"/,
  ],
  [
    {
      ...triangle(),
      cables: [line('ac')],
      cableGroups: [{ id: 'g', cables: ['ac', 'ab'], rampMwPerMin: 1 }],
    },
    /cableGroups\[0\]\.cables\[1\]: unknown cable "ab"/,
  ],
])('a grid that cannot be is refused with its cause: %#', (system, message) => {
  expect(() => loadScenario(flat(system))).toThrow(message);
});

const twoCables = (keys, more = {}) => ({
  areas: areas('a', 'b'),
  cables: ['one', 'two'].map((id) => ({ id, from: 'a', to: 'b', maxMw: 300, ...keys })),
  thermal: [unit('cheap', { maxMw: 900, costPerMwh: 10 }), unit('dear', { area: 'b', maxMw: 900 })],
  ...more,
});
const jump = { a: () => 0, b: (h) => (h < 1 ? 0 : 600) };

test('cables that share a ramp move no faster together under any schedule', { tags: 'slow' }, async () => {
  const system = twoCables({}, { cableGroups: [{ id: 'g', cables: ['one', 'two'], rampMwPerMin: 20 }] });
  const { output } = await replayed({
    load: { ...jump, b: (h) => (h < 1 ? 300 : 900) },
    system: {
      ...system,
      thermal: [unit('cheap', { maxMw: 900, costPerMwh: (h) => (h < 1 ? 90 : 10) }), system.thermal[1]],
    },
  });
  for (const name of ['continuous', 'steps60', 'steps15']) {
    const sums = output(name, 'one').map((mw, i) => mw + output(name, 'two')[i]);
    expect(Math.max(...sums.slice(1).map((mw, i) => Math.abs(mw - sums[i])))).toBeLessThan(100 + 1e-5);
    expect(sums.at(-1)).toBeCloseTo(600, 4);
  }
});

test('a limit on the change from step to step holds at the same pace in shorter steps', async () => {
  const file = writeScenario({ system: twoCables({ maxChangeMwPerHour: 100 }), load: jump, hours: 3 });
  for (const stepMinutes of [60, 15]) {
    const { plan } = await solved(file, { stepMinutes });
    const flows = plan.cables.one.mw.map(mean);
    expect(Math.max(...flows.slice(1).map((mw, i) => mw - flows[i]))).toBeCloseTo(
      (100 * stepMinutes) / 60,
      5,
    );
  }
});
