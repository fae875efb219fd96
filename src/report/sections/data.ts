// What the series lacked.
import { foremost } from '../../results/foremost.js';
import { note, table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { ALARM } from '../page/colors.js';
import { clockTime, figure } from '../page/format.js';
import { html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { samplesFrom } from '../page/samples.js';
import { leftOut, listing } from './layout.js';
import type { Run } from './run.js';

const KINDS = [
  { key: 'missing', color: ALARM },
  { key: 'filled', color: '#e69f00' },
  { key: 'spike', color: '#6f4e9c' },
] as const;

export function dataSection({ scenario, summary, grid, flaws }: Run): Section {
  if (flaws.length === 0)
    return {
      title: 'Data',
      content: html`<p>Every series is whole: no sample of the ${figure(grid.count)} is missing, filled or a spike.</p>`,
    };
  const counts = new Map<string, number>();
  for (const { series } of flaws) counts.set(series, (counts.get(series) ?? 0) + 1);
  const flawed = foremost([...counts], ([, count]) => count).map(([name]) => {
    const own = flaws.filter(({ series }) => series === name);
    return { name, kinds: KINDS.map((kind) => ({ ...kind, found: own.filter((flaw) => flaw[kind.key]) })) };
  });
  const lanes = flawed.flatMap(({ name, kinds }) =>
    kinds
      .filter(({ found }) => found.length > 0)
      .map(
        ({ key, color, found }): Series => ({
          label: `${name}: ${key}`,
          color,
          shape: 'lane',
          values: samplesFrom(grid, found, () => 1, 0),
        }),
      ),
  );
  const when = (time: string): string => clockTime(Date.parse(time), scenario.timezone);
  return {
    title: 'Data',
    content: [
      note(
        'A filled sample has a stand-in, which is scored. Load in a long gap is left out of every total. A spike is scored as it came, unless it is also filled.',
      ),
      chart({
        ...grid,
        title: 'Gaps and spikes',
        unit: '1 where it applies',
        digits: 0,
        note: leftOut(flawed, [...counts], 'with the most', 'series with flaws'),
        series: lanes,
      }),
      table({
        caption: `Samples, of ${figure(grid.count)} in each series`,
        head: ['Series', 'Missing', 'Filled', 'Spikes'],
        rows: flawed.map(({ name, kinds }) => [name, ...kinds.map(({ found }) => figure(found.length))]),
      }),
      listing(
        { caption: 'Gaps too long to fill', head: ['Series', 'From', 'Until'], textColumns: 3 },
        summary.gaps ?? [],
        ({ series, from, to }) => [series, when(from), when(to)],
      ),
    ],
  };
}
