import { asDelivered } from '../plan/delivered.js';
import type { FrequencySample } from '../results/grid.js';
import type { Imbalance } from '../results/imbalance.js';
import type { Operation, ScheduleResults } from '../results/results.js';
import { seriesIndex } from '../scenario/scenario.js';
import { type FrequencyState, partsOf, type Supplied, withFrequency } from '../simulator/grid/frequency.js';
import { SAMPLE } from '../support/time.js';
import type { Observation } from './observe.js';

/** One frame's move of the frequency. `all` begins with the main schedule, and `rows` has the imbalance of each. */
export function frequencyAfter(
  { time, scenario, samples }: Observation,
  state: FrequencyState | undefined,
  all: readonly ScheduleResults[],
  rows: readonly Imbalance[],
): [FrequencyState?, FrequencySample[]?] {
  const { system, end = Infinity } = scenario;
  if (!system.frequency) return [];
  const rowsOf = (name: string): Imbalance[] => rows.filter(({ schedule }) => schedule === name);
  const [main, mainRows] = [all[0].operation as Operation, rowsOf(all[0].schedule)];
  const loadMw = system.areas.map(({ id }) => {
    const row = mainRows.find(({ area, counted }) => area === id && counted);
    const parts = samples[seriesIndex(scenario, 'load', id)]?.measurement?.parts;
    return partsOf(scenario, id, row && { value: row.loadMw, parts });
  });
  const schedules = all.flatMap(({ schedule, operation }): Supplied[] =>
    operation
      ? [{ ...operation, schedule, rows: rowsOf(schedule), piece: asDelivered(operation.piece) }]
      : [],
  );
  return withFrequency(
    system,
    state,
    { time, loadMw, availableMw: (main.farms ?? []).map(({ availableMw }) => availableMw) },
    [...schedules, { schedule: 'live', rows: rowsOf('live'), piece: main.piece, isFlat: true }],
    time + SAMPLE >= end,
  );
}
