// What `check` prints: how each series was read, and a plan's violations.
import { basename } from 'node:path';
import type { CellRead, CheckSummary, SeriesSummary } from '../commands/check.js';
import { foremost } from '../results/foremost.js';
import { rounded } from '../support/numbers.js';

const SHOWN_VIOLATIONS = 50;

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

function cellText({ file, line, timeCell, valueCell, from, to, value, unit }: CellRead): string {
  const when = from === to ? `at ${from}` : `from ${from} to ${to}`;
  return `${JSON.stringify(valueCell)} at ${JSON.stringify(timeCell)} (${basename(file)}:${line}) is ${Number(value.toPrecision(9))} ${unit} ${when}`;
}

function seriesLines(key: string, series: SeriesSummary | null): string[] {
  if (!series) return [`${key}: from NATS alone`];
  const { files, min, max, gaps, spikes, passedOver, unused } = series;
  const lines = {
    layout: `${series.layouts.join('; ')} (${series.encodings.join(', ')})`,
    example: series.examples.map(cellText).join(', plus '),
    unit: unitsText(series.units),
    zone: series.zones.join('; '),
    span: `${series.first} to ${series.end}`,
    step: `${series.stepMinutes.map((minutes) => rounded(minutes)).join(', ')} min, stamped at the ${series.stamps}; ${series.offGridStamps} stamps off the grid, which fill ${series.samplesFromOffGridStamps} samples`,
    range: `${min <= max ? `${rounded(min)} – ${rounded(max)}` : 'no values'} within the run, scaled by ${Number(series.factor.toPrecision(6))}`,
    gaps: `${series.blankCells} blank cells; within the run, ${series.filledSamples} samples filled, and long gaps: ${few(gaps.map(({ from, to }) => `${from} to ${to}`))}`,
    spikes: few(spikes.map(({ time, value }) => `${rounded(value)} at ${time}`)),
    ...(passedOver.length > 0 && { unread: few(passedOver) }),
    ...(unused.length > 0 && { unused: unused.join('; ') }),
  };
  return [
    `${key}: ${files.length > 2 ? `${files.length} files, ${files[0]} to ${files.at(-1)}` : files.join(', ')}`,
    ...Object.entries(lines).map(([label, text]) => `  ${label.padEnd(8)}${text}`),
  ];
}

export function checkText({ scenario, series, updates, violations }: CheckSummary): string {
  const all = Object.entries(series);
  const shown = foremost(all, ([, read]) =>
    read ? read.gaps.length + read.spikes.length + read.filledSamples : 0,
  );
  const lines = [
    `${scenario}: the scenario is valid`,
    ...shown.flatMap(([key, read]) => seriesLines(key, read)),
    ...(shown.length < all.length
      ? [`These are the most flawed of ${all.length} series; --json has all.`]
      : []),
    ...Object.entries(updates).flatMap(([key, { count, first, last, units, examples = [] }]) => [
      `${key}: new at ${count} times, from ${first} to ${last}${units ? `; ${unitsText(units)}` : ''}`,
      ...(examples.length > 0 ? [`  example ${examples.map(cellText).join(', plus ')}`] : []),
    ]),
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
