import { expect, test } from 'vitest';
import { learnedForecaster, perfectForecaster } from '../../src/forecast/forecaster.js';
import { learnedLoad } from '../../src/forecast/learned.js';
import { SAMPLE } from '../../src/time.js';

const daily = (i) => 100 + 30 * Math.sin((2 * Math.PI * i) / 288);
const samples = (from, count) => Array.from({ length: count }, (_, i) => daily(from + i));
const close = (values) => values.map((value) => expect.closeTo(value, 8));

test('a daily rhythm is continued, beyond one day too', () => {
  expect(learnedLoad(samples(0, 1000), 400)).toEqual(close(samples(1000, 400)));
});

test("today's departure carries on and fades", () => {
  const history = samples(0, 1000).map((mw, i) => (i >= 976 ? mw + 20 : mw));
  const departure = learnedLoad(history, 240).map((mw, i) => mw - daily(1000 + i));
  expect(departure[0]).toBeGreaterThan(19);
  expect(departure[239]).toBeLessThan(3);
  expect(departure).toEqual(departure.toSorted((a, b) => b - a));
});

test('holes, and a silence up to now, do not shift the rhythm', () => {
  const history = samples(0, 1000).map((mw, i) => (i < 50 || (i > 500 && i < 540) || i > 990 ? null : mw));
  expect(learnedLoad(history, 50)).toEqual(close(samples(1000, 50)));
});

test('a short history and any inflow are held at their last value', () => {
  expect(learnedLoad([5, 6, null], 2)).toEqual([6, 6]);
  expect(learnedForecaster([{ kind: 'inflow' }])(0, samples(0, 1000), 0, 2)).toEqual([
    daily(999),
    daily(999),
  ]);
});

test('a perfect forecast reads the data, and is continued where that ends', () => {
  const data = new Map(samples(900, 100).map((mw, i) => [i * SAMPLE, i === 5 ? 7 : mw]));
  const forecast = perfectForecaster([{ kind: 'load' }], [data])(0, samples(0, 900), 0, 150);
  expect(forecast).toEqual(close(samples(900, 150).with(5, 7)));
});
