import type { DataEvent, Update } from '../../inputs/events.js';
import { HISTORY } from '../../inputs/history.js';
import type { Scenario } from '../../scenario/scenario.js';
import { isAnnounced, isFramed } from '../../scenario/series-schema.js';
import { timesBetween } from '../../support/time.js';
import { readAnnouncements } from './announcements.js';
import type { Gap } from './gaps.js';
import type { Series } from './series.js';
import { type OnFiles, readCuts, readForecast, readVolumes } from './updates.js';

/** What the scenario's files say beside its series, oldest first. With `sent`, it may lack those that are not sent in that span. */
export function readUpdates(
  scenario: Scenario,
  all: readonly (Series | undefined)[],
  sent?: Gap,
  onFiles?: OnFiles,
): Update[] {
  const forecasts =
    scenario.forecast === 'given'
      ? all.flatMap((series, i) => (series ? readForecast(scenario, i, series, sent, onFiles) : []))
      : [];
  const start = sent ? sent.from + HISTORY : scenario.start;
  const announced = all.flatMap((series, i) =>
    series && isAnnounced(series.spec) ? readAnnouncements(scenario, i, series, start) : [],
  );
  return [...forecasts, ...announced, ...readVolumes(scenario, sent, onFiles), ...readCuts(scenario)].sort(
    (a, b) => a.time - b.time,
  );
}

/** Whether an update still says anything at `time`. Cuts, and a limit or a cost, hold until the next. */
function lasts(all: readonly (Series | undefined)[], update: Update, time: number): boolean {
  if (update.type === 'forecast')
    return (
      all[update.series]?.spec.kind === 'varying' || update.from + update.values.length * update.step > time
    );
  return update.type === 'cuts' || update.time >= time;
}

/** The events of [from, to) in time order: what `replay` reads and `publish` sends. The history needs no finer values. */
export function* fileEvents(
  all: readonly (Series | undefined)[],
  updates: readonly Update[],
  from: number,
  to: number,
): Generator<DataEvent> {
  const due = updates.filter((update) => lasts(all, update, from));
  let sent = 0;
  for (const time of timesBetween(from, to)) {
    while (sent < due.length && due[sent].time <= time) yield due[sent++];
    for (const [series, read] of all.entries()) {
      const value = read?.values.get(time);
      if (value === undefined || !read || !isFramed(read.spec)) continue;
      const gap = read.bridged.has(time);
      const parts = time >= from + HISTORY && read.parts.get(time);
      yield {
        type: 'sample',
        series,
        time,
        value,
        ...((gap || read.filled.has(time)) && { filled: true }),
        ...(gap && { gap }),
        ...(parts && { parts }),
      };
    }
  }
}
