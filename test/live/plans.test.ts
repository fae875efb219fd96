/** @module-tag slow */
// The last plan that is published for a knot is the one that runs.
import { afterAll, expect, test } from 'vitest';
import { isoTime, timesBetween } from '../../src/support/time.js';
import { ALONE, at, unit } from '../support/scenarios.js';
import { startInflux, startNats } from '../support/servers.js';
import { liveScenario, sampleAt, shadowing } from '../support/shadow.js';

const [nats, influx] = [await startNats(), await startInflux()];
afterAll(() => Promise.all([nats.stop(), influx.stop()]));
const { start, send, held } = shadowing(nats, influx);

/** Starts a run that has done its first quarter of an hour. `plans` gives a knot's plans as letters, the first being A. */
async function begun(name, keys) {
  const scenario = liveScenario(name, { schedules: ALONE, ...keys });
  const load = (time, value) => [`hydrotwin.${name}.load.a`, sampleAt(time, value)];
  const shadow = start(scenario, ['--run', name]);
  await shadow.listening();
  await send(timesBetween(at(-1), at(0.25)).map((time) => load(time, 50)));
  await shadow.reaches(0.25);
  const letters = new Map();
  async function plans(knot) {
    const all = await held(`hydrotwin.${name}.plan.${name}`);
    const own = all.filter(({ header }) => header.get('Hydrotwin-Time') === isoTime(knot));
    for (const message of own)
      if (!letters.has(message.string())) letters.set(message.string(), 'ABCDEF'[letters.size]);
    return own.map((message) => letters.get(message.string())).join('');
  }
  return { scenario, shadow, load, plans };
}

test('a plan that comes back after another is published again, also by the next process, and a repeat is not', async () => {
  const { scenario, shadow, load, plans } = await begun('back');
  const published = (letters) => expect.poll(() => plans(at(0.25))).toBe(letters);
  await published('A');
  for (const [value, letters] of [
    [51, 'AB'],
    [50, 'ABA'],
    [51, 'ABAB'],
  ]) {
    await send([load(at(1 / 6), value)]);
    await published(letters);
  }
  shadow.child.kill('SIGKILL');
  await shadow.done;
  await send([load(at(1 / 6), 50)]);
  const second = start(scenario, ['--run', 'back']);
  await published('ABABA');
  second.child.kill('SIGKILL');
  await second.done;

  const third = start(scenario, ['--run', 'back']);
  await third.listening();
  await send([load(at(0.25), 50)]);
  await expect.poll(() => plans(at(1 / 3))).toHaveLength(1);
  expect([await plans(at(0.25)), (await plans(at(1 / 6))).length]).toEqual(['ABABA', 1]);
});

test('a plan that is called off is followed by the one that stays in force', async () => {
  const system = { areas: [{ id: 'a' }], thermal: [unit('t'), unit('spare', { costPerMwh: 90 })] };
  const { plans } = await begun('off', { system, replanMinutes: 60 });
  expect(await plans(at(0))).toBe('A');
  const notice = { time: isoTime(at(0.25)), unit: 't', from: isoTime(at(0.5)) };
  await send([['hydrotwin.off.outage', notice]]);
  await expect.poll(() => plans(at(0.25))).toBe('B');
  await send([['hydrotwin.off.outage', { ...notice, cancelled: true }]]);
  await expect.poll(() => plans(at(0.25))).toBe('BA');
});
