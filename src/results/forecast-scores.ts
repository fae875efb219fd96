// How far the forecast of each series was from what came, by lead time and beside persistence.

/** One forecast of one sample, less the measurement. It is in the series' own unit, and part of the checkpoint's format. */
export interface ForecastError {
  /** Such as `load.north`. */
  readonly series: string;
  /** From when the forecast was made to the end of the sample. */
  readonly leadMinutes: number;
  readonly error: number;
  /** The same for persistence, which repeats the last measurement that the forecast had. */
  readonly persistenceError: number;
}

interface Sums {
  samples: number;
  signed: number;
  absolute: number;
  persistenceAbsolute: number;
}

/** By series, and then by lead time in minutes. It is part of the checkpoint's format. */
export type ForecastSums = Record<string, Record<number, Sums>>;

/** One series at one lead time. The errors are in MW, or in m³/s for inflow. */
export interface ForecastScore {
  readonly leadMinutes: number;
  readonly samples: number;
  readonly meanAbsoluteError: number;
  /** That of persistence, on the same samples. */
  readonly persistenceMeanAbsoluteError: number;
  /** The mean of the forecast less the measurement. */
  readonly bias: number;
}

export interface ForecastSummary {
  /** By series, shortest lead first. Absent if nothing was scored, as under a perfect forecast. */
  readonly forecastScores?: Readonly<Record<string, readonly ForecastScore[]>>;
}

export function addForecastErrors(all: ForecastSums, errors: readonly ForecastError[] = []): void {
  for (const { series, leadMinutes, error, persistenceError } of errors) {
    all[series] ??= {};
    all[series][leadMinutes] ??= { samples: 0, signed: 0, absolute: 0, persistenceAbsolute: 0 };
    const sums = all[series][leadMinutes];
    sums.samples++;
    sums.signed += error;
    sums.absolute += Math.abs(error);
    sums.persistenceAbsolute += Math.abs(persistenceError);
  }
}

function scoresOf(byLead: ForecastSums[string]): ForecastScore[] {
  // Rewinding a live run can take all samples out of a sum again.
  return Object.entries(byLead)
    .filter(([, { samples }]) => samples > 0)
    .map(([lead, { samples, signed, absolute, persistenceAbsolute }]) => ({
      leadMinutes: Number(lead),
      samples,
      meanAbsoluteError: absolute / samples,
      persistenceMeanAbsoluteError: persistenceAbsolute / samples,
      bias: signed / samples,
    }));
}

export function forecastSummary(all: ForecastSums): ForecastSummary {
  const scored = Object.entries(all)
    .map(([series, byLead]) => [series, scoresOf(byLead)] as const)
    .filter(([, scores]) => scores.length > 0);
  return scored.length > 0 ? { forecastScores: Object.fromEntries(scored) } : {};
}
