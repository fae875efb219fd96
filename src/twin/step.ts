import { NoPlanError } from '../errors.js';
import type { Forecaster } from '../forecast/forecaster.js';
import type { Results } from '../metrics/sink.js';
import { mean } from '../numbers.js';
import type { Plan } from '../plan/plan.js';
import { slicePlan } from '../plan/splice.js';
import { supplyCurve } from '../plan/supply.js';
import type { Scenario } from '../scenario/scenario.js';
import {
  type Imbalance,
  imbalanceOf,
  SCHEDULES,
  STEP_MINUTES,
  STEP_SCHEDULES,
} from '../simulator/imbalance.js';
import { moveWater } from '../simulator/move-water.js';
import type { Frame, Measurement } from '../streams/events.js';
import { floorTo, isoTime, MINUTE, SAMPLE } from '../time.js';
import { type Inputs, inputsOf } from './inputs.js';
import { type Planner, replan } from './replan.js';
import { type Basis, type Executed, knowsAnything, remember, type TwinState } from './state.js';

export interface Twin extends Planner {
  readonly forecaster: Forecaster;
}

export interface StepResults extends Results {
  readonly frame: Frame;
  /** Absent while the twin waits for an area's first sample. */
  readonly executed?: Executed;
  readonly overflowMm3: number;
  readonly deficitMm3: number;
  /** The series that had no past, and were forecast from this frame's own sample. */
  readonly coldSeries: readonly number[];
}

type Forecast = (count: number) => Inputs<number[]>;

function forecastAt({ scenario, forecaster }: Twin, state: TwinState, frame: Frame): Forecast {
  return (count) =>
    inputsOf(
      scenario,
      (series, constant) => {
        const past = state.history[series];
        const history = knowsAnything(past) ? past : [frame.measurements[series]?.value ?? constant];
        return forecaster(series, history, frame.time, count);
      },
      (constant) => new Array(count).fill(constant),
    );
}

/** A step is fixed when it begins, from the forecast at that moment. */
function fixSteps({ anchor }: Scenario, state: TwinState, now: number, forecast: Forecast): TwinState {
  const bases = { ...state.bases };
  for (const schedule of STEP_SCHEDULES) {
    const length = STEP_MINUTES[schedule] * MINUTE;
    const begun = floorTo(now, length, anchor);
    if (begun === now || !bases[schedule])
      bases[schedule] = { from: now, loadMw: forecast((begun + length - now) / SAMPLE).load };
  }
  return { ...state, bases };
}

/** An area whose load is missing is not scored. */
function score(
  { system }: Scenario,
  state: TwinState,
  piece: Plan,
  loads: readonly (Measurement | undefined)[],
): Imbalance[] {
  const time = piece.knots[0];
  return system.areas.flatMap(({ id: area }, a) =>
    SCHEDULES.flatMap((schedule) => {
      const load = loads[a];
      const { from, loadMw } = state.bases[schedule] as Basis;
      const supplyMw = mean(schedule === 'continuous' ? supplyCurve(system, piece, area)[0] : loadMw[a]);
      return load
        ? [imbalanceOf({ time, area, schedule }, load, loadMw[a][(time - from) / SAMPLE], supplyMw)]
        : [];
    }),
  );
}

/**
 * The twin's one move. It plans from the frame's start on what it knew before the frame, runs the plan in force
 * through the frame, and scores it. A frame before the scenario's start is only remembered.
 */
export async function step(twin: Twin, before: TwinState, frame: Frame): Promise<[TwinState, StepResults?]> {
  const { scenario } = twin;
  const now = frame.time;
  if (now < scenario.start) return [remember(before, frame)];
  const unknown = [...scenario.series.keys()].filter((series) => !knowsAnything(before.history[series]));
  if (
    !before.standing &&
    unknown.some((series) => scenario.series[series].kind === 'load' && !frame.measurements[series])
  ) {
    return [
      remember(before, frame),
      { frame, imbalances: [], overflowMm3: 0, deficitMm3: 0, coldSeries: [] },
    ];
  }

  const forecast = forecastAt(twin, before, frame);
  const due = (now - (before.openedAt ?? now)) % (scenario.replanMinutes * MINUTE) === 0;
  if (now >= (before.standing?.plan.knots.at(-1) ?? Infinity))
    throw new NoPlanError(
      `the last valid plan ran out at ${isoTime(now)}; the log has the cause of each fallback`,
    );
  const [planned, replanning] = due ? await replan(twin, before, now, forecast) : [before];
  const state = fixSteps(scenario, planned, now, forecast);

  const measured = inputsOf<Measurement | undefined>(
    scenario,
    (series) => frame.measurements[series],
    (value) => ({ value }),
  );
  const inflowM3s = measured.inflow.map((inflow, m) => inflow?.value ?? forecast(1).inflow[m][0]);
  const scheduled = slicePlan(state.standing?.plan as Plan, now, now + SAMPLE);
  const { piece, ...water } = moveWater(scenario.system, scheduled, state.volumesMm3, inflowM3s);
  const executed = { piece, inflowM3s };
  const volumesMm3 = scenario.system.hydro.map(({ id }) => piece.hydro[id].volumeMm3[1]);
  const imbalances = score(scenario, state, piece, measured.load);
  const coldSeries =
    scenario.forecast === 'perfect' ? [] : unknown.filter((series) => frame.measurements[series]);
  return [
    remember({ ...state, executed, volumesMm3 }, frame),
    { frame, imbalances, replanning, executed, coldSeries, ...water },
  ];
}
