// The units in which a series may come, in a file or on NATS.
import { HOUR, SECOND } from './time.js';

export type SeriesKind = 'load' | 'inflow' | 'renewable' | 'live' | 'volume' | 'balancing';

type Dimension = 'power' | 'energy' | 'flow' | 'volume' | 'price';

export interface Unit {
  readonly name: string;
  readonly dimension: Dimension;
  /** In MW, MWh, m³/s, Mm³ or money per MWh. */
  readonly size: number;
}

const CUBIC_FOOT = 0.3048 ** 3;
const ACRE_FOOT = 43_560 * CUBIC_FOOT;

/** By dimension and name: the size, and the other ways to write it. Case, dots and spaces count for nothing, and `per` is a slash. */
const TABLE: Record<Dimension, Record<string, readonly [number, ...string[]]>> = {
  power: {
    W: [1e-6, 'watt', 'watts'],
    kW: [1e-3, 'kilowatt', 'kilowatts', 'KWT', 'kWh/h'],
    MW: [1, 'megawatt', 'megawatts', 'MAW', 'MWh/h', 'MWmed', 'aMW'],
    GW: [1e3, 'gigawatt', 'gigawatts', 'GWh/h'],
  },
  energy: {
    Wh: [1e-6],
    kWh: [1e-3, 'kilowatt-hours', 'kilowatt hours'],
    MWh: [1, 'megawatt-hours', 'megawatt hours'],
    GWh: [1e3, 'gigawatt-hours', 'gigawatt hours'],
  },
  flow: {
    'l/s': [1e-3, 'l/sec', 'lps', 'l s-1', 'litres per second', 'liters per second'],
    'm3/h': [1 / 3600, 'm3/hr'],
    'm3/d': [1 / 86_400, 'm3/day'],
    'ML/d': [1e3 / 86_400, 'ML/day', 'megalitres per day'],
    cfs: [
      CUBIC_FOOT,
      'ft3/s',
      'ft3/sec',
      'ft3 s-1',
      'cu ft/s',
      'cusecs',
      'cubic feet per second',
      'cubic foot per second',
    ],
    kcfs: [1e3 * CUBIC_FOOT],
    'm3/s': [
      1,
      'm3/sec',
      'm3s',
      'm3 s-1',
      'cms',
      'cumecs',
      'cubic metres per second',
      'cubic meters per second',
    ],
  },
  volume: {
    m3: [1e-6, 'cubic metres', 'cubic meters'],
    dam3: [1e-3, '1000 m3'],
    hm3: [1],
    Mm3: [1, 'MCM', 'mill m3', 'mio m3', 'million m3', 'millioner m3', '106 m3'],
    'acre-ft': [ACRE_FOOT / 1e6, 'ac-ft', 'acre-feet', 'acre feet', 'AF'],
    kaf: [ACRE_FOOT / 1e3, 'TAF'],
  },
  price: {
    '/kWh': [1e3],
    '/MWh': [1],
    'ct/kWh': [
      10,
      'c/kWh',
      'cent/kWh',
      'cents/kWh',
      '¢/kWh',
      'c€/kWh',
      '€ct/kWh',
      'eurocent/kWh',
      'snt/kWh',
      'øre/kWh',
      'öre/kWh',
      'ore/kWh',
      'p/kWh',
      'Rp/kWh',
    ],
  },
};

const POWER: readonly Dimension[] = ['power', 'energy'];
/** A second dimension is an amount per interval. */
const DIMENSIONS: Record<SeriesKind, readonly Dimension[]> = {
  load: POWER,
  renewable: POWER,
  live: POWER,
  inflow: ['flow', 'volume'],
  volume: ['volume'],
  balancing: ['price'],
};

function spelling(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]per[\s_]/, '/')
    .replace(/[\s.·^*_−-]/g, '');
}

const BY_SPELLING = new Map(
  Object.entries(TABLE).flatMap(([dimension, units]) =>
    Object.entries(units).flatMap(([name, [size, ...others]]) =>
      [name, ...others].map((text): [string, Unit] => [
        spelling(text),
        { name, dimension: dimension as Dimension, size },
      ]),
    ),
  ),
);

/** No unit is written with more characters. */
const LONGEST = 30;

/** The unit that the whole text names. A price may have its currency in front. */
export function unitNamed(text: string): Unit | undefined {
  // Grafana does write milliwatts.
  if (text.length > LONGEST || /^mWh?$/.test(text)) return undefined;
  const plain = spelling(text);
  return (
    BY_SPELLING.get(plain) ??
    BY_SPELLING.get(plain.replace(/^(\p{L}{2,3}|\p{Lo}|\p{L}{0,2}\p{Sc})(?=\/[km]wh$)/u, ''))
  );
}

export function suits(kind: SeriesKind, { dimension }: Unit): boolean {
  return DIMENSIONS[kind].includes(dimension);
}

export function unitNames(kind: SeriesKind): string[] {
  return DIMENSIONS[kind].flatMap((dimension) => Object.keys(TABLE[dimension]));
}

/** The unit in which the twin works with a series of that kind. */
export function ownUnit(kind: SeriesKind): string {
  return Object.entries(TABLE[DIMENSIONS[kind][0]]).findLast(([, [size]]) => size === 1)?.[0] as string;
}

/** Whether a value in that unit is an amount that came during its interval. */
export function isPerInterval(kind: SeriesKind, { dimension }: Unit): boolean {
  return dimension === DIMENSIONS[kind][1];
}

/** What one of a unit that `suits` the kind is in the twin's own, for a value that holds for `length`. */
export function conversionOf(kind: SeriesKind, unit: Unit, length: number): number {
  if (!isPerInterval(kind, unit)) return unit.size;
  return unit.dimension === 'energy' ? (unit.size * HOUR) / length : (unit.size * 1e6 * SECOND) / length;
}
