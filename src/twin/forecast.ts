import type { Forecaster } from '../forecast/forecaster.js';
import { type Inputs, inputsOf, withinFarms } from '../inputs/by-target.js';
import { knowsAnything } from '../inputs/history.js';
import { SAMPLE } from '../support/time.js';
import { isCold, type Observation } from './observe.js';

/** `count` samples from `from` on, as they were foreseen at `asOf`. Neither time lies on the wrong side of the frame's start. */
export interface Sight {
  readonly asOf: number;
  readonly from: number;
  readonly count: number;
}

export interface Forecast {
  /** Of the series at that position in `scenario.series`. `constant` stands in if it has said nothing at all. */
  series(index: number, sight: Sight, constant: number): number[];
  inputs(sight: Sight): Inputs<number[]>;
  /** The frame's own sample. */
  next(): Inputs<number[]>;
}

/** The forecast from what was known before the frame. A series with no past has its first sample go on. */
export function forecast(forecaster: Forecaster, { time, scenario, past, samples }: Observation): Forecast {
  function series(i: number, { asOf: asked, from, count }: Sight, constant: number): number[] {
    const asOf = scenario.forecast === 'perfect' ? time : asked;
    const all = isCold(past[i], time) ? [samples[i].measurement?.value ?? constant] : past[i].history;
    const known = asOf < time ? all.slice(0, (asOf - time) / SAMPLE) : all;
    const history =
      known === all || knowsAnything(known) ? known : all.filter((mw) => mw !== null).slice(0, 1);
    const skipped = (from - asOf) / SAMPLE;
    return forecaster(i, history, asOf, skipped + count, past[i].given).slice(skipped);
  }
  const inputs = (sight: Sight): Inputs<number[]> =>
    withinFarms(
      scenario,
      inputsOf(
        scenario,
        (i, constant) => series(i, sight, constant),
        (constant) => new Array(sight.count).fill(constant),
      ),
    );
  return { series, inputs, next: () => inputs({ asOf: time, from: time, count: 1 }) };
}
