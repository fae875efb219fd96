// What code that only passes units through knows of each kind: the plan's file, splicing, supply, points and charts.

import { isTie, type TieList, UNIT_LISTS, type UnitList } from '../scenario/system.js';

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
  /** Hue and saturation in charts. */
  readonly color: readonly [number, number];
  /** Follows the id in a legend, where that may not tell the kind. */
  readonly label?: string;
}

const RESERVE = { reserveUpMw: 'flow', reserveDownMw: 'flow' } as const;
const UNIT = { ...RESERVE, mw: 'curve', calledMw: 'flow' } as const;
const MACHINE = { ...UNIT, rampMw: 'flow', deliveryMw: 'flow' } as const;
const COMMITTED = { ...MACHINE, commitment: 'state', calledCommitment: 'flow' } as const;
/** The values of keys that vary in time. */
const states = (...keys: string[]): Record<string, Entry> =>
  Object.fromEntries(keys.map((key) => [key, 'state']));
const THERMAL = { ...COMMITTED, ...states('costPerMwh'), fuelCost: 'perInterval' } as const;
const CABLE = { ...MACHINE, ...states('maxMw', 'maxReverseMw', 'costPerMwh', 'reverseCostPerMwh') } as const;
const LINE = { mw: 'curve', rampMw: 'flow', ...states('maxMw', 'maxReverseMw') } as const;
const RIVER = states(
  'creekInflowM3s',
  'minFlowM3s',
  'minDischargeM3s',
  'maxDischargeM3s',
  'minBypassM3s',
  'minMm3',
  'ceilingMm3',
);
const HEAD = { levelM: 'state', curveErrorMm3: 'perInterval' } as const;
const MARKET = { ...UNIT, ...states('pricePerMwh', 'leastMw', 'mostMw'), cost: 'perInterval' } as const;
const WATER = { dischargeM3s: 'curve', bypassM3s: 'curve', spillM3s: 'curve', overflowM3s: 'flow' } as const;
const RESERVOIR = { volumeMm3: 'atKnots', correctionMm3: 'perInterval', waterValuePerMm3: 'state' } as const;
const HYDRO = {
  ...COMMITTED,
  ...WATER,
  ...RESERVOIR,
  ...RIVER,
  ...HEAD,
  unmetM3s: 'flow',
  calledM3s: 'flow',
  deficitMm3: 'perInterval',
} as const;
const FARM = { ...UNIT, availableMw: 'curve', ...states('costPerMwh') } as const;
const BATTERY = { ...UNIT, energyMwh: 'atKnots' } as const;
const AREA = {
  ...RESERVE,
  loadMw: 'curve',
  shortfallMw: 'curve',
  blockMissMw: 'flow',
  ...states('pricePerMwh', 'requiredUpMw', 'requiredDownMw'),
} as const;

/** Its other keys are its holders, which are flows. */
const PRODUCT = {
  mw: 'curve',
  ...states('requiredMw', 'sellPerMwh', 'maxSellMw', 'pricePerMwh'),
  calledMw: 'flow',
} as const;

/** In the order of the plan's file. */
export const KINDS: Readonly<Record<UnitList, Kind>> = {
  thermal: { tag: 'thermal', sign: 1, always: true, entries: THERMAL, color: [32, 70] },
  cables: { tag: 'cable', sign: 1, always: true, entries: CABLE, color: [215, 10], label: ' (net import)' },
  hydro: { tag: 'hydro', sign: 1, always: true, entries: HYDRO, color: [208, 62] },
  renewables: { tag: 'renewable', sign: 1, entries: FARM, color: [135, 36] },
  batteries: { tag: 'battery', sign: 1, entries: BATTERY, color: [325, 42], label: ' (battery)' },
  pumps: { tag: 'pump', sign: -1, entries: UNIT, color: [268, 36], label: ' (pump)' },
  markets: { tag: 'market', sign: 1, entries: MARKET, color: [52, 48], label: ' (bought)' },
  lines: { tag: 'line', sign: 1, entries: LINE, color: [175, 22], label: ' (net import)' },
};

export type Section = 'areas' | UnitList | 'reserves' | 'tunnels';
export const SECTIONS = ['areas', ...Object.keys(KINDS), 'reserves', 'tunnels'] as readonly Section[];
/** The kinds whose units lie in one area. */
export const AREA_KINDS = UNIT_LISTS.filter((list): list is Exclude<UnitList, TieList> => !isTie(list));

export function entriesOf(section: Section): Kind['entries'] {
  if (section === 'reserves') return PRODUCT;
  if (section === 'tunnels') return { m3s: 'curve' };
  return section === 'areas' ? AREA : KINDS[section].entries;
}
