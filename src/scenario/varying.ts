// Everything of a system that varies in time and may be known ahead: limits, costs, and markets' prices and trades.

import { DateTime } from 'luxon';
import { SAMPLE } from '../support/time.js';
import type { SeriesSpec } from './series-schema.js';
import type { System } from './system.js';
import { reservoirsOf } from './system.js';
import type { Variation } from './varying-schema.js';

export const VARYING_SECTIONS = [
  'areas',
  'thermal',
  'hydro',
  'cables',
  'lines',
  'renewables',
  'markets',
  'reserves',
] as const;
export type VaryingSection = (typeof VARYING_SECTIONS)[number];

/** How the values within an interval become one: a limit by its strictest. */
export type Reduction = 'mean' | 'highest' | 'lowest';

/** Each key that may vary. */
export const REDUCTIONS = {
  ...{
    costPerMwh: 'mean',
    reverseCostPerMwh: 'mean',
    creekInflowM3s: 'mean',
    pricePerMwh: 'mean',
    spreadPerMwh: 'mean',
    sellPerMwh: 'mean',
    tradedMw: 'mean',
  },
  ...{ minFlowM3s: 'highest', minDischargeM3s: 'highest', minBypassM3s: 'highest', minMm3: 'highest' },
  ...{ reserveUpMw: 'highest', reserveDownMw: 'highest', requiredMw: 'highest' },
  ...{ maxDischargeM3s: 'lowest', ceilingMm3: 'lowest', maxMw: 'lowest', maxReverseMw: 'lowest' },
  ...{ maxBuyMw: 'lowest', maxSellMw: 'lowest' },
} as const satisfies Record<string, Reduction>;
export type VaryingKey = keyof typeof REDUCTIONS;

export interface Varying {
  readonly section: VaryingSection;
  readonly index: number;
  readonly id: string;
  readonly key: VaryingKey;
  /** The series that gives it, unless `variation` has seasons. */
  readonly series: Pick<SeriesSpec, 'kind' | 'id'>;
  readonly variation?: Variation;
}

/** By the name of each `Varying`: a value for every sample. A trade that has not been made is NaN. */
export type Known = Readonly<Record<string, readonly number[]>>;

/** Such as `thermal.coal.costPerMwh`. */
export function varyingName(section: VaryingSection, id: string, key: VaryingKey): string {
  return `${section}.${id}.${key}`;
}

const listed = new WeakMap<System, readonly Varying[]>();

function* find(system: System): Generator<Varying> {
  for (const section of VARYING_SECTIONS) {
    const members = section === 'hydro' ? reservoirsOf(system) : system[section];
    for (const [index, { id, varying = {} }] of members.entries()) {
      for (const [key, variation] of Object.entries(varying) as [VaryingKey, Variation][])
        yield {
          section,
          index,
          id,
          key,
          variation,
          series: { kind: 'varying', id: varyingName(section, id, key) },
        };
      if (section !== 'markets') continue;
      yield { section, index, id, key: 'pricePerMwh', series: { kind: 'price', id } };
      yield { section, index, id, key: 'tradedMw', series: { kind: 'trades', id } };
    }
  }
}

export function varyingOf(system: System): readonly Varying[] {
  const all = listed.get(system) ?? [...find(system)];
  listed.set(system, all);
  return all;
}

/** `count` samples of a seasonal table. Each value holds from local midnight on its date, and the last one over New Year. */
function seasonalSamples(
  seasons: Readonly<Record<string, number>>,
  zone: string,
  from: number,
  count: number,
): number[] {
  const dates = Object.keys(seasons).sort();
  const samples: number[] = [];
  for (let day = DateTime.fromMillis(from, { zone }).startOf('day'); samples.length < count; ) {
    const today = day.toFormat('MM-dd');
    const value = seasons[dates.findLast((date) => date <= today) ?? dates[dates.length - 1]];
    day = day.plus({ days: 1 });
    while (samples.length < count && from + samples.length * SAMPLE < day.toMillis()) samples.push(value);
  }
  return samples;
}

/**
 * `count` samples from `from` on of all that varies, or nothing if nothing does. `samplesOf` gives those of a series, and
 * nothing for a market that has none of trades.
 */
export function knownOver(
  { system, timezone }: { readonly system: System; readonly timezone: string },
  from: number,
  count: number,
  samplesOf: (varying: Varying) => readonly number[] | undefined,
): Known | undefined {
  const entries = varyingOf(system).map((one) => [
    varyingName(one.section, one.id, one.key),
    one.variation?.seasons
      ? seasonalSamples(one.variation.seasons, timezone, from, count)
      : (samplesOf(one) ?? new Array(count).fill(Number.NaN)),
  ]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function reduced(key: VaryingKey, values: readonly number[]): number {
  const rule = REDUCTIONS[key];
  if (rule === 'mean') return values.reduce((sum, value) => sum + value, 0) / values.length;
  return values.reduce((one, other) => (rule === 'highest' ? Math.max(one, other) : Math.min(one, other)));
}
