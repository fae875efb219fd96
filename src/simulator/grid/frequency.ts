// Each schedule's frequency, from sample to sample. A sample waits for the next, which tells how its load went on.
import { valueAt } from '../../curves/bernstein.js';
import { intervalAt } from '../../curves/spline.js';
import type { Paths } from '../../plan/delivered.js';
import { flowRange } from '../../plan/known.js';
import type { Stretches } from '../../plan/net-flow.js';
import { type Plan, TOLERANCE } from '../../plan/plan.js';
import { suppliedBy, suppliersOf } from '../../plan/supply.js';
import type { FrequencyMinute, FrequencySample } from '../../results/grid.js';
import type { Imbalance, RealisedLoad } from '../../results/imbalance.js';
import type { Operation } from '../../results/results.js';
import { type Bands, countSize } from '../../results/size-bands.js';
import { unitKey } from '../../scenario/outages.js';
import { positionIn } from '../../scenario/positions.js';
import { type Scenario, seriesIndex } from '../../scenario/scenario.js';
import type { FrequencyControl, System } from '../../scenario/system.js';
import { isOpenAt, topologyOf } from '../../scenario/topology.js';
import { mean, total } from '../../support/numbers.js';
import { SAMPLE, SECOND } from '../../support/time.js';
import { aroundMean, courseOf, type Parts, SECONDS } from './course.js';
import { AT_REST, type Swing, swing } from './swing.js';

/** What came in one sample, which is the same under every schedule. */
export interface Came {
  readonly time: number;
  /** Per area. One that has no load series has no parts. */
  readonly loadMw: readonly Parts[];
  /** Per farm. */
  readonly availableMw: readonly number[];
}

/** `load` is absent where it is unknown. */
export function partsOf(
  scenario: Scenario,
  area: string,
  load?: Pick<RealisedLoad, 'value' | 'parts'>,
): Parts {
  if (seriesIndex(scenario, 'load', area) < 0) return [];
  return load ? (load.parts ?? [load.value]) : null;
}

/** What one schedule did in that sample. */
export interface Supplied extends Pick<Operation, 'farms'> {
  readonly schedule: string;
  readonly rows: readonly Imbalance[];
  /** With the delivered output as each unit's `mw`. */
  readonly piece: Plan;
  readonly paths?: Paths;
  /** Only the means of its supply are known, and `piece` is another schedule's. */
  readonly isFlat?: boolean;
}

/** One synchronous area under one schedule, in the sample that waits. */
interface Waiting extends Pick<FrequencySample, 'schedule' | 'area' | 'split'> {
  readonly from: Swing;
  /** For each second, as if load, wind and sun kept to their means. */
  readonly lackMw: readonly number[];
  /** The positions of its areas, and of its farms that gave all they could. */
  readonly areas: readonly number[];
  readonly farms: readonly number[];
}

/** It is part of the checkpoint's format. */
export interface FrequencyState {
  /** The last three samples. */
  readonly came: readonly Came[];
  readonly waiting: readonly Waiting[];
}

const MINUTE_SECONDS = 60;

function addPath(sums: number[], time: number, sign: number, { knots, curve }: Stretches): void {
  for (let second = 0; second < SECONDS; second++) {
    const at = time + (second + 0.5) * SECOND;
    const i = intervalAt(knots, at);
    sums[second] += sign * valueAt(curve[i], (at - knots[i]) / (knots[i + 1] - knots[i]));
  }
}

/** For each second: how far the supply of these areas is from its mean, without the farms that follow the weather. */
function supplyCourse(
  system: System,
  { piece, paths }: Supplied,
  { areas, farms }: Pick<Waiting, 'areas' | 'farms'>,
): number[] {
  const [sums, smooth] = [new Array<number>(SECONDS).fill(0), [0, 0, 0, 0]];
  for (const supplier of areas.flatMap((a) => suppliersOf(system, system.areas[a].id))) {
    const { list, index, sign } = supplier;
    if (list === 'lines' || (list === 'renewables' && farms.includes(index))) continue;
    const path = paths?.[unitKey(list, system[list][index].id)];
    if (path) addPath(sums, piece.knots[0], sign, path);
    else for (const [k, mw] of suppliedBy(system, piece, supplier)[0].entries()) smooth[k] += mw;
  }
  addPath(sums, piece.knots[0], 1, { knots: piece.knots, curve: [smooth] });
  return aroundMean(sums);
}

/** Nothing while the imbalance of any of its areas is unknown. */
function waitingOf(system: System, area: string, supplied: Supplied, from: Swing): Waiting | undefined {
  const { schedule, rows, piece, isFlat } = supplied;
  const isOpen = system.lines.map((line) =>
    isOpenAt(flowRange(piece, 'lines', line, piece.knots[0], piece.knots[1])),
  );
  const [areas, whole] = [topologyOf(system, isOpen), topologyOf(system)].map(({ roots }) =>
    [...roots.keys()].filter((a) => roots[a] === roots[positionIn(system.areas, area)]),
  );
  const ids = new Set(areas.map((a) => system.areas[a].id));
  const own = rows.filter((row) => row.counted && ids.has(row.area));
  if (own.length < areas.length) return undefined;
  const farms = (supplied.farms ?? []).flatMap(({ mw, availableMw }, r) => {
    const farm = system.renewables[r];
    return ids.has(farm.area) && !farm.charges && mw >= availableMw - TOLERANCE ? r : [];
  });
  const meanLackMw = total(own.map(({ mw }) => mw));
  const course = isFlat
    ? new Array<number>(SECONDS).fill(0)
    : supplyCourse(system, supplied, { areas, farms });
  const lackMw = course.map((mw) => meanLackMw - mw);
  return { schedule, area, split: areas.length < whole.length, from, lackMw, areas, farms };
}

function minutesOf(hz: readonly number[], { bandHz }: FrequencyControl): FrequencyMinute[] {
  return Array.from({ length: SECONDS / MINUTE_SECONDS }, (_, minute) => {
    const own = hz.slice(minute * MINUTE_SECONDS, (minute + 1) * MINUTE_SECONDS);
    const secondsOutside = own.filter((deviation) => Math.abs(deviation) > bandHz * (1 + 1e-9)).length;
    return { meanHz: mean(own), lowHz: Math.min(...own), highHz: Math.max(...own), secondsOutside };
  });
}

/** The samples that wait, each with the state that it ends in. `next` is the one after them, if there is any. */
function finished(
  system: System,
  { came, waiting }: FrequencyState,
  next?: Came,
): [FrequencySample, Swing][] {
  if (waiting.length === 0) return [];
  const [before, own] = [came.slice(0, -1), came[came.length - 1]];
  const course = (partsOf: (sample: Came) => Parts): number[] => {
    const parts = partsOf(own);
    return parts?.length ? courseOf(before.map(partsOf), parts, next ? partsOf(next) : null) : [];
  };
  const loads = system.areas.map((_, a) => course(({ loadMw }) => loadMw[a]));
  const farms = system.renewables.map((_, r) => course(({ availableMw }) => [availableMw[r]]));
  return waiting.flatMap(({ schedule, area, split, from, ...parts }) => {
    const control = system.frequency?.find((other) => other.area === area);
    if (!control) return [];
    const lackMw = [...parts.lackMw];
    for (const a of parts.areas) for (const [second, mw] of loads[a].entries()) lackMw[second] += mw;
    for (const r of parts.farms) for (const [second, mw] of farms[r].entries()) lackMw[second] -= mw;
    const [hz, end] = swing(control, from, lackMw);
    const containment: Bands = {};
    for (const deviation of hz) countSize(containment, control.containmentMwPerHz * deviation);
    const interpolated = parts.areas.some((a) => own.loadMw[a]?.length === 1);
    const minutes = minutesOf(hz, control);
    return [[{ time: own.time, schedule, area, minutes, containment, interpolated, split }, end]];
  });
}

/**
 * Takes in one sample, and gives the frequency of the one before it, or of both if `isLast`. After a sample that could not be
 * scored, the frequency begins at rest.
 */
export function withFrequency(
  system: System,
  state: FrequencyState = { came: [], waiting: [] },
  came: Came,
  schedules: readonly Supplied[],
  isLast: boolean,
): [FrequencyState, FrequencySample[]] {
  const follows = state.came.at(-1)?.time === came.time - SAMPLE;
  const done = finished(system, state, follows ? came : undefined);
  const waiting = (system.frequency ?? []).flatMap(({ area }) =>
    schedules.flatMap((own) => {
      const before =
        follows && done.find(([sample]) => sample.area === area && sample.schedule === own.schedule);
      return waitingOf(system, area, own, before ? before[1] : AT_REST) ?? [];
    }),
  );
  const after = { came: [...(follows ? state.came.slice(-2) : []), came], waiting };
  const samples = [...done, ...(isLast ? finished(system, after) : [])].map(([sample]) => sample);
  return [isLast ? { ...after, waiting: [] } : after, samples];
}
