/** @module-tag slow */
import { expect, test } from 'vitest';
import { SAMPLE } from '../../src/support/time.js';
import { rolled } from '../support/in-process.js';
import { plant, START, unit, waterWorth, writeScenario } from '../support/scenarios.js';
import { addTable, edited, townLoad } from '../support/shadow.js';

const FRAMES = 12;
const frameOf = (hours) => Math.floor(hours * 12);

/** The plans of an hour in which one sample of one series is `factor` times what it was. Both series have a gap. */
async function plans(forecast, changed = undefined, frame = -1, factor = 1) {
  const series = (name, valueAt, blank) => (h) =>
    frameOf(h) === blank ? '' : valueAt(h) * (name === changed && frameOf(h) === frame ? factor : 1);
  const file = writeScenario({
    system: {
      thermal: [unit('t')],
      hydro: [plant('p', { maxMm3: 0.5, initialMm3: 0.2 })],
      cuts: waterWorth({ p: 20 }),
    },
    load: { a: series('load', townLoad, 3) },
    inflow: { p: series('inflow', (h) => 30 + 5 * Math.sin(h), 6) },
    forecast,
    hours: 1,
    span: [-30, 2],
    horizon: { hours: 2 },
  });
  edited(file, (keys) =>
    Object.assign(keys.load.a, { forecast: addTable(file, 'f.csv', [-30, 6], 1, townLoad) }),
  );
  const { windows } = await rolled(file);
  expect(windows.map(({ result }) => result.plan.knots[0])).toEqual(
    Array.from({ length: FRAMES }, (_, i) => START + i * SAMPLE),
  );
  return windows.map(({ result }) => JSON.stringify(result.plan));
}

test.each(['learned', 'given'])(
  'under %s, changing any sample leaves every plan up to its own unchanged',
  async (forecast) => {
    const usual = await plans(forecast);
    for (const [changed, blank] of [
      ['load', 3],
      ['inflow', 6],
    ]) {
      for (const frame of [...usual.keys(), frameOf(1.5)].filter((each) => each !== blank)) {
        const other = await plans(forecast, changed, frame, 1.03);
        // The next plan does change, so the comparison can tell.
        expect([changed, frame, other.findIndex((plan, i) => plan !== usual[i])]).toEqual([
          changed,
          frame,
          frame + 1 < FRAMES ? frame + 1 : -1,
        ]);
      }
    }
  },
);
