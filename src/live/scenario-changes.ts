// What a restart changes in the scenario of a run that goes on, and which of that has no effect.
import { PRICE_KEYS } from '../scenario/balancing.js';
import { type Scenario, seriesKey } from '../scenario/scenario.js';
import type { Log } from '../support/log.js';
import { isoTime } from '../support/time.js';
import type { RunState, Setup } from './checkpoint.js';
import { type Difference, differences } from './differences.js';

/** The keys of a series, or of its forecast, that bear on a stream. All others say how to read its files. */
const STREAM_KEYS = ['nats', 'valid', 'maxGapMinutes'];
/** The keys of a unit that hold only as the run opens. */
export const OPENING_KEYS = ['initial', 'initialMm3', 'initialMwh', 'opensFreely', 'priorM3s', 'closedMw'];
const FOR_FILES = 'it is for files alone; a stream is read as it comes, or as `nats` says';
const LONGEST_VALUE = 200;

function withTimesAsText(key: string, value: unknown): unknown {
  const isTime = ['end', 'from', 'to', 'announced', 'withdrawn'].includes(key) && typeof value === 'number';
  return isTime ? isoTime(value) : value;
}

/** All that a user wrote beside what `Setup` has keys for. A key that is added to scenarios is thus compared too. */
export function otherKeysOf(scenario: Scenario): object {
  const {
    file,
    anchor,
    warnings,
    compareWith,
    system,
    horizon,
    timezone,
    start,
    hydroContinuity,
    ...written
  } = scenario;
  const {
    series,
    volumes = [],
    end,
    outages,
    orders,
    schedules = {},
    stream = {},
    callReserve = false,
    ...rest
  } = written;
  const specs = [...series, ...volumes].map((spec) => {
    const { kind, id, zoneInherited, scaledAsLoad, forecast = {}, ...keys } = spec;
    return [seriesKey(spec), { ...keys, forecast }];
  });
  return {
    ...rest,
    ...JSON.parse(JSON.stringify({ end, outages, orders }, withTimesAsText)),
    ...{ schedules, stream, callReserve, series: Object.fromEntries(specs) },
  };
}

/** Whether it lies within a series that stands for a limit, a cost or a price. That is compared under `series` too. */
function isWithinSeries({ path }: Difference): boolean {
  if (path[0] === 'balancing') return PRICE_KEYS.some((key) => path.slice(0, -1).includes(key));
  return path[0] === 'system' && path[3] === 'varying' && path.length > 5 && path[5] !== 'seasons';
}

/** Why a change has no effect on the run, if it has none. */
function whyIdle({ path }: Difference, { twin }: RunState, { series }: Setup): string | undefined {
  const [section, name, ...keys] = path;
  if (section === 'series') {
    const key = keys[0] === 'forecast' ? keys[1] : keys[0];
    return key === undefined || STREAM_KEYS.includes(key) ? undefined : FOR_FILES;
  }
  if (section === 'cuts' && name === 'file') return FOR_FILES;
  if (section !== 'system') return undefined;
  const [id, key] = keys;
  if (name === 'cuts' && twin.cuts) return 'the cuts that came on the stream stay in force';
  if (OPENING_KEYS.includes(key) && twin.schedules[0].openedAt !== undefined)
    return 'the run has already opened';
  if (key === 'inflowM3s' && series.includes(`inflow.${id}`))
    return `the series inflow.${id} takes its place`;
  return undefined;
}

function shortened(value: string): string {
  return value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;
}

/** Logs each key in which the scenario, whose setup is `now`, differs from the one of the saved run. */
export function logChanges(saved: RunState, now: Setup, log: Log): void {
  const old = saved.setup;
  const comparable = ({ system, otherKeys, series, schedules }: Setup): object =>
    old.otherKeys
      ? { system, ...otherKeys }
      : { system, series, schedules: schedules.map(({ name }) => name) };
  if (!old.otherKeys)
    log.info(
      { compared: ['system', 'the names of series and schedules'] },
      'the checkpoint is of an earlier release, so other changes to the scenario cannot be listed',
    );
  for (const change of differences(comparable(old), comparable(now))) {
    if (isWithinSeries(change)) continue;
    const { path, was, is } = change;
    const key = path.slice(path[0] === 'series' && path.length > 1 ? 1 : 0).join('.');
    const fields = { key, was: shortened(was), is: shortened(is) };
    const reason = whyIdle(change, saved, now);
    if (reason) log.warn({ ...fields, reason }, 'a key of the scenario has changed, but that has no effect');
    else log.warn(fields, 'a key of the scenario has changed, and the run goes on with it');
  }
}
