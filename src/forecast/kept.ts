// Forecasts that are kept until their samples come, so that they can be scored.
import { MINUTE, SAMPLE } from '../support/time.js';

/** The lead times that are scored, in minutes. A lead runs to the end of its sample, so the first is the very next sample. */
const LEAD_MINUTES = [5, 15, 60, 180, 360, 720, 1440];

/** A forecast is kept this often. Five samples share no factor with an hour's twelve, so every minute of the hour has its turn. */
export const KEPT_EVERY = 5 * SAMPLE;

/** It is part of the checkpoint's format. */
export interface KeptForecast {
  readonly madeAt: number;
  /** The last measurement before that. */
  readonly persistence: number;
  /** One for each of the first lead times. */
  readonly values: readonly number[];
}

/** The lead times that a horizon reaches, in samples. */
export function leadsWithin(horizon: number): number[] {
  return LEAD_MINUTES.filter((minutes) => minutes * MINUTE <= horizon).map(
    (minutes) => (minutes * MINUTE) / SAMPLE,
  );
}

/** What the kept forecasts said of the sample that begins at `time`. */
export function forecastsFor(
  kept: readonly KeptForecast[],
  time: number,
): { leadMinutes: number; value: number; persistence: number }[] {
  return kept.flatMap(({ madeAt, persistence, values }) => {
    const leadMinutes = (time + SAMPLE - madeAt) / MINUTE;
    const value: number | undefined = values[LEAD_MINUTES.indexOf(leadMinutes)];
    return value === undefined ? [] : { leadMinutes, value, persistence };
  });
}

/** Those that still say something of a sample after the one that begins at `time`. */
export function stillOpen(kept: readonly KeptForecast[], time: number): KeptForecast[] {
  return kept.filter(
    ({ madeAt, values }) => madeAt + LEAD_MINUTES[values.length - 1] * MINUTE > time + SAMPLE,
  );
}
