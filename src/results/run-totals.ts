import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { futureCost } from '../scenario/system.js';
import { rounded, total } from '../support/numbers.js';
import { type Breach, extendBreaches } from './breaches.js';
import { type CurveError, curveWarning, withCurveError } from './curve-error.js';
import { countIdle, type IdleSamples, idleWarnings } from './idle-plants.js';
import { type EnergyTables, ImbalanceEnergy } from './imbalance.js';
import { type Account, Ledger, type SavedLedger, storedAfter } from './ledger.js';
import { ReserveNeed, type SavedNeeds } from './reserve-need.js';
import type { StepResults, Trip } from './results.js';
import { marginAfter, marginCost, NO_MARGIN, type SearchMargin } from './search-margin.js';
import { ShortfallLog, type ShortfallRecord, shortfallOf } from './shortfall.js';
import { eventSummary, NO_COUNTS, type RollingSummary, shortfallSummary } from './summary.js';
import { runWarnings } from './system-warnings.js';
import {
  counted,
  eventWarnings,
  filledWarning,
  gapWarning,
  liveWarning,
  rivalWarnings,
  shortfallWarnings,
  spikeWarning,
} from './warnings.js';

/** The totals as plain data, and part of the checkpoint's format. */
export interface SavedTotals {
  readonly counts: typeof NO_COUNTS;
  readonly ledger: SavedLedger;
  readonly energy: EnergyTables;
  readonly shortfall: ShortfallRecord;
  /** By series: the frames in which it had no history, no operator's forecast, and no live schedule or price. */
  readonly lacks: Record<'history' | 'given' | 'live', Record<string, number>>;
  readonly breaches?: Breach[];
  readonly trips?: Trip[];
  readonly idle?: IdleSamples;
  readonly curveError?: CurveError;
  readonly needs?: SavedNeeds;
  /** Some of the run was scored with balancing prices, and some without. */
  readonly partlyPriced?: boolean;
}

/** Of each kind, in a checkpoint. */
const KEPT_EVENTS = 1000;

/** Sums up a rolling run as its results come. */
export class RunTotals {
  private readonly counts: SavedTotals['counts'];
  private readonly ledger: Ledger;
  private readonly lacks: SavedTotals['lacks'];
  private readonly energy: ImbalanceEnergy;
  private readonly needs: ReserveNeed;
  private readonly shortfall: ShortfallLog;
  private readonly breaches: Breach[];
  private readonly trips: Trip[];
  private readonly idle: IdleSamples;
  private readonly partlyPriced: boolean;
  private curveError?: CurveError;

  /** `gap` is that of the search. */
  constructor(
    private readonly scenario: Scenario,
    private readonly gap: number,
    saved?: SavedTotals,
  ) {
    this.counts = { ...NO_COUNTS, ...saved?.counts };
    const names = schedulesOf(scenario).map(({ name }) => name);
    this.ledger = new Ledger(names, saved?.ledger);
    for (const account of this.ledger.accounts.values()) account.margin ??= this.marginSoFar(account);
    this.lacks = saved?.lacks ?? { history: {}, given: {}, live: {} };
    this.energy = new ImbalanceEnergy(scenario.system.areas, names, saved?.energy);
    this.needs = new ReserveNeed(names, saved?.needs);
    this.shortfall = new ShortfallLog(saved?.shortfall);
    this.breaches = saved?.breaches ?? [];
    this.trips = saved?.trips ?? [];
    this.idle = saved?.idle ?? {};
    this.curveError = saved?.curveError;
    const repriced =
      this.counts.steps > 0 && Boolean(saved?.energy.balancingCost) !== Boolean(scenario.balancing);
    this.partlyPriced = Boolean(saved?.partlyPriced) || repriced;
  }

  /** Lets go of the oldest episodes, so that months of them fit. */
  snapshot(): SavedTotals {
    const { counts, ledger, lacks, energy, shortfall, breaches, trips, partlyPriced } = this;
    for (const events of [breaches, trips]) events.splice(0, events.length - KEPT_EVENTS);
    return {
      counts,
      ledger: ledger.saved,
      lacks,
      energy: energy.tables,
      shortfall: shortfall.trimmed(),
      breaches,
      trips,
      needs: this.needs.saved,
      idle: this.idle,
      curveError: this.curveError,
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
    for (const { series, filled, missing, spike, given } of quality) {
      counts.filledSamples += Number(filled);
      counts.spikes += Number(spike);
      if (missing && /^(live|balancing|price|varying)\./.test(series)) lacked('live', series);
      else counts.missingSamples += Number(missing);
      if (given === false) lacked('given', series);
    }
    for (const series of coldSeries) lacked('history', series);
    this.settle(results, main);
    this.trips.push(...(replanning?.trips ?? []));
    if (!operation) return;
    extendBreaches(this.breaches, operation.breaches ?? []);
    counts.overflowMm3 += operation.overflowMm3;
    counts.deficitMm3 += operation.deficitMm3;
    counts.correctionMm3 += total(
      Object.values(operation.piece.hydro).flatMap((plant) => plant.correctionMm3 ?? []),
    );
    this.shortfall.add(operation.piece);
    this.curveError = withCurveError(this.scenario.system, this.curveError, operation.piece);
    countIdle(this.scenario, operation.piece, this.idle);
  }

  /** Books a frame for every schedule. One that did not run is booked as the main one. */
  private settle({ imbalances, prices = [], rivals = [], ...own }: StepResults, main: string): void {
    const { ledger } = this;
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
      account.breached += Number(operation.breaches !== undefined);
      account.storedMwh = storedAfter(operation.piece);
      account.operating += operation.cost;
      account.future = operation.futureCost;
      account.shortfallMwh += shortfallOf(operation.piece);
    }
  }

  /** An account of an earlier release knows only its worst gap, which is a share of the search's yardstick. */
  private marginSoFar({ worstGap = 0, operating, future }: Account): SearchMargin {
    const { system } = this.scenario;
    const opening = futureCost(
      system,
      system.hydro.map(({ initialMm3 }) => initialMm3),
    );
    const cost = operating + future;
    return { ...NO_MARGIN, executed: worstGap * Math.min(Math.abs(cost), Math.abs(cost - opening)) };
  }

  /** `found` has the violations in each schedule's whole dispatch, if that was kept. */
  summary(
    found?: ReadonlyMap<string, readonly string[]>,
  ): Omit<RollingSummary, 'scenario' | 'run' | 'backend' | 'seconds'> {
    const { counts, ledger, lacks, scenario } = this;
    const margin = (name: string): number => marginCost(ledger.accounts.get(name)?.margin ?? NO_MARGIN);
    const comparison = ledger.comparison(this.energy.tables, margin, found);
    const { mainSchedule, schedules } = comparison;
    const violations = found?.get(mainSchedule);
    const { steps, fallbacks, timeouts, missingSamples, spikes, uncountedSamples, deficitMm3 } = counts;
    const warnings = [
      ...runWarnings(scenario, false),
      ...idleWarnings(this.idle),
      ...curveWarning(this.curveError),
      ...shortfallWarnings(scenario, this.shortfall),
      ...eventWarnings(scenario, this.breaches, this.trips),
      ...counted(
        Number(this.partlyPriced),
        'The sums of money cover only the part of the run that had balancing prices.',
      ),
      ...counted(fallbacks, `${fallbacks} of ${steps} steps gave no valid plan and kept the previous one.`),
      ...counted(
        timeouts,
        `${timeouts} of ${steps} steps were cut short by the time limit, so another run may differ.`,
      ),
      ...[...ledger.accounts].flatMap(([name, { worstGap }]) => gapWarning(name, worstGap, this.gap)),
      ...counted(missingSamples, `${missingSamples} samples of load or inflow are missing.`),
      ...filledWarning(counts.filledSamples),
      ...counted(
        uncountedSamples,
        `${uncountedSamples} load samples are left out of the totals, since they lie in or just after a long gap.`,
      ),
      ...spikeWarning(spikes),
      ...counted(
        rounded(deficitMm3, 6),
        `Reservoirs ran dry, because less flowed in than was forecast, and ${rounded(deficitMm3, 6)} Mm³ of planned flow was cut.`,
      ),
      ...Object.keys(lacks.history).map(
        (series) => `${series} had no history, so its first sample was its own forecast.`,
      ),
      ...Object.entries(lacks.given).map(
        ([series, frames]) =>
          `${series} had no operator's forecast for ${frames} samples, so the learned one served.`,
      ),
      ...Object.entries(lacks.live).flatMap(([series, frames]) =>
        series.startsWith('live.')
          ? liveWarning(series, frames)
          : `${series} lacks ${frames} samples, in which ${series.startsWith('price.') ? 'what was expected of it' : 'its last value'} served, if it had any.`,
      ),
      ...(violations?.slice(0, 1) ?? []).map(
        (first) => `The dispatch breaks ${violations?.length} limits, first ${first}.`,
      ),
      ...[...ledger.accounts].slice(1).flatMap(([name, own]) => rivalWarnings(name, own, found?.get(name))),
    ];
    return {
      ...counts,
      cost: schedules[mainSchedule].cost,
      worstGap: schedules[mainSchedule].worstGap ?? null,
      ...comparison,
      ...shortfallSummary(this.shortfall),
      ...this.energy.tables,
      ...this.needs.needed,
      ...eventSummary(this.breaches, this.trips),
      ...(violations && { violations: violations.length }),
      ...(this.curveError && { curveError: this.curveError }),
      warnings,
    };
  }
}
