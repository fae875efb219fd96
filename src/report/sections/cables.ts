import { constantPiece } from '../../curves/bernstein.js';
import { capacityIn } from '../../plan/known.js';
import { deliveredOf, type Plan } from '../../plan/plan.js';
import { capOver } from '../../scenario/outages.js';
import { type Cable, rangeOf } from '../../scenario/system.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { ALARM, INK, nthColor } from '../page/colors.js';
import { figure } from '../page/format.js';
import type { Html } from '../page/html.js';
import type { Section } from '../page/page.js';
import { eachSample, mapSamples, meansOf } from '../page/samples.js';
import { perLargeUnit } from './layout.js';
import type { Run } from './run.js';

export function cableLabel({ id, from, to }: Cable): string {
  return `${id} (${from} → ${to})`;
}

function cableChart({ scenario, grid }: Run, plan: Plan, cable: Cable, index: number): Html {
  const [least, most] = rangeOf(scenario.system, 'cables', index);
  const caps = eachSample(grid, (time) => {
    const cap = capOver(plan.outages ?? [], 'cables', cable, time, time + grid.step);
    return cap === Infinity ? null : cap;
  });
  const ranges = plan.knots.slice(1).map((_, i) => capacityIn(plan, 'cables', cable, i));
  const varying = ['Capacity in reverse', 'Capacity'].map(
    (label, side): Series => ({
      ...{ label, color: INK, shape: 'steps', dashed: true },
      values: meansOf(
        grid,
        plan,
        ranges.map((range) => constantPiece(range[side])),
      ),
    }),
  );
  const outage = { color: ALARM, shape: 'steps', dashed: true } as const;
  const cut: Series[] = [
    { ...outage, label: 'Limit in an outage', values: mapSamples(caps, (cap) => Math.min(cap, most)) },
    { ...outage, label: 'In reverse', values: mapSamples(caps, (cap) => Math.max(-cap, least)) },
  ];
  const curves = plan.cables[cable.id];
  const loss = cable.lossFraction
    ? ` It is counted where it is sent, and ${figure(100 * cable.lossFraction, 1)}% is lost.`
    : '';
  return chart({
    ...grid,
    title: `Flow: ${cable.id}`,
    unit: 'MW',
    note: `Above zero, from ${cable.from} to ${cable.to}.${loss}`,
    limits: (cable.varying ? [] : [most, least]).map((value) => ({
      label: `Limit ${figure(value, value % 1 ? 1 : 0)} MW`,
      value,
    })),
    series: [
      {
        label: 'Flow',
        color: nthColor(0),
        values: meansOf(grid, plan, deliveredOf(curves)),
      },
      ...(curves.deliveryMw
        ? [{ label: 'Set-point', color: nthColor(0), dashed: true, values: meansOf(grid, plan, curves.mw) }]
        : []),
      ...(cable.varying ? varying.toReversed() : []),
      ...(caps.some((cap) => cap !== null) ? cut : []),
    ],
  });
}

export function cableSection(run: Run): Section | false {
  const plan = run.plans.get(run.summary.mainSchedule);
  const { cables } = run.scenario.system;
  if (!plan || cables.length === 0) return false;
  return {
    title: 'Cables',
    content: perLargeUnit(cables, 'cables', (cable, c) => cableChart(run, plan, cable, c)),
  };
}
