// The summary's energy and money, by schedule and area.

import { type EnergyTable, energyMwh } from '../../results/imbalance.js';
import { total } from '../../support/numbers.js';
import { table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import type { Html } from '../page/html.js';
import { type Run, SCHEDULE_LABELS, type Schedule, schedulesOf } from './run.js';

export function sumOf(sums: EnergyTable | undefined, schedule: Schedule): number | undefined {
  const byArea = sums?.[schedule];
  return byArea && total(Object.values(byArea));
}

/** Where the live schedule covers less than the others: its share of the samples, and the continuous one's MWh in those. */
export function partialLive({ imbalances }: Run): { share: number; continuousMwh: number } | undefined {
  const counted = imbalances.filter((row) => row.counted);
  const continuous = counted.filter(({ schedule }) => schedule === 'continuous');
  const live = counted.filter(({ schedule }) => schedule === 'live');
  if (live.length === 0 || live.length === continuous.length) return undefined;
  const covered = new Set(live.map(({ time, area }) => `${time} ${area}`));
  const shared = continuous.filter(({ time, area }) => covered.has(`${time} ${area}`));
  return {
    share: live.length / continuous.length,
    continuousMwh: total(shared.map(({ mw }) => energyMwh(mw))),
  };
}

/** `parts` are further totals, under that of all areas. An area of which nothing counted has no figure. */
export function totalsTable(
  run: Run,
  caption: string,
  digits: number,
  sums: EnergyTable,
  parts: Readonly<Record<string, EnergyTable | undefined>> = {},
): Html {
  const schedules = schedulesOf(run);
  const scored = new Set(run.imbalances.filter((row) => row.counted).map(({ area }) => area));
  const row = (label: string, cell: (schedule: Schedule) => number | undefined): string[] => [
    label,
    ...schedules.map((schedule) => figure(cell(schedule), digits)),
  ];
  const areaRow = (id: string): string[] =>
    row(id, (schedule) =>
      scored.has(id) ? new Map(Object.entries(sums[schedule] ?? {})).get(id) : undefined,
    );
  return table({
    caption,
    head: ['Area', ...schedules.map((schedule) => SCHEDULE_LABELS[schedule])],
    rows: run.scenario.system.areas.map(({ id }) => areaRow(id)),
    foot: Object.entries({ 'All areas': sums, ...parts }).flatMap(([label, part]) =>
      part ? [row(label, (schedule) => sumOf(part, schedule))] : [],
    ),
  });
}
