// The times for which a series was frozen, and what a reader is told of them.

import { localTime } from '../scenario/local-time.js';
import type { Scenario } from '../scenario/scenario.js';
import { plural } from '../support/plural.js';
import { MINUTE, SAMPLE } from '../support/time.js';
import type { Quality } from './results.js';

/** It is part of the checkpoint's format. */
export interface FrozenStretch {
  /** Such as `load.north`. */
  readonly series: string;
  /** When the series came to its value, or else the start of the run. It was found frozen a few samples later. */
  readonly from: number;
  readonly to: number;
}

const SHOWN = 3;

/** Adds one series' frame at `time` to the stretches of a run that began at `start`. */
export function extendFrozen(
  stretches: FrozenStretch[],
  { series, frozenMinutes }: Pick<Quality, 'series' | 'frozenMinutes'>,
  time: number,
  start: number,
): void {
  if (frozenMinutes === undefined) return;
  const to = time + SAMPLE;
  const from = Math.max(start, to - frozenMinutes * MINUTE);
  const known = stretches.findLastIndex((own) => own.series === series && own.from === from);
  stretches[known < 0 ? stretches.length : known] = { series, from, to };
}

function effectOn(series: string): string {
  return series.startsWith('inflow.')
    ? 'A rolling run lets the forecast stand in for it'
    : "A rolling run lets the forecast stand in for it, and leaves its area's imbalance out of the totals";
}

/** One warning, with the stretches of the first series by name, and a count of the other series. */
export function frozenWarnings(
  { timezone }: Pick<Scenario, 'timezone'>,
  stretches: readonly FrozenStretch[],
): string[] {
  const [series, ...others] = [...new Set(stretches.map((stretch) => stretch.series))].sort();
  if (series === undefined) return [];
  const own = stretches.filter((stretch) => stretch.series === series);
  const listed = own
    .slice(0, SHOWN)
    .map(({ from, to }) => `from ${localTime(from, timezone)} to ${localTime(to, timezone)}`);
  const more = own.length > SHOWN ? `, and ${plural(own.length - SHOWN, 'more time')}` : '';
  const likewise =
    others.length > 0 ? ` ${others.length} more series froze, such as ${others[0]}; --json lists all.` : '';
  return [
    `${series} used to move, but was frozen at one value ${listed.join(', ')}${more}. ${effectOn(series)}, from the sample in which that shows. Check the meter.${likewise}`,
  ];
}
