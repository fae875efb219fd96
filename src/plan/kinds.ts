// What code that only passes units through knows of each kind: the plan's file, splicing, supply, points and charts.

import type { UnitList } from '../scenario/system.js';
import { UNIT_LISTS } from '../scenario/system.js';

/** What one key of a plan holds. A `flow` that is absent is zero, and a `state` that is absent is unknown. */
export type Entry = 'curve' | 'flow' | 'state' | 'atKnots' | 'perInterval';

interface Kind {
  /** The `kind` tag in InfluxDB. */
  readonly tag: string;
  /** −1 where `mw` is taken from the area. */
  readonly sign: 1 | -1;
  /** A plan has this section even if the system has no such unit. */
  readonly always?: true;
  readonly entries: Readonly<Record<string, Entry>>;
  /** `suffix` names the kind where the id may not tell it. */
  readonly chart: { readonly hue: number; readonly saturation: number; readonly suffix?: string };
}

const RESERVE = { reserveUpMw: 'flow', reserveDownMw: 'flow' } as const;
const UNIT = { ...RESERVE, mw: 'curve' } as const;
const WATER = { dischargeM3s: 'curve', bypassM3s: 'curve', spillM3s: 'curve', overflowM3s: 'flow' } as const;
const RESERVOIR = { volumeMm3: 'atKnots', correctionMm3: 'perInterval', waterValuePerMm3: 'state' } as const;
const AREA = { ...RESERVE, loadMw: 'curve', shortfallMw: 'curve', pricePerMwh: 'state' } as const;

/** In the order of the plan's file. */
export const KINDS: Readonly<Record<UnitList, Kind>> = {
  thermal: {
    tag: 'thermal',
    sign: 1,
    always: true,
    entries: { ...UNIT, commitment: 'state' },
    chart: { hue: 32, saturation: 70 },
  },
  cables: {
    tag: 'cable',
    sign: 1,
    always: true,
    entries: UNIT,
    chart: { hue: 215, saturation: 10, suffix: ' (net import)' },
  },
  hydro: {
    tag: 'hydro',
    sign: 1,
    always: true,
    entries: { ...UNIT, commitment: 'state', ...WATER, ...RESERVOIR },
    chart: { hue: 208, saturation: 62 },
  },
  renewables: {
    tag: 'renewable',
    sign: 1,
    entries: { ...UNIT, availableMw: 'curve' },
    chart: { hue: 135, saturation: 36 },
  },
  batteries: {
    tag: 'battery',
    sign: 1,
    entries: { ...UNIT, energyMwh: 'atKnots' },
    chart: { hue: 325, saturation: 42, suffix: ' (battery)' },
  },
  pumps: { tag: 'pump', sign: -1, entries: UNIT, chart: { hue: 268, saturation: 36, suffix: ' (pump)' } },
};

export type Section = 'areas' | UnitList;
export const SECTIONS = ['areas', ...Object.keys(KINDS)] as readonly Section[];
/** The kinds whose units lie in one area. */
export const AREA_KINDS = UNIT_LISTS.filter((list) => list !== 'cables');

export function entriesOf(section: Section): Kind['entries'] {
  return section === 'areas' ? AREA : KINDS[section].entries;
}
