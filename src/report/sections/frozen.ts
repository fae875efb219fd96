// When a series stood at one value and so was no measurement.
import { note } from '../page/blocks.js';
import { clockTime } from '../page/format.js';
import type { Section } from '../page/page.js';
import { listing } from './layout.js';
import type { Run } from './run.js';

export function frozenSection({ scenario, summary }: Run): Section | false {
  if (!('frozen' in summary) || summary.frozen.length === 0) return false;
  const when = (time: string): string => clockTime(Date.parse(time), scenario.timezone);
  return {
    title: 'Frozen series',
    content: [
      note(
        "These series used to move, and then stood at one value. From the sample in which that showed, the forecast stood in, and the samples are marked as filled. While a load or a farm is frozen, its area's imbalance is left out of every total.",
      ),
      listing(
        { caption: 'Stood at one value', head: ['Series', 'From', 'Until'], textColumns: 3 },
        summary.frozen,
        ({ series, from, to }) => [series, when(from), when(to)],
      ),
    ],
  };
}
