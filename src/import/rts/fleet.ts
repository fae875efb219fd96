// The rows of gen.csv, as thermal units, farms and batteries.
import { total } from '../../support/numbers.js';
import type { Assume, Unused } from '../common/assumptions.js';
import type { SystemEntry } from '../common/imported.js';
import { tidy } from '../common/units.js';
import type { Buses } from './network.js';
import type { Profiles } from './profiles.js';
import type { Measured, SeriesWriter } from './series.js';
import type { Row } from './source.js';
import { thermalUnit } from './thermal.js';

export interface Context {
  readonly profiles: Profiles;
  readonly series: SeriesWriter;
  readonly assume: Assume;
  readonly unused: Unused[];
  readonly buses: Buses;
}

type Lists = { [List in 'thermal' | 'renewables' | 'batteries']: NonNullable<SystemEntry[List]> };

const MWH_PER_GWH = 1000;
const SHORT_NAMES: Readonly<Record<string, string>> = { 'Solar PV': 'pv', 'Solar RTPV': 'rooftop' };

const STORE_KEYS_LEFT_OUT = {
  'Start Energy': 'a store starts without using any of its energy',
  'Inflow Limit GWh': 'a store fills as fast as its series or its pump load allows',
};

export class Fleet {
  readonly lists: Lists = { thermal: [], renewables: [], batteries: [] };
  /** By farm. */
  readonly series: Record<string, Measured> = {};
  /** Those that can be told what to give, with the category by which a reserve product names them. */
  readonly controlled: { readonly id: string; readonly area: string; readonly category: string }[] = [];

  constructor(
    private readonly context: Context,
    generators: readonly Row[],
    storage: readonly Row[],
  ) {
    const farms = new Map<string, Row[]>();
    for (const row of generators) {
      const [id, area, category] = [
        row.text('GEN UID'),
        context.buses.areaOf(row, 'Bus ID'),
        row.text('Category'),
      ];
      const store = storage.find((own) => own.text('GEN UID') === id && own.text('position') === 'head');
      if (row.number('PMax MW') === 0) this.omit(row, 'gives no active power', false);
      else if (context.profiles.pointer('DAY_AHEAD', id, 'PMax MW')) {
        const kind = SHORT_NAMES[category] ?? category.toLowerCase();
        const key = `${kind}${this.mustBeTaken(row) === ['Hydro', 'Solar RTPV'].includes(category) ? '' : '_other'}_${area}`;
        farms.set(key, [...(farms.get(key) ?? []), row]);
        if (store)
          this.omit(
            store,
            'its unit has to follow a series, so it stores nothing',
            false,
            'Storage',
            'storage',
          );
      } else {
        if (store) this.addStore(row, store, area);
        else this.lists.thermal.push(thermalUnit(row, area));
        this.controlled.push({ id, area, category });
      }
    }
    for (const [id, rows] of farms) this.addFarm(id, rows);
  }

  private omit(row: Row, reason: string, matters: boolean, column = 'GEN UID', type = 'gen'): void {
    this.context.unused.push({ element: row.text(column), type, reason, matters });
  }

  /** Its least output follows a series too. */
  private mustBeTaken(row: Row): boolean {
    return this.context.profiles.pointer('DAY_AHEAD', row.text('GEN UID'), 'PMin MW') !== undefined;
  }

  private addFarm(id: string, rows: readonly Row[]): void {
    const [area, mustTake] = [this.context.buses.areaOf(rows[0], 'Bus ID'), this.mustBeTaken(rows[0])];
    const maxMw = tidy(total(rows.map((row) => row.number('PMax MW'))));
    this.lists.renewables.push({ id, area, maxMw, mustTake: mustTake || undefined });
    const sources = rows.map((row) => ({ object: row.text('GEN UID'), parameter: 'PMax MW' }));
    this.series[id] = this.context.series.sum(`output ${id}`, sources);
    if (!mustTake) this.controlled.push({ id, area, category: rows[0].text('Category') });
  }

  /** A battery, or a store that a series feeds. */
  private addStore(row: Row, store: Row, area: string): void {
    const { profiles, series, assume, unused } = this.context;
    const [id, object] = [row.text('GEN UID'), store.text('Storage')];
    const roundTrip = row.maybe('Storage Roundtrip Efficiency');
    const efficiency = roundTrip
      ? assume(`${id} efficiency`, tidy(Math.sqrt(roundTrip / 100)), 'each way: the root of its round trip')
      : undefined;
    this.lists.batteries.push({
      id,
      area,
      maxMw: row.number('PMax MW'),
      maxChargeMw: row.maybe('Pump Load MW') ?? 0,
      maxMwh: tidy(MWH_PER_GWH * store.number('Max Volume GWh')),
      initialMwh: tidy(MWH_PER_GWH * store.number('Initial Volume GWh')),
      chargeEfficiency: efficiency,
      dischargeEfficiency: efficiency,
      costPerMwh: row.maybe('VOM') || undefined,
    });
    if (row.number('PMin MW') > 0)
      unused.push({
        element: id,
        type: 'gen',
        key: 'PMin MW',
        reason: 'a store runs at any output, with no start cost, least time or ramp limit',
        matters: true,
      });
    for (const [key, reason] of Object.entries(STORE_KEYS_LEFT_OUT))
      if (store.maybe(key)) unused.push({ element: object, type: 'storage', key, reason, matters: true });
    const feed = profiles.find('DAY_AHEAD', object, 'Natural_Inflow', id);
    if (!feed) return;
    const farm = `field_${id}`;
    this.lists.renewables.push({ id: farm, area, maxMw: Math.ceil(feed.peak), charges: id });
    this.series[farm] = series.sum(`output ${farm}`, [{ object, parameter: 'Natural_Inflow', unit: id }]);
    assume(farm, `charges ${id}`, 'its series counts as MW of electricity, and all of it may be stored');
  }
}
