// Takes a run that stands ahead of the wall clock back to the frame at which it ran ahead.

import { HISTORY } from '../inputs/history.js';
import { unitPlan } from '../plan/plan.js';
import { initialTransit, transitAfter } from '../plan/transit.js';
import type { Operation, Results, StepResults } from '../results/results.js';
import { RunTotals } from '../results/run-totals.js';
import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { reservoirsOf, type System, travelTime, WATERWAYS } from '../scenario/system.js';
import type { InboxState } from '../streams/nats/inbox.js';
import { BEGINNING } from '../streams/nats/reader.js';
import { total } from '../support/numbers.js';
import { floorTo, SAMPLE, SECOND } from '../support/time.js';
import { EMPTY_SERIES } from '../twin/screen-sample.js';
import { initialState, type ScheduleState, type TwinState } from '../twin/state.js';
import type { RunState } from './checkpoint.js';
import type { Journal } from './journal.js';
import { withSchedules } from './stored-results.js';
import { totalsBefore } from './totals-before.js';

/** Whether a run has closed a frame that has not yet begun. `next` is its first open frame. */
export function isAhead(start: number, next: number, now: number): boolean {
  return next > Math.max(start, now + SAMPLE);
}

/** When the frame was closed. One from the event clock does not say, and counts as closed now. */
function closedAt({ time = 0, lagSeconds }: Results, now: number): number {
  return lagSeconds === undefined ? now : time + SAMPLE + lagSeconds * SECOND;
}

/** The journal's last frames: those that were closed before they began, and the one that was under way as that started. */
async function earlyFrames(journal: Journal, now: number): Promise<Results[]> {
  const frames: Results[] = [];
  for (let i = journal.end - 1; i >= journal.first; i--) {
    const frame = await journal.results(i);
    if (frame?.time === undefined || closedAt(frame, now) >= frame.time + SAMPLE) break;
    frames.unshift(frame);
    if (closedAt(frame, now) >= frame.time) break;
  }
  return frames;
}

/** The frames before the one of that number, as far back as water may still be on its way. */
async function framesBefore(system: System, journal: Journal, index: number): Promise<Results[]> {
  const travel = Math.max(
    SAMPLE,
    ...reservoirsOf(system).flatMap((plant) => WATERWAYS.map((way) => travelTime(plant, way))),
  );
  const frames: Results[] = [];
  for (let i = Math.max(journal.first, index - travel / SAMPLE); i < index; i++) {
    const frame = await journal.results(i);
    if (frame) frames.push(frame);
  }
  return frames;
}

/** What a schedule ran in these frames. A rival that sat out counts as the main schedule. */
function operationsOf(name: string, frames: readonly StepResults[]): Operation[] {
  return frames.flatMap(
    ({ rivals, operation }) =>
      rivals?.find(({ schedule }) => schedule === name)?.operation ?? operation ?? [],
  );
}

/** A schedule without a plan, and with the stores that these operations left. */
function scheduleAfter(
  system: System,
  { name, openedAt }: ScheduleState,
  ran: readonly Operation[],
): ScheduleState {
  const { piece } = ran[ran.length - 1];
  return {
    name,
    openedAt,
    volumesMm3: reservoirsOf(system).map(({ id }) => piece.hydro[id].volumeMm3[1]),
    batteriesMwh: system.batteries.map(({ id }) => unitPlan(piece, 'batteries', id).energyMwh[1]),
    transit: ran.reduce((before, own) => transitAfter(system, before, own.piece), initialTransit(system)),
  };
}

/** The twin without what it learned from `time` on. The stream gives it the true part of that again. */
function knowledgeBefore(scenario: Scenario, { twin, inbox }: RunState, time: number): TwinState {
  const [kept, dropped] = [HISTORY / SAMPLE, (inbox.buffer.next - time) / SAMPLE];
  return {
    ...initialState(scenario),
    series: twin.series.map(({ history, given }) => ({
      ...EMPTY_SERIES,
      history: Array.from({ length: kept }, (_, i) => history[history.length - dropped - kept + i] ?? null),
      given: given.filter(({ issued }) => issued < time),
    })),
    // The stores have had the readings up to the frame before.
    measuredAt: twin.measuredAt.map(() => time - SAMPLE + 1),
    cuts: twin.cuts && twin.cuts.time < time ? twin.cuts : undefined,
    notices: twin.notices?.filter(({ announced = -Infinity }) => announced < time),
    orderNotices: twin.orderNotices?.filter(({ announced = -Infinity }) => announced < time),
    meanReference: twin.meanReference,
  };
}

/** The stream is read again from its first message, so the rejected ones are counted anew. */
function inboxAt({ buffer, reported }: InboxState, time: number): InboxState {
  const counts = { ...reported, rejected: 0 };
  return {
    buffer: { ...buffer, next: time, cadences: [], samples: [], late: [] },
    clock: { time: time - SAMPLE, leaps: [] },
    held: [],
    counts,
    reported: counts,
  };
}

export interface Rewound {
  readonly state: RunState;
  /** The number of the first results that are void. */
  readonly end: number;
  /** The journal no longer reaches back to where the run went ahead, so it begins anew at the present. */
  readonly lostTotals: boolean;
}

/** Reads the journal, and changes nothing. */
export async function rewound(
  scenario: Scenario,
  gap: number,
  saved: RunState,
  journal: Journal,
  now: number,
): Promise<Rewound> {
  const { system } = scenario;
  const names = schedulesOf(scenario).map(({ name }) => name);
  const early = (await earlyFrames(journal, now)).map((frame) => withSchedules(frame, names));
  const end = journal.end - early.length;
  const past = (await framesBefore(system, journal, end)).map((frame) => withSchedules(frame, names));
  const last = early.length > 0 ? past.at(-1) : undefined;
  const lostTotals = end > 0 && !last;
  const time = lostTotals || early.length === 0 ? Math.max(saved.start, floorTo(now, SAMPLE)) : early[0].time;

  const known = knowledgeBefore(scenario, saved, time);
  const schedules = saved.twin.schedules.map((own): ScheduleState => {
    const { name, volumesMm3, batteriesMwh, transit, openedAt } = own;
    // Without the true past, the oldest frame that is kept has the stores that are nearest to it.
    const ran = operationsOf(name, lostTotals ? early.slice(0, 1) : past);
    if (lostTotals)
      return ran.length > 0
        ? scheduleAfter(system, own, ran)
        : { name, volumesMm3, batteriesMwh, transit, openedAt };
    if (ran.length === 0) return { ...known.schedules[0], name };
    const { piece, inflowM3s, futureCost } = ran[ran.length - 1];
    const since = total(operationsOf(name, early).map((operation) => operation.storageCost ?? 0));
    const storageCost = (own.storageCost ?? 0) - since;
    return { ...scheduleAfter(system, own, ran), executed: { piece, inflowM3s }, futureCost, storageCost };
  });
  const state: RunState = {
    ...saved,
    start: time,
    position: BEGINNING,
    inbox: inboxAt(saved.inbox, time),
    twin: { ...known, schedules },
    totals: last
      ? totalsBefore(scenario, gap, saved.totals, last, early)
      : new RunTotals(scenario, gap).snapshot(),
    finished: false,
  };
  return { state, end, lostTotals };
}
