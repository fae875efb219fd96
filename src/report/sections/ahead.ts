// What a live run's page has beside a replay's: the rest of the plan in force.

import { note } from '../page/blocks.js';
import { clockTime } from '../page/format.js';
import { html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { endOf, gridOver } from '../page/samples.js';
import { commitmentChart, stackChart } from './dispatch.js';
import { firstFew } from './layout.js';
import { marketPriceChart } from './markets.js';
import { powerPriceChart } from './prices.js';
import type { Run } from './run.js';

export function aheadSection(run: Run): Section | false {
  const plan = run.live?.plan;
  const { system, timezone } = run.scenario;
  const [from, to] = [endOf(run.grid), plan?.knots.at(-1) ?? -Infinity];
  if (!plan || to <= from) return false;
  const ahead = { ...run, grid: { ...gridOver(from, to), link: 'ahead' } };
  return {
    title: 'Plan ahead',
    content: [
      note(
        html`The rest of the plan in force, from ${clockTime(from, timezone)} to ${clockTime(to, timezone)}. Later plans will revise it.
<a href="plan.csv">Get it as a table</a>.`,
      ),
      firstFew(
        system.areas.map(({ id }) => stackChart(ahead, plan, id, 'Planned dispatch')),
        'areas',
      ),
      commitmentChart(ahead, plan, 'Planned commitment'),
      marketPriceChart(ahead, plan, 'Expected market price'),
      powerPriceChart(ahead, plan, 'Planned price of power'),
    ],
  };
}
