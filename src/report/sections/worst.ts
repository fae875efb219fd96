// The samples with the largest imbalance.
import type { Imbalance } from '../../results/imbalance.js';
import { MINUTE } from '../../support/time.js';
import { moment, table } from '../page/blocks.js';
import type { Chart } from '../page/chart-data.js';
import { clockTime, figure } from '../page/format.js';
import { type Content, type Html, html } from '../page/html.js';
import { type Run, schedulesOf, titleOf } from './run.js';

/** Of the main schedule. Each other schedule has its one worst listed. */
const LISTED_MOMENTS = 5;
/** Samples of one area that are closer than this belong to one moment. */
const APART = 30 * MINUTE;
/** Less shows as zero. */
const LEAST_MW = 0.05;

export function imbalanceTitle(area: string): string {
  return `Imbalance: ${area}`;
}

/** The largest first. */
function worstOf(rows: readonly Imbalance[], schedule: string, count: number): Imbalance[] {
  const worst: Imbalance[] = [];
  let left = rows.filter((row) => row.schedule === schedule && row.counted && Math.abs(row.mw) >= LEAST_MW);
  while (left.length > 0 && worst.length < count) {
    const next = left.reduce((most, row) => (Math.abs(row.mw) > Math.abs(most.mw) ? row : most));
    worst.push(next);
    left = left.filter(({ area, time }) => area !== next.area || Math.abs(time - next.time) >= APART);
  }
  return worst;
}

function linkTo({ scenario }: Run, { time, area }: Imbalance): Html {
  return moment(clockTime(time, scenario.timezone), time, imbalanceTitle(area));
}

export function worstSentence(run: Run): Content {
  const [worst] = worstOf(run.imbalances, run.summary.mainSchedule, 1);
  if (!worst) return false;
  return html`Its worst moment is a ${worst.mw > 0 ? 'deficit' : 'surplus'} of ${figure(Math.abs(worst.mw), 1)} MW in ${worst.area}, on ${linkTo(run, worst)}.`;
}

/** Points out the main schedule's worst sample among the rows of one area. */
export function worstMark({ summary, grid }: Run, rows: readonly Imbalance[]): Chart['marks'] {
  return worstOf(rows, summary.mainSchedule, 1).map(({ time, mw }) => ({
    label: `${titleOf(summary.mainSchedule)}, worst: ${figure(mw, 1)} MW`,
    time: time + grid.step / 2,
  }));
}

export function worstTable(run: Run): Content {
  const { imbalances, summary } = run;
  const schedules = schedulesOf(run);
  const moments = schedules.flatMap((schedule) =>
    worstOf(imbalances, schedule, schedule === summary.mainSchedule ? LISTED_MOMENTS : 1),
  );
  if (moments.length === 0) return false;
  const rows = moments.map((worst) => {
    const then = imbalances.filter(
      ({ time, area, counted }) => counted && time === worst.time && area === worst.area,
    );
    const cells = schedules.map((schedule) => {
      const text = figure(then.find((row) => row.schedule === schedule)?.mw, 1);
      return schedule === worst.schedule ? html`<b>${text}</b>` : text;
    });
    return [linkTo(run, worst), worst.area, titleOf(worst.schedule), ...cells];
  });
  const head = ['When', 'Area', 'Worst for', ...schedules.map(titleOf)];
  return table({ caption: 'Worst moments, MW', head, rows, textColumns: 3 });
}
