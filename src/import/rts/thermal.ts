// A row of gen.csv as a thermal unit. Heat rates are in Btu/kWh, and heat in millions of Btu.
import { rounded } from '../../support/numbers.js';
import type { SystemEntry } from '../common/imported.js';
import type { Row } from './source.js';

type ThermalEntry = NonNullable<SystemEntry['thermal']>[number];

/** A cubic that leaves zero and comes to rest makes its rise in the middle third of an hour. */
const RISE_MINUTES = 20;

function runningCosts(row: Row): Pick<ThermalEntry, 'costPerMwh' | 'costSteps' | 'noLoadCostPerHour'> {
  const [fuel, other] = [row.number('Fuel Price $/MMBTU') / 1000, row.maybe('VOM') ?? 0];
  const last = Math.max(-1, ...[0, 1, 2, 3, 4].filter((n) => row.maybe(`Output_pct_${n}`) !== undefined));
  const points = Array.from(
    { length: last + 1 },
    (_, n) => row.number(`Output_pct_${n}`) * row.number('PMax MW'),
  );
  const average = row.number('HR_avg_0');
  const rates = points.length > 1 ? points.slice(1).map((_, n) => row.number(`HR_incr_${n + 1}`)) : [average];
  const price = (rate: number): number => rounded(fuel * rate + other, 4);
  // Where the first rate is above the average, the average holds up to the first point.
  const first = Math.min(average, rates[0]);
  const steps = rates.flatMap((rate, n) =>
    rate === (rates[n - 1] ?? first) ? [] : { aboveMw: rounded(points[n], 4), costPerMwh: price(rate) },
  );
  return {
    costPerMwh: price(first),
    costSteps: steps.length > 0 ? steps : undefined,
    noLoadCostPerHour: rounded(fuel * (average - first) * (points[0] ?? 0), 4),
  };
}

/** A state that the least time off outlasts, or that the next follows at once, never applies. */
function startCosts(row: Row): Pick<ThermalEntry, 'startupCost' | 'startupSteps'> {
  const states = ['Hot', 'Warm', 'Cold'].map((state, n) => ({
    afterMinutes: n === 0 ? 0 : rounded(60 * row.number(`Start Time ${state} Hr`)),
    startupCost: rounded(
      row.number(`Start Heat ${state} MBTU`) * row.number('Fuel Price $/MMBTU') +
        row.number('Non Fuel Start Cost $'),
      2,
    ),
  }));
  const least = 60 * row.number('Min Down Time Hr');
  const [first, ...later] = states.filter(
    (own, n) => (states[n + 1]?.afterMinutes ?? Infinity) > Math.max(least, own.afterMinutes),
  );
  return { startupCost: first.startupCost, startupSteps: later.length > 0 ? later : undefined };
}

export function thermalUnit(row: Row, area: string): ThermalEntry {
  const [minMw, ramp] = [row.number('PMin MW'), row.number('Ramp Rate MW/Min')];
  const extra = Math.ceil(100 * Math.max(0, minMw / RISE_MINUTES - ramp)) / 100 || undefined;
  return {
    id: row.text('GEN UID'),
    area,
    minMw,
    maxMw: row.number('PMax MW'),
    ...runningCosts(row),
    ...startCosts(row),
    shutdownCost: row.maybe('Non Fuel Shutdown Cost $') || undefined,
    rampUpMwPerMin: ramp,
    rampDownMwPerMin: ramp,
    startupExtraRampMwPerMin: extra,
    shutdownExtraRampMwPerMin: extra,
    minUpMinutes: rounded(60 * row.number('Min Up Time Hr')),
    minDownMinutes: rounded(60 * row.number('Min Down Time Hr')),
  };
}
