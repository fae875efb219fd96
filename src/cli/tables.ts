import Table from 'cli-table3';
import type { CheckSummary, SeriesSummary } from '../commands/check.js';
import type { PublishSummary } from '../commands/publish.js';
import { type Saving, type ScheduleTotals, sumOf } from '../results/ledger.js';
import type { ModelSummary, RollingSummary, SolveSummary, Summary } from '../results/summary.js';
import { notices } from '../results/verdict.js';
import { rounded } from '../support/numbers.js';

const SHOWN_VIOLATIONS = 50;

function figure(value: number | null | undefined, digits = 0): string {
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
  const own = (label: string, key: keyof ScheduleTotals, digits = 1): string[] => [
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

function imbalanceTable(
  {
    imbalanceMwh,
    structuralMwh,
    forecastErrorMwh,
    beyondReserveMwh,
    uncoveredMwh,
    pooledReserveNeededMw,
    balancingCost,
    balancingSaving,
    fineImbalanceMwh,
    mainSchedule,
  }: Summary,
  withParts: boolean,
): string {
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
      ...areas.map((area) =>
        row(
          area,
          schedules.map((schedule) => ofArea(imbalanceMwh[schedule], area)),
        ),
      ),
      row('All areas', all),
      ...(withParts
        ? [row('  structural', sums(structuralMwh)), row('  forecast error', sums(forecastErrorMwh))]
        : []),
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
    ...reportLine(summary),
  ].join('\n');
}

export function rollingText(summary: RollingSummary): string {
  return [title(summary), ...bottomLine(summary), imbalanceTable(summary, true), ...reportLine(summary)].join(
    '\n',
  );
}

export function publishText({ scenario, stream, messages, seconds }: PublishSummary): string {
  return `${scenario}: ${figure(messages)} messages to the stream ${stream} in ${figure(seconds, 1)} s`;
}

/** The first few, and how many more. */
function few(items: readonly string[], shown = 3): string {
  if (items.length === 0) return 'none';
  return (
    items.slice(0, shown).join(', ') + (items.length > shown ? `, and ${items.length - shown} more` : '')
  );
}

function unitsText(units: SeriesSummary['units']): string {
  const texts = units.map(({ unit, source, factor, applied }) => {
    const made = applied ? `times ${Number(factor?.toPrecision(6))}` : 'not converted';
    return `${unit} by ${source}, ${made}`;
  });
  return texts.join('; ') || "none stated, so the twin's own";
}

function seriesLines(key: string, series: SeriesSummary | null): string[] {
  if (!series) return [`${key}: from NATS alone`];
  const { files, min, max, gaps, spikes, passedOver } = series;
  const lines = {
    layout: `${series.layouts.join('; ')} (${series.encodings.join(', ')})`,
    unit: unitsText(series.units),
    zone: series.zones.join('; '),
    span: `${series.first} to ${series.end}`,
    step: `${series.stepMinutes.map((minutes) => rounded(minutes)).join(', ')} min, stamped at the ${series.stamps}; ${series.offGridStamps} stamps off the grid, which fill ${series.samplesFromOffGridStamps} samples`,
    range: `${min <= max ? `${rounded(min)} – ${rounded(max)}` : 'no values'} within the run, scaled by ${Number(series.factor.toPrecision(6))}`,
    gaps: `${series.blankCells} blank cells; within the run, ${series.filledSamples} samples filled, and long gaps: ${few(gaps.map(({ from, to }) => `${from} to ${to}`))}`,
    spikes: few(spikes.map(({ time, value }) => `${rounded(value)} at ${time}`)),
    ...(passedOver.length > 0 && { unread: few(passedOver) }),
  };
  return [
    `${key}: ${files.length > 2 ? `${files.length} files, ${files[0]} to ${files.at(-1)}` : files.join(', ')}`,
    ...Object.entries(lines).map(([label, text]) => `  ${label.padEnd(8)}${text}`),
  ];
}

export function checkText({ scenario, series, updates, violations }: CheckSummary): string {
  const lines = [
    `${scenario}: the scenario is valid`,
    ...Object.entries(series).flatMap(([key, read]) => seriesLines(key, read)),
    ...Object.entries(updates).map(
      ([key, { count, first, last, units }]) =>
        `${key}: new at ${count} times, from ${first} to ${last}${units ? `; ${unitsText(units)}` : ''}`,
    ),
  ];
  if (!violations) return lines.join('\n');
  const listed = violations
    .slice(0, SHOWN_VIOLATIONS)
    .map(({ time, subject, rule, message }) => `  ${time}  ${subject}  ${rule}: ${message}`);
  const more = violations.length > listed.length ? ['  The rest are listed by --json.'] : [];
  return [
    ...lines,
    violations.length === 0 ? 'The plan is valid.' : `The plan has ${violations.length} violations:`,
    ...listed,
    ...more,
  ].join('\n');
}
