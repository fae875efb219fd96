import { SAMPLE } from '../support/time.js';

/** What has been seen of one series' rhythm. */
export interface Cadence {
  /** The series' own step. */
  readonly step: number;
  readonly last: number;
  readonly gap: number;
  readonly repeats: number;
}

export const NO_CADENCE: Cadence = { step: SAMPLE, last: -Infinity, gap: 0, repeats: 0 };

/** Watches for a steady rhythm that is finer than five minutes. */
export function followCadence(cadence: Cadence, time: number): Cadence {
  if (time <= cadence.last) return cadence;
  const gap = time - cadence.last;
  const repeats = gap === cadence.gap ? cadence.repeats + 1 : 1;
  return { step: repeats >= 3 && SAMPLE % gap === 0 ? gap : cadence.step, last: time, gap, repeats };
}
