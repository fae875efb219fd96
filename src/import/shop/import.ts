import { basename } from 'node:path';
import { DateTime, IANAZone } from 'luxon';
import { InputError } from '../../support/errors.js';
import { rounded } from '../../support/numbers.js';
import { DAY, floorTo, HOUR, SAMPLE } from '../../support/time.js';
import { type Assumption, assumer } from '../common/assumptions.js';
import { checked, type Imported, type ScenarioEntry, type SystemEntry } from '../common/imported.js';
import { SeriesFile } from '../common/series-file.js';
import { fateOfObject } from './attributes.js';
import { ShopCase } from './case.js';
import type { Context } from './context.js';
import { tradeOf } from './markets.js';
import { ModuleBuilder } from './modules.js';
import { ordersOf } from './orders.js';
import { pumpsOf } from './pumps.js';
import { productsOf } from './reserves.js';
import { resultsOf } from './results.js';
import { WaterValues } from './water-values.js';

export interface ShopSettings {
  /** The zone of the case's times: UTC unless given. */
  readonly timezone?: string;
  /** How many of the money in which water is valued make one of the market's. */
  readonly waterRate?: number;
  /** How many days to run, from the case's start: all unless given. */
  readonly days?: number;
}

/** No plan may be longer. */
const LONGEST_HORIZON = 31 * DAY;
/** Commands that change the problem, and not only how SHOP solves it. */
const SHAPING_COMMAND =
  /^\s*(penalty|reset\s+ownership|set\s+(bypass_loss|delay_valuation|gravity|initial_reservoir|merge|ramping|stop_cost))/i;
/** What a Mm³ of spill costs, in MWh at the usual price. */
const SPILL_MWH = 4;
/** The premium for imbalance, as a share of the usual price. */
const PREMIUM_SHARE = 0.1;
const RAMP_MINUTES = 10;
const RESULTS_FILE = 'shop-results.json';

function unlessEmpty<Entry>(list: Entry[]): Entry[] | undefined {
  return list.length > 0 ? list : undefined;
}

function omitRest(shop: ShopCase): void {
  for (const item of shop.items) {
    const fate = fateOfObject(item.type);
    if (fate === 'used') continue;
    if (item.type.startsWith('junction'))
      item.omit("its water goes to the plant's largest reservoir, and its branches lose no head");
    else if (fate === 'noEffect') item.omit("it holds SHOP's results", undefined, false);
    else if (fate === undefined) item.omit("SHOP's documentation has no such object; check its spelling");
    else
      item.omit('the model has nothing like it', undefined, !item.isEmpty || shop.linksOf(item).length > 0);
  }
}

/** The case's later, longer steps, as far as each is a multiple of an hour and of the one before. */
function coarseOf({ steps, start }: ShopCase, length: number): { afterHours: number; stepMinutes: number }[] {
  const coarse: ReturnType<typeof coarseOf> = [];
  for (const { from, minutes } of steps.filter(({ from }) => from > start && from < start + length)) {
    const before = coarse.at(-1)?.stepMinutes ?? 60;
    if (minutes > before && minutes % before === 0 && (from - start) % HOUR === 0)
      coarse.push({ afterHours: (from - start) / HOUR, stepMinutes: minutes });
  }
  return coarse;
}

/** The whole case or its first `days`, with the settings that come nearest to SHOP's own. */
function runOf({ shop, assumeFor }: Context, usualPerMwh?: number, days = Infinity): ScenarioEntry {
  const assume = assumeFor();
  const { start, zone } = shop;
  const length = Math.min(days * DAY, LONGEST_HORIZON, floorTo(shop.end - start, SAMPLE));
  const coarse = coarseOf(shop, length);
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
    end:
      start + length < shop.end
        ? assume('end', local(start + length), `the series go on until ${local(shop.end)}`)
        : local(shop.end),
    horizon: { hours: length / HOUR, coarse: coarse.length > 0 ? coarse : undefined },
    forecast: assume('forecast', 'perfect', "plans see the case's series, as SHOP's do"),
    schedules: { ramped: { shape: 'steps', stepMinutes, rampMinutes: Math.min(RAMP_MINUTES, stepMinutes) } },
    balancing: premium ? { upPerMwh: premium, downPerMwh: premium } : undefined,
  };
}

/** A case for SINTEF's SHOP, in one YAML or ASCII file, or a folder of them. */
export function fromShop(source: string, { timezone = 'UTC', waterRate, days }: ShopSettings): Imported {
  if (!IANAZone.isValidZone(timezone))
    throw new InputError(`--timezone: "${timezone}" is no IANA zone, such as Europe/Oslo`);
  const shop = new ShopCase(source, timezone);
  if (shop.all('reservoir').length === 0) throw new InputError(`${source}: model: has no reservoir`);
  const assumptions: Assumption[] = [];
  const series = new SeriesFile('series.csv', shop.times);
  const context: Context = {
    shop,
    series,
    outages: [],
    orders: [],
    warnings: [],
    assumeFor: (module) => assumer(assumptions, module),
  };
  const { areas, markets, price, load, areaOf, usualPerMwh } = tradeOf(context);
  if (!markets?.length && !load)
    throw new InputError(
      `${source}: model.market: has neither a price nor a load, so there is nothing to plan for`,
    );
  const run = runOf(context, usualPerMwh, days);
  const builder = new ModuleBuilder(context, areaOf);
  const inflows = [...builder.inflows()].map(([id, m3s]) => [id, series.add(`inflow ${id}`, m3s)]);
  const hydro = builder.modules();
  const pumps = pumpsOf(context, builder.ways, (reservoir) => builder.levelOf(reservoir), areaOf);
  const holders = new Map(
    hydro.flatMap(({ id, maxMm3, generators = [] }) =>
      maxMm3 > 0 ? generators.map((own) => [own.id, `hydro.${id}.${own.id}`] as const) : [],
    ),
  );
  const reserves = productsOf(context, ({ name }) => holders.get(name));
  const spillPerMm3 = context.assumeFor()(
    'penalties.spillPerMm3',
    rounded(SPILL_MWH * (usualPerMwh ?? 50), 2),
    `the price of ${SPILL_MWH} MWh, so that no spillway opens idly`,
  );
  const name = basename(source).replace(/(?<=.)\.(ya?ml|json|ascii)$/i, '');
  const system: SystemEntry = {
    name,
    areas,
    markets,
    penalties: { spillPerMm3 },
    hydro,
    pumps: unlessEmpty(pumps),
    tunnels: unlessEmpty(builder.tunnels),
    reserves: unlessEmpty(reserves),
  };
  const loaded = checked(source, system);
  const cuts = new WaterValues(context, loaded, usualPerMwh).cuts(waterRate);
  const [orders, results] = [ordersOf(context, loaded), resultsOf(context, builder.plantsAt)];
  omitRest(shop);
  const { outages, warnings } = context;
  return {
    name,
    format: 'SHOP',
    system: { ...system, cuts },
    scenario: {
      ...run,
      price,
      load,
      inflow: Object.fromEntries(inflows),
      outages: unlessEmpty(outages),
      orders: unlessEmpty(orders),
      compareWith: results && RESULTS_FILE,
    },
    files: new Map([series.entry, ...(results ? [[RESULTS_FILE, results] as const] : [])]),
    assumptions,
    warnings,
    unused: [
      ...shop.items.flatMap((item) => item.unused),
      ...shop.commands
        .filter((line) => !line.includes('time_delay_unit'))
        .map((element) => {
          const matters = SHAPING_COMMAND.test(element);
          return {
            element,
            type: 'command',
            reason: matters ? 'it changes the problem, and is not read' : 'says how SHOP solves',
            matters,
          };
        }),
    ],
  };
}
