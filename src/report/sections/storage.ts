// Reservoirs and batteries.

import { areaUnder, type Curve } from '../../curves/spline.js';
import { MM3_PER_M3S_MS, type Plan, tunnelFlow, unitPlan } from '../../plan/plan.js';
import { foremost } from '../../results/foremost.js';
import type { Reservoir } from '../../scenario/system.js';
import { reservoirsOf } from '../../scenario/system.js';
import { columns, table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import type { Series } from '../page/chart-data.js';
import { nthColor } from '../page/colors.js';
import { figure } from '../page/format.js';
import type { Content } from '../page/html.js';
import type { Section } from '../page/page.js';
import { atKnots, meansOf } from '../page/samples.js';
import { leftOut } from './layout.js';
import type { Run } from './run.js';

function reservoirRow(plan: Plan, { id, maxMm3 }: Reservoir): string[] {
  const { volumeMm3, dischargeM3s, bypassM3s, spillM3s } = plan.hydro[id];
  const passed = (flow: Curve): number => areaUnder(plan.knots, flow, 1 / MM3_PER_M3S_MS);
  const volumes = [
    maxMm3,
    volumeMm3[0],
    volumeMm3.at(-1),
    ...[dischargeM3s, bypassM3s, spillM3s].map(passed),
  ];
  return [id, ...volumes.map((mm3) => figure(mm3, 3))];
}

function reservoirs(plan: Plan, plants: readonly Reservoir[]): Content {
  // A plant keeps its colour in the chart of water values.
  const lines = (show: (mm3: number, first: number, plant: Reservoir) => number): Series[] =>
    plants.flatMap((plant, m) => {
      const { volumeMm3 } = plan.hydro[plant.id];
      if (plant.maxMm3 === 0) return [];
      return {
        label: plant.id,
        color: nthColor(m),
        values: volumeMm3.map((mm3) => show(mm3, volumeMm3[0], plant)),
      };
    });
  const time = atKnots(plan);
  return [
    columns([
      chart({
        ...time,
        title: 'Reservoir level',
        unit: '% of capacity',
        limits: [
          { label: 'Full', value: 100 },
          { label: 'Empty', value: 0 },
        ],
        series: lines((mm3, _, { maxMm3 }) => (100 * mm3) / maxMm3),
      }),
      chart({
        ...time,
        title: 'Change in volume',
        unit: 'Mm³',
        digits: 3,
        series: lines((mm3, first) => mm3 - first),
      }),
    ]),
    table({
      caption: 'Water, Mm³',
      head: ['Plant', 'Capacity', 'At the start', 'At the end', 'Discharged', 'Bypassed', 'Spilled'],
      rows: plants.map((plant) => reservoirRow(plan, plant)),
    }),
  ];
}

export function storageSection({ scenario, summary, plans, grid }: Run): Section | false {
  const plan = plans.get(summary.mainSchedule);
  const [hydro, { batteries }] = [reservoirsOf(scenario.system), scenario.system];
  if (!plan || hydro.length + batteries.length === 0) return false;
  const charges = foremost(batteries, ({ maxMwh }) => maxMwh).map(({ id }) => ({
    label: id,
    values: unitPlan(plan, 'batteries', id).energyMwh,
  }));
  return {
    title: batteries.length > 0 ? 'Storage' : 'Reservoirs',
    content: [
      hydro.length > 0 && reservoirs(plan, hydro),
      chart({
        ...grid,
        title: 'Flow in tunnels',
        unit: 'm³/s',
        series: (scenario.system.tunnels ?? []).map(({ id, from, to }) => ({
          label: `${id} (${from} to ${to})`,
          values: meansOf(grid, plan, tunnelFlow(plan, id)),
        })),
      }),
      chart({
        ...atKnots(plan),
        title: 'Energy in batteries',
        unit: 'MWh',
        note: leftOut(charges, batteries, 'largest', 'batteries'),
        series: charges,
      }),
    ],
  };
}
