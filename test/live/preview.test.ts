import { from, lastValueFrom, toArray } from 'rxjs';
import { expect, test } from 'vitest';
import { causalForecaster } from '../../src/forecast/forecaster.js';
import { HISTORY } from '../../src/inputs/history.js';
import { Preview } from '../../src/live/preview.js';
import { loadScenario } from '../../src/scenario/load.js';
import { schedule } from '../../src/scheduler/schedule.js';
import { alignFrames } from '../../src/streams/align-frames.js';
import { readAllSeries } from '../../src/streams/files/series.js';
import { fileEvents, readUpdates } from '../../src/streams/files/source.js';
import { initialState } from '../../src/twin/state.js';
import { step } from '../../src/twin/step.js';
import { wasm } from '../support/in-process.js';
import { ALONE, at } from '../support/scenarios.js';
import { fullScenario } from '../support/shadow.js';

test('the plan that goes out early is the one that runs, and is solved again only for news that came after it', async () => {
  const scenario = loadScenario(fullScenario('early', { hours: 2, schedules: ALONE }));
  const { start, end, series } = scenario;
  const all = readAllSeries(scenario, start, end);
  const events = from(fileEvents(all, readUpdates(scenario, all), start - HISTORY, end));
  const alignment = { seriesCount: series.length, from: start - HISTORY, start, to: end, lateness: 0 };
  let solves = 0;
  const scheduler = {
    schedule(request) {
      solves++;
      return schedule(wasm, request);
    },
  };
  const twin = { scenario, scheduler, forecaster: causalForecaster(scenario), seconds: 120 };
  const preview = new Preview(twin);
  let state = initialState(scenario);
  const [again, kept] = [[], []];
  for (const frame of await lastValueFrom(events.pipe(alignFrames(alignment), toArray()))) {
    const bare = { ...frame, measurements: series.map(() => undefined), updates: [] };
    const [early] = frame.time >= start ? await preview.plans(state, bare) : [];
    const before = solves;
    [state] = await step({ ...twin, scheduler: preview }, state, frame);
    if (solves > before) again.push(frame.time);
    else if (early) kept.push(early === state.schedules[0].standing.plan);
  }
  // A volume is measured at 1:00, and new cuts come at 1:30.
  expect(again).toEqual([at(1), at(1.5)]);
  expect(kept).toEqual(new Array(22).fill(true));
});
