// The limits and costs that vary in time. Those of cables, reserve and markets stand with what they limit.

import { valuesIn } from '../../plan/known.js';
import { foremost } from '../../results/foremost.js';
import { varyingOf } from '../../scenario/varying.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import type { Section } from '../page/page.js';
import { meansOf } from '../page/samples.js';
import { leftOut } from './layout.js';
import { currencyOf, type Run } from './run.js';

export function varyingSection(run: Run): Section | false {
  const { scenario, summary, plans, grid } = run;
  const plan = plans.get(summary.mainSchedule);
  const all = varyingOf(scenario.system).filter(({ section }) =>
    ['thermal', 'hydro', 'renewables'].includes(section),
  );
  if (!plan || all.length === 0) return false;
  const kinds = [
    ['PerMwh', 'Fuel cost', `${currencyOf(run)} per MWh`],
    ['M3s', 'Creeks and limits on flow', 'm³/s'],
    ['Mm3', 'Limits on volume', 'Mm³'],
  ];
  return {
    title: 'What varies',
    content: kinds.map(([ending, title, unit]) => {
      const own = all.filter(({ key }) => key.endsWith(ending));
      const series = foremost(
        own,
        ({ section, index }) => (scenario.system[section][index] as { maxMw: number }).maxMw,
      ).map(({ section, index, id, key }): Series => {
        const curve = valuesIn(plan, section, scenario.system[section][index], key);
        return { label: `${id}: ${key}`, shape: 'steps', values: meansOf(grid, plan, curve) };
      });
      return chart({
        ...grid,
        title,
        unit,
        height: 200,
        note: leftOut(series, own, 'of the largest units', 'series'),
        series,
      });
    }),
  };
}
