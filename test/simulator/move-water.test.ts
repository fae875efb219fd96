import { expect, test } from 'vitest';
import { systemSchema } from '../../src/scenario/system-schema.js';
import { moveWater } from '../../src/simulator/move-water.js';
import { mean } from '../../src/support/numbers.js';
import { SAMPLE } from '../../src/support/time.js';
import { plant } from '../support/scenarios.js';

// The lower plant is listed first, so the order of the list cannot be what routes the water.
const system = systemSchema.parse({
  areas: [{ id: 'a' }],
  hydro: [plant('low'), plant('top', { maxMm3: 1, initialMm3: 1, spillTo: 'low' })],
});
const steady = (value) => [[value, value, value, value]];
const running = (m3s) => ({
  mw: steady(m3s),
  dischargeM3s: steady(m3s),
  bypassM3s: steady(0),
  spillM3s: steady(0),
  volumeMm3: [],
});
const piece = {
  knots: [0, SAMPLE],
  areas: { a: { loadMw: steady(10), shortfallMw: steady(0) } },
  hydro: { low: running(0), top: running(10) },
};

test('what does not fit is spilled into the reservoir below', () => {
  const moved = moveWater(system, piece, [50, 0.997], [0, 40]);
  // 30 m³/s for 300 s is 9,000 m³, of which 3,000 fit.
  expect(moved.overflowMm3).toBeCloseTo(0.006, 12);
  expect(mean(moved.piece.hydro.top.spillM3s[0])).toBeCloseTo(20, 8);
  expect([moved.piece.hydro.top.volumeMm3[1], moved.piece.hydro.low.volumeMm3[1]]).toEqual([
    1,
    expect.closeTo(50.006, 12),
  ]);
});

test('an empty reservoir gives no power, and what it lacks is shortfall', () => {
  const { deficitMm3, piece: moved } = moveWater(system, piece, [50, 0.001], [0, 0]);
  expect([deficitMm3, moved.hydro.top.volumeMm3[1]]).toEqual(
    [0.002, 0].map((mm3) => expect.closeTo(mm3, 12)),
  );
  // 1,000 m³ are a third of what 10 m³/s take in five minutes.
  expect(mean(moved.hydro.top.mw[0])).toBeCloseTo(10 / 3, 2);
  expect(mean(moved.areas.a.shortfallMw[0])).toBeCloseTo(20 / 3, 2);
});

test('a negative inflow takes water before the turbine does, and none that is not there', () => {
  const { top } = moveWater(system, piece, [50, 0], [0, -4]).piece.hydro;
  expect([mean(top.mw[0]), mean(top.unmetM3s[0]), top.volumeMm3[1]]).toEqual([0, expect.closeTo(4, 2), 0]);
});
