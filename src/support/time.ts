// Every time in the program is milliseconds since the epoch.
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
/** A sample stamped t is the mean over [t, t + SAMPLE). */
export const SAMPLE = 5 * MINUTE;

/** The latest time not after `time` on the grid of `step` that passes through `anchor`. */
export function floorTo(time: number, step: number, anchor = 0): number {
  return anchor + Math.floor((time - anchor) / step) * step;
}

export function ceilTo(time: number, step: number, anchor = 0): number {
  return anchor + Math.ceil((time - anchor) / step) * step;
}

/** Hours as a whole number of samples, without the rounding that a fraction such as 1/12 carries. */
export function spanOfHours(hours: number): number {
  return Math.round((hours * HOUR) / SAMPLE) * SAMPLE;
}

/** The times from `from` up to, but without, `to`. */
export function timesBetween(from: number, to: number, step = SAMPLE): number[] {
  return Array.from({ length: Math.max(0, Math.ceil((to - from) / step)) }, (_, i) => from + i * step);
}

export function isoTime(time: number): string {
  return new Date(time).toISOString().replace('.000Z', 'Z');
}
