// Whether the main schedule pays, with every cost counted.
import type { Saving, TotalsFigure } from '../../results/ledger.js';
import { notices, undoneLines } from '../../results/verdict.js';
import { scheduleLabel } from '../../scenario/schedules.js';
import { note, table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import { type Content, html, inWords } from '../page/html.js';
import { currencyOf, type Run, schedulesOf, titleOf } from './run.js';

export function netSaving(run: Run): Content {
  const { savings, mainSchedule } = run.summary;
  const parts = schedulesOf(run)
    .filter((rival) => Object.hasOwn(savings, rival))
    .map(
      (rival) =>
        html`<b>${figure(savings[rival].net)} ${currencyOf(run)}</b> against ${scheduleLabel(rival)}`,
    );
  if (parts.length === 0) return false;
  const loses = Object.values(savings).some(({ net }) => net <= -0.5);
  return html`<p class="lead">With every cost counted, the net saving of ${scheduleLabel(mainSchedule)} is
${inWords(parts)}. ${loses && 'Below zero, it costs more.'}</p>`;
}

export function bottomLine(run: Run): Content {
  const { summary } = run;
  const { schedules, savings } = summary;
  const names = schedulesOf(run).filter((name) => Object.hasOwn(schedules, name));
  const own = (label: string, key: TotalsFigure, digits = 0): string[] => [
    label,
    ...names.map((name) => figure(schedules[name][key], digits)),
  ];
  const saved = (label: string, key: keyof Saving, digits = 0): string[] => [
    label,
    ...names.map((name) => figure(Object.hasOwn(savings, name) ? savings[name][key] : undefined, digits)),
  ];
  const against = [
    saved('Net saving against it', 'net'),
    saved('Imbalance saved, MWh', 'imbalanceMwh', 1),
    saved('… by the shape', 'shapeMwh', 1),
    saved('… by a fresher forecast', 'forecastMwh', 1),
  ];
  return [
    table({
      caption: `Total cost, ${currencyOf(run)}`,
      head: ['', ...names.map(titleOf)],
      rows: [
        own(`${run.scenario.system.markets.length > 0 ? 'Trade, fuel' : 'Fuel'}, starts and water`, 'cost'),
        own('Energy left to others', 'energyCost'),
        own('Balancing', 'balancingCost'),
        ...undoneLines(summary).map(({ label, costOf }) => [
          label.replace(/^./, (first) => first.toUpperCase()),
          ...names.map((name) => figure(costOf(schedules[name]))),
        ]),
      ],
      foot: [
        own('Total cost', 'totalCost'),
        ...(names.length > 1 ? against : []),
        own('Shortfall, MWh', 'shortfallMwh', 2),
      ],
    }),
    note(notices(summary).join(' ')),
  ];
}
