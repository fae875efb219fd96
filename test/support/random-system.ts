import fc from 'fast-check';
import { writeScenario } from './scenarios.js';

const number = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
const area = fc.constantFrom('a', 'b');

const thermalUnit = fc.record({
  area,
  minMw: fc.oneof(fc.constant(0), number(2, 15)),
  maxMw: number(30, 90),
  costPerMwh: number(10, 90),
  startupCost: number(0, 200),
  shutdownCost: number(0, 50),
  rampUpMwPerMin: number(0.1, 2),
  rampDownMwPerMin: number(0.1, 2),
  startupExtraRampMwPerMin: number(0, 2),
  shutdownExtraRampMwPerMin: number(0, 2),
  minUpMinutes: fc.constantFrom(0, 0, 90),
  minDownMinutes: fc.constantFrom(0, 0, 60),
  initial: fc.constantFrom(
    undefined,
    undefined,
    { on: false, forMinutes: 20 },
    { on: true, mw: 25, forMinutes: 0 },
  ),
});

const segment = (forbidden) => fc.record({ maxM3s: number(8, 30), mwPerM3s: number(0.6, 1.4), forbidden });
const hydroPlant = fc.record({
  area,
  minMw: fc.oneof(fc.constant(0), number(1, 4)),
  maxMw: number(20, 80),
  segments: fc
    .tuple(segment(fc.constant(false)), fc.array(segment(fc.boolean()), { maxLength: 2 }))
    .map((parts) => parts.flat()),
  maxBypassM3s: number(2, 8),
  creekInflowM3s: fc.oneof(fc.constant(0), number(0, 2)),
  maxMm3: fc.constantFrom(0.1, 0.5, 20),
  inflowM3s: number(0, 40),
  fill: fc.constantFrom(0, 0.3, 0.9, 1),
  routes: fc.array(fc.nat(2), { minLength: 3, maxLength: 3 }),
  value: number(2000, 20_000),
});

const wave = fc.tuple(number(20, 60), number(0, 18), number(0.3, 2), number(0, 6));

/** Small systems with every feature of the paper's model, not all of which can meet their load. */
export const randomCase = fc.record({
  thermal: fc.array(thermalUnit, { minLength: 1, maxLength: 3 }),
  hydro: fc.array(hydroPlant, { maxLength: 3 }),
  cable: fc.record({ maxMw: number(5, 60), rampMwPerMin: number(0.2, 5) }),
  waves: fc.tuple(wave, wave),
  horizon: fc.constantFrom(
    {},
    { stepMinutes: 30 },
    { stepMinutes: 45 },
    { stepMinutes: 30, commitmentMinutes: 60 },
    { fine: { stepMinutes: 15, hours: 1 } },
  ),
  hydroContinuity: fc.boolean(),
  start: fc.constantFrom('2024-01-15T00:00', '2024-01-15T00:00', '2024-01-14T23:40'),
  replanMinutes: fc.constantFrom(5, 5, 20),
  flood: fc.constantFrom(0, 0, 30),
});

export function caseKeys({ thermal, hydro, cable, waves, flood, ...keys }) {
  // Water runs only to later plants, so there is no cycle.
  const plants = hydro.map(({ fill, routes, value: _, ...plant }, i) => {
    const [dischargeTo, bypassTo, spillTo] = routes.map((to) =>
      to > i && to < hydro.length ? `p${to}` : undefined,
    );
    return { ...plant, id: `p${i}`, initialMm3: fill * plant.maxMm3, dischargeTo, bypassTo, spillTo };
  });
  const system = {
    thermal: thermal.map((unit, j) => ({ ...unit, id: `t${j}` })),
    hydro: plants,
    cables: [{ ...cable, id: 'link', from: 'a', to: 'b' }],
    penalties: { bypassPerMm3: 100, spillPerMm3: 200 },
    cuts: [
      { constant: 1e6, waterValuePerMm3: Object.fromEntries(hydro.map(({ value }, i) => [`p${i}`, value])) },
    ],
  };
  const [a, b] = waves.map(
    ([level, swing, pace, phase]) =>
      (h) =>
        level + swing * Math.sin(pace * h + phase) + Math.sin(97 * h * h),
  );
  const inflow = flood > 0 && hydro.length > 0 ? { p0: (h) => flood * (1 + Math.sin(2 * h)) } : {};
  return { system, load: { a, b }, inflow, hours: 3, span: [-1, 3], ...keys };
}

export const writeCase = (keys, more = {}) => writeScenario({ ...caseKeys(keys), ...more });
