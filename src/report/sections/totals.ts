// The summary's energy and money, by schedule and area.

import { type EnergyTable, energyMwh } from '../../results/imbalance.js';
import { sumOf } from '../../results/ledger.js';
import { total } from '../../support/numbers.js';
import { table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import type { Html } from '../page/html.js';
import { shownAreas } from './layout.js';
import { type Run, schedulesOf, titleOf } from './run.js';

/** Where the live schedule covers less than the others: its share of the samples, and the main one's MWh in those. */
export function partialLive({ imbalances, summary }: Run): { share: number; mainMwh: number } | undefined {
  const counted = imbalances.filter((row) => row.counted);
  const main = counted.filter(({ schedule }) => schedule === summary.mainSchedule);
  const live = counted.filter(({ schedule }) => schedule === 'live');
  if (live.length === 0 || live.length === main.length) return undefined;
  const covered = new Set(live.map(({ time, area }) => `${time} ${area}`));
  const shared = main.filter(({ time, area }) => covered.has(`${time} ${area}`));
  return {
    share: live.length / main.length,
    mainMwh: total(shared.map(({ mw }) => energyMwh(mw))),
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
  const [areas, all] = [shownAreas(run), run.scenario.system.areas];
  const isScored = (id: string): boolean =>
    run.imbalances.some(({ area, counted }) => counted && area === id);
  const row = (label: string, cell: (schedule: string) => number | undefined): string[] => [
    label,
    ...schedules.map((schedule) => figure(cell(schedule), digits)),
  ];
  const areaRow = (id: string): string[] =>
    row(id, (schedule) => (isScored(id) ? new Map(Object.entries(sums[schedule] ?? {})).get(id) : undefined));
  return table({
    caption,
    head: [
      areas.length < all.length ? `${areas.length} of ${figure(all.length)} areas` : 'Area',
      ...schedules.map(titleOf),
    ],
    rows: areas.map(({ id }) => areaRow(id)),
    foot: Object.entries({ 'All areas': sums, ...parts }).flatMap(([label, part]) =>
      part ? [row(label, (schedule) => sumOf(part, schedule))] : [],
    ),
  });
}
