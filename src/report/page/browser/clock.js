// Time in the page's zone, whatever the reader's is. uPlot's own ticks go by way of the reader's zone, and so slip
// where its clocks change.

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** The distances that ticks may have. */
export const TICK_STEPS = [
  ...[5, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 4, 7, 14, 28, 56, 112, 364].map((count) => count * DAY),
];

const zoneFormat = new Intl.DateTimeFormat('en-US', {
  timeZone: document.documentElement.dataset.timezone,
  timeZoneName: 'longOffset',
});

/** @param {number} time @returns {string} Such as +01:00. */
function offsetText(time) {
  return /[+-]\d\d:\d\d/.exec(zoneFormat.format(time).replace('−', '-'))?.[0] ?? '+00:00';
}

/** @param {number} time @returns {number} How far the zone is ahead of UTC. */
function offsetAt(time) {
  return -Date.parse(`1970-01-01T00:00${offsetText(time)}`);
}

/** @param {number} time @returns {{ day: string, year: string, clock: string }} */
function wallClock(time) {
  const [weekday, date, month, year, clock] = new Date(time + offsetAt(time)).toUTCString().split(/,? /);
  return { day: `${weekday} ${Number(date)} ${month}`, year, clock: clock.slice(0, 5) };
}

/**
 * The instants at which the zone's clocks show a multiple of `step`. A repeated hour has two, and a skipped one none.
 * @param {number} from @param {number} to @param {number} step @returns {number[]}
 */
export function ticksBetween(from, to, step) {
  const ticks = [];
  for (const offset of new Set([0, 0.25, 0.5, 0.75, 1].map((part) => offsetAt(from + part * (to - from))))) {
    for (let time = Math.ceil((from + offset) / step) * step - offset; time <= to; time += step)
      if (offsetAt(time) === offset) ticks.push(time);
  }
  return ticks.sort((a, b) => a - b);
}

/**
 * A second line gives the day where it is new, and the offset where the clocks have changed.
 * @param {number[]} ticks @param {number} step @returns {string[]}
 */
export function tickLabels(ticks, step) {
  return ticks.map((time, i) => {
    const { day, clock } = wallClock(time);
    if (step >= DAY) return `${day.slice(4)}\n${day.slice(0, 3)}`;
    if (i === 0 || wallClock(ticks[i - 1]).day !== day) return `${clock}\n${day.slice(4)}`;
    return offsetAt(ticks[i - 1]) === offsetAt(time) ? clock : `${clock}\nUTC${offsetText(time)}`;
  });
}

/** @param {number} time @returns {string} Such as 15 Jan 06:00. */
export function shortTime(time) {
  const { day, clock } = wallClock(time);
  return `${day.slice(4)} ${clock}`;
}

/** @param {number} time @param {number} length Zero for an instant. @returns {string} */
export function spanLabel(time, length) {
  const { day, year, clock } = wallClock(time);
  if (length >= DAY) return `${day} ${year}`;
  // The end is told by the same clock as the start, also if the clocks change just then.
  const end = new Date(time + length + offsetAt(time)).toISOString().slice(11, 16);
  return `${day} ${year}, ${clock}${length > 0 ? `–${end}` : ''} UTC${offsetText(time)}`;
}
