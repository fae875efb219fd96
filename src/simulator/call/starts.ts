// Starts units that hold standing reserve when the running ones cannot cover the imbalance, and stops them when they can again.
import { sharesOf } from '../../plan/holdings.js';
import { type Plan, type ThermalPlan, TOLERANCE, unitPlan } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import { type Holder, possibleHolders } from '../../scenario/reserve-products.js';
import { type Starter, starterOf } from '../../scenario/standing.js';
import { clamp, total } from '../../support/numbers.js';
import { MINUTE, SAMPLE } from '../../support/time.js';
import { type Calls, callReserve } from './call.js';
import { type Moment, marginOf, meanOf, outputNow, type Room } from './room.js';

/** The latest time that a call ran one unit. It is part of the checkpoint's format. */
export interface CalledRun {
  readonly calledAt: number;
  /** In the latest sample. */
  readonly mw: number;
  /** These two are set once it is told to stop. */
  readonly stopsFrom?: number;
  readonly offAt?: number;
}

/** By the key of a unit. */
export type CalledRuns = Readonly<Record<string, CalledRun>>;

export interface CallsWithStarts extends Calls {
  readonly runs?: CalledRuns;
  /** By the key of each unit that runs for a call: u(t) at both ends of the sample. */
  readonly commitments?: ReadonlyMap<string, readonly [number, number]>;
}

/** A unit that its plan does not have running. */
interface Standby extends Starter {
  readonly holder: Holder;
  /** The most that may be asked of it: what it holds, or else its minimum. */
  readonly topMw: number;
  readonly isHolding: boolean;
  /** Its plan starts it before it could have stopped and rested. */
  readonly isDue: boolean;
  run?: CalledRun;
}

const MINUTES = SAMPLE / MINUTE;
/** A start or a stop has to change the imbalance that is left by more than this. */
const LEAST_GAIN_MW = 0.01;

function standbyOf(
  moment: Moment,
  holder: Holder,
  starter: Starter,
  inForce: Plan,
  run?: CalledRun,
): Standby[] {
  const { system, piece } = moment;
  const [unit, [now, end]] = [system[holder.list][holder.index], piece.knots];
  const commitmentIn = (plan: Plan): readonly (readonly number[])[] =>
    (unitPlan(plan, holder.list, unit.id) as ThermalPlan).commitment ?? [];
  if (commitmentIn(piece)[0]?.every((u) => u > 1 - TOLERANCE) ?? true) return [];
  const capMw = capOver(piece.outages ?? [], holder.list, unit, now, end);
  const heldMw = total(sharesOf(system, piece, holder.key, 'reserveUpMw').map(({ mw }) => meanOf(mw)));
  const rested = now + (starter.stop + starter.minDown) * MINUTE + SAMPLE;
  const isDue = commitmentIn(inForce).some(
    (own, i) => inForce.knots[i + 1] > now && inForce.knots[i] < rested && Math.max(...own) > TOLERANCE,
  );
  const isTripped = run && capMw === 0 && (run.offAt ?? Infinity) > now;
  return [
    {
      ...{ ...starter, holder, isDue, isHolding: heldMw > TOLERANCE && capMw > 0 },
      topMw: Math.min(capMw, Math.max(starter.minMw, heldMw)),
      run: isTripped ? { ...run, stopsFrom: now, offAt: now } : run,
    },
  ];
}

/** The mean over the sample of what rises from 0 at the minute `from` to 1 `length` later. The sample begins at minute 0. */
function meanRise(from: number, length: number): number {
  const [begins, ends] = [from, from + length].map((minute) => clamp(minute, 0, MINUTES));
  const rising = ends > begins ? ((ends - begins) * ((begins + ends) / 2 - from)) / length : 0;
  return (rising + MINUTES - ends) / MINUTES;
}

/** u(t) at a time. */
function progressAt(
  { start, stop }: Starter,
  { calledAt, stopsFrom = Infinity }: CalledRun,
  time: number,
): number {
  const share = (from: number, minutes: number): number =>
    time > from ? Math.min(1, (time - from) / MINUTE / minutes) : 0;
  return share(calledAt, start) - share(stopsFrom, stop);
}

/** The least and the most mean output in the sample from `now`. */
function outputRange(unit: Standby, { calledAt, stopsFrom, mw }: CalledRun, now: number): Room {
  const { minMw, topMw, start, stop, up, down } = unit;
  if (stopsFrom !== undefined) {
    const falling = minMw * (1 - meanRise((stopsFrom - now) / MINUTE, stop));
    return [falling, falling];
  }
  const called = (calledAt - now) / MINUTE;
  const [least, ready] = [minMw * meanRise(called, start), called + start];
  if (ready <= -MINUTES)
    return [clamp(mw - down * MINUTES, least, Math.max(mw, topMw)), Math.min(topMw, mw + up * MINUTES)];
  return [least, least + (topMw > minMw ? (topMw - minMw) * meanRise(ready, (topMw - minMw) / up) : 0)];
}

/** Stops first and then starts, each only if that leaves no more imbalance once the unit has got there. */
function decide(moment: Moment, imbalanceMw: ReadonlyMap<string, number>, units: readonly Standby[]): void {
  const [now] = moment.piece.knots;
  const running = new Set(units.filter(({ run }) => run && run.stopsFrom === undefined));
  function leftWith(own: Iterable<Standby>): number[] {
    const rooms = [...own].map(
      ({ holder, minMw, topMw }) => [holder.key, roomBeside(moment, holder, [minMw, topMw])] as const,
    );
    const { coveredMw } = callReserve(moment, imbalanceMw, new Map(rooms));
    return [...coveredMw].map(([area, mw]) => (imbalanceMw.get(area) ?? 0) - mw);
  }
  const sizeOf = (leftMw: readonly number[]): number => total(leftMw.map(Math.abs));
  const priceOf = ({ holder, minMw }: Standby): number => marginOf(moment, holder, minMw, 1).perMwh;
  const cheapestFirst = units.toSorted((a, b) => priceOf(a) - priceOf(b));
  let leftMw = leftWith(running);
  for (const unit of cheapestFirst.toReversed()) {
    const { run, start, stop, minUp, minMw, down, isDue } = unit;
    if (!run || !running.has(unit) || isDue) continue;
    if (now < run.calledAt + (start + minUp) * MINUTE || run.mw > minMw + down * MINUTES) continue;
    const without = leftWith([...running].filter((other) => other !== unit));
    if (sizeOf(without) > sizeOf(leftMw) + LEAST_GAIN_MW) continue;
    running.delete(unit);
    [unit.run, leftMw] = [{ ...run, stopsFrom: now, offAt: now + stop * MINUTE }, without];
  }
  for (const unit of cheapestFirst) {
    if (leftMw.every((mw) => mw <= LEAST_GAIN_MW)) return;
    const isRested =
      !unit.run ||
      now >=
        Math.max((unit.run.offAt ?? Infinity) + unit.minDown * MINUTE, (unit.run.stopsFrom ?? 0) + SAMPLE);
    const withIt = unit.isHolding && isRested && leftWith([...running, unit]);
    if (!withIt || sizeOf(withIt) >= sizeOf(leftMw) - LEAST_GAIN_MW) continue;
    running.add(unit);
    [unit.run, leftMw] = [{ calledAt: now, mw: 0 }, withIt];
  }
}

/** A range of output as a range of calls, since the unit's plan may have begun to start it too. */
function roomBeside(moment: Moment, holder: Holder, [least, most]: Room): Room {
  const mw = outputNow(moment, holder);
  return [Math.max(0, least - mw), Math.max(0, least - mw, most - mw)];
}

/** One sample's calls. `inForce` is the whole plan that the sample is of. Once that has a unit running, the unit is the plan's. */
export function callWithStarts(
  moment: Moment,
  imbalanceMw: ReadonlyMap<string, number>,
  { inForce, commitmentMinutes, runs = {} }: { inForce: Plan; commitmentMinutes: number; runs?: CalledRuns },
): CallsWithStarts {
  const { system, piece } = moment;
  if (!system.reserves.some(({ standing }) => standing)) return callReserve(moment, imbalanceMw);
  const [now, end] = piece.knots;
  const units = possibleHolders(system).flatMap((holder) => {
    const starter = starterOf(system, holder, commitmentMinutes);
    return starter ? standbyOf(moment, holder, starter, inForce, runs[holder.key]) : [];
  });
  decide(moment, imbalanceMw, units);
  const called = units.flatMap(({ run, ...unit }) => (run ? { unit, run } : []));
  const active = called.filter(
    ({ unit, run }) => unit.topMw > 0 && (run.stopsFrom === now || (run.offAt ?? Infinity) > now),
  );
  const rooms = active.map(
    ({ unit, run }) =>
      [unit.holder.key, roomBeside(moment, unit.holder, outputRange(unit, run, now))] as const,
  );
  const calls = callReserve(moment, imbalanceMw, new Map(rooms));
  const outputOf = (holder: Holder): number =>
    outputNow(moment, holder) + (calls.calledMw.get(holder.key) ?? 0);
  return {
    ...calls,
    runs: Object.fromEntries(
      called.map(({ unit: { holder }, run }) => [holder.key, { ...run, mw: outputOf(holder) }]),
    ),
    commitments: new Map(
      active.map(({ unit, run }) => [
        unit.holder.key,
        [progressAt(unit, run, now), progressAt(unit, run, end)],
      ]),
    ),
  };
}
