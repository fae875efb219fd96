import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { connect } from 'nats';
import { expect, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { HOUR, isoTime, timesBetween } from '../../src/support/time.js';
import { json, startCli } from './cli.js';
import { scratch, writeFiles } from './files.js';
import { at, plant, START, unit, waterWorth, writeScenario } from './scenarios.js';

/** Changes a scenario file in place, or into a file of another name beside it, and returns the path. */
export function edited(file, change, name = 'scenario.yaml') {
  const scenario = parse(readFileSync(file, 'utf8'));
  change(scenario);
  writeFileSync(join(dirname(file), name), stringify(scenario));
  return join(dirname(file), name);
}

/** Writes a CSV of one column `v` beside a scenario, a row for each step in [from, to) hours. */
export function addTable(scenario, name, [from, to], stepHours, valueAt) {
  const rows = timesBetween(at(from), at(to), stepHours * HOUR).map(
    (time) => `${isoTime(time)},${valueAt((time - START) / HOUR)}`,
  );
  writeFileSync(join(dirname(scenario), name), ['time,v', ...rows].join('\n'));
  return { file: name, column: 'v' };
}

export const townLoad = (h) => 60 + 20 * Math.sin(h / 2) + Math.sin(50 * h);

/** Two areas with every kind of feed: load with a gap, inflow, a forecast, a live schedule, volumes and new cuts. */
export function fullScenario(name, { area = 'a', hours = 3, ...keys } = {}) {
  const file = writeScenario({
    name,
    system: {
      thermal: [unit('t', { area, minMw: 5 })],
      hydro: [plant('p', { area: 'b', maxMm3: 3, initialMm3: 2 })],
      cables: [{ id: 'c', from: 'b', to: area, maxMw: 20 }],
      cuts: waterWorth({ p: 20 }),
    },
    load: { [area]: (h) => (h > 0.5 && h < 0.58 ? '' : townLoad(h)), b: (h) => 30 + 5 * Math.cos(3 * h) },
    inflow: { p: (h) => 40 + 10 * Math.sin(h) },
    forecast: 'given',
    hours,
    span: [-28, hours],
    horizon: { hours: 3 },
    ...keys,
  });
  writeFileSync(
    join(dirname(file), 'cuts.yaml'),
    stringify([{ time: isoTime(at(1.5)), cuts: waterWorth({ p: 70 }) }]),
  );
  return edited(file, (scenario) => {
    scenario.load[area].forecast = addTable(
      file,
      'forecast.csv',
      [-4, hours + 5],
      1,
      (h) => townLoad(h + 0.5) + 3,
    );
    scenario.live = { [area]: addTable(file, 'live.csv', [0, hours], 1, () => 65) };
    scenario.volume = { p: addTable(file, 'volume.csv', [1, hours], 1, (h) => 1.9 + Math.sin(h) / 10) };
    scenario.cuts = { file: 'cuts.yaml' };
  });
}

/** A scenario with no files, as a live user has it. */
export function liveScenario(name, keys = {}) {
  const scenario = {
    version: 1,
    name,
    start: isoTime(START),
    horizon: { hours: 2 },
    system: { areas: [{ id: 'a' }], thermal: [unit('t')] },
    ...keys,
  };
  return join(writeFiles({ 'scenario.yaml': scenario }), 'scenario.yaml');
}

export const sampleAt = (time, value = 10) => JSON.stringify({ time: isoTime(time), value });

/** The ways to run a shadow on these servers and to see what came of it. */
export function shadowing(nats, influx) {
  async function connected(use) {
    const connection = await connect({ servers: nats.url.split(',') });
    try {
      return await use(connection, await connection.jetstreamManager());
    } finally {
      await connection.close();
    }
  }
  const stored = (run, measurement = 'imbalance') =>
    influx.query(`SELECT * FROM "${measurement}" WHERE run = $run`, { params: JSON.stringify({ run }) });

  /** Every point of a run, but those that tell of the process instead of the twin. */
  async function everything(run) {
    const names = (await influx.query('SHOW MEASUREMENTS'))
      .map(({ name }) => name)
      .filter((name) => !['timing', 'intake'].includes(name));
    const rows = async (name) =>
      (await stored(run, name))
        .map(({ run: _, ...row }) => JSON.stringify(row, (__, value) => value ?? undefined))
        .sort();
    const tables = await Promise.all(names.map(async (name) => [name, await rows(name)]));
    return Object.fromEntries(tables.filter(([, points]) => points.length > 0));
  }

  return {
    connected,
    stored,
    everything,
    /** A scenario, and what its replay gives. */
    async replayed(name, keys = {}) {
      const [scenario, out, run] = [fullScenario(name, keys), scratch(), `${name}-files`];
      const summary = await json(['replay', scenario, '--out', out, '--influx', influx.url, '--run', run]);
      return { scenario, out, summary, points: await everything(run) };
    },
    /** All of a scenario, or its first hours. */
    publish(scenario, hours = undefined) {
      const part = hours
        ? edited(scenario, (keys) => Object.assign(keys, { end: isoTime(at(hours)) }), 'part.yaml')
        : scenario;
      return json(['publish', part, '--nats', nats.url]);
    },
    /** On the event clock, unless the flags say otherwise. */
    start(scenario, flags = [], env = {}) {
      const common = [
        '--nats',
        nats.url,
        '--influx',
        influx.url,
        '--clock',
        'events',
        '--listen',
        '0',
        '--json',
      ];
      const run = startCli(['shadow', scenario, ...common, ...flags], env);
      onTestFinished(() => run.child.kill('SIGKILL'));
      const logged = (pattern) => expect.poll(() => run.output.stderr).toMatch(pattern);
      async function get(path) {
        await logged(/serving/);
        return fetch(/"url":"(.*?)"/.exec(run.output.stderr)[1] + path);
      }
      const health = async () => (await get('/healthz')).json();
      const reaches = (hours) =>
        expect.poll(async () => Date.parse((await health()).time)).toBeGreaterThanOrEqual(at(hours));
      return { ...run, logged, get, health, reaches, listening: () => logged(/shadowing/) };
    },
    /** `messages` are pairs of a subject and a payload. */
    send: (messages) =>
      connected(async (connection) => {
        for (const [subject, payload] of messages)
          await connection
            .jetstream()
            .publish(subject, typeof payload === 'string' ? payload : JSON.stringify(payload));
      }),
    /** All that a stream holds on a subject. */
    held: (subject) =>
      connected(async (_, { streams }) => {
        const [stream, messages] = [await streams.find(subject), []];
        for (;;) {
          const request = { seq: (messages.at(-1)?.seq ?? 0) + 1, next_by_subj: subject };
          const message = await streams.getMessage(stream, request).catch(() => undefined);
          if (!message) return messages;
          messages.push(message);
        }
      }),
  };
}
