import { type Scenario, seriesIndex } from '../scenario/scenario.js';
import type { SeriesKind } from '../scenario/series-schema.js';
import { reservoirsOf } from '../scenario/system.js';
import type { Known } from '../scenario/varying.js';
import { clamp } from '../support/numbers.js';

/** Per area, per plant and per wind or solar farm, in the system's order. */
export interface Inputs<Value> {
  readonly load: readonly Value[];
  readonly inflow: readonly Value[];
  readonly renewable: readonly Value[];
}

/** What a plan is made from, as samples from its first knot on. */
export interface Samples extends Inputs<readonly number[]> {
  /** Absent where nothing of the system varies. */
  readonly known?: Known;
}

/**
 * Sorts a scenario's series into areas and plants. `given` gets a position in `scenario.series`, and `fixed` gets the
 * constant that stands in where there is no series.
 */
export function inputsOf<Value>(
  scenario: Scenario,
  given: (series: number, constant: number) => Value,
  fixed: (constant: number) => Value,
): Inputs<Value> {
  function valueFor(kind: SeriesKind, id: string, constant: number): Value {
    const series = seriesIndex(scenario, kind, id);
    return series < 0 ? fixed(constant) : given(series, constant);
  }
  return {
    load: scenario.system.areas.map(({ id }) => valueFor('load', id, 0)),
    inflow: reservoirsOf(scenario.system).map(({ id, inflowM3s }) => valueFor('inflow', id, inflowM3s)),
    renewable: scenario.system.renewables.map(({ id }) => valueFor('renewable', id, 0)),
  };
}

/** The samples with each farm's between nothing and its size. Meters show a little less at night. */
export function withinFarms({ system }: Scenario, samples: Inputs<number[]>): Inputs<number[]> {
  const renewable = samples.renewable.map((own, r) =>
    own.map((mw) => clamp(mw, 0, system.renewables[r].maxMw)),
  );
  return { ...samples, renewable };
}

export function withVarying<Own extends object>(samples: Own, known?: Known): Own & Pick<Samples, 'known'> {
  return known ? { ...samples, known } : samples;
}
