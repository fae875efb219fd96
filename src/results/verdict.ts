// The answer to whether the main schedule pays, in the words that the terminal and the report share.

import { scheduleLabel } from '../scenario/schedules.js';
import { rounded, total } from '../support/numbers.js';
import { plural } from '../support/plural.js';
import { areMany } from './foremost.js';
import type { Comparison, Saving, ScheduleTotals } from './ledger.js';

export function isWithinGap({ net, searchTolerance }: Pick<Saving, 'net' | 'searchTolerance'>): boolean {
  // Even between optimal plans, the last digits of a sum have no certain sign.
  return Math.abs(net) < searchTolerance + 1e-6;
}

/** Less rounds to zero. */
export const LEAST_MONEY = 0.5;

/** What a net saving and its margin say of the main schedule. */
export function savingVerdict(
  saving: Pick<Saving, 'net' | 'searchTolerance'>,
): 'no difference' | 'too close to call' | 'cheaper' | 'more expensive' {
  if (Math.max(Math.abs(saving.net), saving.searchTolerance) < LEAST_MONEY) return 'no difference';
  if (isWithinGap(saving)) return 'too close to call';
  return saving.net > 0 ? 'cheaper' : 'more expensive';
}

/** Which savings a better search could turn around, if any. */
export function gapNotice(
  savings: Readonly<Record<string, Pick<Saving, 'net' | 'searchTolerance'>>>,
): string[] {
  const close = Object.entries(savings).filter(([, saving]) => isWithinGap(saving));
  if (close.length === 0) return [];
  const most = Math.max(...close.map(([, { searchTolerance }]) => searchTolerance));
  const names = new Intl.ListFormat('en-GB').format(close.map(([name]) => scheduleLabel(name)));
  return [
    `Against ${names}, the difference is within the search's gap (up to ${Math.ceil(most).toLocaleString('en-US')}), so its sign is not certain.`,
  ];
}

/** What the repeats of a replay measured. */
function spreadNotice({ repeats }: Comparison): string[] {
  return Object.entries(repeats?.net ?? {}).map(([name, nets]) => {
    const [least, most] = [Math.min(...nets), Math.max(...nets)].map((net) =>
      rounded(net, 1).toLocaleString('en-US'),
    );
    return `Against ${scheduleLabel(name)}, ${nets.length} variations of the search saved from ${least} to ${most}.`;
  });
}

const SOURCES = {
  given: 'as given',
  gross: 'since the balancing prices are gross',
  market: "the market's price",
  derived: 'derived from the marginal cost',
};

/** States the reference price. */
function referenceNotice({ referencePerMwh }: Comparison): string[] {
  const means = Object.values(referencePerMwh)
    .map(({ mean }) => rounded(mean, 2))
    .sort((a, b) => a - b);
  if (areMany(means.length))
    return [
      `Energy that is left to others is priced in each of the ${means.length} areas, at means from ${means[0]} to ${means.at(-1)} per MWh.`,
    ];
  const parts = Object.entries(referencePerMwh).map(([area, { source, mean, min, max, marketAtLimit }]) => {
    const [least, most] = [min, max].map((price) => rounded(price, 2));
    const price = least === most ? least : `${rounded(mean, 2)} on average (${least} to ${most})`;
    const reason = marketAtLimit
      ? ` (the market was at its limit in ${plural(marketAtLimit, 'sample, which takes', 'samples, which take')} the marginal cost)`
      : '';
    return `${price} per MWh in ${area}, ${SOURCES[source]}${reason}`;
  });
  return parts.length > 0 ? [`Energy that is left to others is priced at ${parts.join('; ')}.`] : [];
}

/** A line of the total cost that is not money spent, but puts a price on something left undone. */
interface UndoneLine {
  readonly label: string;
  costOf(totals: ScheduleTotals): number;
}

const UNDONE_LINES: readonly UndoneLine[] = [
  { label: 'energy taken from batteries', costOf: ({ storageCost }) => storageCost },
  { label: 'broken soft limits', costOf: ({ breachCost, reserveCost }) => breachCost - reserveCost },
  { label: 'missed reserve', costOf: ({ reserveCost }) => reserveCost },
];

/** Those that any schedule has a cost on. */
export function undoneLines({ schedules }: Comparison): UndoneLine[] {
  return UNDONE_LINES.filter(({ costOf }) =>
    Object.values(schedules).some((own) => Math.abs(costOf(own)) >= 0.05),
  );
}

/** Where a saving would have the other sign, or none that is certain, without those lines. */
function decidingNotice({ mainSchedule, schedules, savings }: Comparison): string[] {
  const money = (amount: number): string => (rounded(amount, 1) || 0).toLocaleString('en-US');
  return Object.entries(savings).flatMap(([name, saving]) => {
    const { net, searchTolerance } = saving;
    const lines = UNDONE_LINES.map(({ label, costOf }) => ({
      label,
      share: costOf(schedules[name]) - costOf(schedules[mainSchedule]),
    })).filter(({ share }) => share * Math.sign(net) > 0.05);
    const rest = net - total(lines.map(({ share }) => share));
    if (isWithinGap(saving) || lines.length === 0 || rest * Math.sign(net) > searchTolerance + 0.05)
      return [];
    const labels = new Intl.ListFormat('en-GB').format(lines.map(({ label }) => label));
    return `Against ${scheduleLabel(name)}, the cost of ${labels} decides the result: the net saving is ${money(net)}, and would be ${money(rest)} without it.`;
  });
}

/** What has to be said beside net savings that are given with their margins and verdicts. */
export function costNotices(comparison: Comparison): string[] {
  return [...spreadNotice(comparison), ...decidingNotice(comparison), ...referenceNotice(comparison)];
}

/** What has to be said beside a run's net savings. */
export function notices(comparison: Comparison): string[] {
  return [...gapNotice(comparison.savings), ...costNotices(comparison)];
}
