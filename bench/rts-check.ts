// Hourly steps on RTS-GMLC's day-ahead series, beside the solution that PLEXOS published for them.
import { join } from 'node:path';
import type { SystemEntry } from '../src/import/common/imported.js';
import { readTable } from '../src/import/rts/source.js';
import type { RollingSummary } from '../src/index.js';
import { type Plan, unitPlan } from '../src/plan/plan.js';
import { readPlan } from '../src/plan/plan-file.js';
import { joinPlans, slicePlan } from '../src/plan/splice.js';
import { loadScenario } from '../src/scenario/load.js';
import type { System } from '../src/scenario/system.js';
import { operatingCost } from '../src/simulator/cost.js';
import { mean, total } from '../src/support/numbers.js';
import { DAY, isoTime, SAMPLE } from '../src/support/time.js';
import { WORK } from './cases.js';
import { money, percent } from './cells.js';
import { replay } from './hydrotwin.js';
import { kept } from './kept.js';
import type { Part, Row } from './part.js';
import { importRts, PLEXOS_DAYS, type PlexosRun, published, RTS_DATA, rewrite } from './rts.js';

const { date: FIRST, days: DAYS } = PLEXOS_DAYS;
/** As simulation_objects.csv has it: a day at a time, looking one more day ahead. */
const ROLLED = {
  horizon: { hours: 48 },
  schedules: { continuous: false, steps15: false, steps60: { replanMinutes: 1440 } },
  balancing: { referencePerMwh: 0, upPerMwh: 0, downPerMwh: 0 },
};
const NO_LIMIT_MW = 10_000;
const FUELS = {
  Coal: 'Coal',
  NG: 'Gas',
  Oil: 'Oil',
  Nuclear: 'Nuclear',
  Hydro: 'Hydro',
  Wind: 'Wind',
  Solar: 'Sun',
};

/** With each unit as PLEXOS has it in the first hour. Where PLEXOS has no limits between the areas, neither has this. */
function opened(system: SystemEntry, run: PlexosRun): SystemEntry {
  const [commitment, generation] = [published(run, 'commitment'), published(run, 'generation')];
  const initial = (id: unknown): { on: boolean; mw?: number } => ({
    on: commitment.get(String(id))?.[0] === 1,
    mw: generation.get(String(id))?.[0],
  });
  return {
    ...system,
    cables: system.cables?.map((cable) => (run === 'noTX' ? { ...cable, maxMw: NO_LIMIT_MW } : cable)),
    thermal: system.thermal?.map((unit) => ({ ...unit, initial: initial(unit.id) })),
  };
}

/** PLEXOS's files have no store, and charge each start and each stop as a cold start. */
function asPublished(system: SystemEntry): SystemEntry {
  const stores = (system.batteries ?? []).map(({ id }) => id);
  return {
    ...system,
    batteries: system.batteries?.map((unit) => ({ ...unit, maxMw: 0, maxChargeMw: 0 })),
    reserves: system.reserves?.map((own) => ({
      ...own,
      units: own.units?.filter((id) => !stores.includes(id)),
    })),
    thermal: system.thermal?.map(({ startupSteps, ...unit }) => {
      const cold = startupSteps?.at(-1)?.startupCost ?? unit.startupCost;
      return { ...unit, startupCost: cold, shutdownCost: cold };
    }),
  };
}

interface Figures {
  readonly cost: number;
  readonly price: number;
  /** In the order of `FUELS`. */
  readonly mwh: readonly number[];
}

function fuelsById(): Map<string, string> {
  return new Map(readTable(RTS_DATA, 'gen').map((row) => [row.text('GEN UID'), row.text('Fuel')]));
}

function theirDays(run: PlexosRun): Figures[] {
  const [costs, prices, generation, fuels] = [
    published(run, 'cost'),
    published(run, 'price'),
    published(run, 'generation'),
    fuelsById(),
  ];
  return Array.from({ length: DAYS }, (_, d) => {
    const day = (columns: Iterable<number[]>): number[] =>
      [...columns].flatMap((hours) => hours.slice(24 * d, 24 * d + 24));
    const burning = (fuel: string): number[][] =>
      [...generation].flatMap(([id, mw]) => (fuels.get(id) === fuel ? [mw] : []));
    return {
      cost: total(day(costs.values())),
      price: mean(day(prices.values())),
      mwh: Object.keys(FUELS).map((fuel) => total(day(burning(fuel)))),
    };
  });
}

function ourDays(system: System, dispatch: Plan): Figures[] {
  const fuels = fuelsById();
  const fuelOf = (id: string): string =>
    fuels.get(id) ?? { hydro: 'Hydro', wind: 'Wind' }[id.split('_')[0]] ?? 'Solar';
  const samples = dispatch.knots.slice(0, -1).map((time) => slicePlan(dispatch, time, time + SAMPLE));
  const perDay = DAY / SAMPLE;
  const costUpTo = (d: number): number =>
    d === 0 ? 0 : operatingCost(system, joinPlans(samples.slice(0, d * perDay)));
  const suppliers = (['thermal', 'renewables', 'batteries'] as const).flatMap((list) =>
    system[list].flatMap((unit) => ('charges' in unit ? [] : { list, id: unit.id })),
  );
  return Array.from({ length: DAYS }, (_, d) => {
    const day = samples.slice(d * perDay, (d + 1) * perDay);
    const mwh = (fuel: string): number =>
      total(
        suppliers
          .filter(({ id }) => fuelOf(id) === fuel)
          .map(({ list, id }) => 24 * mean(day.map((piece) => mean(unitPlan(piece, list, id).mw[0])))),
      );
    const prices = day.flatMap(({ areas }) =>
      Object.values(areas).map(({ pricePerMwh = [] }) => mean(pricePerMwh[0])),
    );
    return { cost: costUpTo(d + 1) - costUpTo(d), price: mean(prices), mwh: Object.keys(FUELS).map(mwh) };
  });
}

function summed(days: readonly Figures[]): Figures {
  return {
    cost: total(days.map(({ cost }) => cost)),
    price: mean(days.map(({ price }) => price)),
    mwh: days[0].mwh.map((_, n) => total(days.map(({ mwh }) => mwh[n]))),
  };
}

function beside(label: string, ours: Figures, theirs: Figures): Row {
  const pair = (own: number, other: number): string => `${own.toFixed(1)} / ${other.toFixed(1)}`;
  const energy = ours.mwh.map((mwh, n) => pair(mwh / 1000, theirs.mwh[n] / 1000));
  return [
    label,
    money(ours.cost),
    money(theirs.cost),
    `${(100 * (ours.cost / theirs.cost - 1)).toFixed(1)}%`,
    pair(ours.price, theirs.price),
    ...energy,
  ];
}

async function rolled(
  rules: 'data' | 'published',
  run: PlexosRun,
): Promise<{ result: RollingSummary; ours: Figures[] }> {
  const files = importRts({ ...PLEXOS_DAYS, dayAhead: true, network: run === 'allTX' }, ROLLED);
  rewrite<SystemEntry>(files.system, (own) =>
    rules === 'data' ? opened(own, run) : asPublished(opened(own, run)),
  );
  const { result } = await replay(files.scenario, { flags: ['--gap', 0.001, '--time-limit', 3600] });
  const { system } = loadScenario(files.scenario);
  return { result, ours: ourDays(system, readPlan(join(WORK, 'out/dispatch-steps60.json'), system)) };
}

/** Pairs are ours and PLEXOS's, and energy is in GWh. */
export function rtsCheck(rules: 'data' | 'published', run: PlexosRun = 'noTX'): Part {
  return async function* () {
    const { result, ours } = await kept(`rts-check-${rules}-${run}`, () => rolled(rules, run));
    const theirs = theirDays(run);
    yield ['Day', 'Cost', 'PLEXOS', 'Difference', 'Mean price', ...Object.values(FUELS)];
    for (const [d, own] of ours.entries())
      yield beside(isoTime(Date.parse(FIRST) + d * DAY).slice(5, 10), own, theirs[d]);
    yield beside('All', summed(ours), summed(theirs));
    const { worstGap, fallbacks, shortfallMwh, breaches = [] } = result;
    yield [
      `Worst gap ${percent(worstGap)}, ${fallbacks} fallbacks, ${shortfallMwh.toFixed(1)} MWh short, ${breaches.length} breaches`,
    ];
  };
}
