import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { futureCost, reservoirsOf } from '../scenario/system.js';
import { total } from '../support/numbers.js';
import { type Breach, extendBreaches } from './breaches.js';
import { addCarriers, type CarrierSums, carrierSummary } from './carriers.js';
import { type CurveError, withCurveError } from './curve-error.js';
import { dated, type Findings, findingsSummary } from './findings.js';
import { addForecastErrors, type ForecastSums, forecastSummary } from './forecast-scores.js';
import { extendFrozen, type FrozenStretch } from './frozen-stretches.js';
import { GridTotals, type SavedGrid } from './grid-totals.js';
import { countIdle, type IdleSamples } from './idle-plants.js';
import { type EnergyTables, ImbalanceEnergy } from './imbalance.js';
import { type Account, Ledger, type SavedLedger, storedAfter } from './ledger.js';
import { addProducts, type ProductSums, productSummary } from './product-totals.js';
import { ReserveNeed, type SavedNeeds } from './reserve-need.js';
import type { Operation, ScheduleResults, StepResults, Trip } from './results.js';
import { type Lacks, rollingWarnings } from './rolling-warnings.js';
import { marginAfter, marginCost, NO_MARGIN, type SearchMargin } from './search-margin.js';
import { ShortfallLog, type ShortfallRecord, shortfallOf } from './shortfall.js';
import { NO_COUNTS, type RollingSummary, shortfallSummary, tripSummary } from './summary.js';
import { extendTradeMisses } from './undelivered.js';

/** The totals as plain data, and part of the checkpoint's format. */
export interface SavedTotals {
  readonly counts: typeof NO_COUNTS;
  readonly ledger: SavedLedger;
  readonly energy: EnergyTables;
  readonly shortfall: ShortfallRecord;
  readonly lacks: Lacks;
  /** By schedule. */
  readonly findings?: readonly (readonly [string, Findings])[];
  /** An earlier release kept these two instead, of the main schedule alone. */
  readonly breaches?: Breach[];
  readonly curveError?: CurveError;
  readonly trips?: Trip[];
  readonly frozen?: FrozenStretch[];
  readonly idle?: IdleSamples;
  readonly needs?: SavedNeeds;
  readonly grid?: SavedGrid;
  readonly products?: ProductSums[];
  readonly carriers?: CarrierSums;
  readonly forecasts?: ForecastSums;
  /** Some of the run was scored with balancing prices, and some without. */
  readonly partlyPriced?: boolean;
}

/** Of each kind, in a checkpoint. */
const KEPT_EVENTS = 1000;

/** Sums up a rolling run as its results come. */
export class RunTotals {
  /** The scenario's schedules, the main one first. The totals also go on for rivals that a restart has left out. */
  private readonly shown: readonly string[];
  private readonly counts: SavedTotals['counts'];
  private readonly ledger: Ledger;
  private readonly lacks: SavedTotals['lacks'];
  private readonly energy: ImbalanceEnergy;
  private readonly needs: ReserveNeed;
  private readonly grid: GridTotals;
  private readonly products: ProductSums[];
  private readonly carriers: CarrierSums;
  private readonly forecasts: ForecastSums;
  private readonly shortfall: ShortfallLog;
  private readonly findings: ReadonlyMap<string, Findings>;
  private readonly trips: Trip[];
  private readonly frozen: FrozenStretch[];
  private readonly idle: IdleSamples;
  private readonly partlyPriced: boolean;

  /** `gap` is that of the search. */
  constructor(
    private readonly scenario: Scenario,
    private readonly gap: number,
    saved?: SavedTotals,
  ) {
    this.counts = { ...NO_COUNTS, ...saved?.counts };
    this.shown = schedulesOf(scenario).map(({ name }) => name);
    const names = [...new Set([...this.shown, ...(saved?.ledger.accounts ?? []).map(([name]) => name)])];
    this.ledger = new Ledger(names, saved?.ledger);
    for (const account of this.ledger.accounts.values()) account.margin ??= this.marginSoFar(account);
    this.lacks = saved?.lacks ?? { history: {}, given: {}, live: {} };
    this.energy = new ImbalanceEnergy(scenario.system.areas, names, saved?.energy);
    this.needs = new ReserveNeed(names, saved?.needs);
    this.grid = new GridTotals(scenario, names, saved?.grid);
    this.products = saved?.products ?? [];
    this.carriers = saved?.carriers ?? {};
    this.forecasts = saved?.forecasts ?? {};
    this.shortfall = new ShortfallLog(saved?.shortfall);
    const {
      breaches = [],
      curveError,
      findings = [[names[0], { breaches, tradeMisses: [], curveError }]],
    } = saved ?? {};
    const known = new Map(findings);
    this.findings = new Map(
      names.map((name) => [name, known.get(name) ?? { breaches: [], tradeMisses: [] }]),
    );
    this.trips = saved?.trips ?? [];
    this.frozen = saved?.frozen ?? [];
    this.idle = saved?.idle ?? {};
    const repriced =
      this.counts.steps > 0 && Boolean(saved?.energy.balancingCost) !== Boolean(scenario.balancing);
    this.partlyPriced = Boolean(saved?.partlyPriced) || repriced;
  }

  /** Lets go of the oldest episodes, so that months of them fit. */
  snapshot(): SavedTotals {
    const { counts, ledger, lacks, energy, shortfall, findings, trips, frozen, partlyPriced } = this;
    const lists = [...findings.values()].flatMap(({ breaches, tradeMisses }) => [breaches, tradeMisses]);
    for (const events of [...lists, trips, frozen]) events.splice(0, events.length - KEPT_EVENTS);
    return {
      counts,
      ledger: ledger.saved,
      lacks,
      energy: energy.tables,
      shortfall: shortfall.trimmed(),
      findings: [...findings],
      trips,
      frozen,
      needs: this.needs.saved,
      grid: this.grid.saved,
      products: this.products,
      carriers: this.carriers,
      forecasts: this.forecasts,
      idle: this.idle,
      partlyPriced,
    };
  }

  add(results: StepResults): void {
    const { imbalances, replanning, operation, quality, coldSeries } = results;
    const { counts, lacks } = this;
    const [main] = this.ledger.accounts.keys();
    const lacked = (what: keyof typeof lacks, series: string): void => {
      lacks[what][series] = (lacks[what][series] ?? 0) + 1;
    };
    counts.steps += Number(replanning !== undefined);
    counts.fallbacks += Number(replanning?.fallback !== undefined);
    counts.timeouts += Number(replanning?.timedOut ?? false);
    counts.slowestStepSeconds = Math.max(counts.slowestStepSeconds, replanning?.seconds ?? 0);
    counts.uncountedSamples += imbalances.filter((row) => row.schedule === main && !row.counted).length;
    for (const { series, filled, missing, spike, given, frozenMinutes } of quality) {
      if (frozenMinutes === undefined) counts.filledSamples += Number(filled);
      else counts.frozenSamples++;
      extendFrozen(this.frozen, { series, frozenMinutes }, results.time, this.scenario.start);
      counts.spikes += Number(spike);
      if (missing && /^(live|balancing|price|varying)\./.test(series)) lacked('live', series);
      else counts.missingSamples += Number(missing);
      if (given === false) lacked('given', series);
    }
    for (const series of coldSeries) lacked('history', series);
    this.settle(results, main);
    this.grid.add(results);
    addForecastErrors(this.forecasts, results.forecastErrors);
    this.trips.push(...(replanning?.trips ?? []));
    if (!operation) return;
    counts.overflowMm3 += operation.overflowMm3;
    counts.deficitMm3 += operation.deficitMm3;
    counts.correctionMm3 += total(
      Object.values(operation.piece.hydro).flatMap((plant) => plant.correctionMm3 ?? []),
    );
    this.shortfall.add(operation.piece);
    countIdle(this.scenario, operation.piece, this.idle);
  }

  /** Books a frame for every schedule. One that did not run is booked as the main one. */
  private settle({ imbalances, prices = [], rivals: present = [], ...own }: StepResults, main: string): void {
    const { ledger } = this;
    const leftOut = [...ledger.accounts.keys()].slice(this.shown.length);
    const rivals: ScheduleResults[] = [...present, ...leftOut.map((schedule) => ({ schedule }))];
    const absent = rivals.filter(({ operation }) => !operation).map(({ schedule }) => schedule);
    const rows = imbalances.flatMap((row) =>
      row.schedule === main ? [row, ...absent.map((schedule) => ({ ...row, schedule }))] : row,
    );
    this.energy.add(rows);
    this.needs.add(rows);
    ledger.settle(rows, prices);
    ledger.samples += Number(own.operation !== undefined);
    for (const { schedule, replanning, operation = own.operation } of [
      { schedule: main, ...own },
      ...rivals,
    ]) {
      const account = ledger.accounts.get(schedule) as Account;
      account.steps += Number(replanning !== undefined);
      account.fallbacks += Number(replanning?.fallback !== undefined);
      account.timeouts += Number(replanning?.timedOut ?? false);
      if (replanning?.gap !== undefined) account.worstGap = Math.max(account.worstGap ?? 0, replanning.gap);
      account.margin = marginAfter(account.margin ?? NO_MARGIN, replanning, operation !== undefined);
      if (!operation) continue;
      account.absent += Number(absent.includes(schedule));
      if (!absent.includes(schedule)) this.note(this.findings.get(schedule) as Findings, operation);
      addProducts(this.products, schedule, operation.piece);
      addCarriers(this.carriers, this.scenario.system, schedule, operation);
      account.storedMwh = storedAfter(operation.piece);
      account.operating += operation.cost;
      // A schedule that has sat out is charged the water of that time too, even if its own reservoirs lacked it.
      account.future =
        account.absent > 0 ? account.future + (operation.waterCost ?? 0) : operation.futureCost;
      for (const key of ['storageCost', 'breachCost', 'reserveCost'] as const)
        account[key] += operation[key] ?? 0;
      account.shortfallMwh += shortfallOf(operation.piece);
    }
  }

  private note(findings: Findings, { piece, breaches = [] }: Operation): void {
    const { system } = this.scenario;
    extendBreaches(findings.breaches, breaches);
    extendTradeMisses(system, findings.tradeMisses, piece);
    findings.curveError = withCurveError(system, findings.curveError, piece);
  }

  /** An account of an earlier release knows only its worst gap, which is a share of the search's yardstick. */
  private marginSoFar({ worstGap = 0, operating, future }: Account): SearchMargin {
    const { system } = this.scenario;
    const opening = futureCost(
      system,
      reservoirsOf(system).map(({ initialMm3 }) => initialMm3),
    );
    const cost = operating + future;
    return { ...NO_MARGIN, executed: worstGap * Math.min(Math.abs(cost), Math.abs(cost - opening)) };
  }

  /** `found` has the violations in each schedule's whole dispatch, if that was kept. */
  summary(
    found?: ReadonlyMap<string, readonly string[]>,
  ): Omit<RollingSummary, 'scenario' | 'run' | 'backend' | 'seconds'> {
    const { counts, lacks, scenario, shown } = this;
    const ledger = new Ledger(shown, this.ledger.saved);
    const { tables } = new ImbalanceEnergy(scenario.system.areas, shown, this.energy.tables);
    const findings = new Map([...this.findings].filter(([name]) => shown.includes(name)));
    const margin = (name: string): number => marginCost(ledger.accounts.get(name)?.margin ?? NO_MARGIN);
    const comparison = ledger.comparison(tables, margin, findings, found);
    const { mainSchedule, schedules } = comparison;
    const violations = found?.get(mainSchedule);
    const { shortfall, trips, frozen, idle, partlyPriced, gap } = this;
    const warnings = rollingWarnings(scenario, {
      counts,
      lacks,
      ledger,
      comparison,
      findings,
      shortfall,
      trips,
      frozen,
      idle,
      gridWarnings: this.grid.warnings,
      partlyPriced,
      gap,
      found,
    });
    return {
      ...counts,
      cost: schedules[mainSchedule].cost,
      worstGap: schedules[mainSchedule].worstGap ?? null,
      ...comparison,
      ...shortfallSummary(this.shortfall),
      ...tables,
      ...new ReserveNeed(shown, this.needs.saved).needed,
      ...this.grid.summary(tables),
      ...productSummary(this.products, shown),
      ...carrierSummary(this.carriers, shown),
      ...forecastSummary(this.forecasts),
      ...tripSummary(this.trips),
      frozen: this.frozen.map(dated),
      ...findingsSummary(this.findings.get(mainSchedule) as Findings),
      ...(violations && { violations: violations.length }),
      warnings,
    };
  }
}
