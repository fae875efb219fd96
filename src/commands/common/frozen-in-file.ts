import { HISTORY } from '../../inputs/history.js';
import { extendFrozen, type FrozenStretch } from '../../results/frozen-stretches.js';
import { type Scenario, seriesIndex, seriesKey } from '../../scenario/scenario.js';
import { isMeasured } from '../../scenario/series-schema.js';
import type { Gap } from '../../streams/files/gaps.js';
import type { Series } from '../../streams/files/series.js';
import { SAMPLE } from '../../support/time.js';
import { frozenMinutes } from '../../twin/frozen.js';
import { EMPTY_SERIES, screenSample } from '../../twin/screen-sample.js';

/** Whether any value of the run repeats the one before it. Screening a series takes far longer than this. */
function standsStill(values: Series['values'], { from, to }: Gap): boolean {
  for (let time = from; time < to; time += SAMPLE)
    if (!values.has(time) || !values.has(time - SAMPLE) || values.get(time) === values.get(time - SAMPLE))
      return true;
  return false;
}

function stretchesOf(
  scenario: Scenario,
  { spec, values, filled, bridged, first }: Series,
  run: Gap,
): FrozenStretch[] {
  if (!isMeasured(spec) || !standsStill(values, run)) return [];
  const [index, series] = [seriesIndex(scenario, spec.kind, spec.id), seriesKey(spec)];
  const stretches: FrozenStretch[] = [];
  let state = EMPTY_SERIES;
  for (let time = Math.max(first, run.from - HISTORY); time < run.to; time += SAMPLE) {
    const value = filled.has(time) || bridged.has(time) ? undefined : values.get(time);
    state = screenSample(scenario, index, state, value === undefined ? undefined : { value }).state;
    if (time >= run.from)
      extendFrozen(stretches, { series, frozenMinutes: frozenMinutes(state.hold) }, time, run.from);
  }
  return stretches;
}

/** The stretches of the span in which a replay of it would find a series frozen. */
export function frozenIn(
  scenario: Scenario,
  all: readonly (Series | undefined)[],
  run: Gap,
): FrozenStretch[] {
  return all.flatMap((series) => (series ? stretchesOf(scenario, series, run) : []));
}
