import { z } from 'zod';
import type { CutsEvent, Update } from '../../inputs/events.js';
import { keyName } from '../../scenario/faults.js';
import { MAX_BYTES, type Scenario } from '../../scenario/scenario.js';
import {
  isAnnounced,
  isFramed,
  isMeasured,
  isNoValueCode,
  isStep,
  type SeriesKind,
  STEP_RULE,
  unitKind,
} from '../../scenario/series-schema.js';
import { reservoirsOf } from '../../scenario/system.js';
import { cutFaults, volumeFault } from '../../scenario/system-checks.js';
import { cut } from '../../scenario/system-schema.js';
import { mean } from '../../support/numbers.js';
import { DAY, floorTo, HOUR, MINUTE, SAMPLE, timesBetween } from '../../support/time.js';
import { conversionOf, unitNamed } from '../../support/units.js';
import type { Reading } from '../frame-buffer.js';
import { orderOf, outageOf } from './notices.js';
import { Malformed, Payload } from './payload.js';
import type { Route } from './routes.js';

/** The most time that one message covers. */
export const LONGEST_SPAN = 31 * DAY;

interface Context {
  readonly scenario: Scenario;
  /** When a forecast was issued that does not say. */
  readonly now: number;
}

const cutsSchema = z.array(cut).min(1, 'must list at least one cut');
/** Far below what HiGHS takes as infinite. */
const LARGEST_COST = 1e15;

function cutsOf(payload: Payload, { system }: Scenario): CutsEvent {
  const time = payload.time('time');
  const { data: cuts, error } = cutsSchema.safeParse(payload.get('cuts'));
  const [fault] = cuts
    ? cutFaults(cuts, system)
    : error.issues.map((issue) => ({ ...issue, path: ['cuts', ...issue.path] }));
  if (fault || !cuts) throw new Malformed(`${keyName(fault.path)}: ${fault.message}`);
  if (
    cuts.some(({ constant, waterValuePerMm3 }) =>
      [constant, ...Object.values(waterValuePerMm3)].some((value) => Math.abs(value) > LARGEST_COST),
    )
  )
    throw new Malformed('cuts hold a number that is out of range');
  return { type: 'cuts', time, cuts };
}

/** The values of a message in the twin's units, the start of the first, and how long each holds. */
function valuesOf(
  payload: Payload,
  { mapping }: Route,
  kind: SeriesKind,
): { from: number; step: number; values: number[] } {
  const field = mapping?.valueField ?? 'value';
  const given = payload.get(field) ?? (mapping ? undefined : payload.get('values'));
  const unit = unitNamed(mapping?.unit ?? '');
  const factor =
    (mapping?.scale ?? 1) *
    (unit ? conversionOf(kind, unit, (mapping?.stepMinutes ?? SAMPLE / MINUTE) * MINUTE) : 1);
  const stamp = payload.time(mapping?.timeField ?? 'time');
  const values = (Array.isArray(given) ? given : [given]).map((value) =>
    payload.number(field, value, factor),
  );
  const minutes = mapping ? mapping.stepMinutes : payload.get('stepMinutes');
  if (minutes === undefined && values.length > 1) throw new Malformed('a list of values needs stepMinutes');
  if (minutes !== undefined && !(typeof minutes === 'number' && isStep(minutes)))
    throw new Malformed(`stepMinutes ${STEP_RULE}`);
  const step = minutes === undefined ? SAMPLE : Math.round(minutes * MINUTE);
  if (values.length === 0 || values.length * step > LONGEST_SPAN)
    throw new Malformed('the values must be at least one, and cover at most 31 days');
  if (kind === 'inflow' && values.some(isNoValueCode))
    throw new Malformed(`${field} looks like a code for no value, and not like an inflow`);
  const stampedAt = kind === 'volume' ? 0 : { start: 0, middle: 0.5, end: 1 }[mapping?.stamps ?? 'start'];
  return { from: stamp - stampedAt * step, step, values };
}

/** The finer values that one sample is the mean of, if the message has them. */
function partsOf(payload: Payload, step: number, values: readonly number[]): number[] | undefined {
  const given = payload.get('parts') ?? undefined;
  if (given === undefined) return undefined;
  if (
    !Array.isArray(given) ||
    !(given.length > 0 && 300 % given.length === 0) ||
    step !== SAMPLE ||
    values.length > 1
  )
    throw new Malformed('parts must be a list that divides one 5-minute value into whole seconds');
  const parts = given.map((part) => payload.number('parts', part, 1));
  if (Math.abs(mean(parts) - values[0]) > 1e-3 * Math.max(1, Math.abs(values[0])))
    throw new Malformed('value must be the mean of parts');
  return parts;
}

/** The time for which a value holds, cut at the edges of frames. A step that is a multiple of 5 minutes needs no cut. */
function piecesOf(from: number, step: number): Pick<Reading, 'time' | 'until'>[] {
  const to = from + step;
  if (step % SAMPLE === 0) return timesBetween(from, to).map((time) => ({ time }));
  return timesBetween(floorTo(from, SAMPLE), to).map((frame) => ({
    time: Math.max(from, frame),
    until: Math.min(to, frame + SAMPLE),
  }));
}

/** What a message says to one route. */
export interface Content {
  readonly events: readonly (Update | Reading)[];
  /** Of samples or volumes: the earliest time at which all of them can be known. */
  readonly knowableAt?: number;
}

function contentOf(payload: Payload, route: Route, { scenario, now }: Context): Content {
  const { type, index, mapping } = route;
  if (type === 'cuts') return { events: [cutsOf(payload, scenario)] };
  if (type === 'order') return { events: [orderOf(payload, scenario)] };
  if (type === 'outage') return { events: [outageOf(payload, scenario)] };
  const { from, step, values } = valuesOf(
    payload,
    route,
    type === 'volume' ? type : unitKind(scenario.series[index]),
  );
  const to = from + values.length * step;
  if (type === 'volume') {
    const events = values.map((value, i) => {
      const fault = volumeFault(reservoirsOf(scenario.system)[index], value);
      if (fault) throw new Malformed(fault);
      return { type, plant: index, time: from + i * step, value };
    });
    return { events, knowableAt: to - step };
  }
  const spec = scenario.series[index];
  const ahead = type === 'forecast' || isAnnounced(spec);
  if (ahead && step % SAMPLE !== 0)
    throw new Malformed(`${isAnnounced(spec) ? 'the' : "a forecast's"} step must be a multiple of 5 minutes`);
  if ((ahead || step > SAMPLE) && step % SAMPLE === 0 && from % SAMPLE !== 0)
    throw new Malformed(`${mapping?.timeField ?? 'time'} must lie on the 5-minute grid`);
  const field = mapping?.issuedField ?? 'issued';
  // A single price, trade or limit is known by its own time at the latest.
  const latest = isAnnounced(spec) && values.length === 1 ? Math.min(now, from) : now;
  const time = !ahead || payload.get(field) === undefined ? latest : payload.time(field);
  const announced: Update[] = ahead ? [{ type: 'forecast', series: index, time, from, step, values }] : [];
  if (type === 'forecast' || !isFramed(spec)) return { events: announced };
  const [marked, gap] = ['filled', 'gap'].map((field) => {
    const flag = mapping ? false : (payload.get(field) ?? false);
    if (typeof flag !== 'boolean') throw new Malformed(`${field} must be true or false`);
    return flag;
  });
  const filled = marked || gap;
  const parts = mapping ? undefined : partsOf(payload, step, values);
  const samples = values.flatMap((value, i) =>
    piecesOf(from + i * step, step).map(
      (piece): Reading => ({
        type,
        series: index,
        ...piece,
        value,
        ...(filled && { filled }),
        ...(gap && { gap }),
        ...(parts && { parts }),
      }),
    ),
  );
  // A value may be sent as it begins. That is a day ahead for a daily inflow, but load and farms change by the hour.
  const knowableAt = to - (spec.kind === 'inflow' ? step : Math.min(step, HOUR));
  return { events: filled ? samples : [...samples, ...announced], knowableAt };
}

export interface Decoded {
  /** Per route that the message fed. */
  readonly contents: readonly Content[];
  /** What is wrong with the message, or with the part of it that is not in `contents`. */
  readonly fault?: string;
}

/** Reads a message for each of the routes on its subject. */
export function decodeMessage(data: Uint8Array, routes: readonly Route[], context: Context): Decoded {
  if (routes.length === 0) return { contents: [], fault: 'the scenario names no such series' };
  const { scenario } = context;
  const single = routes.every(
    ({ type, index, mapping }) => !mapping && type === 'sample' && isMeasured(scenario.series[index]),
  );
  const limit = scenario.stream?.maxMessageBytes ?? MAX_BYTES[single ? 'single' : 'list'];
  if (data.length > limit)
    return { contents: [], fault: `too large: ${data.length} bytes, and the limit is ${limit}` };
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(data));
  } catch {
    return { contents: [], fault: 'not JSON' };
  }
  const matching = routes
    .map((route) => ({ route, payload: new Payload(json, route.mapping) }))
    .filter(({ payload }) => payload.matches);
  // A site's subject may carry other signals than ours, and a message only some of ours.
  const present = matching.filter(
    ({ route, payload }) => payload.get(route.mapping?.valueField ?? 'value') !== undefined,
  );
  const contents: Content[] = [];
  const faults = new Set<string>();
  for (const { route, payload } of present.length > 0 ? present : matching) {
    try {
      contents.push(contentOf(payload, route, context));
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      faults.add(error.message);
    }
  }
  return { contents, fault: faults.size > 0 ? [...faults].join('; ') : undefined };
}
