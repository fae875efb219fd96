import type { Forecaster } from '../forecast/forecaster.js';
import { type Inputs, inputsOf, withinFarms } from '../inputs/by-target.js';
import { isCold, type Observation } from './observe.js';

/** The samples from the frame's start on. */
export type Forecast = (count: number) => Inputs<number[]>;

/** The forecast from what was known before the frame. A series with no past has its first sample go on. */
export function forecast(forecaster: Forecaster, { time, scenario, past, samples }: Observation): Forecast {
  return (count) => {
    const ahead = (i: number, constant: number): number[] => {
      const history = isCold(past[i], time) ? [samples[i].measurement?.value ?? constant] : past[i].history;
      return forecaster(i, history, time, count, past[i].given);
    };
    return withinFarms(
      scenario,
      inputsOf(scenario, ahead, (constant) => new Array(count).fill(constant)),
    );
  };
}
