/** @module-tag slow */
// Any system with a mesh of lines, a frequency and standing reserve, under any schedule.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { total } from '../../src/support/numbers.js';
import { isoTime } from '../../src/support/time.js';
import { rolled } from '../support/in-process.js';
import { randomSchedule, randomSettings, randomTimes } from '../support/random-settings.js';
import { richCase, richKeys } from '../support/rich-system.js';
import { ALONE, at, writeScenario } from '../support/scenarios.js';
import { A_FEW, drawing, under, WITHIN } from '../support/sense.js';
import { BALANCING, line } from './support.js';

const three = (arbitrary) => fc.array(arbitrary, { minLength: 3, maxLength: 3 });
const gridCase = fc.record({
  limits: three(fc.constantFrom(4, 15, 200)),
  reactances: fc.option(three(fc.constantFrom(0.01, 0.1, 0.3)), { freq: 4 }),
  outage: fc.record({
    unit: fc.constantFrom('ab', 'bx', 'ax'),
    from: fc.nat(20),
    samples: fc.integer({ min: 1, max: 20 }),
    maxMw: fc.constantFrom(0, 0, 2),
    sudden: fc.boolean(),
  }),
  standing: fc.boolean(),
  callReserve: fc.boolean(),
});

/** The two areas get a third, without supply, and a loop of lines. */
function meshed(keys, { limits, reactances, outage: { from, samples, ...outage }, standing, callReserve }) {
  const system = {
    ...keys.system,
    areas: [...keys.system.areas, { id: 'x' }],
    lines: ['ab', 'bx', 'ax'].map((id, l) => line(id, { maxMw: limits[l], reactance: reactances?.[l] })),
    frequency: [{ area: 'a', containmentMwPerHz: 100, inertiaMws: 3000, restorationMinutes: 10 }],
    reserves: [
      { id: 'slow', direction: 'up', requiredMw: 15, responseMinutes: 30, recoveryMinutes: 30, standing },
    ],
  };
  return {
    ...keys,
    system,
    load: { ...keys.load, x: (h) => 2 + Math.sin(5 * h) },
    outages: [
      ...keys.outages,
      { ...outage, from: isoTime(at(from / 12)), to: isoTime(at((from + samples) / 12)) },
    ],
    balancing: BALANCING,
    callReserve,
  };
}

const holds = (runs = undefined) =>
  drawing(
    fc.record({
      ...{ settings: randomSettings, thermal: randomTimes, hydro: randomTimes },
      ...{ rich: richCase, grid: gridCase, own: fc.option(randomSchedule, { freq: 2 }) },
    }),
    async (drawn) => {
      const schedules = drawn.own ? { continuous: false, ...ALONE, own: drawn.own } : ALONE;
      const keys = meshed(under(richKeys(drawn.rich), drawn), drawn.grid);
      const { results, violations } = await rolled(writeScenario({ ...keys, schedules }));
      expect(results.flatMap(({ replanning }) => replanning?.fallback ?? [])).toEqual([]);
      expect(violations).toEqual([]);
      for (const { imbalances } of results) {
        const sum = (of) => total(imbalances.map(of));
        expect(sum(({ nettedMw }) => nettedMw)).toBeCloseTo(
          sum(({ mw }) => mw),
          3,
        );
      }
    },
    runs,
  );

const NAME = 'every dispatch is valid, and netting neither makes nor loses power';
test(NAME, { ...WITHIN, tags: ['long'] }, () => holds());
test(`in a few cases, ${NAME}`, WITHIN, () => holds(A_FEW));
