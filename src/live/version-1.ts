// Checkpoints of version 1, in which the continuous schedule alone was run, and steps were the means of a forecast.
import { NO_ACCOUNT } from '../results/ledger.js';
import type { SavedTotals } from '../results/run-totals.js';
import { ShortfallLog } from '../results/shortfall.js';
import type { System } from '../scenario/system.js';
import { SAMPLE } from '../support/time.js';
import { joining, type ScheduleState, type TwinState, type UsedForecast } from '../twin/state.js';
import type { Checkpoint, Setup } from './checkpoint.js';

export interface Version1 extends Omit<Checkpoint, 'setup' | 'twin' | 'totals'> {
  readonly setup: Omit<Setup, 'schedules'>;
  readonly twin: Omit<TwinState, 'series' | 'schedules'> &
    Omit<ScheduleState, 'name'> & {
      tracks: TwinState['series'];
      bases: Partial<Record<string, UsedForecast>>;
    };
  readonly tally: Omit<SavedTotals, 'ledger'> & { costs: { operating: number; future: number } };
}

/** The steps take up from the twin's stores, with its cost so far. A step that has begun keeps its level. */
export function fromVersion1({ setup, twin, tally, ...rest }: Version1): Checkpoint {
  const {
    tracks,
    bases,
    openedAt,
    standing,
    executed,
    volumesMm3,
    transit,
    batteriesMwh,
    outdated,
    ...shared
  } = twin;
  const { costs, ...totals } = tally;
  const main: ScheduleState = {
    ...{ name: 'continuous', openedAt, standing, executed, volumesMm3, transit, batteriesMwh, outdated },
    usedForecast: bases.continuous,
    madeAt: standing?.plan.knots[0],
    futureCost: costs.future,
  };
  const steps = [60, 15].map((stepMinutes) => ({
    name: `steps${stepMinutes}`,
    shape: 'steps' as const,
    stepMinutes,
  }));
  const rules = [
    { name: main.name, shape: 'curves' as const, stepMinutes: setup.horizon.stepMinutes },
    ...steps,
  ];
  const { steps: attempts, fallbacks, timeouts } = totals.counts;
  const shortfallMwh = new ShortfallLog(totals.shortfall).mwh;
  const account = { ...NO_ACCOUNT, ...costs, shortfallMwh, steps: attempts, fallbacks, timeouts };
  const samples = executed ? (executed.piece.knots[1] - (openedAt ?? rest.start)) / SAMPLE : 0;
  // The first checkpoints hold a system without these lists.
  const { pumps = [], renewables = [], batteries = [] } = setup.system as Partial<System>;
  return {
    ...rest,
    setup: {
      ...setup,
      system: { ...setup.system, pumps, renewables, batteries },
      schedules: rules.map((rule) => ({ ...rule, rampMinutes: 0 })),
    },
    twin: {
      ...shared,
      series: tracks,
      schedules: [main, ...steps.map(({ name }) => joining({ name, usedForecast: bases[name] }, main))],
    },
    totals: { ...totals, ledger: { accounts: [[main.name, account]], prices: [], samples } },
  };
}
