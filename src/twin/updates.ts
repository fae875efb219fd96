import { withAnnouncement } from '../forecast/announced.js';
import { addVintage } from '../forecast/given.js';
import type { CutsEvent, ForecastEvent, Frame, VolumeEvent } from '../inputs/events.js';
import { HISTORY } from '../inputs/history.js';
import type { Scenario } from '../scenario/scenario.js';
import { isAnnounced } from '../scenario/series-schema.js';
import { reservoirsOf } from '../scenario/system.js';
import { clamp } from '../support/numbers.js';
import { HOUR, SAMPLE } from '../support/time.js';
import { withNotice, withOrder } from './known-notices.js';
import { withLateSample } from './screen-sample.js';
import type { TwinState } from './state.js';

/** A volume reading older than this corrects nothing. */
const VOLUME_MEMORY = 6 * HOUR;

function withForecast({ series }: Scenario, state: TwinState, event: ForecastEvent, now: number): TwinState {
  const own = state.series[event.series];
  if (isAnnounced(series[event.series])) {
    const given = withAnnouncement(own.given, event, now);
    const next = { ...state, series: state.series.with(event.series, { ...own, given }) };
    // A day's prices may call for other units. One more sample does not.
    const span = event.values.length * event.step;
    return given !== own.given && span >= HOUR && event.from + span > now ? outdated(next) : next;
  }
  const given = addVintage(own.given, event).filter(({ to }) => to > now - HISTORY);
  return { ...state, series: state.series.with(event.series, { ...own, given }) };
}

/** Has every schedule revise its commitment at its next plan. */
export function outdated(state: TwinState): TwinState {
  return { ...state, schedules: state.schedules.map((own) => ({ ...own, outdated: true })) };
}

/** Remembers the main schedule's volumes as the frame begins. */
export function withTrail(state: TwinState): TwinState {
  const trail = [...state.pastVolumesMm3, state.schedules[0].volumesMm3];
  return { ...state, pastVolumesMm3: trail.slice(-VOLUME_MEMORY / SAMPLE) };
}

function withCuts(state: TwinState, cuts: CutsEvent): TwinState {
  const known = state.cuts;
  if (known && cuts.time < known.time) return state;
  const changed = JSON.stringify(cuts.cuts) !== JSON.stringify(known?.cuts);
  return { ...(changed ? outdated(state) : state), cuts };
}

/**
 * Moves a reservoir by what the main schedule's volume was out when the reading was taken. The others move by as much, and
 * so keep what they have used more or less.
 */
function withVolume({ system }: Scenario, state: TwinState, event: VolumeEvent, now: number): TwinState {
  const { plant: m, time, value } = event;
  if (time < state.measuredAt[m] || time < now - VOLUME_MEMORY) return state;
  const trail = [...state.pastVolumesMm3, state.schedules[0].volumesMm3];
  const position = Math.max(0, trail.length - 1 - (now - time) / SAMPLE);
  const [before, after] = [Math.floor(position), Math.ceil(position)].map((i) => trail[i][m]);
  const error =
    Math.min(value, reservoirsOf(system)[m].maxMm3) - (before + (after - before) * (position % 1));
  if (Math.abs(error) < 1e-9) return { ...state, measuredAt: state.measuredAt.with(m, time) };
  const moved = trail.map((volumes) => volumes.with(m, volumes[m] + error));
  return {
    ...state,
    schedules: state.schedules.map((own) => ({
      ...own,
      volumesMm3: own.volumesMm3.with(m, clamp(own.volumesMm3[m] + error, 0, reservoirsOf(system)[m].maxMm3)),
    })),
    pastVolumesMm3: moved.slice(0, -1),
    measuredAt: state.measuredAt.with(m, time),
  };
}

/** Takes in what a frame brings beside its own samples. */
export function applyUpdates(
  scenario: Scenario,
  before: TwinState,
  { time: now, updates, late }: Frame,
): TwinState {
  if (updates.length === 0 && late.length === 0) return before;
  const all = [...before.series];
  for (const { series, time, value } of late)
    all[series] = withLateSample(scenario, series, all[series], (now - time) / SAMPLE, value);
  let state: TwinState = { ...before, series: all };
  for (const update of updates) {
    if (update.type === 'forecast') state = withForecast(scenario, state, update, now);
    else if (update.type === 'cuts') state = withCuts(state, update);
    else if (update.type === 'outage')
      state = { ...state, notices: withNotice(scenario, state.notices ?? [], update, now) };
    else if (update.type === 'order')
      state = { ...state, orderNotices: withOrder(scenario, state.orderNotices ?? [], update, now) };
    else if (update.time >= scenario.start - VOLUME_MEMORY) state = withVolume(scenario, state, update, now);
  }
  return state;
}
