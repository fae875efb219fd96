// What a replay reads of a scenario's files.

import { resumedFrom } from '../../fork/saved-state.js';
import { HISTORY } from '../../inputs/history.js';
import type { Scenario } from '../../scenario/scenario.js';
import { neededToReplay } from '../../streams/files/needed.js';
import { readAllSeries } from '../../streams/files/series.js';
import { fileEvents, readUpdates } from '../../streams/files/source.js';
import type { UpdateFiles } from '../../streams/files/updates.js';
import { InputError } from '../../support/errors.js';
import type { Recording } from '../../twin/replay-events.js';
import { withForecastBeyond } from './beyond-data.js';
import type { DataRead } from './data-warnings.js';

export interface ReadToReplay extends DataRead {
  /** With that variation of the search. */
  recordingOf(seed?: number): Recording;
  /** Of a saved state that could not be used. */
  readonly warnings: readonly string[];
}

/** For a run towards `end` that stops at `until`. The files need not reach further than that. */
export function readToReplay(scenario: Scenario, end: number, until = end): ReadToReplay {
  const { start, series, forecast } = scenario;
  if (forecast === 'given' && series.every((spec) => spec.forecast?.file === undefined))
    throw new InputError(
      `${scenario.file}: forecast: is given, but no series names a forecast file; add load.AREA.forecast, or use learned`,
    );
  const { scenario: opened, state: resumed, warnings } = resumedFrom(scenario);
  const all = readAllSeries(
    scenario,
    start,
    until,
    neededToReplay(scenario, { from: start, to: end }),
    (read) => withForecastBeyond(scenario, read, until),
  );
  const updateFiles = new Map<string, UpdateFiles>();
  const updates = readUpdates(scenario, all, { from: start - HISTORY, to: end }, (key, files) =>
    updateFiles.set(key, files),
  );
  const future = all.map((read) => read?.values ?? new Map());
  const recordingOf = (seed?: number): Recording => ({
    scenario: { ...opened, end },
    events: fileEvents(all, updates, start - HISTORY, until),
    ...{ future, seed, until, resumed },
  });
  return { scenario, series: all, updateFiles, recordingOf, warnings };
}
