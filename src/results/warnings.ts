import { capacityMw } from '../plan/supply.js';
import { localTime } from '../scenario/local-time.js';
import type { Scenario } from '../scenario/scenario.js';
import { schedulesOf } from '../scenario/schedules.js';
import { rounded, total } from '../support/numbers.js';
import { plural } from '../support/plural.js';
import { firstWarnings, foremost } from './foremost.js';
import type { Account, Comparison } from './ledger.js';
import type { Trip } from './results.js';
import type { Shortfall, ShortfallLog } from './shortfall.js';

/** Three decimals, or for less than those show, two digits. */
function sized(value: number): number {
  return value >= 0.01 ? rounded(value) : Number(value.toPrecision(2));
}

/** Per area. */
const SHOWN_SHORTFALLS = 3;
const SHOWN_TRIPS = 5;

function describeShortfall({ from, to, peakMw, mwh }: Shortfall, timezone: string): string {
  const what = peakMw > 0 ? 'cannot meet its load' : 'cannot come down to its load';
  const size = `${peakMw > 0 ? 'short' : 'over'} by up to ${sized(Math.abs(peakMw))} MW, ${sized(mwh)} MWh in all`;
  return `${what} from ${localTime(from, timezone)} to ${localTime(to, timezone)}: ${size}`;
}

/** Of an area's capacity. A miss that economic tracking chooses is worth a word only beyond this share. */
const LEANING = 0.1;

/** A smaller miss is not worth an alarm under any tracking. */
const LEAST_ALARM_MW = 0.1;

/** Whether the main schedule misses an area's load by more than rounding, and by more than economic tracking would choose. */
export function isAlarming(
  scenario: Scenario,
  { area, peakMw }: Pick<Shortfall, 'area' | 'peakMw'>,
): boolean {
  const isChosen = schedulesOf(scenario)[0].tracking === 'economic';
  return (
    Math.abs(peakMw) > Math.max(LEAST_ALARM_MW, isChosen ? LEANING * capacityMw(scenario.system, area) : 0)
  );
}

function leaningWarning(
  { system, timezone }: Scenario,
  area: string,
  episodes: readonly Shortfall[],
): string[] {
  const [worst] = episodes.toSorted((a, b) => Math.abs(b.peakMw) - Math.abs(a.peakMw));
  if (!worst || Math.abs(worst.peakMw) <= LEANING * capacityMw(system, area)) return [];
  const { from, to, peakMw } = worst;
  return [
    `Area "${area}" plans to be ${peakMw > 0 ? 'short' : 'over'} by up to ${sized(Math.abs(peakMw))} MW from ${localTime(from, timezone)} to ${localTime(to, timezone)}, since balancing is cheaper or the load cannot be met. Check that so much can be balanced at those prices.`,
  ];
}

/** Which area, when and by how much: each episode where an area has few, and else the worst. */
export function shortfallWarnings(scenario: Scenario, { episodes }: ShortfallLog): string[] {
  const { system, timezone } = scenario;
  const byArea = new Map(system.areas.map(({ id }) => [id, [] as Shortfall[]]));
  for (const episode of episodes) byArea.get(episode.area)?.push(episode);
  const mwhOf = (own: readonly Shortfall[]): number => total(own.map(({ mwh }) => mwh));
  const areas = foremost([...byArea], ([, own]) => mwhOf(own));
  const warnings = [...new Map([...areas, ...byArea])].flatMap(([id, own]) => {
    if (schedulesOf(scenario)[0].tracking === 'economic') return leaningWarning(scenario, id, own);
    if (own.length <= SHOWN_SHORTFALLS)
      return own.map((episode) => `Area "${id}" ${describeShortfall(episode, timezone)}.`);
    const worst = own.reduce((most, episode) => (episode.mwh > most.mwh ? episode : most));
    const rest = `${own.length - 1} smaller misses add ${sized(mwhOf(own) - worst.mwh)} MWh; --json lists them`;
    return [`Area "${id}" ${describeShortfall(worst, timezone)}. ${rest}.`];
  });
  return firstWarnings(warnings, '--json lists each shortfall');
}

/** The latest trips. */
export function tripWarnings({ timezone }: Scenario, trips: readonly Trip[]): string[] {
  return [
    ...trips
      .slice(-SHOWN_TRIPS)
      .map(
        ({ time, unit, fromMw, toMw }) =>
          `${unit} was tripped from ${rounded(fromMw)} to ${rounded(toMw)} MW at ${localTime(time, timezone)}.`,
      ),
    ...counted(
      trips.length - SHOWN_TRIPS,
      `${plural(trips.length - SHOWN_TRIPS, 'earlier trip is', 'earlier trips are')} left out; --json lists them all.`,
    ),
  ];
}

/** The warning, if there is anything to count. */
export function counted(count: number, warning: string): string[] {
  return count > 0 ? [warning] : [];
}

export function liveWarning(series: string, lacking: number): string[] {
  return counted(
    lacking,
    `${series} lacks ${plural(lacking, 'sample')}, so its total covers less time than the other schedules'.`,
  );
}

export function spikeWarning(count: number): string[] {
  return counted(
    count,
    `${plural(count, 'sample looks like a spike. It is', 'samples look like spikes. They are')} flagged in the results.`,
  );
}

export function filledWarning(count: number): string[] {
  return counted(
    count,
    `${plural(count, 'sample was filled across a gap in the data, and is', 'samples were filled across gaps in the data, and are')} flagged in the results.`,
  );
}

export function referenceWarnings({ referencePerMwh }: Comparison): string[] {
  const warnings = Object.entries(referencePerMwh).flatMap(([area, { notDerived = 0 }]) =>
    counted(
      notDerived,
      `The reference price of area "${area}" could not be derived for ${plural(notDerived, 'sample')}, since the solver found no plan. The last one that was derived served, or else the highest marginal cost. Set balancing.referencePerMwh to be sure of it.`,
    ),
  );
  return firstWarnings(warnings, '--json has each area');
}

/** A gap is large from here, or from four times the `asked` one. */
const LARGE_GAP = 0.01;

export function gapWarning(schedule: string, worstGap: number | undefined, asked: number): string[] {
  if (worstGap === undefined || worstGap <= Math.max(LARGE_GAP, 4 * asked)) return [];
  if (worstGap >= 1)
    return [
      `A revision of the commitment of ${schedule} proved no useful bound, so its distance from the best plan is not known.`,
    ];
  return [
    `A revision of the commitment of ${schedule} ended ${rounded(100 * worstGap, 1)}% above its bound, so that plan may have cost that much more than it had to.`,
  ];
}

/** What bears on a rival's figures. */
export function rivalWarnings(name: string, account: Account, violations: readonly string[] = []): string[] {
  const { steps, fallbacks, timeouts, absent } = account;
  return [
    ...counted(fallbacks, `${fallbacks} of ${plural(steps, 'step')} of ${name} gave no valid plan.`),
    ...counted(
      timeouts,
      `${timeouts} of ${plural(steps, 'step')} of ${name} ${timeouts === 1 ? 'was' : 'were'} cut short by the time limit, so another run may differ.`,
    ),
    ...counted(
      absent,
      `${name} did not run for ${plural(absent, 'sample')}, and is counted as the main schedule there. Its stores moved by as much as that one's.`,
    ),
    ...counted(
      violations.length,
      `The dispatch of ${name} breaks ${plural(violations.length, 'limit')}, first ${violations[0]}.`,
    ),
  ];
}
