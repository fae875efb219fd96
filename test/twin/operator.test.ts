/** @module-tag slow */
import { once } from 'node:events';
import {
  concat,
  EMPTY,
  firstValueFrom,
  from,
  lastValueFrom,
  NEVER,
  Subject,
  tap,
  throwError,
  toArray,
} from 'rxjs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { InputError, loadScenario, readInputs, readPlan, replay, twin } from '../../src/index.js';
import { joinPlans } from '../../src/plan/splice.js';
import { gatherFrames } from '../../src/streams/program/gather-frames.js';
import { inputReader } from '../../src/streams/program/inputs.js';
import { scratch } from '../support/files.js';
import { at, plant, START, unit, waterWorth, writeScenario } from '../support/scenarios.js';

/** The real processes that the twin has started. */
const children = vi.hoisted(() => []);
vi.mock('node:child_process', async (original) => {
  const real = await original();
  return { ...real, fork: (...args) => children[children.push(real.fork(...args)) - 1] };
});
afterEach(async () => {
  const running = children.splice(0).filter((child) => child.signalCode === null && child.exitCode === null);
  expect(running.filter((child) => !child.killed)).toEqual([]);
  await Promise.all(running.map((child) => once(child, 'exit')));
});

const scenarioWith = (keys = {}) =>
  loadScenario(
    writeScenario({
      system: { thermal: [unit('gas')], hydro: [plant('lake')], cuts: waterWorth({ lake: 40 }) },
      load: { a: (hours) => (Math.abs(hours - 0.3) < 0.05 ? '' : 120 + 30 * Math.sin(hours)) },
      inflow: { lake: (hours) => 20 + Math.cos(hours) },
      hours: 0.5,
      span: [-30, 3],
      horizon: { hours: 2 },
      forecast: 'learned',
      ...keys,
    }),
  );
const scenario = scenarioWith();
const time = (sample) => at(sample / 12);
const load = (sample, value = 100) => ({ series: 'load.a', time: time(sample), value });
const inflow = (sample) => ({ series: 'inflow.lake', time: new Date(time(sample)), value: 20 });
const both = (...samples) => samples.flatMap((sample) => [load(sample), inflow(sample)]);
const all = (observable) => lastValueFrom(observable.pipe(toArray()));
const pause = () => new Promise(setImmediate);

describe('the operator', () => {
  test("gives replay's numbers, whatever the order within a burst", async () => {
    const out = scratch();
    const inputs = readInputs(scenario).toSorted((a, b) => b.series.localeCompare(a.series));
    const [summary, results] = await Promise.all([
      replay(scenario, { out }),
      all(from(inputs).pipe(twin(scenario))),
    ]);
    expect(results.map((result) => [result.time, result.totals.steps])).toEqual(
      [0, 1, 2, 3, 4, 5].map((sample) => [time(sample), sample + 1]),
    );
    const { slowestStepSeconds: _, ...totals } = results[5].totals;
    // Only files can be judged before the run.
    const ofFiles = expect.stringMatching(/under two days of history/);
    expect(summary).toMatchObject({ ...totals, warnings: [ofFiles, ...totals.warnings] });
    expect(totals.filledSamples).toBeGreaterThan(0);
    expect(results[0].totals.imbalanceMwh.continuous.a).toBeLessThan(totals.imbalanceMwh.continuous.a);
    expect(results[2].plan.knots[0]).toBe(time(2));
    const dispatch = readPlan(`${out}/dispatch.json`, scenario.system);
    expect(joinPlans(results.map((result) => result.dispatch)).hydro.lake.mw).toEqual(dispatch.hydro.lake.mw);
  });

  test('misses nothing of a hot source, and stops its solver when unsubscribed', async () => {
    const feed = new Subject();
    const first = firstValueFrom(feed.pipe(twin(scenario)));
    for (const input of both(0, 1, 2)) feed.next(input);
    expect((await first).imbalances[0]).toMatchObject({ time: START, area: 'a', loadMw: 100 });
    expect(feed.observed).toBe(false);
    expect(new Set(children.map((child) => child.killed))).toEqual(new Set([true]));
  });

  test("gives the results that were due before the source's error", async () => {
    const times = [];
    const failing = concat(
      both(0, 1),
      throwError(() => new Error('meter on fire')),
    );
    const results = failing.pipe(
      twin(scenario),
      tap((result) => times.push(result.time)),
    );
    await expect(all(results)).rejects.toThrow('meter on fire');
    expect(times).toEqual([time(0), time(1)]);
  });

  test('starts a solver for each subscription, and none before', async () => {
    const silent = NEVER.pipe(twin(scenario));
    expect(children).toHaveLength(0);
    silent.subscribe().unsubscribe();
    expect(await all(EMPTY.pipe(twin(scenario)))).toEqual([]);
    await expect(all(from([load(0, Number.NaN)]).pipe(twin(scenario)))).rejects.toThrow(InputError);
    expect(children).toHaveLength(3);
  });

  test('refuses a perfect forecast and bad options at once', () => {
    expect(() => twin({ ...scenario, forecast: 'perfect' })).toThrow(/cannot read the future/);
    expect(() => twin('scenario.yaml')).toThrow(/loadScenario/);
    expect(() => twin(scenario, { gap: 5 })).toThrow('gap: must be a fraction from 0 up to 1, but is 5');
    expect(() => twin(scenario, { lateness: Infinity })).not.toThrow();
  });
});

describe('frames', () => {
  /** Feeds bursts, and after each says which series every frame of the run has had. */
  function gather(settings = {}, given = scenario) {
    const [feed, seen, warn] = [new Subject(), { frames: [] }, vi.fn()];
    feed.pipe(gatherFrames(given, { lateness: 600_000, log: { warn }, ...settings })).subscribe({
      next: (frame) => frame.time >= START && seen.frames.push(frame.measurements.filter(Boolean).length),
      error: (error) => Object.assign(seen, { error: error.message }),
      complete: () => Object.assign(seen, { complete: true }),
    });
    async function send(...inputs) {
      for (const input of inputs) feed.next(input);
      await pause();
      return seen;
    }
    return { feed, send, warn };
  }

  test('one that lacks a sample waits out the lateness, and a later sample is logged', async () => {
    const { send, warn } = gather();
    expect(await send(...both(0), load(1), ...both(2, 3))).toEqual({ frames: [2] });
    expect(await send(load(4))).toEqual({ frames: [2, 1, 2, 2] });
    await send(inflow(1));
    expect(warn.mock.calls).toEqual([
      [{ series: 'inflow.lake', at: '2024-01-15T00:05:00Z' }, expect.any(String)],
    ]);
  });

  test('a clock closes them while every series is silent, up to the end', async () => {
    const { send } = gather();
    expect(await send(...both(0), { series: 'clock', time: time(4) })).toEqual({ frames: [2, 0] });
    expect(await send({ series: 'clock', time: time(99) })).toEqual({
      frames: [2, 0, 0, 0, 0, 0],
      complete: true,
    });
  });

  test("the source's end closes those up to its last measurement", async () => {
    const { feed, send } = gather({ lateness: Infinity }, { ...scenario, end: undefined });
    expect(await send(load(0), ...both(1, 2, 3), load(7))).toEqual({ frames: [] });
    feed.complete();
    expect(await send()).toEqual({ frames: [1, 2, 2, 2, 0, 0, 0, 1], complete: true });
  });

  test('a stamp from far ahead is an error, unless onInvalid takes it', async () => {
    expect((await gather().send(load(10_000))).error).toMatch(/over 31 days past 2024-01-15T00:00:00Z/);
    const onInvalid = vi.fn();
    expect(await gather({ onInvalid }).send(load(10_000), ...both(0))).toEqual({ frames: [2] });
    expect(onInvalid.mock.calls).toEqual([[expect.any(InputError), load(10_000)]]);
  });
});

describe('inputs', () => {
  const rich = { ...scenarioWith({ volume: { lake: {} }, cuts: {} }), forecast: 'given' };
  const read = (input) => inputReader(rich)(input, time(-1));

  test('become events of every kind', () => {
    const cuts = waterWorth({ lake: 45 });
    const events = [
      { series: 'load.a', time: '2024-01-15T01:00:00+01:00', value: 7, stepMinutes: 10 },
      { series: 'volume.lake', time: START, value: 49 },
      { series: 'forecast.inflow.lake', time: START, values: [1, 2], stepMinutes: 60 },
      { series: 'cuts', time: START, cuts },
      { series: 'outage', time: START, unit: 'gas', from: time(1), to: new Date(time(3)) },
    ].flatMap(read);
    expect(events).toEqual([
      { type: 'sample', series: 0, time: START, value: 7 },
      { type: 'sample', series: 0, time: time(1), value: 7 },
      { type: 'volume', plant: 0, time: START, value: 49 },
      { type: 'forecast', series: 1, time: time(-1), from: START, step: 3_600_000, values: [1, 2] },
      { type: 'cuts', time: START, cuts },
      { type: 'outage', time: START, unit: 'thermal.gas', from: time(1), to: time(3), maxMw: 0 },
    ]);
  });

  test.each([
    [null, 'null: must be { series, time, value }'],
    [{ ...load(0), series: 'load.b' }, 'no such series; did you mean "load.a"?'],
    [{ ...load(0), filed: true }, 'unknown key "filed"; did you mean "filled"?'],
    [load(0, Number.NaN), 'value: NaN }: value must be a number'],
    [load(0, '100'), 'value must be a number'],
    [load(0, 100n), 'not a BigInt'],
    [{ ...load(0), time: START / 1000 }, 'time must be in milliseconds'],
    [{ ...load(0), time: '2024-01-15T00:00:00' }, 'time must be a time with an offset'],
    [{ ...load(0), time: new Date('soon') }, 'time must be a time'],
    [{ ...inflow(0), value: -9999 }, 'code for no value'],
    [{ series: 'volume.lake', time: START, value: 500 }, 'outside the 0 to 100 Mm³'],
  ])('%o is refused', (input, message) => {
    expect(() => read(input)).toThrow(expect.objectContaining({ name: 'InputError' }));
    expect(() => read(input)).toThrow(message);
  });
});
