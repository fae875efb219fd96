import { rounded, total } from '../numbers.js';
import { localTime } from '../scenario/local-time.js';
import type { Scenario } from '../scenario/scenario.js';
import type { EnergyTables } from '../simulator/imbalance.js';
import type { Shortfall, ShortfallLog } from '../simulator/shortfall.js';
import type { BackendName } from '../solver/backend.js';
import { isoTime } from '../time.js';
import type { LongGap } from './data-report.js';

/** What `solve`, `replay` and `shadow` all report. */
export interface Summary extends EnergyTables {
  readonly scenario: string;
  readonly run: string;
  readonly backend: BackendName;
  readonly seconds: number;
  readonly shortfallMwh: number;
  readonly shortfalls: readonly (Omit<Shortfall, 'from' | 'to'> & { from: string; to: string })[];
  /** Load and inflow samples for which another value stood in. */
  readonly filledSamples: number;
  /** From files: the gaps within the run that were too long to fill. */
  readonly gaps?: readonly LongGap[];
  /** Whatever a reader of these numbers should know. */
  readonly warnings: readonly string[];
}

/** Per area. */
const SHOWN_SHORTFALLS = 3;

export function shortfallSummary({
  episodes,
  mwh,
}: ShortfallLog): Pick<Summary, 'shortfallMwh' | 'shortfalls'> {
  return {
    shortfallMwh: mwh,
    shortfalls: episodes.map((episode) => ({
      ...episode,
      from: isoTime(episode.from),
      to: isoTime(episode.to),
    })),
  };
}

function describeShortfall({ from, to, peakMw, mwh }: Shortfall, timezone: string): string {
  const what = peakMw > 0 ? 'cannot meet its load' : 'cannot come down to its load';
  const size = `${peakMw > 0 ? 'short' : 'over'} by up to ${rounded(Math.abs(peakMw))} MW, ${rounded(mwh)} MWh in all`;
  return `${what} from ${localTime(from, timezone)} to ${localTime(to, timezone)}: ${size}`;
}

/** Which area, when and by how much: each episode where an area has few, and else the worst. */
export function shortfallWarnings({ system, timezone }: Scenario, { episodes }: ShortfallLog): string[] {
  return system.areas.flatMap(({ id }) => {
    const own = episodes.filter(({ area }) => area === id);
    if (own.length <= SHOWN_SHORTFALLS)
      return own.map((episode) => `Area "${id}" ${describeShortfall(episode, timezone)}.`);
    const worst = own.reduce((most, episode) => (episode.mwh > most.mwh ? episode : most));
    const rest = `${own.length - 1} smaller misses add ${rounded(total(own.map(({ mwh }) => mwh)) - worst.mwh)} MWh; --json lists them`;
    return [`Area "${id}" ${describeShortfall(worst, timezone)}. ${rest}.`];
  });
}

/** The warning, if there is anything to count. */
export function counted(count: number, warning: string): string[] {
  return count > 0 ? [warning] : [];
}

export function spikeWarning(count: number): string[] {
  return counted(count, `${count} samples look like spikes. They are flagged in the results.`);
}

export function filledWarning(count: number): string[] {
  return counted(
    count,
    `${count} samples were filled across gaps in the data, and are flagged in the results.`,
  );
}
