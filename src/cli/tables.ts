import Table from 'cli-table3';
import type { PublishSummary } from '../commands/publish.js';
import { largestCarriers } from '../results/carriers.js';
import { areMany, foremost, foremostAreas } from '../results/foremost.js';
import type { FrequencyTotals } from '../results/grid-totals.js';
import { type Saving, sumOf, type TotalsFigure } from '../results/ledger.js';
import type { ModelSummary, RollingSummary, SolveSummary, Summary } from '../results/summary.js';
import { notices, undoneLines } from '../results/verdict.js';

export function figure(value: number | null | undefined, digits = 0): string {
  return (
    value?.toLocaleString('en-US', { minimumFractionDigits: digits, maximumFractionDigits: digits }) ?? '–'
  );
}

export function table(head: string[], rows: string[][]): string {
  const colAligns = head.map((_, i): 'left' | 'right' => (i === 0 ? 'left' : 'right'));
  const drawn = new Table({ head, colAligns, style: { head: [], border: [], compact: true } });
  drawn.push(...rows);
  return drawn.toString();
}

function inOrder(main: string, bySchedule: object): string[] {
  return [...new Set([main, ...Object.keys(bySchedule)])];
}

/** The net saving first, then what it is made of. */
function bottomLine(summary: Summary): string[] {
  const { mainSchedule, schedules, savings } = summary;
  const names = inOrder(mainSchedule, schedules);
  const own = (label: string, key: TotalsFigure, digits = 1): string[] => [
    label,
    ...names.map((name) => figure(schedules[name][key], digits)),
  ];
  const saved = (label: string, key: keyof Saving, digits: number): string[][] =>
    names.length > 1
      ? [[label, '', ...names.slice(1).map((name) => figure(savings[name][key], digits))]]
      : [];
  const hasMarket = Object.values(summary.referencePerMwh).some(({ source }) => source === 'market');
  const rows = [
    ...saved(`Net saving of ${mainSchedule}`, 'net', 1),
    ...saved('  the search can move it by', 'searchTolerance', 1),
    own('Total cost', 'totalCost'),
    own(hasMarket ? '  trade, fuel, starts and water' : '  fuel, starts and water', 'cost'),
    own('  energy left to others', 'energyCost'),
    own('  balancing', 'balancingCost'),
    ...undoneLines(summary).map(({ label, costOf }) => [
      `  ${label}`,
      ...names.map((name) => figure(costOf(schedules[name]), 1)),
    ]),
    ...saved('Imbalance saved, MWh', 'imbalanceMwh', 2),
    ...saved('  by the shape', 'shapeMwh', 2),
    ...saved('  by a fresher forecast', 'forecastMwh', 2),
    own('Shortfall, MWh', 'shortfallMwh', 2),
    ...('models' in summary
      ? []
      : [own('Steps', 'steps', 0), own('Fallbacks', 'fallbacks', 0), own('Violations', 'violations', 0)]),
  ];
  return [table(['', ...names], rows), ...notices(summary)];
}

function imbalanceTable(summary: Summary, withParts: boolean): string {
  const {
    imbalanceMwh,
    structuralMwh,
    deliveryMwh,
    forecastErrorMwh,
    nettedMwh,
    beyondReserveMwh,
    uncoveredMwh,
    pooledReserveNeededMw,
    balancingCost,
    balancingSaving,
    fineImbalanceMwh,
    mainSchedule,
  } = summary;
  const schedules = inOrder(mainSchedule, imbalanceMwh);
  const hourly = schedules.indexOf('steps60');
  const sums = (energy: Summary['imbalanceMwh']): number[] =>
    schedules.map((schedule) => sumOf(energy, schedule) ?? 0);
  const row = (label: string, values: (number | undefined)[]): string[] => [
    label,
    ...values.map((value) => figure(value, 2)),
  ];
  const all = sums(imbalanceMwh);
  const areas = Object.keys(imbalanceMwh[mainSchedule]);
  const ofArea = (energy: Record<string, number> = {}, area = ''): number | undefined =>
    Object.hasOwn(energy, area) ? energy[area] : undefined;
  const change = (mwh: number, i: number): string => {
    const partial = areas.some((area) => ofArea(imbalanceMwh[schedules[i]], area) === undefined);
    return all[hourly] < 1e-6 || partial
      ? '–'
      : `${mwh > all[hourly] ? '+' : ''}${figure(100 * (mwh / all[hourly] - 1), 1)}%`;
  };
  return table(
    ['Imbalance, MWh', ...schedules],
    [
      ...foremostAreas(summary).map((area) =>
        row(
          area,
          schedules.map((schedule) => ofArea(imbalanceMwh[schedule], area)),
        ),
      ),
      row(areMany(areas.length) ? `All ${areas.length} areas` : 'All areas', all),
      ...(withParts
        ? [
            row('  structural', sums(structuralMwh)),
            row('    from delivery', sums(deliveryMwh)),
            row('  forecast error', sums(forecastErrorMwh)),
          ]
        : []),
      ...(nettedMwh ? [row('  left after netting', sums(nettedMwh))] : []),
      ...(beyondReserveMwh ? [row('  beyond reserve', sums(beyondReserveMwh))] : []),
      ...(uncoveredMwh
        ? [
            row(
              '  left after calling reserve',
              schedules.map((schedule) => sumOf(uncoveredMwh, schedule)),
            ),
          ]
        : []),
      ...(fineImbalanceMwh ? [row("At the load's own resolution", sums(fineImbalanceMwh))] : []),
      ...(hourly > 0 ? [['Against steps60', ...all.map(change).with(hourly, '')]] : []),
      row(
        'Reserve to cover 99%, MW',
        schedules.map((schedule) => ofArea(pooledReserveNeededMw, schedule)),
      ),
      ...(balancingCost ? [row('Balancing cost', sums(balancingCost))] : []),
      ...(balancingSaving
        ? [
            row(
              `Saved by ${mainSchedule}`,
              schedules.map((schedule) =>
                schedule === mainSchedule ? undefined : balancingSaving[schedule],
              ),
            ),
          ]
        : []),
    ],
  );
}

/** One table for each synchronous area. */
function frequencyTables({ frequency = {}, mainSchedule }: Summary): string[] {
  return Object.entries(frequency).map(([area, totals]) => {
    const names = inOrder(mainSchedule, totals).filter((name) => Object.hasOwn(totals, name));
    const row = (label: string, key: keyof FrequencyTotals, digits: number): string[] => [
      label,
      ...names.map((name) => figure(totals[name][key], digits)),
    ];
    return table(
      [`Frequency: ${area}`, ...names],
      [
        row('Worst deviation, Hz', 'worstHz', 3),
        row('Minutes outside the band', 'minutesOutside', 1),
        row('Containment for 99%, MW/Hz', 'containmentNeededMwPerHz', 0),
      ],
    );
  });
}

function carrierTable({ carrierMwh, mainSchedule }: Summary): string[] {
  if (!carrierMwh) return [];
  const names = inOrder(mainSchedule, carrierMwh);
  const rows = largestCarriers(carrierMwh, mainSchedule).map((carrier) => [
    carrier,
    ...names.map((name) => figure(carrierMwh[name]?.[carrier], 1)),
  ]);
  return [table(['Energy, MWh', ...names], rows)];
}

/** The lines that imbalance took furthest beyond their limits. */
function overloadTable({ overloads = {}, mainSchedule }: Summary): string[] {
  const names = inOrder(mainSchedule, overloads);
  const byName = names.map((name) => new Map(Object.entries(overloads[name] ?? {})));
  const worstMw = (line: string): number[] => byName.map((own) => own.get(line)?.worstMw ?? 0);
  const lines = [...new Set(byName.flatMap((own) => [...own.keys()]))];
  const rows = foremost(lines, (line) => Math.max(...worstMw(line))).map((line) => [
    line,
    ...worstMw(line).map((mw) => figure(mw, 1)),
  ]);
  const which = rows.length < lines.length ? ` of ${lines.length} lines` : '';
  return rows.length > 0 ? [table([`Worst overload${which}, MW`, ...names], rows)] : [];
}

function title({ scenario, backend, seconds }: Summary): string {
  return `${scenario}: ${figure(seconds, 1)} s on the ${backend} back end`;
}

export function reportLine({ report }: Pick<Summary, 'report'>): string[] {
  return report === undefined ? [] : [`Report: ${report}`];
}

export function solveText(summary: SolveSummary): string {
  const names = inOrder(summary.mainSchedule, summary.imbalanceMwh).filter((name) => name !== 'live');
  const models = names.map((schedule) => summary.models[schedule]);
  const row = (label: string, cell: (model: ModelSummary) => string): string[] => [
    label,
    ...models.map((model) => (model ? cell(model) : '–')),
  ];
  const starts = ({ commitment }: ModelSummary): number =>
    Object.values(commitment).join(' ').split('01').length - 1;
  const comparison = table(
    ['Model', ...names],
    [
      row('Objective', ({ objective }) => figure(objective, 1)),
      row('Proven bound', ({ bound }) => figure(bound, 1)),
      row('Gap, %', ({ gap }) => figure(gap && 100 * gap, 3)),
      row('Thermal starts', (model) => figure(starts(model))),
      row('Binary variables', ({ binaries }) => figure(binaries)),
      row('Continuous variables', ({ continuous }) => figure(continuous)),
      row('Constraints', ({ constraints }) => figure(constraints)),
      row('Seconds', ({ seconds }) => figure(seconds, 1)),
    ],
  );
  return [
    title(summary),
    ...bottomLine(summary),
    comparison,
    imbalanceTable(summary, false),
    ...overloadTable(summary),
    ...frequencyTables(summary),
    ...carrierTable(summary),
    ...reportLine(summary),
  ].join('\n');
}

export function rollingText(summary: RollingSummary): string {
  return [
    title(summary),
    ...bottomLine(summary),
    imbalanceTable(summary, true),
    ...overloadTable(summary),
    ...frequencyTables(summary),
    ...carrierTable(summary),
    ...reportLine(summary),
  ].join('\n');
}

export function publishText({ scenario, stream, messages, seconds }: PublishSummary): string {
  return `${scenario}: ${figure(messages)} ${messages === 1 ? 'message' : 'messages'} to the stream ${stream} in ${figure(seconds, 1)} s`;
}
