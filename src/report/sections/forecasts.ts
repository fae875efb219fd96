// How good the forecast of each series was, by lead time and beside persistence.
import type { ForecastScore } from '../../results/forecast-scores.js';
import { foremost } from '../../results/foremost.js';
import { seriesKey } from '../../scenario/scenario.js';
import { total } from '../../support/numbers.js';
import { folded, note, table } from '../page/blocks.js';
import { figure } from '../page/format.js';
import { type Content, html, inWords } from '../page/html.js';
import type { Section } from '../page/page.js';
import { leftOut } from './layout.js';
import type { Run } from './run.js';

const GROUPS = [
  { kind: 'load', title: 'Load', owner: 'Area', unit: 'MW' },
  { kind: 'renewable', title: 'Wind and sun', owner: 'Farm', unit: 'MW' },
  { kind: 'inflow', title: 'Inflow', owner: 'Plant', unit: 'm³/s' },
] as const;

type Group = (typeof GROUPS)[number];

interface Scored {
  /** Of the area, farm or plant. */
  readonly id: string;
  readonly scores: readonly ForecastScore[];
}

/** A row of a table for each series. */
interface Line {
  readonly label: string;
  cell(score: ForecastScore): Content;
}

const DIGITS = 2;
/** Two errors that differ by less than this count as equal. */
const LEAST_DIFFERENCE = 0.5 * 10 ** -DIGITS;

function boldIfLower(error: number, other: number): Content {
  const text = figure(error, DIGITS);
  return error < other - LEAST_DIFFERENCE ? html`<b>${text}</b>` : text;
}

const ERRORS: readonly Line[] = [
  { label: 'Forecast', cell: (own) => boldIfLower(own.meanAbsoluteError, own.persistenceMeanAbsoluteError) },
  {
    label: 'Persistence',
    cell: (own) => boldIfLower(own.persistenceMeanAbsoluteError, own.meanAbsoluteError),
  },
];
const DETAILS: readonly Line[] = [
  { label: 'Bias', cell: ({ bias }) => figure(bias, DIGITS) },
  { label: 'Samples', cell: ({ samples }) => figure(samples) },
];

function leadText(minutes: number): string {
  return minutes < 60 ? `${minutes} min` : `${minutes / 60} h`;
}

function leadsOf(all: readonly Scored[]): number[] {
  const leads = all.flatMap(({ scores }) => scores.map(({ leadMinutes }) => leadMinutes));
  return [...new Set(leads)].sort((a, b) => a - b);
}

/** Says at which lead times the forecast beats persistence, by the errors of the group's series added up. */
function verdict({ title }: Group, all: readonly Scored[]): Content {
  const scores = all.flatMap((own) => own.scores);
  const gainAt = (lead: number): number =>
    total(
      scores
        .filter(({ leadMinutes }) => leadMinutes === lead)
        .map((own) => own.persistenceMeanAbsoluteError - own.meanAbsoluteError),
    );
  const leads = leadsOf(all);
  const outcomes: [string, number[]][] = [
    ['better than', leads.filter((lead) => gainAt(lead) > LEAST_DIFFERENCE)],
    ['as good as', leads.filter((lead) => Math.abs(gainAt(lead)) <= LEAST_DIFFERENCE)],
    ['worse than', leads.filter((lead) => gainAt(lead) < -LEAST_DIFFERENCE)],
  ];
  const clauses = outcomes
    .filter(([, own]) => own.length > 0)
    .map(([words, own], i) => {
      const when =
        own.length === leads.length && own.length > 1 ? 'every lead time' : inWords(own.map(leadText));
      return html`${i > 0 && ', and '}${words} ${i > 0 ? 'it' : 'persistence'} at ${when}`;
    });
  return html`<p><b>${title}${all.length > 1 && ', all series together'}:</b> the forecast is ${clauses}.</p>`;
}

function scoreTable(
  caption: string,
  { owner }: Group,
  all: readonly Scored[],
  lines: readonly Line[],
): Content {
  const leads = leadsOf(all);
  const rows = all.flatMap(({ id, scores }) =>
    lines.map(({ label, cell }, i) => [
      i === 0 && id,
      label,
      ...leads.map((lead) => {
        const score = scores.find(({ leadMinutes }) => leadMinutes === lead);
        return score ? cell(score) : figure(undefined);
      }),
    ]),
  );
  return table({ caption, head: [owner, '', ...leads.map(leadText)], rows, textColumns: 2 });
}

function groupContent(group: Group, all: readonly Scored[]): Content {
  const { title, unit } = group;
  const shown = foremost(all, ({ scores }) => total(scores.map((own) => own.meanAbsoluteError)));
  const words = leftOut(shown, all, 'with the largest errors', 'series');
  return [
    scoreTable(`${title}: mean absolute error by lead time, ${unit}`, group, shown, ERRORS),
    words && note(words),
    folded(
      `${title}: bias, and the samples scored`,
      scoreTable(`${title}: forecast less measurement, ${unit}`, group, shown, DETAILS),
    ),
  ];
}

export function forecastSection({ scenario, summary }: Run): Section | false {
  const byKey = ('forecastScores' in summary && summary.forecastScores) || {};
  const groups = GROUPS.map((group) => ({
    group,
    all: scenario.series
      .filter((spec) => spec.kind === group.kind && Object.hasOwn(byKey, seriesKey(spec)))
      .map((spec) => ({ id: spec.id, scores: byKey[seriesKey(spec)] })),
  })).filter(({ all }) => all.length > 0);
  if (groups.length === 0) return false;
  return {
    title: 'Forecasts',
    content: [
      groups.map(({ group, all }) => verdict(group, all)),
      note(
        'Persistence repeats the last measurement. Both are scored on the same samples, without those that are filled, missing or frozen. The lower error is in bold.',
      ),
      groups.map(({ group, all }) => groupContent(group, all)),
    ],
  };
}
