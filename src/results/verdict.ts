// The answer to whether the main schedule pays, in the words that the terminal and the report share.
import { scheduleLabel } from '../scenario/schedules.js';
import { rounded } from '../support/numbers.js';
import type { Comparison, Saving } from './ledger.js';

export function isWithinGap({ net, searchTolerance }: Pick<Saving, 'net' | 'searchTolerance'>): boolean {
  // Even between optimal plans, the last digits of a sum have no certain sign.
  return Math.abs(net) < searchTolerance + 1e-6;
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
  const parts = Object.entries(referencePerMwh).map(([area, { source, mean, min, max }]) => {
    const [least, most] = [min, max].map((price) => rounded(price, 2));
    const price = least === most ? least : `${rounded(mean, 2)} on average (${least} to ${most})`;
    return `${price} per MWh in ${area}, ${SOURCES[source]}`;
  });
  return parts.length > 0 ? [`Energy that is left to others is priced at ${parts.join('; ')}.`] : [];
}

/** Where the energy that a rival leaves in batteries is worth a tenth of the saving against it, or more. */
function storageNotice({ savings, referencePerMwh }: Comparison): string[] {
  const price = Math.max(1, ...Object.values(referencePerMwh).map(({ mean }) => mean));
  return Object.entries(savings)
    .filter(([, { net, storedMwh }]) => Math.abs(storedMwh) > Math.max(0.05, Math.abs(net) / 10 / price))
    .map(
      ([name, { storedMwh }]) =>
        `With ${scheduleLabel(name)}, the batteries end with ${rounded(Math.abs(storedMwh), 1)} MWh ${storedMwh > 0 ? 'more' : 'less'}, which no cost counts.`,
    );
}

/** What has to be said beside a run's net savings. */
export function notices(comparison: Comparison): string[] {
  return [
    ...gapNotice(comparison.savings),
    ...spreadNotice(comparison),
    ...storageNotice(comparison),
    ...referenceNotice(comparison),
  ];
}
