import { DAY, SAMPLE } from '../support/time.js';

/** 5-minute samples up to now, oldest first, with null where none was measured. */
export type History = readonly (number | null)[];

export const PER_DAY = DAY / SAMPLE;
/** How far back a forecaster looks: each weekday twice, and a day to compare them with. */
export const HISTORY = 15 * DAY;

export function knowsAnything(history: History): boolean {
  return history.some((value) => value !== null);
}
