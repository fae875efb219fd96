import { expect, test } from 'vitest';
import { switchesOf } from '../../src/plan/switches.js';
import { HOUR } from '../../src/support/time.js';

const flat = (...levels) => levels.map((level) => new Array(4).fill(level));
const ramp = (from, to) => [from, from, to, to];

/** The switches of one unit in a plan of whole hours from time 0, such as `start 2`. */
function switches(list, curves, keys = {}, start = 0) {
  const system = { thermal: [], hydro: [], pumps: [], [list]: [{ id: 'u', maxMw: 10, ...keys }] };
  const { length } = curves.commitment ?? curves.mw;
  const plan = { knots: Array.from({ length: length + 1 }, (_, i) => i * HOUR), [list]: { u: curves } };
  return switchesOf(system, plan, start).map(({ kind, time }) => `${kind} ${time / HOUR}`);
}

test('a start or stop counts once, where it begins, even if it is broken off', () => {
  const commitment = [
    ...flat(0),
    ramp(0, 0.5),
    ramp(0.5, 1),
    ...flat(1),
    ramp(1, 0),
    ramp(0, 0.3),
    ...flat(0),
  ];
  expect(switches('thermal', { commitment })).toEqual(['start 1', 'stop 4', 'start 5', 'stop 6']);
});

test('one that is under way as the plan opens is left out', () => {
  expect(switches('thermal', { commitment: [ramp(0.5, 1), ramp(1, 0)] })).toEqual(['stop 1']);
});

test('the initial state counts only for a plan that begins at its time', () => {
  const [curves, keys] = [{ commitment: flat(1, 0) }, { initial: { on: false } }];
  expect(switches('thermal', curves, keys)).toEqual(['start 0', 'stop 1']);
  expect(switches('thermal', curves, keys, -HOUR)).toEqual(['stop 1']);
});

test('a start that a call of reserve makes is one too', () => {
  expect(switches('thermal', { commitment: flat(0, 0, 0), calledCommitment: flat(0, 1, 0) })).toEqual([
    'start 1',
    'stop 2',
  ]);
});

test.each(['hydro', 'pumps'])('without a commitment, %s go by their output', (list) => {
  const mw = [...flat(1e-9), ramp(0, 5), ramp(5, 2), ramp(2, 0), ...flat(0)];
  expect(switches(list, { mw })).toEqual(['start 1', 'stop 4']);
});
