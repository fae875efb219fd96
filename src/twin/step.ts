import type { Forecaster } from '../forecast/forecaster.js';
import type { Frame } from '../inputs/events.js';
import type { Plan } from '../plan/plan.js';
import type { Imbalance } from '../results/imbalance.js';
import type { AreaPrices, Operation, ScheduleResults, StepResults } from '../results/results.js';
import { type Ruled, ruledBy, type ScheduleRule, schedulesOf } from '../scenario/schedules.js';
import { type Calls, callReserve } from '../simulator/call/call.js';
import { NoPlanError } from '../support/errors.js';
import { ceilTo, floorTo, HOUR } from '../support/time.js';
import { forecast } from './forecast.js';
import { knownOutages } from './known-outages.js';
import { isCold, type Observation, observe } from './observe.js';
import { operate } from './operate.js';
import { plan, plansMadeAt } from './plan.js';
import { type Outlook, pricesNow, withReference } from './prices.js';
import type { Planner } from './replan.js';
import { score, scoreLive, withErrors } from './score.js';
import { joining, type ScheduleState, type TwinState } from './state.js';
import { withTrail } from './updates.js';

export interface Twin extends Planner {
  readonly forecaster: Forecaster;
}

/** The state after a frame, and its results unless it was history. */
export type Move = [TwinState, StepResults?];

/** One schedule after a frame. */
interface Turn {
  readonly state: ScheduleState;
  readonly results: ScheduleResults;
  readonly rows: readonly Imbalance[];
}

/** The scenario in force as one schedule sees it, with the outages that are known and within its reach. */
function scenarioOf(twin: Twin, { notices = [] }: TwinState, seen: Observation, rule: ScheduleRule): Ruled {
  const ruled = ruledBy({ ...seen.scenario, outages: twin.scenario.outages }, rule);
  return { ...ruled, outages: knownOutages(ruled, notices, seen.time, rule.leadMinutes) };
}

async function look(twin: Twin, observed: TwinState, seen: Observation): Promise<[TwinState, Outlook]> {
  const ahead = forecast(twin.forecaster, seen);
  const state = await withReference(twin, observed, seen, ahead);
  return [state, { seen, ahead, derived: state.derived }];
}

/** What a frame calls for that ran so without a call. An imbalance that does not count calls for nothing. */
function callsFor(
  { system }: Ruled,
  { executed }: ScheduleState,
  { piece, farms }: Operation,
  rows: readonly Imbalance[],
  prices: readonly AreaPrices[],
): Calls {
  const referencePerMwh = new Map(prices.map((own) => [own.area, own.referencePerMwh]));
  const imbalanceMw = new Map(rows.filter(({ counted }) => counted).map(({ area, mw }) => [area, mw]));
  return callReserve({ system, piece, farms, before: executed?.piece, referencePerMwh }, imbalanceMw);
}

/** A rival that is left without any plan does not end the run. It sits out, and tries again on the hour. */
async function rivalTurn(
  own: ScheduleState,
  main: ScheduleState,
  seen: Observation,
  turn: (own: ScheduleState) => Promise<Turn>,
): Promise<Turn> {
  const { time, scenario } = seen;
  const { name } = own;
  if (!own.standing && time < (own.openFrom ?? time))
    return { state: own, results: { schedule: name }, rows: [] };
  try {
    return await turn(own.standing ? own : joining(own, main));
  } catch (error) {
    if (!(error instanceof NoPlanError)) throw error;
    const replanning = { time, fallback: error.message, timedOut: false, seconds: 0 };
    const state = joining({ name, openFrom: ceilTo(time + 1, HOUR, scenario.anchor) }, main);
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
  const [state, outlook] = await look(twin, observed, seen);
  const prices = pricesNow(outlook);

  async function turn(rule: ScheduleRule, before: ScheduleState): Promise<Turn> {
    const scenario = scenarioOf(twin, state, seen, rule);
    const [planned, replanning] = await plan(twin, scenario, before, outlook);
    function run(calls?: Calls): [ScheduleState, Operation, Imbalance[]] {
      const [operated, operation] = operate(scenario, planned, outlook, calls);
      return [
        operated,
        operation,
        score(scenario, state, operated, outlook, prices, operation, calls?.coveredMw),
      ];
    }
    const uncalled = run();
    const [operated, operation, rows] = scenario.callReserve
      ? run(callsFor(scenario, planned, uncalled[1], uncalled[2], prices))
      : uncalled;
    return {
      state: withErrors(scenario, operated, rows),
      results: { schedule: rule.name, replanning, operation },
      rows,
    };
  }
  const [first, ...others] = schedulesOf(twin.scenario);
  const [before] = state.schedules;
  const turns = await Promise.all([
    turn(first, before),
    ...others.map((rule, i) => rivalTurn(state.schedules[i + 1], before, seen, (own) => turn(rule, own))),
  ]);

  const [main, ...rivals] = turns;
  const { replanning, operation } = main.results;
  const rows = [...turns.flatMap((own) => own.rows), ...scoreLive(seen, prices, main.rows, operation?.piece)];
  const imbalances = prices.flatMap(({ area }) => rows.filter((row) => row.area === area));
  // Once an hour, and when it is the first, the plan in force is a result.
  const hour = floorTo(time, HOUR, twin.scenario.anchor);
  const lookAhead =
    !before.standing || hour === time ? { hour, plan: main.state.standing?.plan as Plan } : undefined;
  return [
    { ...withTrail(state), schedules: turns.map((own) => own.state) },
    {
      time,
      imbalances,
      mainSchedule: first.name,
      replanning,
      operation,
      lookAhead,
      rivals: rivals.map((own) => own.results),
      prices,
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
