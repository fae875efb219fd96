// The whole system's supply, by what it runs on.
import { combineCurves } from '../../curves/spline.js';
import { broughtBy, carriersOf, largestCarriers } from '../../results/carriers.js';
import { table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { INK, nthColor } from '../page/colors.js';
import { figure } from '../page/format.js';
import type { Section } from '../page/page.js';
import { meansOf } from '../page/samples.js';
import { type Run, schedulesOf, titleOf } from './run.js';

export function carrierSection(run: Run): Section | false {
  const { scenario, summary, plans, grid } = run;
  const [{ system }, { carrierMwh, mainSchedule }] = [scenario, summary];
  const plan = plans.get(mainSchedule);
  if (!plan || !carrierMwh) return false;
  const carriers = largestCarriers(carrierMwh, mainSchedule);
  const schedules = schedulesOf(run).filter((name) => Object.hasOwn(carrierMwh, name));
  const loads = Object.values(plan.areas).map(({ loadMw }) => [1, loadMw] as const);
  const supplies = carriers.map((carrier, n): Series => {
    const parts = (carriersOf(system).get(carrier) ?? []).map(
      (own) => [1, broughtBy(system, plan, own)] as const,
    );
    const values = meansOf(grid, plan, combineCurves(loads[0][1], parts));
    return { label: carrier, color: nthColor(n), shape: 'stack', values };
  });
  const load = meansOf(grid, plan, combineCurves(loads[0][1], loads));
  return {
    title: 'Carriers',
    content: [
      chart({
        ...grid,
        title: 'Supply by carrier, all areas',
        unit: 'MW',
        digits: 1,
        height: 340,
        note: `${titleOf(mainSchedule)}. What stores take lies below zero.`,
        series: [{ label: 'Planned load', color: INK, values: load }, ...supplies],
      }),
      table({
        caption: 'Energy given, less that taken, MWh',
        head: ['Carrier', ...schedules.map(titleOf)],
        rows: carriers.map((carrier) => [
          carrier,
          ...schedules.map((name) => figure(carrierMwh[name][carrier], 1)),
        ]),
      }),
    ],
  };
}
