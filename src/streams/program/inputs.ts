// What a program feeds the twin: NATS's standard messages, each with its subject's tail as a name.

import { inspect } from 'node:util';
import type { DataEvent, StreamEvent } from '../../inputs/events.js';
import { HISTORY } from '../../inputs/history.js';
import { suggestion } from '../../scenario/faults.js';
import type { OrderTerms } from '../../scenario/orders.js';
import { type Scenario, seriesKey } from '../../scenario/scenario.js';
import { isAnnounced, isMeasured } from '../../scenario/series-schema.js';
import type { Cut } from '../../scenario/system.js';
import { reservoirsOf } from '../../scenario/system.js';
import { InputError } from '../../support/errors.js';
import { MINUTE } from '../../support/time.js';
import { readAllSeries } from '../files/series.js';
import { fileEvents, readUpdates } from '../files/source.js';
import { decodeMessage } from '../nats/decode.js';
import { ORDER_KEYS, OUTAGE_KEYS } from '../nats/notices.js';
import { FIRST_MILLISECOND, Malformed, Payload } from '../nats/payload.js';
import type { Route } from '../nats/routes.js';

/** A `Date`, milliseconds since the epoch, or ISO 8601 with an offset. */
export type Time = Date | number | string;

interface Timed {
  /** When the first value begins. */
  readonly time: Time;
  /** How long each value holds: 5 unless given. */
  readonly stepMinutes?: number;
}

type Announced = 'price' | 'trades' | 'varying';

type Values = { readonly value: number } | { readonly values: readonly number[] };

/** Load, available wind or sun, or a live schedule in MW, inflow in m³/s, a measured volume in Mm³, a price, a trade or a limit. */
export type SampleInput = Timed &
  Values & {
    readonly series: `${'load' | 'inflow' | 'renewable' | 'live' | 'volume' | 'balancing' | Announced}.${string}`;
    /** Of a market's price, a trade or a limit: when it became known. Unless given, the end of the latest sample. */
    readonly issued?: Time;
    /** The value was not measured. It is scored, but no forecast learns from it. */
    readonly filled?: boolean;
    /** It stands in across a long gap, and is not scored. */
    readonly gap?: boolean;
    /** The values over equal parts of one sample, whose mean is `value`. */
    readonly parts?: readonly number[];
  };

/** The operator's forecast, for a scenario with `forecast: given`, or what is expected of a price, a trade or a limit. */
export type ForecastInput = Timed &
  Values & {
    readonly series: `forecast.${'load' | 'inflow' | 'renewable' | Announced}.${string}`;
    /** Unless given, the end of the latest sample. */
    readonly issued?: Time;
  };

/** Cuts that replace all others from `time` on, for a scenario with `cuts`. */
export interface CutsInput {
  readonly series: 'cuts';
  readonly time: Time;
  readonly cuts: readonly Cut[];
}

/** A notice, given at `time`, that a unit or a cable is limited. A later one with the same `from` replaces it. */
export interface OutageInput {
  readonly series: 'outage';
  readonly time: Time;
  readonly unit: string;
  /** Unless given, from `time` and until further notice. */
  readonly from?: Time;
  readonly to?: Time;
  /** What is left: 0 unless given. */
  readonly maxMw?: number;
  readonly cancelled?: boolean;
  readonly reason?: string;
}

/** An order, given at `time`. A later one for the same unit, `waterway` and `from` replaces it. */
export interface OrderInput extends Omit<OutageInput, 'series' | 'maxMw'>, Readonly<OrderTerms> {
  readonly series: 'order';
}

/** Says that it is now `time`, so that the twin goes on when every series is silent. */
export interface ClockInput {
  readonly series: 'clock';
  readonly time: Time;
}

export type TwinInput = SampleInput | ForecastInput | CutsInput | OutageInput | OrderInput | ClockInput;

const KEYS: Record<StreamEvent['type'], readonly string[]> = {
  sample: ['series', 'time', 'value', 'values', 'stepMinutes', 'filled', 'gap', 'parts'],
  volume: ['series', 'time', 'value', 'values', 'stepMinutes', 'filled', 'gap'],
  forecast: ['series', 'time', 'value', 'values', 'stepMinutes', 'issued'],
  cuts: ['series', 'time', 'cuts'],
  outage: ['series', ...OUTAGE_KEYS],
  order: ['series', ...ORDER_KEYS],
  clock: ['series', 'time'],
};
const TIME_KEYS = ['time', 'issued', 'from', 'to'];

function routesByName({ series, volumes = [], cuts, forecast, system }: Scenario): Map<string, Route> {
  const routes = new Map<string, Route>();
  const add = (subject: string, type: Route['type'], index: number): unknown =>
    routes.set(subject, { subject, type, index });
  for (const [i, spec] of series.entries()) {
    add(seriesKey(spec), 'sample', i);
    if ((forecast === 'given' && isMeasured(spec)) || isAnnounced(spec))
      add(`forecast.${seriesKey(spec)}`, 'forecast', i);
  }
  const plants = reservoirsOf(system).map(({ id }) => id);
  for (const spec of volumes) add(seriesKey(spec), 'volume', plants.indexOf(spec.id));
  if (cuts) add('cuts', 'cuts', 0);
  add('outage', 'outage', 0);
  add('order', 'order', 0);
  return routes;
}

/** As JSON, in which every time is text. */
function jsonOf(input: object): string {
  return JSON.stringify(input, (key, value) => {
    if (typeof value === 'bigint') throw new Malformed(`${key} must be a number, not a BigInt`);
    if (typeof value !== 'number' || !TIME_KEYS.includes(key)) return value;
    if (value < FIRST_MILLISECOND) throw new Malformed(`${key} must be in milliseconds since the epoch`);
    return new Date(value).toJSON();
  });
}

export function refusal(input: unknown, fault: string): InputError {
  const shown = inspect(input, { breakLength: Infinity, compact: true, maxArrayLength: 3, depth: 1 });
  return new InputError(`${shown}: ${fault}`);
}

/** Returns a function that checks one input, and gives the events that it stands for. */
export function inputReader(given: Scenario): (input: TwinInput, now: number) => readonly StreamEvent[] {
  const routes = routesByName(given);
  const scenario = { ...given, stream: { maxMessageBytes: Infinity } };

  function read(input: TwinInput, now: number): readonly StreamEvent[] {
    if (typeof input?.series !== 'string') throw new Malformed('must be { series, time, value }');
    const route = routes.get(input.series);
    if (!route && input.series !== 'clock')
      throw new Malformed(
        `the scenario names no such series; ${suggestion(input.series, [...routes.keys()])}`,
      );
    const dated = route?.type === 'sample' && isAnnounced(given.series[route.index]);
    const known = [...KEYS[route?.type ?? 'clock'], ...(dated ? ['issued'] : [])];
    const stray = Object.keys(input).find((key) => !known.includes(key));
    if (stray !== undefined) throw new Malformed(`unknown key "${stray}"; ${suggestion(stray, known)}`);
    const message = jsonOf({ ...input, series: undefined });
    if (!route) return [{ type: 'clock', time: new Payload(JSON.parse(message)).time('time') }];
    const { contents, fault } = decodeMessage(Buffer.from(message), [route], { scenario, now });
    if (fault !== undefined) throw new Malformed(fault);
    return contents.flatMap(({ events }) => events);
  }

  return (input, now) => {
    try {
      return read(input, now);
    } catch (error) {
      throw error instanceof Malformed ? refusal(input, error.message) : error;
    }
  };
}

function inputOf({ series, system }: Scenario, event: DataEvent): TwinInput {
  if (event.type === 'cuts') return { series: 'cuts', time: event.time, cuts: event.cuts };
  if (event.type === 'outage' || event.type === 'order') {
    const { type: series, ...notice } = event;
    return { series, ...notice } as OutageInput | OrderInput;
  }
  if (event.type === 'volume')
    return { series: `volume.${reservoirsOf(system)[event.plant].id}`, time: event.time, value: event.value };
  const { kind, id } = series[event.series];
  if (event.type === 'sample') {
    const { type: _, ...sample } = event;
    return { ...sample, series: `${kind}.${id}`, ...(kind === 'price' && { issued: sample.time }) };
  }
  const { from: time, time: issued, step, values } = event;
  const name = `forecast.${kind}.${id}` as ForecastInput['series'];
  return { series: name, issued, time, stepMinutes: step / MINUTE, values };
}

/** What `replay` would read from the scenario's files, history included, in time order. */
export function readInputs(scenario: Scenario): TwinInput[] {
  const { start, end, file } = scenario;
  if (end === undefined) throw new InputError(`${file}: end: is missing; reading the files needs it`);
  const all = readAllSeries(scenario, start, end);
  const events = fileEvents(all, readUpdates(scenario, all), start - HISTORY, end);
  return Array.from(events, (event) => inputOf(scenario, event));
}
