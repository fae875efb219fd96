// The three result figures of Naversen et al.: the continuous-time plan against the hourly one.

import { type Curve, combineCurves } from '../../curves/spline.js';
import type { Plan } from '../../plan/plan.js';
import { suppliedBy, suppliersOf } from '../../plan/supply.js';
import { foremost } from '../../results/foremost.js';
import { isTie } from '../../scenario/system.js';
import { note } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { nthColor } from '../page/colors.js';
import { figure } from '../page/format.js';
import type { Section } from '../page/page.js';
import { mapSamples, meansOf } from '../page/samples.js';
import { cableLabel } from './cables.js';
import { leftOut, shownAreas } from './layout.js';
import type { Run } from './run.js';

/** Solid and dashed, as in the paper. */
function pair(
  { grid, plans }: Run,
  name: string,
  index: number,
  curveIn: (plan: Plan) => Curve,
  scale = 1,
): Series[] {
  return [plans.get('continuous'), plans.get('steps60')].flatMap((plan) => {
    if (!plan) return [];
    return {
      label: `${name}, ${plan.steps ? 'hourly' : 'continuous'}`,
      color: nthColor(index),
      values: mapSamples(meansOf(grid, plan, curveIn(plan)), (mw) => mw * scale),
      ...(plan.steps && { shape: 'steps', dashed: true }),
    };
  });
}

export function paperSection(run: Run): Section | false {
  const { scenario, summary, grid, imbalances } = run;
  if (!('models' in summary) || !summary.imbalanceMwh.continuous || !summary.imbalanceMwh.steps60)
    return false;
  const [{ system }, areas] = [scenario, shownAreas(run)];
  const peaks = areas.map(({ id }) =>
    imbalances.reduce((peak, { area, loadMw }) => (area === id ? Math.max(peak, loadMw) : peak), 0),
  );
  // An area without load has no peak to be scaled by, and then none is.
  const scaled = peaks.every((peak) => peak > 0);
  const unit = scaled ? '% of peak load' : 'MW';
  const perArea = (curveIn: (plan: Plan, area: string) => Curve): Series[] =>
    areas.flatMap(({ id }, a) => pair(run, id, a, (plan) => curveIn(plan, id), scaled ? 100 / peaks[a] : 1));
  const production = (plan: Plan, area: string): Curve =>
    combineCurves(
      plan.areas[area].loadMw,
      suppliersOf(system, area)
        .filter(({ list }) => !isTie(list) && list !== 'markets')
        .map((supplier) => [1, suppliedBy(system, plan, supplier)]),
    );
  const flows = foremost(system.cables, ({ maxMw }) => maxMw).flatMap((cable, c) =>
    pair(run, cableLabel(cable), c, (plan) => plan.cables[cable.id].mw),
  );
  const peakList = areas.map(({ id }, a) => `${figure(peaks[a], 1)} MW in ${id}`).join(', ');
  return {
    title: 'Continuous against hourly',
    content: [
      note([
        'The three result figures of Naversen et al., for this system and load. ',
        run.plans.has('steps60') ? 'The hourly model is dashed. ' : 'The hourly model found no plan. ',
        scaled && `Peak load is ${peakList}.`,
        leftOut(areas, system.areas, 'with the most imbalance', 'areas')?.replace(/^/, ' '),
      ]),
      chart({ ...grid, title: 'Load', unit, series: perArea((plan, area) => plan.areas[area].loadMw) }),
      chart({
        ...grid,
        title: 'Production',
        unit,
        note:
          system.pumps.length + system.batteries.length > 0
            ? 'Less what pumps and batteries take.'
            : undefined,
        series: perArea(production),
      }),
      chart({ ...grid, title: 'Cable flow', unit: 'MW', series: flows }),
    ],
  };
}
