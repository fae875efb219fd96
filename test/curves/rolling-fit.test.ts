import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readings } from '../../src/curves/bernstein.js';
import { costToRest, fitFromSeam } from '../../src/curves/rolling-fit.js';
import { tangentAt } from '../../src/curves/spline.js';
import { rollingGrid } from '../../src/scheduler/problem/grid.js';
import { seededRandom } from '../../src/support/random.js';
import { MINUTE, SAMPLE } from '../../src/support/time.js';
import { flat, roll } from '../support/features.js';
import { rolled } from '../support/in-process.js';
import { unit, writeScenario } from '../support/scenarios.js';

const settings = fc.record({
  fine: fc.integer({ min: 1, max: 6 }),
  parts: fc.integer({ min: 1, max: 6 }),
  hours: fc.constantFrom(0, 0.25, 2),
  cadence: fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 72 })),
  first: fc.nat(11),
  norm: fc.constantFrom('leastSquares', 'leastAbsolute'),
  perfect: fc.boolean(),
  angle: fc.double({ min: 0, max: Math.PI, noNaN: true }),
});

test('on any knots and at any cadence, what a seam inherits shrinks at every seam, to nothing', () => {
  fc.assert(
    fc.property(settings, ({ fine, parts, hours, cadence, first, norm, perfect, angle }) => {
      const stepMinutes = 5 * fine * parts;
      const horizon = {
        hours: 6,
        stepMinutes,
        commitmentMinutes: stepMinutes,
        fine: hours ? { stepMinutes: 5 * fine, hours } : undefined,
      };
      let inherited = { value: Math.cos(angle), slope: Math.sin(angle) / SAMPLE };
      const costs = [];
      for (
        let now = first * SAMPLE;
        now < 1440 * MINUTE && !(costs.at(-1) < 1e-12);
        now += cadence * SAMPLE
      ) {
        const { knots } = rollingGrid(horizon, 0, now);
        const seam = { knots, inherited, next: now + cadence * SAMPLE, perfect };
        costs.push(costToRest(seam, inherited));
        inherited = tangentAt(
          knots,
          fitFromSeam(knots, new Array((knots.at(-1) - now) / SAMPLE).fill(0), norm, seam),
          seam.next,
        );
      }
      expect(costs.filter((cost, i) => cost >= costs[i - 1])).toEqual([]);
      expect(costs.at(-1) / costs[0]).toBeLessThan(1e-3);
    }),
    { seed: Number(process.env.HYDROTWIN_SEED ?? 1), numRuns: Number(process.env.HYDROTWIN_RUNS ?? 100) },
  );
});

const random = seededRandom(3);
const noise = Array.from({ length: 2000 }, () => 12 * (random() - 0.5));
const noisy = {
  system: { thermal: [unit('t', { maxMw: 5000 })] },
  load: { a: (h) => 300 + 60 * Math.sin((Math.PI * h) / 12) + noise[Math.floor(12 * (h + 72))] },
  forecast: 'learned',
};
const KNOTS = [
  {},
  { stepMinutes: 30 },
  { stepMinutes: 10 },
  { fine: { stepMinutes: 15 } },
  { fine: { stepMinutes: 5 } },
];

test.each(KNOTS.flatMap((knots) => [5, 10, 15, 30, 60, 1440].map((cadence) => [knots, cadence])))(
  'on the knots %j, a plan every %i minutes leaves at most a quarter more than the forecast error',
  { tags: 'slow' },
  async (knots, replanMinutes) => {
    const hours = replanMinutes > 60 ? 48 : 8;
    for (const fit of ['leastSquares', 'leastAbsolute']) {
      const horizon = { ...knots, hours: Math.max(3, replanMinutes / 60) };
      const { summary } = await roll({ ...noisy, fit, replanMinutes, horizon, hours, span: [-72, hours] });
      expect(summary.imbalanceMwh.continuous.a / summary.forecastErrorMwh.continuous.a).toBeLessThan(1.25);
    }
  },
);

test('a load curve far from its forecast is a fallback that says so', async () => {
  const swollen = (curve) => curve.map((piece, h) => piece.map((mw) => (h > 1 ? 1000 * mw : mw)));
  const meddle = (result, step) =>
    step === 3
      ? {
          ...result,
          plan: {
            ...result.plan,
            areas: { a: { ...result.plan.areas.a, loadMw: swollen(result.plan.areas.a.loadMw) } },
          },
        }
      : result;
  const { results } = await rolled(
    writeScenario({ system: noisy.system, load: flat(60), hours: 1, horizon: { hours: 4 } }),
    { meddle },
  );
  expect(results.flatMap(({ replanning }) => replanning.fallback ?? [])).toEqual([
    expect.stringMatching(/load curve of "a" reaches 60000 MW .* far from its forecast of 60 to 60 MW/),
  ]);
});

test('a correction does not ring through a run of short intervals, under a perfect forecast either', () => {
  const usual = [0, 2, 11, 20, 29].map((samples) => samples * SAMPLE);
  const knots = [0, 2, 4, 5, 6, 8, 11, 20, 29].map((samples) => samples * SAMPLE);
  const seam = { knots, inherited: { value: 21, slope: 0 }, next: 2 * SAMPLE, perfect: true };
  const curve = fitFromSeam(usual, new Array(29).fill(20), 'leastSquares', seam);
  expect(Math.max(...curve.flatMap(readings).map((mw) => Math.abs(mw - 20)))).toBeLessThan(3);
});
