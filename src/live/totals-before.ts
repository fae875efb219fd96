// Takes a run's latest frames out of its totals. The earlier frames are no longer kept, so they cannot be summed anew.
import type { StepResults } from '../results/results.js';
import { RunTotals, type SavedTotals } from '../results/run-totals.js';
import type { Scenario } from '../scenario/scenario.js';

/** Something that the totals list with its time, such as a trip, a breach or a shortfall. */
type Episode =
  { readonly time: number } | { readonly from: number; readonly to: number; readonly mwh?: number };

function isEpisode(item: unknown): item is Episode {
  const { time, from } = Object(item);
  return typeof (time ?? from) === 'number';
}

/** An episode that spans the time keeps a share of its energy. */
function partBefore(episode: Episode, time: number): Episode[] {
  if ('time' in episode) return episode.time < time ? [episode] : [];
  const { from, to, mwh } = episode;
  if (from >= time) return [];
  if (to <= time) return [episode];
  return [{ ...episode, to: time, ...(mwh !== undefined && { mwh: (mwh * (time - from)) / (to - from) }) }];
}

/** `value` with each number in it lowered by its rise from `before` to `after`, and each list of episodes cut at `time`. */
function undone(value: unknown, before: unknown, after: unknown, time: number): unknown {
  if (typeof value === 'number')
    return typeof before === 'number' && typeof after === 'number' ? value - (after - before) : value;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value) && value.every(isEpisode))
    return value.flatMap((episode) => partBefore(episode, time));
  const entries = Object.entries(value).map(([key, own]) => [
    key,
    undone(own, Object(before)[key], Object(after)[key], time),
  ]);
  return Array.isArray(value) ? entries.map(([, own]) => own) : Object.fromEntries(entries);
}

/**
 * The totals as they were after `last`, given the frames that followed it. Those are added a second time, which shows by
 * how much they move each figure. Extremes, such as the worst gap, do not move then, and so stay as they are.
 */
export function totalsBefore(
  scenario: Scenario,
  gap: number,
  saved: SavedTotals,
  last: StepResults,
  later: readonly StepResults[],
): SavedTotals {
  const totals = new RunTotals(scenario, gap, structuredClone(saved));
  function after(frames: readonly StepResults[]): SavedTotals {
    for (const frame of frames) totals.add(frame);
    return structuredClone(totals.snapshot());
  }
  return undone(after([]), after([last]), after(later), later[0].time) as SavedTotals;
}
