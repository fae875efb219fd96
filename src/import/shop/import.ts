import { basename } from 'node:path';
import { DateTime, IANAZone } from 'luxon';
import { InputError } from '../../support/errors.js';
import { rounded } from '../../support/numbers.js';
import { DAY, floorTo, HOUR, SAMPLE } from '../../support/time.js';
import { type Assumption, assumer } from '../common/assumptions.js';
import { checked, type Imported, type ScenarioEntry, type SystemEntry } from '../common/imported.js';
import { SeriesFile } from '../common/series-file.js';
import { ShopCase } from './case.js';
import type { Context } from './context.js';
import { tradeOf } from './markets.js';
import { ModuleBuilder } from './modules.js';
import { WaterValues } from './water-values.js';

export interface ShopSettings {
  /** The zone of the case's times: UTC unless given. */
  readonly timezone?: string;
  /** How many of the money in which water is valued make one of the market's. */
  readonly waterRate?: number;
}

const READ = [
  'reservoir',
  'plant',
  'generator',
  'pump',
  'gate',
  'river',
  'tunnel',
  'creek_intake',
  'market',
  'cut_group',
];
/** What a Mm³ of spill costs, in MWh at the usual price. */
const SPILL_MWH = 4;
/** The premium for imbalance, as a share of the usual price. */
const PREMIUM_SHARE = 0.1;
const RAMP_MINUTES = 10;

function omitRest(shop: ShopCase): void {
  for (const item of shop.items.filter(({ type }) => !READ.includes(type))) {
    if (item.type.startsWith('junction'))
      item.omit("its water goes to the plant's largest reservoir, and its branches lose no head");
    else
      item.omit('the model has nothing like it', undefined, !item.isEmpty && !item.type.endsWith('settings'));
  }
}

/** The case's first day, with the settings that come nearest to SHOP's own. */
function runOf({ shop, assumeFor }: Context, usualPerMwh?: number): ScenarioEntry {
  const assume = assumeFor();
  const { start, zone } = shop;
  const length = Math.min(DAY, floorTo(shop.end - start, SAMPLE));
  const local = (time: number): string =>
    DateTime.fromMillis(time, { zone }).toISO({
      suppressSeconds: true,
      suppressMilliseconds: true,
    }) as string;
  const stepMinutes = 60 % shop.stepMinutes === 0 ? shop.stepMinutes : 60;
  const premium =
    usualPerMwh &&
    assume(
      'balancing',
      rounded(PREMIUM_SHARE * usualPerMwh, 2),
      'per MWh of imbalance either way: a tenth of the mean price',
    );
  return {
    timezone: zone === 'UTC' ? assume('timezone', zone, "the case's times have no zone (--timezone)") : zone,
    start: local(start),
    end: assume('end', local(start + length), `the series go on until ${local(shop.end)}`),
    horizon: { hours: length / HOUR },
    forecast: assume('forecast', 'perfect', "plans see the case's series, as SHOP's do"),
    schedules: { ramped: { shape: 'steps', stepMinutes, rampMinutes: Math.min(RAMP_MINUTES, stepMinutes) } },
    balancing: premium ? { upPerMwh: premium, downPerMwh: premium } : undefined,
  };
}

/** A case for SINTEF's SHOP, in one YAML file or a folder of them. */
export function fromShop(source: string, { timezone = 'UTC', waterRate }: ShopSettings): Imported {
  if (!IANAZone.isValidZone(timezone))
    throw new InputError(`--timezone: "${timezone}" is no IANA zone, such as Europe/Oslo`);
  const shop = new ShopCase(source, timezone);
  if (shop.all('reservoir').length === 0) throw new InputError(`${source}: model: has no reservoir`);
  const assumptions: Assumption[] = [];
  const series = new SeriesFile('series.csv', shop.times);
  const context: Context = { shop, series, outages: [], assumeFor: (module) => assumer(assumptions, module) };
  const { areas, markets, price, load, areaOf, usualPerMwh } = tradeOf(context);
  if (!markets?.length && !load)
    throw new InputError(
      `${source}: model.market: has neither a price nor a load, so there is nothing to plan for`,
    );
  const run = runOf(context, usualPerMwh);
  const builder = new ModuleBuilder(context, areaOf);
  const inflows = [...builder.inflows()].map(([id, m3s]) => [id, series.add(`inflow ${id}`, m3s)]);
  const [hydro, pumps] = [builder.modules(), builder.pumps()];
  const spillPerMm3 = context.assumeFor()(
    'penalties.spillPerMm3',
    rounded(SPILL_MWH * (usualPerMwh ?? 50), 2),
    `the price of ${SPILL_MWH} MWh, so that no spillway opens idly`,
  );
  const name = basename(source).replace(/(?<=.)\.(ya?ml|json)$/i, '');
  const system: SystemEntry = {
    name,
    areas,
    markets,
    penalties: { spillPerMm3 },
    hydro,
    pumps: pumps.length > 0 ? pumps : undefined,
  };
  const cuts = new WaterValues(context, checked(source, system), usualPerMwh).cuts(waterRate);
  omitRest(shop);
  const { outages } = context;
  return {
    name,
    format: 'SHOP',
    system: { ...system, cuts },
    scenario: {
      ...run,
      price,
      load,
      inflow: Object.fromEntries(inflows),
      outages: outages.length > 0 ? outages : undefined,
    },
    files: new Map([series.entry]),
    assumptions,
    unused: [
      ...shop.items.flatMap((item) => item.unused),
      ...shop.commands
        .filter((line) => !line.includes('time_delay_unit'))
        .map((element) => ({ element, type: 'command', reason: 'says how SHOP solves', matters: false })),
    ],
  };
}
