// Whether the main schedule pays, with every cost counted.
import type { Saving, TotalsFigure } from '../../results/ledger.js';
import { costNotices, LEAST_MONEY, savingVerdict, undoneLines } from '../../results/verdict.js';
import { scheduleLabel } from '../../scenario/schedules.js';
import { note, table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import { type Content, html, inWords } from '../page/html.js';
import { currencyOf, type Run, schedulesOf, titleOf, waterUsed } from './run.js';

export function netSaving(run: Run): Content {
  const { savings, mainSchedule } = run.summary;
  const parts = schedulesOf(run)
    .filter((rival) => Object.hasOwn(savings, rival))
    .map((rival) => {
      const { net, searchTolerance } = savings[rival];
      return html`<b>${figure(net)} ± ${figure(searchTolerance)} ${currencyOf(run)}</b> against ${scheduleLabel(rival)}
(<strong>${savingVerdict(savings[rival])}</strong>)`;
    });
  if (parts.length === 0) return false;
  return html`<p class="lead">With every cost counted, the net saving of ${scheduleLabel(mainSchedule)} is
${inWords(parts)}. The margin is how far a better search could move a saving.</p>`;
}

function waterNote({ openingFutureCost }: Run): string[] {
  if (Math.abs(openingFutureCost) < LEAST_MONEY) return [];
  return [
    `The future cost of the water at the start, ${figure(openingFutureCost)}, is the same for every schedule. It is left out here, but is part of the summary's totalCost.`,
  ];
}

export function bottomLine(run: Run): Content {
  const { summary } = run;
  const { schedules, savings } = summary;
  const names = schedulesOf(run).filter((name) => Object.hasOwn(schedules, name));
  const row = (label: string, cell: (name: string) => number | undefined, digits = 0): string[] => [
    label,
    ...names.map((name) => figure(cell(name), digits)),
  ];
  const own = (label: string, key: TotalsFigure, digits = 0): string[] =>
    row(label, (name) => schedules[name][key], digits);
  const saved = (label: string, key: keyof Saving, digits = 0): string[] =>
    row(label, (name) => (Object.hasOwn(savings, name) ? savings[name][key] : undefined), digits);
  const { markets, hydro } = run.scenario.system;
  const against = [
    saved('Net saving against it', 'net'),
    saved('… give or take', 'searchTolerance'),
    saved('Imbalance saved, MWh', 'imbalanceMwh', 1),
    saved('… by the shape', 'shapeMwh', 1),
    saved('… by a fresher forecast', 'forecastMwh', 1),
  ];
  return [
    table({
      caption: `Total cost of the period, ${currencyOf(run)}`,
      head: ['', ...names.map(titleOf)],
      rows: [
        row(
          `${markets.length > 0 ? 'Trade, fuel' : 'Fuel'} and starts`,
          (name) => run.costs.get(name)?.operating,
        ),
        ...(hydro.length > 0 ? [row('Water used, less inflow', (name) => waterUsed(run, name))] : []),
        own('Energy left to others', 'energyCost'),
        own('Balancing', 'balancingCost'),
        ...undoneLines(summary).map(({ label, costOf }) => [
          label.replace(/^./, (first) => first.toUpperCase()),
          ...names.map((name) => figure(costOf(schedules[name]))),
        ]),
      ],
      foot: [
        row('Total cost', (name) => schedules[name].totalCost - run.openingFutureCost),
        ...(names.length > 1 ? against : []),
        own('Shortfall, MWh', 'shortfallMwh', 2),
      ],
    }),
    note([...waterNote(run), ...costNotices(summary)].join(' ')),
  ];
}
