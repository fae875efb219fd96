// What `--vary`, `explain` and `fork` print.

import type { Explanation } from '../commands/explain.js';
import type { ForkSummary } from '../commands/fork.js';
import type { WhatIfSummary } from '../commands/what-if.js';
import type { Difference } from '../results/difference.js';
import { sumOf } from '../results/ledger.js';
import { localTime } from '../scenario/local-time.js';
import { shellWord } from './help.js';
import { figure, table } from './tables.js';

/** The most units, and limits, that are named. */
const SHOWN = 8;
/** A change of shortfall below this is the solver's rounding. */
const LEAST_MWH = 0.005;

function signed(value: number, digits: number): string {
  const size = figure(Math.abs(value), digits);
  return /[1-9]/.test(size) ? `${value > 0 ? '+' : '-'}${size}` : size;
}

function unitTable({ energyMwh }: Difference, schedule: string): string[] {
  const all = Object.entries(energyMwh);
  const rows = all.slice(0, SHOWN).map(([unit, mwh]) => [unit, signed(mwh, 1)]);
  const which = all.length > SHOWN ? `, the ${SHOWN} largest of ${all.length}` : '';
  return rows.length > 0 ? [table([`Energy in ${schedule}${which}`, 'MWh'], rows)] : [];
}

function givesWay({ shortfallMwh, breaches, undeliveredTrades }: Difference, zone: string): string[] {
  const span = ({ from, to }: { from: string; to: string }): string =>
    `from ${localTime(Date.parse(from), zone)} to ${localTime(Date.parse(to), zone)}`;
  const all = [
    ...(shortfallMwh > LEAST_MWH
      ? [
          `Supply misses the load by ${figure(shortfallMwh, 2)} MWh more. The cost has that at the price of imbalance alone.`,
        ]
      : []),
    ...breaches.map(
      (own) =>
        `${own.subject} misses its ${own.limit} by up to ${Number(own.worst.toPrecision(4))} ${span(own)}.`,
    ),
    ...undeliveredTrades.map(
      (own) =>
        `${figure(own.mwh, 2)} MWh of the trades in market "${own.market}" go undelivered ${span(own)}.`,
    ),
  ];
  return all.length > SHOWN ? [...all.slice(0, SHOWN), `--json has ${all.length - SHOWN} more.`] : all;
}

export function whatIfText({ scenario, base, variants }: WhatIfSummary, zone: string): string {
  const names = Object.keys(base.schedules);
  const report = (path?: string): string[] => (path === undefined ? [] : [`Report: ${path}`]);
  const asItStands = table(
    ['As it stands', ...names],
    [
      ['Total cost', ...names.map((name) => figure(base.schedules[name].totalCost, 1))],
      ['Imbalance, MWh', ...names.map((name) => figure(sumOf(base.imbalanceMwh, name), 2))],
      ['Shortfall, MWh', ...names.map((name) => figure(base.schedules[name].shortfallMwh, 2))],
    ],
  );
  const others = variants.flatMap(({ name, summary, difference }) => {
    const shared = Object.entries(difference);
    const row = (label: string, cell: (own: Difference) => string): string[] => [
      label,
      ...shared.map(([, own]) => cell(own)),
    ];
    const changes = table(
      ['Change', ...shared.map(([schedule]) => schedule)],
      [
        row('Total cost', (own) => signed(own.totalCost, 1)),
        row('  the search can move it by', (own) => figure(own.searchTolerance, 1)),
        row('Imbalance, MWh', (own) => signed(own.imbalanceMwh, 2)),
        row('Shortfall, MWh', (own) => signed(own.shortfallMwh, 2)),
      ],
    );
    const main = shared
      .slice(0, 1)
      .flatMap(([schedule, own]) => [...unitTable(own, schedule), ...givesWay(own, zone)]);
    return ['', `With ${name}`, changes, ...main, ...report(summary.report)];
  });
  return [scenario, asItStands, ...report(base.report), ...others].join('\n');
}

function costText({ totalCost, searchTolerance }: Difference): string {
  const change = `The total cost is ${figure(Math.abs(totalCost), 1)} ${totalCost < 0 ? 'lower' : 'higher'}`;
  const margin = figure(searchTolerance, 1);
  return Math.abs(totalCost) > searchTolerance
    ? `${change}, and the search can move that by ${margin}.`
    : `${change}, which is within the ${margin} that the search can move it by. A smaller --gap tells the two apart.`;
}

export function explanationText(explanation: Explanation, zone: string): string {
  const { schedule, unit, event, time, until, notices, difference } = explanation;
  const at = (text: string): string => localTime(Date.parse(text), zone);
  const opening = [
    `In ${schedule}, ${unit} ${event}s at ${at(time)}.`,
    ...notices.map(
      ({ kind, from, to }) => `It has an ${kind} from ${at(from)} ${to ? `to ${at(to)}` : 'on'}.`,
    ),
  ];
  const held = event === 'start' ? 'off' : 'on';
  if (!difference)
    return [...opening, `It has no choice: it ${event}s then even when it is ordered ${held}.`].join('\n');
  const limits = givesWay(difference, zone);
  return [
    ...opening,
    `If it stays ${held} until ${at(until)} instead:`,
    ...[...(limits.length > 0 ? limits : ['No limit gives way.']), costText(difference)].map(
      (line) => `  ${line}`,
    ),
    ...unitTable(difference, schedule),
  ].join('\n');
}

export function forkText({ scenario, start, end, files }: ForkSummary): string {
  return [
    `${scenario}: a fork from ${start} to ${end}`,
    ...files.map((file) => `  ${file}`),
    `Next: hydrotwin solve ${shellWord(files[0])}`,
  ].join('\n');
}
