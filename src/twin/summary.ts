import { rounded } from '../numbers.js';
import { localTime } from '../scenario/local-time.js';
import type { Scenario } from '../scenario/scenario.js';
import type { EnergyTables } from '../simulator/imbalance.js';
import type { Shortfall, ShortfallLog } from '../simulator/shortfall.js';
import type { BackendName } from '../solver/backend.js';
import { isoTime } from '../time.js';

/** What `solve`, `replay` and `shadow` all report. */
export interface Summary extends EnergyTables {
  readonly scenario: string;
  readonly run: string;
  readonly backend: BackendName;
  readonly seconds: number;
  readonly shortfallMwh: number;
  readonly shortfalls: readonly (Omit<Shortfall, 'from' | 'to'> & { from: string; to: string })[];
  /** Load and inflow samples that were interpolated across a gap. */
  readonly filledSamples: number;
  /** Whatever a reader of these numbers should know. */
  readonly warnings: readonly string[];
}

const SHOWN_SHORTFALLS = 10;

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

/** Which area, when and by how much, for the largest episodes. */
export function shortfallWarnings({ timezone }: Scenario, { episodes }: ShortfallLog): string[] {
  const largest = episodes.toSorted((a, b) => b.mwh - a.mwh).slice(0, SHOWN_SHORTFALLS);
  const lines = largest
    .sort((a, b) => a.from - b.from)
    .map(({ area, from, to, peakMw, mwh }) => {
      const what = peakMw > 0 ? 'cannot meet its load' : 'cannot come down to its load';
      const size = `${peakMw > 0 ? 'short' : 'over'} by up to ${rounded(Math.abs(peakMw))} MW, ${rounded(mwh)} MWh in all`;
      return `Area "${area}" ${what} from ${localTime(from, timezone)} to ${localTime(to, timezone)}: ${size}.`;
    });
  const more = episodes.length - lines.length;
  return more > 0 ? [...lines, `${more} smaller shortfalls are listed by --json.`] : lines;
}

/** The warning, if there is anything to count. */
export function counted(count: number, warning: string): string[] {
  return count > 0 ? [warning] : [];
}

export function filledWarning(count: number): string[] {
  return counted(count, `${count} samples were interpolated across gaps in the data.`);
}
