import { announcedSamples, type Beyond } from '../forecast/announced.js';
import type { Forecaster } from '../forecast/forecaster.js';
import { type Inputs, inputsOf, type Samples, withinFarms, withVarying } from '../inputs/by-target.js';
import { knowsAnything } from '../inputs/history.js';
import { UNLIMITED } from '../scenario/fields.js';
import { seriesIndex } from '../scenario/scenario.js';
import type { SeriesSpec } from '../scenario/series-schema.js';
import { type Known, knownOver, REDUCTIONS } from '../scenario/varying.js';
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
  inputs(sight: Sight): Inputs<number[]> & Pick<Samples, 'known'>;
  /** Prices, trades, and the limits and costs that vary. */
  known(sight: Sight): Known | undefined;
  /** The frame's own sample. */
  next(): Inputs<number[]>;
}

const BEYOND: Partial<Record<SeriesSpec['kind'], Beyond>> = { price: 'asTheDayBefore', trades: 'unknown' };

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
  const known = (sight: Sight): Known | undefined =>
    knownOver(scenario, sight.from, sight.count, ({ series: { kind, id }, key }) => {
      const i = seriesIndex(scenario, kind, id);
      if (i < 0) return undefined;
      // A limit that was added to a running twin binds once it has come.
      if (past[i].given.length === 0 && REDUCTIONS[key] === 'lowest')
        return new Array(sight.count).fill(UNLIMITED);
      const asOf = scenario.forecast === 'perfect' ? time : sight.asOf;
      return announcedSamples(past[i].given, BEYOND[kind] ?? 'asLast', scenario.timezone, { ...sight, asOf });
    });
  const measured = (sight: Sight): Inputs<number[]> =>
    withinFarms(
      scenario,
      inputsOf(
        scenario,
        (i, constant) => series(i, sight, constant),
        (constant) => new Array(sight.count).fill(constant),
      ),
    );
  return {
    series,
    known,
    inputs: (sight) => withVarying(measured(sight), known(sight)),
    next: () => measured({ asOf: time, from: time, count: 1 }),
  };
}
