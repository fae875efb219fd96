// What a system operator has beyond a producer: reserve products, cold starts, and farms that must be taken or feed a store.
import fc from 'fast-check';

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

const product = fc.record({
  direction: fc.constantFrom('up', 'down'),
  requiredMw: fc.constantFrom(3, 9, { of: (h) => [2, 0, 14][Math.floor(h + 999) % 3] }),
  responseMinutes: fc.constantFrom(undefined, 5, 30),
  areas: fc.constantFrom(undefined, undefined, ['a'], ['b']),
});

export const operatorCase = fc.record({
  products: fc.array(product, { minLength: 1, maxLength: 3 }),
  warmMinutes: maybe(fc.constantFrom(20, 60, 150)),
  farm: fc.constantFrom('holds', 'mustTake', 'charges'),
});

export function operatorKeys(keys, { products, warmMinutes, farm }) {
  const { thermal, renewables, batteries } = keys.system;
  const own = { mustTake: { mustTake: true }, charges: batteries.length > 0 && { charges: 'cell' } }[farm];
  const reserves = products.map((drawn, n) => ({ ...drawn, id: `r${n}` }));
  if (!own && renewables.length > 0)
    reserves.push(
      ...['up', 'down'].map((direction) => ({
        id: direction,
        direction,
        requiredMw: 2,
        units: ['wind', thermal[0].id],
      })),
    );
  const steps = ({ startupCost = 0 }) =>
    [1, 2].map((n) => ({ afterMinutes: n * warmMinutes, startupCost: startupCost + 70 * n }));
  const system = {
    ...keys.system,
    thermal: thermal.map((unit) => ({ ...unit, startupSteps: warmMinutes && steps(unit) })),
    renewables: renewables.map((unit) => ({ ...unit, ...own })),
    reserves,
  };
  return { ...keys, system, callReserve: true };
}
