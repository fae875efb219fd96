import fc from 'fast-check';
import { isoTime } from '../../src/support/time.js';
import { caseKeys, randomCase } from './random-system.js';
import { at, writeScenario } from './scenarios.js';

const number = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
const maybe = (arbitrary, odds = 2) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: odds }, { arbitrary, weight: 1 });
const three = (arbitrary) => fc.array(arbitrary, { minLength: 3, maxLength: 3 });
const area = fc.constantFrom('a', 'b');
const travel = maybe(fc.constantFrom(5, 25, 60, 100, 300), 1);

const thermalExtras = fc.record({
  step: maybe(number(1, 40)),
  noLoadCostPerHour: maybe(number(10, 300)),
  mustRun: maybe(fc.constant(true), 4),
});

const hydroExtras = fc.record({
  kind: fc.constantFrom('plant', 'plant', 'river', 'lake'),
  startupCost: maybe(number(10, 300)),
  shutdownCost: maybe(number(10, 100), 4),
  travelMinutes: travel,
  priorM3s: maybe(fc.record({ discharge: number(0, 8), spill: number(0, 3) })),
  minFlowM3s: maybe(number(1, 10), 3),
  minDischargeM3s: maybe(number(1, 8), 5),
  maxDischargeM3s: maybe(number(8, 20), 5),
  minBypassM3s: maybe(number(0.5, 2), 5),
  low: maybe(number(0.1, 0.6), 4),
  dischargeRampM3sPerMin: maybe(number(0.05, 1), 3),
});

const outage = fc.record({
  pick: fc.nat(20),
  from: fc.nat(32),
  samples: maybe(fc.integer({ min: 1, max: 20 }), 0),
  maxMw: fc.constantFrom(0, 0, 3, 18),
  notice: fc.constantFrom(0, 0, 2, 12, undefined),
});

/** The small random systems, with a random choice of all that the paper's model lacks. */
export const richCase = fc.record({
  base: randomCase,
  thermal: three(thermalExtras),
  hydro: three(hydroExtras),
  cable: fc.record({
    maxReverseMw: maybe(number(0, 40)),
    lossFraction: maybe(number(0.01, 0.1)),
    maxReserveMw: maybe(number(0, 5)),
  }),
  reserves: maybe(
    three(fc.record({ reserveUpMw: maybe(number(1, 15), 0), reserveDownMw: maybe(number(1, 10), 1) })),
  ),
  battery: maybe(
    fc.record({
      area,
      maxMw: number(2, 20),
      maxMwh: number(5, 30),
      chargeEfficiency: fc.constantFrom(1, 0.9),
      costPerMwh: fc.constantFrom(0, 2),
    }),
  ),
  farm: maybe(fc.record({ area, maxMw: number(10, 60), curtailmentCostPerMwh: fc.constantFrom(0, 20) })),
  pump: maybe(fc.record({ area, maxMw: number(2, 20), mwPerM3s: number(0.5, 1.5) })),
  outages: fc.array(outage, { maxLength: 2 }),
});

function plantWith(plant, { kind, low, ...keys }) {
  if (kind === 'river') return { ...plant, ...keys, maxMm3: 0, initialMm3: 0 };
  const lake = kind === 'lake' && { segments: [], minMw: 0, maxMw: 0, maxReleaseM3s: 25 };
  return { ...plant, ...keys, ...lake, minMm3: low && low * plant.maxMm3 };
}

/** With `sudden: false`, every outage is known, and lets its unit get down in time. */
export function richKeys(
  { base, thermal, hydro, cable, reserves, battery, farm, pump, outages },
  { sudden = true, ...more } = {},
) {
  const keys = caseKeys(base);
  const plants = keys.system.hydro.map((plant, m) => plantWith(plant, hydro[m]));
  const lakes = plants.filter(({ maxMm3 }) => maxMm3 > 0);
  const system = {
    ...keys.system,
    areas: ['a', 'b'].map((id, a) => ({ id, ...reserves?.[a] })),
    thermal: keys.system.thermal.map((unit, j) => {
      const { step, mustRun, ...own } = thermal[j];
      const costSteps = step && [{ aboveMw: 22, costPerMwh: unit.costPerMwh + step }];
      // One that must run has to be able to start.
      return { ...unit, ...own, costSteps, mustRun, ...(mustRun && { startupExtraRampMwPerMin: 9 }) };
    }),
    hydro: plants,
    cables: [{ ...keys.system.cables[0], ...cable }],
    batteries: battery ? [{ ...battery, id: 'cell', initialMwh: battery.maxMwh / 3 }] : [],
    renewables: farm ? [{ ...farm, id: 'wind' }] : [],
    pumps: pump && lakes.length > 0 ? [{ ...pump, id: 'pump', to: lakes[0].id, from: lakes[1]?.id }] : [],
  };
  const units = ['thermal', 'hydro', 'cables', 'batteries', 'renewables', 'pumps']
    .filter((list) => sudden || !['thermal', 'cables'].includes(list))
    .flatMap((list) => system[list]);
  const time = (samples) => isoTime(at(samples / 12));
  return {
    ...keys,
    system,
    renewable: farm
      ? { wind: (h) => farm.maxMw * Math.max(0, 0.4 + 0.7 * Math.sin(1.7 * h) + 0.05 * Math.sin(50 * h)) }
      : {},
    outages: outages.slice(0, units.length).map(({ pick, from, samples, maxMw, notice }) => ({
      unit: units[pick % units.length].id,
      from: time(from),
      to: samples && time(from + samples),
      maxMw,
      announced: sudden && notice !== undefined ? time(from - notice) : undefined,
    })),
    ...more,
  };
}

export const writeRichCase = (keys, more = {}) => writeScenario(richKeys(keys, more));
