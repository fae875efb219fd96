// The head of the plants whose output follows it, and how far the plans' curves were from the true ones.

import { constantPiece } from '../../curves/bernstein.js';
import { grossHead, type Site } from '../../scenario/head.js';
import { siteOf } from '../../scenario/plants.js';
import { reservoirsOf } from '../../scenario/system.js';
import { mean } from '../../support/numbers.js';
import { note, table } from '../page/blocks.js';
import { chart } from '../page/chart.js';
import { nthColor } from '../page/colors.js';
import { figure } from '../page/format.js';
import type { Section } from '../page/page.js';
import { meansOf } from '../page/samples.js';
import type { Run } from './run.js';

export function headSection({ scenario: { system }, summary, plans, grid }: Run): Section | false {
  const plan = plans.get(summary.mainSchedule);
  if (!plan || !summary.curveError) return false;
  const { netMm3, dischargeMm3, worst } = summary.curveError;
  const plants = reservoirsOf(system).flatMap(({ id }, m) => {
    const siteIn = (i: number): Site | undefined =>
      siteOf(system, m, (own) => {
        const level = plan.hydro[system.hydro[own].id].levelM?.[i];
        return level && mean(level);
      });
    if (!siteIn(0)) return [];
    return {
      id,
      m,
      heads: plan.hydro[id].dischargeM3s.map((m3s, i) => grossHead(siteIn(i) as Site, mean(m3s))),
    };
  });
  return {
    title: 'Head',
    content: [
      note(
        `Plans rest on straight-line curves at the expected levels. On the true curves, the turbines take ${figure(Math.abs(netMm3), 4)} Mm³ ${netMm3 < 0 ? 'less' : 'more'} than planned, of ${figure(dischargeMm3, 3)}. In its worst sample, a plant is ${figure(100 * worst, 2)}% off.`,
      ),
      chart({
        ...grid,
        title: 'Change in head',
        unit: 'm',
        series: plants.map(({ id, m, heads }) => ({
          label: id,
          color: nthColor(m),
          values: meansOf(
            grid,
            plan,
            heads.map((headM) => constantPiece(headM - heads[0])),
          ),
        })),
      }),
      table({
        caption: 'Head before losses, m',
        head: ['Plant', 'At the start', 'Least', 'Most'],
        rows: plants.map(({ id, heads }) => [
          id,
          ...[heads[0], heads.reduce((a, b) => Math.min(a, b)), heads.reduce((a, b) => Math.max(a, b))].map(
            (headM) => figure(headM, 2),
          ),
        ]),
      }),
    ],
  };
}
