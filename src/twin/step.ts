import type { Forecaster } from '../forecast/forecaster.js';
import type { Frame } from '../inputs/events.js';
import { asDelivered } from '../plan/delivered.js';
import type { Plan } from '../plan/plan.js';
import type { AreaPrices, Operation, ScheduleResults, StepResults } from '../results/results.js';
import { positionIn } from '../scenario/positions.js';
import { noticeMinutes, type Ruled, ruledBy, type ScheduleRule, schedulesOf } from '../scenario/schedules.js';
import type { Balanced } from '../simulator/balancing.js';
import { type CallsWithStarts, callWithStarts } from '../simulator/call/starts.js';
import { settled } from '../simulator/settlement.js';
import { NoPlanError } from '../support/errors.js';
import { ceilTo, floorTo, HOUR } from '../support/time.js';
import { forecast } from './forecast.js';
import { frequencyAfter } from './frequency.js';
import { knownNotices } from './known-notices.js';
import { isCold, type Observation, observe } from './observe.js';
import { operate } from './operate.js';
import { plan, plansMadeAt } from './plan.js';
import { type Outlook, pricesNow, withReference } from './prices.js';
import type { Planner } from './replan.js';
import { score, scoreLive, withErrors } from './score.js';
import { scoreForecasts } from './score-forecasts.js';
import { afterSittingOut } from './sit-out.js';
import type { ScheduleState, TwinState } from './state.js';
import { withMeanReference, withStorageCost } from './storage-worth.js';
import { withTrail } from './updates.js';

export interface Twin extends Planner {
  readonly forecaster: Forecaster;
}

/** The state after a frame, and its results unless it was history. */
export type Move = [TwinState, StepResults?];

/** One schedule after a frame. */
interface Turn extends Balanced {
  readonly state: ScheduleState;
  readonly results: ScheduleResults;
}

/** The scenario in force as one schedule sees it, with the outages and orders that are known and within its reach. */
function scenarioOf(twin: Twin, state: TwinState, seen: Observation, rule: ScheduleRule): Ruled {
  const ruled = ruledBy(
    { ...seen.scenario, outages: twin.scenario.outages, orders: twin.scenario.orders },
    rule,
  );
  return { ...ruled, ...knownNotices(ruled, state, seen.time, noticeMinutes(rule)) };
}

async function look(twin: Twin, observed: TwinState, seen: Observation): Promise<[TwinState, Outlook]> {
  const ahead = forecast(twin.forecaster, seen);
  const state = await withReference(twin, observed, seen, ahead);
  return [state, { seen, ahead, derived: state.derived }];
}

/** What a frame calls for that ran so without a call. An imbalance that does not count calls for nothing. */
function callsFor(
  { system, horizon }: Ruled,
  { executed, standing, calledRuns }: ScheduleState,
  { piece, farms }: Operation,
  { rows, lines }: Balanced,
  prices: readonly AreaPrices[],
): CallsWithStarts {
  const referencePerMwh = new Map(prices.map((own) => [own.area, own.referencePerMwh]));
  const imbalanceMw = new Map(
    rows.filter(({ counted }) => counted).map(({ area, mw, nettedMw = mw }) => [area, nettedMw]),
  );
  const before = executed && asDelivered(executed.piece);
  return callWithStarts(
    { system, piece: asDelivered(piece), farms, before, lines, referencePerMwh },
    imbalanceMw,
    {
      inForce: standing?.plan as Plan,
      commitmentMinutes: horizon.commitmentMinutes,
      runs: calledRuns,
    },
  );
}

/** A rival that is left without any plan does not end the run. It sits out, and tries again on the hour. */
async function rivalTurn(
  own: ScheduleState,
  seen: Observation,
  turn: (own: ScheduleState) => Promise<Turn>,
): Promise<Turn> {
  const { time, scenario } = seen;
  const { name } = own;
  if (!own.standing && time < (own.openFrom ?? time))
    return { state: own, results: { schedule: name }, rows: [] };
  try {
    return await turn(own);
  } catch (error) {
    if (!(error instanceof NoPlanError)) throw error;
    const replanning = { time, fallback: error.message, timedOut: false, seconds: 0 };
    const state = { ...own, openFrom: ceilTo(time + 1, HOUR, scenario.anchor) };
    return { state, results: { schedule: name, replanning }, rows: [] };
  }
}

/**
 * The twin's one move. It observes and forecasts once. Each schedule then plans on what was known before the frame, runs
 * its plan through the frame, and is scored. They share nothing meanwhile, so they do that side by side.
 */
export async function step(twin: Twin, last: TwinState, frame: Frame): Promise<Move> {
  const [observed, seen] = observe(twin.scenario, last, frame);
  const { time, report } = seen;
  if (seen.idle)
    return time < twin.scenario.start ? [observed] : [observed, { time, imbalances: [], ...report }];
  const { system } = seen.scenario;
  const [looked, outlook] = await look(twin, observed, seen);
  const prices = pricesNow(outlook);
  const [state, forecastErrors] = scoreForecasts(withMeanReference(system, looked, prices), outlook);

  async function turn(rule: ScheduleRule, before: ScheduleState): Promise<Turn> {
    const scenario = scenarioOf(twin, state, seen, rule);
    const [planned, replanning] = await plan(twin, scenario, before, outlook);
    function run(calls?: CallsWithStarts): [ScheduleState, Operation, Balanced] {
      const [operated, operation] = withStorageCost(
        system,
        state,
        operate(scenario, planned, outlook, calls),
      );
      return [operated, operation, score(scenario, state, operated, outlook, prices, operation, calls)];
    }
    const uncalled = run();
    const [operated, operation, scored] = scenario.callReserve
      ? run(callsFor(scenario, planned, uncalled[1], uncalled[2], prices))
      : uncalled;
    return {
      ...scored,
      state: withErrors(scenario, operated, scored.rows),
      results: { schedule: rule.name, replanning, operation },
    };
  }
  const [first, ...others] = schedulesOf(twin.scenario);
  const [before] = state.schedules;
  const turns = await Promise.all([
    turn(first, before),
    ...others.map((rule, i) => rivalTurn(state.schedules[i + 1], seen, (own) => turn(rule, own))),
  ]);

  const [main, ...rivals] = turns;
  const { replanning, operation } = main.results;
  const scored = [...turns, scoreLive(seen, prices, main.rows, operation?.piece)];
  const [rows, flows] = [scored.flatMap((own) => own.rows), scored.flatMap((own) => own.flows ?? [])];
  const [swinging, frequency] = frequencyAfter(
    seen,
    state.frequency,
    turns.map((own) => own.results),
    rows,
  );
  const [imbalances, settling] = settled(
    twin.scenario,
    rows.toSorted((a, b) => positionIn(system.areas, a.area) - positionIn(system.areas, b.area)),
    ({ area }) => prices[positionIn(system.areas, area)],
    state.settling,
  );
  const schedules = state.schedules.map((own, i) =>
    turns[i]?.results.operation
      ? turns[i].state
      : afterSittingOut(system, turns[i]?.state ?? own, before, main.state),
  );
  // Once an hour, and when it is the first, the plan in force is a result.
  const hour = floorTo(time, HOUR, twin.scenario.anchor);
  const lookAhead =
    !before.standing || hour === time ? { hour, plan: main.state.standing?.plan as Plan } : undefined;
  return [
    { ...withTrail(state), schedules, settling, frequency: swinging },
    {
      time,
      imbalances,
      mainSchedule: first.name,
      replanning,
      operation,
      lookAhead,
      rivals: rivals.map((own) => own.results),
      prices,
      ...(flows.length > 0 && { flows }),
      ...(frequency && { frequency }),
      ...(forecastErrors.length > 0 && { forecastErrors }),
      ...report,
    },
  ];
}

/**
 * The plans that the main schedule will make in a frame, from the news that the frame has so far. They rest on none of its
 * samples, so they can be had five minutes before `step` makes them.
 */
export async function comingPlans(twin: Twin, last: TwinState, frame: Frame): Promise<Plan[]> {
  const [observed, seen] = observe(twin.scenario, last, frame);
  const unseen = seen.scenario.series.some(
    ({ kind }, i) => kind === 'load' && isCold(seen.past[i], frame.time),
  );
  if (seen.idle || unseen) return [];
  const [state, outlook] = await look(twin, observed, seen);
  const scenario = scenarioOf(twin, state, seen, schedulesOf(twin.scenario)[0]);
  const [planned] = await plan(twin, scenario, state.schedules[0], outlook);
  return plansMadeAt(planned, frame.time);
}
