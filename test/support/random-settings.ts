import fc from 'fast-check';

/** Knots, cadence, fit and forecast. */
export const randomSettings = fc.record({
  horizon: fc.constantFrom(
    {},
    { stepMinutes: 30 },
    { stepMinutes: 45 },
    { stepMinutes: 120 },
    { stepMinutes: 15, commitmentMinutes: 60 },
    { stepMinutes: 30, commitmentMinutes: 60 },
    { fine: { stepMinutes: 15, hours: 1 } },
    { fine: { stepMinutes: 10, hours: 1 } },
    { stepMinutes: 30, fine: { stepMinutes: 5, hours: 0.5 } },
  ),
  replanMinutes: fc.constantFrom(5, 10, 15, 15, 20, 30, 60, 90, 180),
  fit: fc.constantFrom('leastSquares', 'leastSquares', 'leastAbsolute'),
  forecast: fc.constantFrom('learned', 'perfect'),
});

const minutes = fc.constantFrom(0, 5, 10, 12, 30, 100);

/** For each of three units: no times of its own, one or both. */
export const randomTimes = fc.array(
  fc.oneof(
    fc.constant({}),
    fc.record({ startMinutes: minutes, stopMinutes: minutes }),
    fc.record({ startMinutes: minutes, stopMinutes: minutes }, { requiredKeys: [] }),
  ),
  { minLength: 3, maxLength: 3 },
);
