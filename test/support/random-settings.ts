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

const leadMinutes = fc.constantFrom(0, 0, 5, 20, 60);
const tracking = fc.constantFrom('exact', 'exact', 'economic');

/** A schedule of the user's own. */
export const randomSchedule = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .record({
        stepMinutes: fc.constantFrom(5, 10, 15, 15, 25, 30, 60, 60, 120),
        ramp: fc.constantFrom(0, 0, 0, 0.4, 1),
        replanMinutes: fc.constantFrom(undefined, undefined, undefined, 5, 50, 120),
        leadMinutes,
        tracking,
      })
      .map(({ ramp, ...keys }) => ({ shape: 'steps', rampMinutes: ramp * keys.stepMinutes, ...keys })),
  },
  { weight: 1, arbitrary: fc.record({ shape: fc.constant('curves'), leadMinutes, tracking }) },
);
