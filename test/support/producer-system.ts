// What a producer has beyond the rich systems: a market, generators, head, limits that vary, and long intervals.
import fc from 'fast-check';

const number = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
const maybe = (arbitrary, odds = 1) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: odds }, { arbitrary, weight: 1 });
const three = (arbitrary) => fc.array(arbitrary, { minLength: 3, maxLength: 3 });

/** When a series changes, and how long before that it is known. */
const change = fc.record({
  every: fc.constantFrom(0.25, 1, 1.75),
  leadHours: fc.constantFrom(undefined, undefined, 0, 1),
});

const generator = fc.record({
  least: fc.constantFrom(0, 0.2, 0.5),
  startupCost: maybe(number(5, 100)),
  minUpMinutes: maybe(fc.constantFrom(30, 100), 3),
  minDownMinutes: maybe(fc.constantFrom(30, 100), 3),
  initial: fc.constantFrom(undefined, undefined, { on: false, forMinutes: 10 }),
});

export const producerCase = fc.record({
  market: maybe(
    fc.record({
      area: fc.constantFrom('a', 'b'),
      stepMinutes: fc.constantFrom(undefined, 15, 60, 60),
      spreadPerMwh: fc.constantFrom(0, 0, 8),
      maxBuyMw: maybe(number(0, 40)),
      maxSellMw: maybe(number(0, 40)),
      price: change,
      trades: maybe(change, 2),
    }),
  ),
  plants: three(
    fc.record({
      generators: maybe(fc.array(generator, { minLength: 1, maxLength: 2 })),
      head: fc.boolean(),
      varies: maybe(
        fc.tuple(
          fc.constantFrom('minFlowM3s', 'maxDischargeM3s', 'minMm3', 'ceilingMm3', 'creekInflowM3s'),
          change,
        ),
      ),
    }),
  ),
  fuel: maybe(change, 2),
  cable: maybe(change, 2),
  reserve: maybe(change, 4),
  coarse: maybe(fc.constant(true), 3),
});

/** A series that goes through the values in turn. */
const through = (values, { every, leadHours }) => ({
  of: (h) => values[Math.floor(h / every + 1000) % values.length],
  leadHours,
});

function withGenerators(
  { segments, minMw, maxMw, startupCost, shutdownCost, ...plant },
  { generators, head },
) {
  const sizeMw = maxMw / generators.length;
  const efficiency = [
    { m3s: [0.1, 0.6, 1].map((share) => 1.3 * share * sizeMw), fraction: [0.8, 0.93, 0.9] },
  ];
  const machines = generators.map(({ least, ...keys }, n) => ({
    ...keys,
    id: `g${n}`,
    minMw: least * sizeMw,
    ...(head ? { efficiency, maxMw: sizeMw } : { segments: [{ maxM3s: sizeMw, mwPerM3s: 1 + n / 10 }] }),
  }));
  const levels = plant.maxMm3 > 0 ? { mm3: [0, plant.maxMm3], m: [400, 404] } : { mm3: [0], m: [400] };
  // Each plant has a datum of its own, so that none drowns another.
  const own = { ...levels, m: levels.m.map((m) => m - 110 * Number(plant.id[1])) };
  return {
    ...plant,
    generators: machines,
    ...(head && { levels: own, tailwaterM: own.m[0] - 100, tunnelLoss: 3 / maxMw ** 2 }),
  };
}

function plantWith(plant, drawn) {
  const own = drawn.generators && plant.maxMw > 0 ? withGenerators(plant, drawn) : plant;
  const [key, when] = drawn.varies ?? [];
  if (!key || (key.endsWith('Mm3') && plant.maxMm3 === 0)) return own;
  const values = {
    minFlowM3s: [0, 6, 2],
    maxDischargeM3s: [30, 9],
    creekInflowM3s: [0, 1.5],
    minMm3: [0, plant.maxMm3 / 3],
    ceilingMm3: [plant.maxMm3, plant.maxMm3 / 2],
  };
  return { ...own, [key]: through(values[key], when) };
}

export function producerKeys(keys, { market, plants, fuel, cable, reserve, coarse }) {
  const { areas, thermal, hydro, cables } = keys.system;
  const { price, trades, ...own } = market ?? {};
  const [{ costSteps: _, ...first }] = thermal;
  const system = {
    ...keys.system,
    areas: reserve ? areas.with(0, { ...areas[0], reserveUpMw: through([2, 12], reserve) }) : areas,
    thermal: fuel ? thermal.with(0, { ...first, costPerMwh: through([20, 85, 50], fuel) }) : thermal,
    hydro: hydro.map((plant, m) => plantWith(plant, plants[m])),
    cables: cable ? [{ ...cables[0], maxMw: through([cables[0].maxMw, 4], cable) }] : cables,
    markets: market ? [{ id: 'spot', ...own }] : [],
  };
  const { stepMinutes = 60, commitmentMinutes = stepMinutes } = keys.horizon;
  const afterHours = Math.ceil((keys.replanMinutes + 2 * commitmentMinutes) / 60);
  const longer = coarse && {
    hours: afterHours + 8,
    coarse: [{ afterHours, stepMinutes: 3 * commitmentMinutes }],
  };
  return {
    ...keys,
    system,
    horizon: { ...keys.horizon, ...longer },
    span: [keys.span[0], Math.max(keys.span[1], longer?.hours ?? 0)],
    price: market && { spot: through([35, 80, -15, 55], price) },
    trades: trades && { spot: through([-12, '', 6], trades) },
  };
}
