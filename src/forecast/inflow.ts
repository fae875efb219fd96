import { type History, PER_DAY } from '../inputs/history.js';
import { clamp, mean, total } from '../support/numbers.js';
import { HOUR, SAMPLE } from '../support/time.js';

const PER_HOUR = HOUR / SAMPLE;
const DAYS = 4;
/** The largest change per hour that is carried on, as a logarithm. */
const STEEPEST = 0.1;
/** How long a trend takes to fade, tuned on a Norwegian river's December. */
const FALL_HOURS = 24;
const RISE_HOURS = 4;

/** The last days up to the last measurement, with each hole holding the value before it. */
function recent(history: History, last: number): number[] {
  const values: number[] = [];
  for (const value of history.slice(Math.max(0, last + 1 - (DAYS + 1) * PER_DAY), last + 1)) {
    const held = value ?? values.at(-1);
    if (held !== undefined) values.push(held);
  }
  return values;
}

/** The daily cycle of snowmelt, by samples after the last, if the last days repeat one. Rain leaves none. */
function dailyCycle(logs: readonly number[]): (ahead: number) => number {
  const days = Math.floor(logs.length / PER_DAY) - Number(logs.length % PER_DAY === 0);
  const swings = Array.from({ length: Math.max(0, days) }, (_, back) => {
    const end = logs.length - 1 - back * PER_DAY;
    const [opens, closes] = [logs[end - PER_DAY], logs[end]];
    const swing = logs
      .slice(end - PER_DAY, end)
      .map((value, i) => value - opens - ((closes - opens) * i) / PER_DAY);
    const centre = mean(swing);
    return swing.map((value) => value - centre);
  });
  if (days < 3) return () => 0;
  const usual = swings[0].map((_, i) => mean(swings.map((swing) => swing[i])));
  const power = (swing: readonly number[]): number => total(swing.map((value) => value ** 2));
  // Unrelated days share 1 / days of their power with their mean, and equal ones all of it.
  const shared = power(usual) / (mean(swings.map(power)) || 1);
  const trust = clamp((shared - 0.6) / 0.25, 0, 1);
  return (ahead) => trust * usual[((ahead % PER_DAY) + PER_DAY) % PER_DAY];
}

/**
 * The next `count` samples of inflow. A river that has fallen for two hours goes on falling, ever more slowly. One
 * that has risen goes on for a short while. A single step is no trend, and a negative net inflow is held.
 */
export function forecastInflow(history: History, count: number): number[] {
  const last = history.findLastIndex((value) => value !== null);
  if (last < 0) throw new RangeError('a forecast needs at least one sample');
  const flows = recent(history, last);
  const now = flows[flows.length - 1];
  if (now < 0) return new Array(count).fill(now);
  // It keeps the logarithm of a dry river finite.
  const floor = Math.max(1e-9, mean(flows.map(Math.abs)) / 100);
  const logs = flows.map((m3s) => Math.log(Math.max(0, m3s) + floor));
  const cycle = dailyCycle(logs);
  const [latest, before, earlier] = [0, 1, 2].map(
    (hours) => logs[logs.length - 1 - hours * PER_HOUR] - cycle(-hours * PER_HOUR),
  );
  const [first, second] = [before - earlier, latest - before];
  const steady =
    first * second > 0 ? Math.sign(second) * Math.min(Math.abs(first), Math.abs(second), STEEPEST) : 0;
  const hours = steady < 0 ? FALL_HOURS : RISE_HOURS;
  return Array.from({ length: count }, (_, i) => {
    const ahead = history.length + i - last;
    const change = steady * hours * (1 - Math.exp(-ahead / PER_HOUR / hours)) + cycle(ahead) - cycle(0);
    return change === 0 ? now : Math.max(0, (now + floor) * Math.exp(change) - floor);
  });
}
