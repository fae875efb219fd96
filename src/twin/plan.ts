// When a schedule plans. A plan is made its lead time, and half its ramp, before it takes effect, and waits until then.

import { hasNews, orderNews, outageNews } from '../plan/news.js';
import type { Plan } from '../plan/plan.js';
import type { Replanning } from '../results/results.js';
import { spanOf } from '../scenario/notices.js';
import { noticeMinutes, type Ruled } from '../scenario/schedules.js';
import { floorTo, MINUTE, SAMPLE, timesBetween } from '../support/time.js';
import { foresee } from './operate.js';
import type { Outlook } from './prices.js';
import { type Planner, replan } from './replan.js';
import type { Attempt, ScheduleState } from './state.js';

/**
 * If the schedule's pace calls for a plan at `time`, how long before that it struck. Curves count from their first plan.
 * Steps keep to the clock, and change their plan only where a step begins.
 */
function struckBefore(scenario: Ruled, { openedAt }: ScheduleState, time: number): number | undefined {
  const pace = scenario.replanMinutes * MINUTE;
  if (scenario.rule.shape === 'curves') return (time - (openedAt ?? time)) % pace === 0 ? 0 : undefined;
  const [step, { anchor }] = [scenario.rule.stepMinutes * MINUTE, scenario];
  const since = time - floorTo(time, pace, anchor);
  return floorTo(time, step, anchor) === time && since < step ? since : undefined;
}

function cannotStand(scenario: Ruled, { standing }: ScheduleState, time: number): boolean {
  return !standing || time >= (standing.plan.knots.at(-1) ?? time) || hasNews(scenario, standing.plan, time);
}

function adopt(state: ScheduleState, { made, replanning }: Attempt): ScheduleState {
  return made ? { ...state, ...made, openedAt: state.openedAt ?? replanning.time } : state;
}

/** Whether an outage or an order has become known that falls into the time for which plans are already made. */
function isOvertaken({ outages = [], orders = [] }: Ruled, state: ScheduleState, now: number): boolean {
  const { standing, waiting = [], openFrom = now } = state;
  const plans = [standing, ...waiting.map(({ made }) => made?.standing)].flatMap((own) => own?.plan ?? []);
  return plans.some((plan, i) => {
    const [from, to] = [Math.max(now, plan.knots[0]), plans[i + 1]?.knots[0] ?? openFrom];
    const unknown = [
      ...outageNews(outages, plan, plan.knots[0]).map(spanOf),
      ...orderNews(orders, plan).map((order) => [order.from, order.to ?? Infinity]),
    ];
    return unknown.some(([begins, ends]) => Math.max(from, begins) < Math.min(to, ends));
  });
}

/** The schedule as it is expected to stand at `to`, given how it stands at `from`. */
function projected(
  scenario: Ruled,
  state: ScheduleState,
  from: number,
  to: number,
  outlook: Outlook,
): ScheduleState {
  if (from === to) return state;
  const { inflow } = outlook.ahead.inputs({ asOf: outlook.seen.time, from, count: (to - from) / SAMPLE });
  return timesBetween(from, to).reduce((own, time, n) => {
    const due = state.waiting?.find(({ replanning }) => replanning.time === time);
    return foresee(
      scenario,
      due ? adopt(own, due) : own,
      time,
      inflow.map((m3s) => m3s[n]),
      outlook,
      to,
    );
  }, state);
}

/**
 * Makes every plan that is due up to the lead time ahead, and puts the frame's own in force. That is one at most, except as
 * a run opens and when an outage or an order overtakes the plans that wait. Those are then made again, on samples as old as theirs were.
 */
export async function plan(
  planner: Planner,
  scenario: Ruled,
  before: ScheduleState,
  outlook: Outlook,
): Promise<[ScheduleState, Replanning?]> {
  const now = outlook.seen.time;
  const [lead, notice] = [scenario.rule.leadMinutes * MINUTE, noticeMinutes(scenario.rule) * MINUTE];
  const last = Math.max(now, Math.min(now + notice, (scenario.end ?? Infinity) - SAMPLE));
  let state = isOvertaken(scenario, before, now) ? { ...before, waiting: [], openFrom: now } : before;
  let [expected, expectedAt] = [state, now];
  for (const time of timesBetween(Math.max(now, state.openFrom ?? now), last + SAMPLE)) {
    const { waiting = [], outdated } = state;
    const latest = waiting.reduce(adopt, state);
    const struck = struckBefore(scenario, latest, time);
    if (struck === undefined && !cannotStand(scenario, latest, time)) continue;
    [expected, expectedAt] = [projected(scenario, { ...expected, waiting }, expectedAt, time, outlook), time];
    // Only a change of step has a ramp to be ready for.
    const asOf = Math.min(
      now,
      time - (struck !== undefined && latest.standing ? notice : lead) - (struck ?? 0),
    );
    const attempt = await replan(planner, scenario, { ...expected, outdated }, time, asOf, outlook);
    state = { ...state, waiting: [...waiting, attempt], outdated: outdated && !attempt.made };
  }
  const [first, ...later] = state.waiting ?? [];
  const decided = { ...state, openFrom: Math.max(state.openFrom ?? now, last + SAMPLE) };
  return first?.replanning.time === now
    ? [adopt({ ...decided, waiting: later }, first), first.replanning]
    : [decided];
}

/** The plans that a schedule made in the frame at `time`, in order. */
export function plansMadeAt(state: ScheduleState, time: number): Plan[] {
  const all = [state, ...(state.waiting ?? []).map(({ made }) => made)];
  return all.flatMap((own) => (own?.madeAt === time && own.standing ? own.standing.plan : []));
}
