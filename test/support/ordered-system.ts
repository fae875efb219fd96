// What a producer has beyond a market and generators: unequal machines on shared penstocks, weirs, a tunnel, ramp limits, and orders.
import fc from 'fast-check';
import { loadScenario } from '../../src/scenario/load.js';
import { targetOf } from '../../src/scenario/order-target.js';
import { isoTime } from '../../src/support/time.js';
import { at, writeScenario } from './scenarios.js';

const maybe = (arbitrary, odds = 1) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: odds }, { arbitrary, weight: 1 });
const three = (arbitrary) => fc.array(arbitrary, { minLength: 3, maxLength: 3 });

const order = fc.record({
  pick: fc.nat(50),
  kind: fc.constantFrom('on', 'off', 'fixed', 'list', 'least', 'most'),
  shares: three(fc.constantFrom(0, 0.3, 0.6, 1)),
  from: fc.nat(30),
  samples: maybe(fc.integer({ min: 1, max: 20 }), 0),
  notice: fc.constantFrom(0, 3, undefined, undefined),
});

export const orderedCase = fc.record({
  plants: three(
    fc.record({
      weir: fc.boolean(),
      /** A third generator, of this share of the first one's size. It shares a penstock with one of the others. */
      third: maybe(fc.constantFrom(0.3, 2.5)),
      rampUpMwPerMin: maybe(fc.constantFrom(0.2, 3), 3),
      volumeRampDownMm3PerHour: maybe(fc.constantFrom(0.01, 0.1), 4),
    }),
  ),
  tunnel: maybe(fc.record({ loss: fc.constantFrom(0.0002, 0.01, 0.5), gated: fc.boolean() })),
  pump: fc.record({ least: fc.constantFrom(0, 0.5, 1), startupCost: fc.constantFrom(0, 30) }),
  sale: maybe(
    fc.record({
      direction: fc.constantFrom('up', 'down'),
      sellPerMwh: fc.constantFrom(3, 30),
      maxSellMw: maybe(fc.constant(8)),
    }),
    2,
  ),
  gateClosureMinutes: maybe(fc.constantFrom(15, 60)),
  orders: fc.array(order, { minLength: 1, maxLength: 3 }),
});

function withThird(plant, share) {
  const [first, ...others] = plant.generators;
  const [curve] = first.efficiency;
  const efficiency = [{ ...curve, m3s: curve.m3s.map((m3s) => share * m3s) }];
  const third = { ...first, id: 'extra', minMw: share * first.minMw, maxMw: share * first.maxMw, efficiency };
  const loss = 1 / (first.maxMw + third.maxMw) ** 2;
  return {
    ...plant,
    tunnelLoss: loss,
    penstocks: [
      { id: 'shared', loss: 2 * loss },
      { id: 'own', loss },
    ],
    generators: [
      ...[first, third].map((own) => ({ ...own, penstock: 'shared' })),
      ...others.map((own) => ({ ...own, penstock: 'own' })),
    ],
  };
}

function plantWith(plant, { third, rampUpMwPerMin, ...keys }) {
  const own = third && plant.generators?.[0].efficiency ? withThird(plant, third) : plant;
  return { ...own, ...keys, ...((plant.generators || plant.maxMw > 0) && { rampUpMwPerMin }) };
}

function termsOf({ kind, shares }, { range: [least, most], runsFrom }, waterway) {
  const sizes = shares.map((share) => (runsFrom || least) + share * (most - (runsFrom || least)));
  const [fixed, low, high] = waterway ? ['m3s', 'minM3s', 'maxM3s'] : ['mw', 'minMw', 'maxMw'];
  if (kind === 'list') return { [fixed]: [...sizes, 0], stepMinutes: 30, to: undefined };
  if (kind === 'least' || kind === 'most') return { [kind === 'least' ? low : high]: sizes[0] };
  return kind === 'fixed' || waterway || (kind === 'on' && !runsFrom)
    ? { [fixed]: sizes[0] }
    : { on: kind === 'on' };
}

/** Each for a unit or waterway of its own. With `sudden: false`, all are known beforehand. */
function ordersFor(keys, orders, sudden) {
  const { system } = loadScenario(writeScenario(keys));
  const targets = ['thermal', 'hydro', 'pumps', 'batteries', 'cables', 'renewables']
    .flatMap((list) =>
      system[list].map(({ id, owner }) => ({ unit: `${list}.${id}`, hasWater: list === 'hydro' && !owner })),
    )
    .flatMap(({ unit, hasWater }) =>
      [undefined, ...(hasWater ? ['discharge', 'bypass'] : [])].map((waterway) => ({ unit, waterway })),
    )
    .filter((own) => targetOf(system, own).range[1] > 0);
  const time = (samples) => isoTime(at(samples / 12));
  return orders.slice(0, targets.length).map((drawn) => {
    const { pick, from, samples, notice } = drawn;
    const [target] = targets.splice(pick % targets.length, 1);
    const announced = sudden && notice !== undefined ? time(from - notice) : undefined;
    return {
      ...target,
      from: time(from),
      to: samples && time(from + samples),
      announced,
      ...termsOf(drawn, targetOf(system, target), target.waterway),
    };
  });
}

export function orderedKeys(
  keys,
  { plants, tunnel, pump, sale, gateClosureMinutes, orders },
  { sudden = true } = {},
) {
  const hydro = keys.system.hydro.map((plant, m) => plantWith(plant, plants[m]));
  const lake = hydro.find(({ maxMm3, levels }) => maxMm3 > 0 && levels);
  const beside = tunnel &&
    lake && {
      id: 'beside',
      maxMm3: 3,
      initialMm3: 1.5,
      inflowM3s: 4,
      levels: { mm3: [0, 1, 3], m: [-1, 2, 5].map((m) => m + lake.levels.m[0]) },
    };
  const system = {
    ...keys.system,
    hydro: beside ? [...hydro, beside] : hydro,
    tunnels: beside ? [{ ...tunnel, id: 'tunnel', from: 'beside', to: lake.id }] : undefined,
    pumps: keys.system.pumps.map((own) =>
      pump.least ? { ...own, minMw: pump.least * own.maxMw, startupCost: pump.startupCost } : own,
    ),
    markets: keys.system.markets.map((own) => (own.stepMinutes ? { ...own, gateClosureMinutes } : own)),
    reserves: sale && [{ ...sale, id: 'sold' }],
  };
  return { ...keys, system, orders: ordersFor({ ...keys, system }, orders, sudden) };
}
