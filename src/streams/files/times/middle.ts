// Stamps that lie halfway through their step, such as a day's mean that is stamped at noon.
import { Info } from 'luxon';
import { DAY, HOUR, MINUTE } from '../../../support/time.js';
import type { Extract, Notice } from '../tables/entry.js';
import { eachOf, refusal } from '../tables/refusal.js';

/** Noon in one zone is this near to noon in the next ones, and in UTC for all of Europe. */
const NEAR_NOON = 2 * HOUR;
const SAYS_MEAN = /mean|average|\bavg\b|middel|mittel|moyen|medel|medi[ao]\b/i;

/**
 * For a table whose edge neither a key nor its header gives. `wall` and `instant` are those of its first stamp, and `zone` is
 * the series' own.
 */
export function middleShown(
  file: string,
  { labels, notes, fields }: Extract,
  { wall, instant, step }: { wall: number; instant: number; step: number },
  zone: string,
): { isMiddle: boolean; notices: Notice[] } {
  const clocks = [wall, instant + Info.normalizeZone(zone).offset(instant) * MINUTE].map(
    (time) => time % DAY,
  );
  const doubt = (problem: string): Notice[] => [
    {
      kind: 'stamps',
      text: refusal(`${file} ${problem}`, { cures: eachOf('stamps', ['start', 'middle', 'end']) }).message,
    },
  ];
  if (step !== DAY) {
    const isHalfway = step >= 5 * MINUTE && step < DAY && clocks.every((clock) => clock % step === step / 2);
    return {
      isMiddle: false,
      notices: isHalfway
        ? doubt('has its stamps halfway through their step, and they are taken to begin it')
        : [],
    };
  }
  if (clocks.includes(0) || instant % DAY === 0) return { isMiddle: false, notices: [] };
  if (!clocks.some((clock) => Math.abs(clock - DAY / 2) <= NEAR_NOON))
    return {
      isMiddle: false,
      notices: doubt(
        'has a value a day, stamped away from midnight, and each is taken to begin at its stamp',
      ),
    };
  const saysMean = [...labels, ...notes, ...fields.map(({ text }) => text)].some((text) =>
    SAYS_MEAN.test(text),
  );
  return {
    isMiddle: true,
    notices: saysMean
      ? []
      : doubt('has a value a day, stamped near noon, and each is taken to be centred on its stamp'),
  };
}
