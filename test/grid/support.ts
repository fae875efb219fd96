import { isoTime } from '../../src/support/time.js';
import { at, unit } from '../support/scenarios.js';

export { BALANCING, HOURLY, replayed } from '../delivery/support.js';

export const areas = (...ids) => ids.map((id) => ({ id }));

/** Its id is its two areas, such as `ab`. */
export const line = (id, keys = {}) => ({ id, from: id[0], to: id[1], maxMw: 1000, ...keys });

/** Cheap power in a, dear power in b, and the load in c. Two thirds of what a sends to c take the direct line. */
export const triangle = (direct = {}, keys = { reactance: 1 }) => ({
  areas: areas('a', 'b', 'c'),
  lines: [line('ab', keys), line('bc', keys), line('ac', { ...keys, ...direct })],
  thermal: [
    unit('cheap', { maxMw: 500, costPerMwh: 10 }),
    unit('dear', { area: 'b', maxMw: 500, costPerMwh: 40 }),
  ],
});

/** Above its hour's mean by `mw` in the first half of each hour, and as far below in the second. */
export const square = (meanMw, mw) => (hours) => meanMw + (((hours % 1) + 1) % 1 < 0.5 ? mw : -mw);

/** A mesh with all that a grid can have: a frequency, a trip, a line's outage, cables with one ramp, and standing reserve. */
export const busyGrid = (keys = {}) => ({
  system: {
    ...triangle({ maxMw: 190 }),
    thermal: [
      ...triangle().thermal.map((own) => ({ ...own, rampUpMwPerMin: 8, rampDownMwPerMin: 8 })),
      unit('gt', { area: 'c', minMw: 10, costPerMwh: 90, startMinutes: 10, initial: { on: false } }),
    ],
    cables: [line('ac', { id: 'one', maxMw: 10 }), line('bc', { id: 'two', maxMw: 10 })],
    cableGroups: [{ id: 'both', cables: ['one', 'two'], rampMwPerMin: 1 }],
    frequency: [{ area: 'a', containmentMwPerHz: 200, inertiaMws: 20_000, restorationMinutes: 10 }],
    reserves: [
      {
        id: 'slow',
        direction: 'up',
        requiredMw: 60,
        responseMinutes: 15,
        standing: true,
        recoveryMinutes: 45,
        units: ['gt'],
      },
    ],
  },
  load: { a: (h) => 40 - 15 * Math.sin(3 * h), c: (h) => 300 + 70 * Math.sin(3 * h) + 5 * Math.sin(40 * h) },
  outages: [
    { unit: 'dear', from: isoTime(at(0.75)), to: isoTime(at(1.25)), sudden: true },
    { unit: 'ab', from: isoTime(at(1.5)), sudden: true },
  ],
  balancing: { upPerMwh: 25, downPerMwh: 15, settlementMinutes: 15 },
  callReserve: true,
  forecast: 'learned',
  hours: 2,
  span: [-26, 6],
  horizon: { hours: 3 },
  ...keys,
});
