// A backtest's answer in sentences, as the terminal and the report both open with it.

import { figure } from '../report/page/format.js';
import { scheduleLabel } from '../scenario/schedules.js';
import { plural } from '../support/plural.js';
import type { Figures } from './compare.js';
import type { DailyMoneySaving, Pair } from './savings.js';
import type { BacktestSummary } from './summary.js';

/** Less than this shows as zero. */
const NO_MONEY = 0.5;

function verdict({ net, interval, withinGap }: DailyMoneySaving): string {
  if (withinGap) return "That is too close to call, since it is within the search's gap.";
  if (!interval) return 'One day cannot show whether that holds.';
  if (interval[0] <= 0 && interval[1] >= 0) return 'The days are too few or too unlike to be sure of that.';
  return `That is a clear ${net > 0 ? 'saving' : 'loss'}.`;
}

/** Such as "with A, a day costs 120 NOK less than with B", and how sure that is. */
function comparison(own: string, other: string, saving: DailyMoneySaving, currency?: string): string {
  const { net, interval } = saving;
  const margin = interval ? (interval[1] - interval[0]) / 2 : 0;
  if (Math.abs(net) < NO_MONEY && margin < NO_MONEY)
    return `a day costs the same with ${own} as with ${other}.`;
  const amount = [figure(Math.abs(net)), interval && `± ${figure(margin)}`, currency]
    .filter(Boolean)
    .join(' ');
  return `a day costs ${amount} ${net < 0 ? 'more' : 'less'} with ${own} than with ${other}. ${verdict(saving)}`;
}

/** The pairs that were asked for, and then the main schedule against each rival. */
export function pairSavings({
  comparisons = [],
  mainSchedule,
  savings,
}: Figures): (Pair & Figures['savings'][string])[] {
  const isAsked = (rival: string): boolean =>
    comparisons.some(({ schedule, against }) => schedule === mainSchedule && against === rival);
  const rivals = Object.entries(savings).filter(([rival]) => !isAsked(rival));
  return [
    ...comparisons,
    ...rivals.map(([against, saving]) => ({ schedule: mainSchedule, against, ...saving })),
  ];
}

/** Sets the cheapest of the other variants against the first. */
function variantSentences({ variants, currency }: BacktestSummary): string[] {
  const [first, ...others] = variants.filter(({ perDay }) => perDay);
  const [best] = others
    .flatMap(({ name, perDay }) => (perDay?.againstFirst ? { name, saving: perDay.againstFirst } : []))
    .sort((a, b) => b.saving.net - a.saving.net);
  if (!best) return [];
  const rank = best.saving.net > 0 ? 'the cheapest' : 'the second cheapest';
  const own =
    others.length > 1 ? `"${best.name}", ${rank} of ${others.length + 1} variants,` : `"${best.name}"`;
  return [comparison(own, `"${first.name}"`, best.saving, currency)];
}

/** Each pair of schedules, in the first variant that has it. */
function scheduleSentences({ variants, currency }: BacktestSummary, pairsOf: typeof pairSavings): string[] {
  const sentences = new Map<string, string>();
  for (const { name, perDay } of variants) {
    for (const pair of perDay ? pairsOf(perDay) : []) {
      const [own, other] = [pair.schedule, pair.against].map(scheduleLabel);
      const key = JSON.stringify([pair.schedule, pair.against]);
      const where = variants.length > 1 ? `in "${name}", ` : '';
      if (!sentences.has(key)) sentences.set(key, where + comparison(own, other, pair, currency));
    }
  }
  return [...sentences.values()];
}

/** With one schedule and one variant there is nothing to compare. */
function imbalanceSentences({ variants }: BacktestSummary): string[] {
  return variants.flatMap(({ perDay }) => {
    if (!perDay) return [];
    const { imbalanceMwh, mainSchedule } = perDay;
    return `a day has ${figure(imbalanceMwh[mainSchedule].mean, 1)} MWh of imbalance with ${scheduleLabel(mainSchedule)}.`;
  });
}

/** First the pairs that were asked for, and then the variants. The rivals of the main schedule follow if there is one variant. */
export function answerOf(summary: BacktestSummary): string[] {
  const days = summary.comparedDays.length;
  if (days === 0) return ['There is no day to compare.'];
  const ofVariants = variantSentences(summary);
  const compared =
    ofVariants.length > 0
      ? [...scheduleSentences(summary, ({ comparisons = [] }) => [...comparisons]), ...ofVariants]
      : scheduleSentences(summary, pairSavings);
  const [first, ...others] = compared.length > 0 ? compared : imbalanceSentences(summary);
  return [
    `Over ${plural(days, 'day')}, ${first}`,
    ...others.map((text) => text[0].toUpperCase() + text.slice(1)),
  ];
}
